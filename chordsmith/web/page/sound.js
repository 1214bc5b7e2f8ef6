// The page's own sounds: a click, and chords on a plain keyboard tone.

const START_MS = 2000;
const FADE = 0.03; // seconds
const RING = 1.6; // seconds in which a chord falls to about a third
const HARMONICS = [0, 1, 0.45, 0.2, 0.1, 0.05];

/** Throws an Error fit to show if the browser will not run the context, as Firefox does with no audio device. */
export async function running(context) {
  await Promise.race([context.resume(), new Promise((resolve) => setTimeout(resolve, START_MS))]);
  if (context.state === "running") return context;
  throw new Error("The browser could not start its audio. Connect speakers or headphones, then try again.");
}

/** A burst of noise: a pitched click would sound like part of a chord. Returns its source, which can be stopped. */
export function click(context, time, strong) {
  const buffer = context.createBuffer(1, context.sampleRate / 50, context.sampleRate);
  const level = strong ? 1 : 0.4;
  buffer.copyToChannel(
    buffer.getChannelData(0).map((_, i) => (Math.random() - 0.5) * level * (1 - i / buffer.length) ** 3),
    0,
  );
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.start(time);
  return source;
}

/** Strike some MIDI pitches. Returns a function that damps them at a given time. */
export function strike(context, time, pitches) {
  const envelope = new GainNode(context, { gain: 0 });
  const periodicWave = new PeriodicWave(context, { imag: HARMONICS });
  envelope.gain.setTargetAtTime(0.09, time, 0.004);
  envelope.gain.setTargetAtTime(0.01, time + FADE, RING);
  envelope.connect(context.destination);
  const tones = pitches.map(
    (pitch) => new OscillatorNode(context, { periodicWave, frequency: 440 * 2 ** ((pitch - 69) / 12) }),
  );
  for (const tone of tones) {
    tone.connect(envelope);
    tone.start(time);
  }
  return (end) => {
    envelope.gain.cancelScheduledValues(end);
    envelope.gain.setTargetAtTime(0, end, FADE);
    for (const tone of tones) tone.stop(Math.max(time, end) + 8 * FADE);
  };
}
