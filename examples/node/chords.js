// Chord probabilities from samples, using a Chordsmith bundle and none of Chordsmith's code.
//
//   ffmpeg -i song.mp3 -ac 1 -ar 16000 -f f32le song.raw
//   node chords.js ../../chordsmith/models/default song.raw [--json]

import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as ort from "onnxruntime-web";

const [bundle, raw, flag] = process.argv.slice(2);
const { labels, front_end: { hop, sample_rate } } = JSON.parse(readFileSync(join(bundle, "manifest.json")));
const session = (name) => ort.InferenceSession.create(readFileSync(join(bundle, name)));

ort.env.wasm.numThreads = 1;
const samples = new Float32Array(new Uint8Array(readFileSync(raw)).buffer);
const { features } = await (await session("front_end.onnx")).run({ samples: new ort.Tensor(samples) });
const { chords } = await (await session("model.onnx")).run({ features });

const frames = Array.from({ length: chords.dims[0] }, (_, t) => [...chords.data.subarray(t * labels.length, (t + 1) * labels.length)]);
if (flag === "--json") {
  console.log(JSON.stringify({ labels, frames }));
} else {
  const best = frames.map((frame) => labels[frame.indexOf(Math.max(...frame))]);
  best.forEach((label, t) => label !== best[t - 1] && console.log(((t * hop) / sample_rate).toFixed(2), label));
}
