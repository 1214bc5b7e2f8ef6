// The Song view.

import { $, arrowKeys, clock, displayName, save, showChord, tile } from "./dom.js";
import { guitar } from "./instruments.js";
import { call, status } from "./server.js";

const player = $("player");
const shapes = new Map();
let file = null;
let original = null; // the transcription as JSON text, before transposing or simplifying
let segments = [];
let current = -1;
let loop = null; // null when off; otherwise it gains `start`, then `end`
let latest = 0; // answers to earlier requests are dropped

const style = () => ({ transpose: $("transpose").value, vocabulary: $("vocabulary").value });

async function reporting(action) {
  $("song-problem").textContent = "";
  try {
    await action();
  } catch (error) {
    $("song-problem").textContent = error.message;
  }
}

async function open(chosen) {
  const request = ++latest;
  player.pause();
  $("song-result").hidden = true;
  $("song-title").textContent = chosen.name;
  $("song-facts").textContent = "Finding the chords…";
  try {
    if (chosen.size > status.max_upload_bytes) throw new Error(`${chosen.name} is over the limit of ${status.max_upload_bytes / 2 ** 20} MiB.`);
    const response = await call("transcribe", { name: chosen.name }, chosen);
    const text = await response.text();
    if (request !== latest) return;
    [file, original] = [chosen, text];
    $("song-problem").textContent = decodeURIComponent(response.headers.get("Chordsmith-Warning") ?? "");
  } catch (error) {
    $("song-facts").textContent = "Drop another file here, or choose one.";
    throw error;
  }
  URL.revokeObjectURL(player.src);
  player.hidden = false;
  player.src = URL.createObjectURL(file);
  $("transpose").value = 0;
  setLoop(null);
  await restyle();
}

async function restyle() {
  const request = ++latest;
  const song = await (await call("convert", style(), original)).json();
  if (request !== latest) return;
  segments = song.segments;
  const tuning = Math.abs(song.tuning) >= 5 && `tuned ${Math.abs(Math.round(song.tuning))} cents ${song.tuning > 0 ? "sharp" : "flat"}`;
  $("song-facts").textContent = [song.key, clock(song.duration), tuning, "drop another file to change"].filter(Boolean).join(" · ");
  $("timeline").replaceChildren(...segments.map((segment, index) => {
    const button = tile("button", segment.symbol, clock(segment.start));
    button.style.minWidth = `${Math.min(14, Math.max(3.2, 2.2 * (segment.end - segment.start)))}rem`;
    return Object.assign(button, { tabIndex: index ? -1 : 0, onclick: () => choose(index) });
  }));
  $("drop").classList.add("filled");
  $("song-result").hidden = false;
  current = -1;
  setLoop(loop);
  highlight(segmentAt(player.currentTime));
}

const segmentAt = (time) => Math.max(0, segments.findLastIndex((segment) => segment.start <= time + 0.01));

async function highlight(index) {
  if (index === current) return;
  const tiles = $("timeline").children;
  tiles[current]?.removeAttribute("aria-current");
  current = index;
  tiles[index].ariaCurrent = true;
  if (!player.paused) $("timeline").scrollTop = tiles[index].offsetTop - 70;
  const { symbol } = segments[index];
  showChord($("song-chord"), symbol);
  $("song-next").textContent = displayName(segments.slice(index + 1).find((segment) => segment.chord)?.symbol);
  if (!shapes.has(symbol)) {
    await call("chords", { symbols: symbol }).then(async (response) => shapes.set(symbol, (await response.json())[0].guitar), () => {});
  }
  if (index === current) guitar($("song-guitar"), shapes.get(symbol));
}

function choose(index) {
  const { start, end } = segments[index];
  if (loop && loop.end === undefined) {
    const first = loop.first ?? { start, end };
    setLoop(loop.first ? { start: Math.min(first.start, start), end: Math.max(first.end, end) } : { first });
  } else if (loop && (start < loop.start || start >= loop.end)) {
    setLoop(null);
  }
  const time = loop?.end !== undefined && end === loop.end ? loop.start : start;
  if (!player.hidden) player.currentTime = time;
  highlight(segmentAt(time));
}

function setLoop(value) {
  loop = value;
  $("loop").ariaPressed = loop !== null;
  $("loop-status").textContent = !loop ? ""
    : loop.end !== undefined ? `Looping ${clock(loop.start)} to ${clock(loop.end)}.`
    : `Choose the ${loop.first ? "last" : "first"} chord of the passage.`;
  const span = loop?.first ?? loop;
  segments.forEach(({ start, end }, index) => {
    $("timeline").children[index].classList.toggle("looped", end > span?.start && start < span?.end);
  });
}

function follow() {
  if (loop?.end !== undefined && player.currentTime >= loop.end) player.currentTime = loop.start;
  if (segments.length && !player.hidden) highlight(segmentAt(player.currentTime));
}

async function download() {
  const format = $("format").value;
  // Pictures show the chromagram, which needs the sound again.
  const [route, body] = ["png", "svg"].includes(format) ? ["transcribe", file] : ["convert", original];
  const response = await call(route, { ...style(), format, name: file.name }, body);
  save(await response.blob(), decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]));
}

export function leave() {
  player.pause();
}

export const accept = (chosen) => reporting(() => open(chosen));

player.ontimeupdate = follow;
player.onplay = function frame() {
  follow();
  if (!player.paused) requestAnimationFrame(frame);
};
player.onended = () => {
  if (loop?.end === undefined) return;
  player.currentTime = loop.start;
  player.play();
};
player.onerror = () => { // MIDI, or a codec that the browser lacks
  player.hidden = $("loop").hidden = true;
  $("loop-status").textContent = "The browser cannot play this kind of file. Click through the chords instead.";
};
player.onloadedmetadata = () => ($("loop").hidden = false);

for (let steps = -6; steps <= 6; steps++) $("transpose").append(new Option(steps > 0 ? `+${steps}` : steps, steps, !steps, !steps));
$("transpose").onchange = $("vocabulary").onchange = () => reporting(restyle);
$("download").onclick = () => reporting(download);
$("loop").onclick = () => setLoop(loop ? null : {});
$("file").onchange = ({ target }) => {
  if (target.files.length) accept(target.files[0]);
  target.value = "";
};
arrowKeys($("timeline"));
