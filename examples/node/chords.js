// Chord probabilities from samples, using a Chordsmith bundle and none of Chordsmith's code.
//
//   ffmpeg -i song.mp3 -ac 1 -ar 16000 -f f32le song.raw
//   node chords.js ../../chordsmith/models/default song.raw [--json]

import { runBundle } from "./bundle.js";

const [bundle, raw, flag] = process.argv.slice(2);
const {
  manifest: { labels },
  frameSeconds,
  outputs: { chords },
} = await runBundle(bundle, raw);

const frames = Array.from({ length: chords.dims[0] }, (_, t) => [
  ...chords.data.subarray(t * labels.length, (t + 1) * labels.length),
]);
if (flag === "--json") {
  console.log(JSON.stringify({ labels, frames }));
} else {
  const best = frames.map((frame) => labels[frame.indexOf(Math.max(...frame))]);
  for (const [t, label] of best.entries()) {
    if (label !== best[t - 1]) console.log((t * frameSeconds).toFixed(2), label);
  }
}
