// The Microphone view.

import { $, clock, save, showChord, tile } from "./dom.js";
import { guitar, piano } from "./instruments.js";
import { listen } from "./listener.js";

const SHOWN = 200; // tiles kept on the page; the download has every chord
const light = piano($("live-keys"), 48, 2);
let session = null;
let history = [];
let offset = 0; // from the session's clock to the history's

const now = () => (session ? offset + session.context.currentTime : history.at(-1)?.start ?? 0);

function onChord(event) {
  showChord($("live-chord"), event.symbol);
  $("live-notes").textContent = event.notes.join("  ") || "No chord";
  light(event.pitch_classes.map((pitch) => 48 + event.root + ((pitch - event.root + 12) % 12)));
  guitar($("live-guitar"), event.guitar);
  const start = Math.max(offset + event.start, history.at(-1)?.start ?? 0);
  history.push({ start, harte: event.harte });
  if (event.symbol === "N") return;
  $("history").append(tile("li", event.symbol, clock(start)));
  if ($("history").children.length > SHOWN) $("history").firstChild.remove();
  $("history").scrollLeft = $("history").scrollWidth;
  $("history-save").disabled = $("history-clear").disabled = false;
}

async function start() {
  const onProblem = (text) => ($("microphone-problem").textContent = text);
  $("listen").disabled = true;
  try {
    offset = now();
    session = await listen({ onChord, onProblem, onLevel: (level) => ($("level").value = Math.max(-70, level)) });
    $("listen").textContent = "Stop listening";
    $("live-notes").textContent = "Listening…";
    if ($("microphone").hidden) leave();
  } catch (error) {
    onProblem(error.message);
  }
  $("listen").disabled = false;
  $("listen").focus();
}

export function leave() {
  session?.stop();
  session = null;
  $("listen").textContent = "Start listening";
}

$("listen").onclick = () => (session ? leave() : start());

$("history-save").onclick = () => {
  const rows = [{ start: 0, harte: "N" }, ...history]
    .map(({ start, harte }, index) => [start.toFixed(3), (history[index]?.start ?? now()).toFixed(3), harte])
    .filter(([start, end]) => +end > +start);
  save(new Blob(rows.map((row) => `${row.join("\t")}\n`)), "chords.lab");
};

$("history-clear").onclick = () => {
  offset -= now();
  history = [];
  $("history").replaceChildren();
  $("history-save").disabled = $("history-clear").disabled = true;
};

guitar($("live-guitar"), null);
