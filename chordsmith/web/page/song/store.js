// The open song: its transcription, how it is shown, and its corrections. Others listen for "open" and "chart".

import { $ } from "../dom.js";
import { call } from "../server.js";
import * as library from "./library.js";

/** `record` is as in the library, `recording` a File or null, and `chart` the server's view of the record. */
export const song = { record: null, recording: null, chart: null };
export const events = new EventTarget();

const otherTabs = new BroadcastChannel("chordsmith");
const past = { undo: [], redo: [] };
let turn = Promise.resolve();

/** Changes take turns, so that each starts from the last one's result. */
function inTurn(work) {
  const result = turn.then(work);
  turn = result.catch(() => {});
  return result;
}

/** A library that fails is reported, and the song stays open. */
export async function stored(action, otherwise) {
  try {
    return await action;
  } catch (error) {
    $("storage-problem").textContent = error.message;
    return otherwise;
  }
}

const chartOf = async ({ transcription, settings }) => (await call("chart", settings, transcription)).json();

function announce(chart, kind = "chart") {
  song.chart = chart;
  $("undo").disabled = !past.undo.length;
  $("redo").disabled = !past.redo.length;
  events.dispatchEvent(new Event(kind));
}

function forget() {
  past.undo.length = 0;
  past.redo.length = 0;
}

/** Store the song as it is now, but never over a transcription that the library already has. */
function keep() {
  const { record } = song;
  return stored(
    library.update(record.id, (kept) => ({ ...(kept ?? record), settings: record.settings, opened: Date.now() })),
  );
}

/** The song that was open stays so unless this one can be drawn. */
export function open(record, recording) {
  return inTurn(async () => {
    if (record.format > library.FORMAT)
      throw new Error(`${record.title} was stored by a newer Chordsmith; upgrade to open it.`);
    const chart = await chartOf(record);
    Object.assign(song, { record, recording });
    $("storage-problem").textContent = "";
    forget();
    await keep();
    announce(chart, "open");
    announce(chart);
  });
}

export function close() {
  Object.assign(song, { record: null, recording: null, chart: null });
  events.dispatchEvent(new Event("open"));
}

export function restyle(changes) {
  return inTurn(async () => {
    const settings = { ...song.record.settings, ...changes };
    const chart = await chartOf({ ...song.record, settings });
    song.record.settings = settings;
    await keep();
    announce(chart);
  });
}

/** Take over what another tab has stored. Undoing past that would lose its corrections, so the history goes. */
async function catchUp() {
  const kept = await library.find(song.record.id).catch(() => null);
  if (!kept || kept.revision === song.record.revision) return false;
  Object.assign(song.record, { transcription: kept.transcription, revision: kept.revision });
  forget();
  return true;
}

/** False if another tab stored a correction first. */
async function commit(transcription) {
  const { record } = song;
  const revised = { ...record, transcription, revision: record.revision + 1 };
  const unlessOvertaken = (kept) => (kept && kept.revision !== record.revision ? null : revised);
  const saved = await stored(library.update(record.id, unlessOvertaken), { ...record, transcription });
  if (!saved) return false;
  song.record = saved;
  otherTabs.postMessage(record.id);
  return true;
}

/** Corrections name times, not positions, so one that was overtaken is simply made again on the newer song. */
export function correct(correction) {
  return inTurn(async () => {
    let before;
    let after;
    do {
      await catchUp();
      before = song.record.transcription;
      const body = `{"transcription": ${before}, "correction": ${JSON.stringify(correction)}}`;
      after = await (await call("correct", song.record.settings, body)).text();
    } while (!(await commit(after)));
    past.undo.push(before);
    past.redo.length = 0;
    announce(await chartOf(song.record));
  });
}

function travel(from, to) {
  return inTurn(async () => {
    if (!from.length) return;
    const present = song.record.transcription;
    if (await commit(from.at(-1))) {
      from.pop();
      to.push(present);
    } else await catchUp();
    announce(await chartOf(song.record));
  });
}

export const undo = () => travel(past.undo, past.redo);
export const redo = () => travel(past.redo, past.undo);

otherTabs.onmessage = ({ data }) => {
  const redraw = async () => data === song.record?.id && (await catchUp()) && announce(await chartOf(song.record));
  inTurn(redraw).catch(() => {}); // with the server gone, the next change catches up instead
};
