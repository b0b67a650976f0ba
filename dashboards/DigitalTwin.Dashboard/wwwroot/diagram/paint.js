// Paints the part of a map that is in view. Positions follow the camera, while symbols, lines and text keep their size.
import { Labels } from "./labels.js";
import { paintSigns } from "./signs.js";
import { paintSites } from "./sites.js";
import { Space } from "./space.js";
import { polyline } from "./svg.js";
import { Targets } from "./targets.js";
import { paintWires } from "./wires.js";

/** How far beyond the view it paints, in units. */
export const OVERSCAN = 200;

// The least spacing for each level of detail. At "areas" sites are dots, at "names" they have names, at "symbols" they
// show what stands in them, and at "lists" they name that too.
const DETAILS = [["lists", 190], ["symbols", 70], ["names", 24], ["areas", 0]];

// A map with fewer sites than this is never too much to take in, and none of it is faded.
const FEWEST_SITES_TO_FADE = 60;
const STEPS_AROUND_INCIDENT = 2;

/**
 * @param options The labels' font, a box of the view that something else covers, and whether to fade all that is far
 * from the incident.
 * @returns The markup, its level of detail, and what can be pointed at.
 */
export function paint(map, scene, camera, { font, covered, fades }) {
  const [detail] = DETAILS.find(([, spacing]) => camera.spacing >= spacing);

  // What the steps below share. Each adds to the space, the targets and the anchors for those after it.
  const sheet = {
    map,
    scene,
    camera,
    detail,
    isFaded: fades ? fadedSites(map, scene) : () => false,
    points: map.sites.map(site => camera.toScreen(site)),
    space: new Space(camera.width, camera.height),
    targets: new Targets(),

    // By component: the point at which its sign, its callout and the ring of a pick go.
    anchors: new Map(),

    // By site that is painted: the box that it fills.
    boxes: new Map(),
    isPainted: ({ left, top, right, bottom }) =>
      right > -OVERSCAN && left < camera.width + OVERSCAN && bottom > -OVERSCAN && top < camera.height + OVERSCAN,
  };
  if (covered) sheet.space.take(covered);

  const labels = new Labels(sheet, font);
  const sites = paintSites(sheet, labels);
  const wires = paintWires(sheet);
  const signs = paintSigns(sheet);
  const { leaders, texts } = labels.paint();
  const markup = [paintAreas(sheet), wires.lines, leaders, sites, wires.switches, signs, texts].join("");
  return { markup, detail, targets: sheet.targets };
}

// What has a mark or a state stays clear, and so does all that lies within a few steps of the incident's core.
function fadedSites(map, scene) {
  if (scene.core.length === 0 || map.sites.length < FEWEST_SITES_TO_FADE) return () => false;

  let clear = new Set(scene.core.flatMap(component => map.components[component].sites));
  for (let step = 0; step < STEPS_AROUND_INCIDENT; step++) {
    clear = new Set([...clear, ...[...clear].flatMap(site => site.wires.flatMap(wire => [wire.from, wire.to]))]);
  }

  const marked = [...scene.marks.keys()].filter(component => scene.marks.get(component).sign);
  const involved = [...marked, ...scene.routes.keys()].flatMap(component => component.sites);
  [...involved, ...scene.sites.keys()].forEach(site => clear.add(site));
  return site => !clear.has(site);
}

function paintAreas({ map, scene, camera }) {
  const paintArea = area => {
    const rings = area.rings.map(ring => `${polyline(ring.map(point => camera.toScreen(point)))}z`);
    return `<path class="area ${scene.areas[area.index].cssClass}" d="${rings.join("")}"/>`;
  };
  return map.areas.map(paintArea).join("");
}
