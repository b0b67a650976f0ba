// Reads the state that Scene.cs has written into the page, and what the viewer has chosen to see.

const DOWN = "x";
const POWER_STATES = { d: "dark", i: "islanded", o: "open", c: "closed" };
const SITE_STATES = { d: "dark", i: "islanded", u: "unobserved" };
const ROUTES = { d: "detour", l: "lit" };

/** The maps of the result hold only the components and sites that are not plain. */
export function readScene(diagram, map) {
  const card = diagram.closest(".diagram");
  const valuesOf = row => [...card.querySelectorAll(`[data-row=${row}]`)].map(chunk => chunk.dataset.value ?? "");

  function readRow(row, items, meaningOf) {
    const meanings = new Map();
    for (const [number, chunk] of valuesOf(row).entries()) {
      for (const { index, 0: letter } of chunk.matchAll(/[^.]/g)) {
        meanings.set(items[number * Number(diagram.dataset.chunk) + index], meaningOf(letter));
      }
    }

    return meanings;
  }

  const isShown = layer => card.querySelector(`[data-layer=${layer}]`)?.checked ?? true;
  const routes = readRow("routes", map.components, letter => ROUTES[letter]);
  const notes = JSON.parse(valuesOf("notes")[0]);
  const marks = readRow("marks", map.components, letter => map.marks.get(letter));

  // A failure that is only supposed has the sign of a real one, in another colour.
  const supposed = { ...map.marks.get(DOWN), cssClass: "supposed", meaning: "supposed down" };
  for (const callout of notes.callouts.filter(one => one.cssClass === supposed.cssClass)) {
    marks.set(map.components[callout.component], supposed);
  }

  return {
    ...notes,
    marks,
    power: readRow("power", map.components, letter => POWER_STATES[letter]),
    sites: readRow("sites", map.sites, letter => SITE_STATES[letter]),
    routes,
    lit: [...routes.keys()].filter(component => routes.get(component) === "lit").map(component => component.index),
    picked: map.components[diagram.dataset.picked],
    layers: { power: isShown("power"), ict: isShown("ict") },
  };
}
