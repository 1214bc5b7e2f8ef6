// Runs a Chordsmith bundle's two graphs on a file of raw samples: mono float32 at the bundle's rate.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as ort from "onnxruntime-web";

ort.env.wasm.numThreads = 1;

export async function runBundle(bundle, raw) {
  const manifest = JSON.parse(readFileSync(join(bundle, "manifest.json")));
  const session = (name) => ort.InferenceSession.create(readFileSync(join(bundle, name)));
  const samples = new Float32Array(new Uint8Array(readFileSync(raw)).buffer);
  const { features } = await (await session("front_end.onnx")).run({ samples: new ort.Tensor(samples) });
  const outputs = await (await session("model.onnx")).run({ features });
  return { manifest, frameSeconds: manifest.front_end.hop / manifest.front_end.sample_rate, outputs };
}
