// Drawings of a piano keyboard and chord diagrams.

import { element } from "./dom.js";

const NAMES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
const NECKS = { guitar: { name: "Guitar", strings: 6 }, ukulele: { name: "Ukulele", strings: 4 } };
const FRETS = 4;
const RIGHT_HAND = { lowest: 53, highest: 67 };

const isBlack = (pitch) => NAMES[pitch % 12].length > 1;

/** Fill `container` with keys, which are buttons if `press` is given. Returns a function that lights some of them. */
export function piano(container, lowest, octaves, press) {
  const pitches = Array.from({ length: 12 * octaves + 1 }, (_, step) => lowest + step);
  const keys = pitches.map((pitch) => {
    const name = NAMES[pitch % 12] + (Math.floor(pitch / 12) - 1);
    const key = element(press ? "button" : "div", { className: isBlack(pitch) ? "key black" : "key" });
    if (press) {
      Object.assign(key, {
        ariaLabel: name,
        ariaPressed: false,
        tabIndex: pitch === 60 ? 0 : -1,
        onclick: () => press(pitch),
      });
      if (pitch % 12 === 0) key.append(name);
    }
    return key;
  });
  container.style.setProperty("--black", `${62 / (7 * octaves + 1)}%`);
  container.append(...keys);
  return (lit) => {
    for (const [index, key] of keys.entries()) {
      const on = key.classList.toggle("on", lit.includes(pitches[index]));
      if (press) key.ariaPressed = on;
    }
  };
}

function svg(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

function neck(drawing, { name, strings }, shape) {
  const first = shape?.first_fret ?? 1;
  const x = (string) => 66 + 17.5 * (string - (strings - 1) / 2);
  const y = (fret) => 22 + 25 * fret;
  const middle = (fret) => y(fret - first + 0.5);
  const bar = (from, to, fret) =>
    svg("rect", {
      class: "held",
      x: x(from) - 7.5,
      y: middle(fret) - 7.5,
      width: x(to) - x(from) + 15,
      height: 15,
      rx: 7.5,
    });
  drawing.ariaLabel = shape
    ? `${name} frets: ${shape.frets.map((fret) => fret ?? "x").join(" ")}`
    : `No ${name.toLowerCase()} shape`;
  for (let string = 0; string < strings; string++)
    drawing.append(svg("line", { x1: x(string), x2: x(string), y1: y(0), y2: y(FRETS) }));
  for (let fret = 0; fret <= FRETS; fret++) {
    drawing.append(
      svg("line", { x1: x(0), x2: x(strings - 1), y1: y(fret), y2: y(fret), class: fret + first === 1 ? "nut" : "" }),
    );
  }
  if (!shape) return;
  if (first > 1) drawing.append(svg("text", { x: x(0) - 15, y: y(0.65) }, first));
  drawing.append(...shape.barres.map((barre) => bar(barre.first, barre.last, barre.fret)));
  for (const [string, fret] of shape.frets.entries()) {
    if (fret)
      drawing.append(
        bar(string, string, fret),
        svg("text", { class: "finger", x: x(string), y: middle(fret) + 4 }, shape.fingers[string]),
      );
    else drawing.append(svg("text", { x: x(string), y: 14 }, fret === 0 ? "○" : "×"));
  }
}

/** The right hand; the left plays the bass that the name gives. */
function keys(drawing, chord) {
  const held = chord?.piano.slice(1) ?? [];
  const [whites, blacks] = [[], []];
  for (let pitch = RIGHT_HAND.lowest; pitch <= RIGHT_HAND.highest; pitch++) {
    const x = 1.5 + 13 * whites.length;
    const down = held.includes(pitch) ? " down" : "";
    if (isBlack(pitch)) blacks.push(svg("rect", { class: `black${down}`, x: x - 4.5, y: 24, width: 9, height: 46 }));
    else whites.push(svg("rect", { class: `white${down}`, x, y: 24, width: 13, height: 76 }));
  }
  drawing.ariaLabel = held.length ? `Piano keys: ${chord.notes.join(" ")}` : "No piano keys";
  drawing.append(...whites, ...blacks);
}

/** Draw how a chord from the server is played on guitar, ukulele or piano. With no chord, the bare instrument. */
export function diagram(container, chord, instrument = "guitar") {
  const drawing = svg("svg", { class: "diagram", viewBox: "0 0 120 128", role: "img" });
  if (instrument === "piano") keys(drawing, chord);
  else neck(drawing, NECKS[instrument], chord?.shapes[instrument]);
  container.replaceChildren(drawing);
  return container;
}
