// Beat and downbeat probabilities from samples, using Chordsmith's rhythm bundle and none of Chordsmith's code.
//
//   ffmpeg -i song.mp3 -ac 1 -ar 16000 -f f32le song.raw
//   node beats.js ../../chordsmith/models/rhythm song.raw [--json]

import { runBundle } from "./bundle.js";

const PEAK_FRAMES = 4; // on each side

const [bundle, raw, flag] = process.argv.slice(2);
const { frameSeconds, outputs } = await runBundle(bundle, raw);
const [beat, downbeat] = [[...outputs.beat.data], [...outputs.downbeat.data]];

if (flag === "--json") {
  console.log(JSON.stringify({ beat, downbeat }));
} else {
  beat.forEach((chance, t) => {
    const highest = Math.max(...beat.slice(Math.max(0, t - PEAK_FRAMES), t + PEAK_FRAMES + 1));
    if (chance > 0.5 && chance === highest)
      console.log((t * frameSeconds).toFixed(2), downbeat[t] > 0.5 ? "bar" : "beat");
  });
}
