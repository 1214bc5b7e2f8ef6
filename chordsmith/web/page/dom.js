// Small helpers for building the page. Text always goes in as text, never as markup.

export const $ = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

export const displayName = (symbol) => (!symbol || symbol === "N" ? "–" : symbol);

export function showChord(target, symbol) {
  target.textContent = displayName(symbol);
  target.style.setProperty("--letters", Math.max(3, target.textContent.length));
}

/** A chord's name over a caption, coloured by its root's place on the circle of fifths. */
export function tile(tag, symbol, caption) {
  const made = element(tag, { className: "tile" }, displayName(symbol), element("small", {}, caption));
  const [, letter, sign] = symbol.match(/^([A-G])([#b]?)/) ?? [];
  if (letter) {
    made.style.setProperty("--hue", 30 * ("FCGDAEB".indexOf(letter) - 1 + 7 * ({ "#": 1, b: -1 }[sign] ?? 0)));
    made.style.setProperty("--colour", "55%");
  }
  return made;
}

export function save(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Make a group of buttons one stop for Tab, with the arrow keys moving inside it. */
export function arrowKeys(group, arrive = () => {}) {
  group.addEventListener("keydown", (event) => {
    const items = [...group.children];
    const here = items.indexOf(document.activeElement);
    const next = { ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    items.at(next % items.length).focus();
    arrive(document.activeElement);
  });
  group.addEventListener("focusin", ({ target }) => {
    for (const item of group.children) item.tabIndex = item === target ? 0 : -1;
  });
}
