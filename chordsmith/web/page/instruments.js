// Drawings of a piano keyboard and of a guitar shape.

import { element } from "./dom.js";

const NAMES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];

/** Fill `container` with keys, which are buttons if `press` is given. Returns a function that lights some of them. */
export function piano(container, lowest, octaves, press) {
  const pitches = Array.from({ length: 12 * octaves + 1 }, (_, step) => lowest + step);
  const keys = pitches.map((pitch) => {
    const name = NAMES[pitch % 12] + (Math.floor(pitch / 12) - 1);
    const key = element(press ? "button" : "div", { className: name.length > 2 ? "key black" : "key" });
    if (press) {
      Object.assign(key, { ariaLabel: name, ariaPressed: false, tabIndex: pitch === 60 ? 0 : -1, onclick: () => press(pitch) });
      if (pitch % 12 === 0) key.append(name);
    }
    return key;
  });
  container.style.setProperty("--black", `${62 / (7 * octaves + 1)}%`);
  container.append(...keys);
  return (lit) => keys.forEach((key, index) => {
    const on = key.classList.toggle("on", lit.includes(pitches[index]));
    if (press) key.ariaPressed = on;
  });
}

function svg(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

/** Draw a shape (a fret or null for each string, lowest first), or an empty neck. */
export function guitar(container, shape) {
  const stopped = (shape ?? []).filter(Boolean);
  const first = Math.max(...stopped) > 4 ? Math.min(...stopped) : 1;
  const x = (string) => 24 + 17 * string;
  const y = (fret) => 22 + 25 * fret;
  const label = shape ? `Guitar frets: ${shape.map((fret) => fret ?? "x").join(" ")}` : "No guitar shape";
  const drawing = svg("svg", { class: "guitar", viewBox: "0 0 120 128", role: "img", "aria-label": label });
  for (let string = 0; string < 6; string++) drawing.append(svg("line", { x1: x(string), x2: x(string), y1: y(0), y2: y(4) }));
  for (let fret = 0; fret < 5; fret++) {
    drawing.append(svg("line", { x1: x(0), x2: x(5), y1: y(fret), y2: y(fret), class: fret + first === 1 ? "nut" : "" }));
  }
  if (first > 1) drawing.append(svg("text", { x: 8, y: y(0.65) }, first));
  shape?.forEach((fret, string) => drawing.append(
    fret ? svg("circle", { cx: x(string), cy: y(fret - first + 0.5), r: 6.5 }) : svg("text", { x: x(string), y: 14 }, fret === 0 ? "○" : "×"),
  ));
  container.replaceChildren(drawing);
}
