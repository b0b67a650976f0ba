// Paints the discs that mark components, and the ring around the picked one.
import { at, boxAround, disc, escape } from "./svg.js";

const RADIUS = 8.5;
const HALO_RADIUS = 17;

// A sign that leaves its symbol in sight is this much smaller, and this far up and to the right of it.
const CORNER_SCALE = 0.72;
const CORNER_OFFSET = 6;

const LEAST_SPACING_FOR_WIDESPREAD = 39;

// With more faults than this in view, their halos would run together.
const MOST_HALOS = 40;

export function paintSigns(sheet) {
  const { scene, anchors, space, targets } = sheet;
  const signs = chooseSigns(sheet);
  const hasHalos = signs.filter(sign => sign.isFault).length <= MOST_HALOS;
  const markup = signs.toReversed().map(({ component, mark, point, scale, isFault }) => {
    space.take(boxAround(point, 2 * RADIUS * scale));
    targets.addPoint(point, `${component.kind} ${component.id}: ${mark.meaning}`, component);
    const halo = isFault && hasHalos ? `<path class="halo" d="${disc({ x: 0, y: 0 }, HALO_RADIUS)}"/>` : "";
    return (
      `<g class="${mark.cssClass}" data-id="${escape(component.id)}" ` +
      `transform="translate(${at(point)}) scale(${scale})">${halo}<circle r="${RADIUS}"/><path d="${mark.sign}"/></g>`
    );
  });

  const picked = scene.picked && anchorOf(sheet, scene.picked);
  const ring = picked ? `<circle class="selected" r="13" transform="translate(${at(picked)})"/>` : "";
  signs.filter(sign => !anchors.has(sign.component)).forEach(sign => anchors.set(sign.component, sign.point));
  return `<g class="differences">${markup.join("")}</g>${ring}`;
}

/** Where a component is painted, or else its site. Undefined if neither is. */
export function anchorOf({ anchors, points, boxes }, component) {
  const [site] = component.sites;
  return anchors.get(component) ?? (boxes.has(site) && !component.wire ? points[site.index] : undefined);
}

// The gravest come first. A component without a symbol of its own puts its sign on its site, where every fault gets
// one, and of all else only the gravest.
function chooseSigns(sheet) {
  const { scene, anchors, camera, detail } = sheet;
  const gravestFirst = [...scene.marks].filter(([, mark]) => mark.sign).sort(([, a], [, b]) => a.rank - b.rank);
  const signs = [];
  const countAtSite = new Map();
  for (const [component, mark] of gravestFirst) {
    const isFault = ["danger", "supposed"].includes(mark.cssClass) && !mark.isWidespread;
    const isHidden = !scene.layers[component.layer] || (mark.isWidespread && !hasRoomForWidespread(camera, component));
    const anchor = anchorOf(sheet, component);
    if (!anchor || (isHidden && !isFault)) continue;

    const isMinor = !isFault && (anchor.isSymbol || detail === "areas" || mark.cssClass === "exposed");
    const sign = { component, mark, isFault, point: anchor, scale: isMinor ? CORNER_SCALE : 1 };
    if (anchors.has(component)) {
      const corner = { x: anchor.x + CORNER_OFFSET, y: anchor.y - CORNER_OFFSET };
      signs.push(anchor.isSymbol && !isFault ? { ...sign, point: corner } : sign);
      continue;
    }

    const [site] = component.sites;
    const count = countAtSite.get(site) ?? 0;
    if (isFault || count === 0) {
      signs.push({ ...sign, point: placeOnSite(sheet, site, count) });
      countAtSite.set(site, count + 1);
    }
  }

  return signs;
}

// Links in doubt have the colour alone at any distance, since their nodes say as much.
const hasRoomForWidespread = (camera, component) =>
  camera.spacingAcross >= LEAST_SPACING_FOR_WIDESPREAD && component.kind !== "link";

// On a dot, or else at the corner of the plate. Further signs stand in a row.
function placeOnSite({ boxes, points }, site, count) {
  const box = boxes.get(site);
  const first = box.width > 2 * RADIUS ? box : points[site.index];
  return { x: first.x + count * 1.5 * RADIUS, y: first.y };
}
