// Paints the lines and links between sites, and the switches on them.
import { boundsOf } from "./map.js";
import { Paths, at, boxAround, classes, escape, polyline } from "./svg.js";

// What it costs a label to cover a bit of a line.
const PLAIN_COST = 2;
const MARKED_COST = 12;

const LEAST_SPACING_FOR_BOTH = 32;
const BOW_POINTS = 12;
const SWITCH_SIZE = 12;

export function paintWires(sheet) {
  const { map, scene, detail, space, targets, anchors } = sheet;
  const glows = new Paths();
  const lines = new Paths();
  const switches = [];
  for (const wire of map.wires) {
    const { component } = wire;
    const state = stateOf(scene, wire);
    const route = isShown(sheet, wire, state) ? routeOf(sheet, wire) : undefined;
    if (!route || !sheet.isPainted(boundsOf(route.points))) continue;

    const isOpen = wire.isNormallyOpen && !hasClosedTie(scene, wire);
    const data = polyline(route.points);
    const isFaded = isBackdrop(sheet, wire, state) || sheet.isFaded(wire.from) || sheet.isFaded(wire.to);
    lines.add(classes("wire", component.layer, isOpen && "open", isFaded && "faded", state), data);
    if (state && state !== "doubt") glows.add(`glow ${state}`, data);
    if (route.riser) lines.add(classes("wire power", supplyOf(scene, wire.from)), polyline(route.riser));

    if (state || (detail !== "areas" && !isFaded)) {
      for (const points of [route.points, route.riser ?? []]) {
        points.slice(1).forEach((end, place) => space.takeLine(points[place], end, state ? MARKED_COST : PLAIN_COST));
      }
    }

    anchors.set(component, middleOf(sheet, wire, route.points));
    targets.addLine(route.points, `${component.kind} ${component.id}`, component);
    switches.push(...wire.switches.map(one => paintSwitch(sheet, wire, one, route.points)));
  }

  return { lines: `<g class="at-${detail}">${glows}${lines}</g>`, switches: switches.join("") };
}

// The one thing that a wire's look says. A fault comes first, and what it merely risks comes last.
function stateOf(scene, wire) {
  const { component, from, to, switches } = wire;
  const tone = scene.marks.get(component)?.cssClass;
  const route = scene.routes.get(component);
  if (tone === "danger") return tone;
  if (route === "lit") return route;
  if (tone === "warning" || tone === "doubt") return tone;

  const power = scene.power.get(component);
  if (power === "dark" || power === "islanded") return power;
  if (hasClosedTie(scene, wire)) return "detour";

  // A switch that is a wire of its own is in no section, and is supplied as the buses on both sides are.
  const isSwitch = switches.some(one => one.component === component);
  const between = isSwitch && supplyOf(scene, from) === supplyOf(scene, to) ? supplyOf(scene, from) : undefined;
  return between ?? route ?? tone;
}

const hasClosedTie = (scene, wire) => wire.switches.some(one => scene.power.get(one.component) === "closed");

const supplyOf = (scene, site) => (scene.sites.get(site) === "unobserved" ? undefined : scene.sites.get(site));

// No fault is ever hidden with its layer. From afar, a link along a line would only thicken it.
function isShown({ scene, camera }, wire, state) {
  if (state === "danger") return true;
  const isLostBesideLine = camera.spacing < LEAST_SPACING_FOR_BOTH && wire.isBesideLine && scene.layers.power && !state;
  return scene.layers[wire.component.layer] && !isLostBesideLine;
}

// In a single-line diagram, links that have no part in the incident step back behind the feeders.
const isBackdrop = ({ map, scene }, wire, state) =>
  map.style === "SingleLine" && scene.layers.power && wire.component.layer === "ict" && !state;

// A riser is the upright stretch by which branches leave a bus of a single-line diagram. It is a part of that bus.
function routeOf({ map, points, detail }, wire) {
  const from = points[wire.from.index];
  const to = points[wire.to.index];
  const offset = wire.lane * (detail === "areas" ? 2 : 4.5);
  const isBranch = wire.to.feeder === wire.from.index;
  if (isBranch && from.x !== to.x && from.y !== to.y) {
    const corner = { x: from.x - offset, y: to.y + offset };
    const riser = [{ x: corner.x, y: from.y }, corner];
    const end = { x: to.x, y: corner.y };
    return wire.component.layer === "power" ? { points: [corner, end], riser } : { points: [...riser, end] };
  }

  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const aside = (share, distance) => ({
    x: from.x + (to.x - from.x) * share - ((to.y - from.y) / length) * distance,
    y: from.y + (to.y - from.y) * share + ((to.x - from.x) / length) * distance,
  });

  // On a raster, a straight wire to a far site would run through the sites between.
  const isFar = Math.hypot(wire.to.x - wire.from.x, wire.to.y - wire.from.y) > 1.5;
  if (map.style === "SingleLine" && !isBranch && isFar) {
    const bow = Math.min(length / 5, 34);
    const shares = Array.from({ length: BOW_POINTS + 1 }, (_, step) => step / BOW_POINTS);
    return { points: shares.map(share => aside(share, offset + 4 * bow * share * (1 - share))) };
  }

  // A lane leaves its site at a slant, so that it is seen to end there.
  const slant = Math.min(1 / 3, (3 * Math.abs(offset)) / length);
  return { points: offset === 0 ? [from, to] : [from, aside(slant, offset), aside(1 - slant, offset), to] };
}

const isInside = ({ x, y }, box) => box && x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height;

// Points at even steps along the part of a route that the plates at its ends leave uncovered.
function uncovered({ boxes }, wire, points) {
  const STEPS = 48;
  const distance = (from, to) => Math.hypot(to.x - from.x, to.y - from.y);
  const stepLength = Math.max(1, distance(points[0], points.at(-1)) / STEPS);
  const along = points.slice(1).flatMap((to, place) => {
    const from = points[place];
    const count = Math.max(1, Math.round(distance(from, to) / stepLength));
    const shares = Array.from({ length: count }, (_, step) => (step + 0.5) / count);
    return shares.map(share => ({ x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share }));
  });
  const free = along.filter(point => !isInside(point, boxes.get(wire.from)) && !isInside(point, boxes.get(wire.to)));
  return free.length > 0 ? free : along;
}

// Only a wire that may get a sign or a label needs its true middle, which is that of its part in view.
function middleOf(sheet, wire, points) {
  const { scene, detail, space } = sheet;
  const { component } = wire;
  const needsAnchor = scene.marks.has(component) || scene.routes.has(component) || scene.picked === component;
  if (!needsAnchor && detail !== "lists") return points[0];

  const free = uncovered(sheet, wire, points);
  const inView = free.filter(point => space.contains(boxAround(point, SWITCH_SIZE)));
  const stretch = inView.length > 0 ? inView : free;
  const hasSwitchAtStart = wire.switches.some(one => one.end === wire.from);
  return stretch[Math.floor((stretch.length - 1) * (hasSwitchAtStart ? 0.7 : 0.5))];
}

// As in a control room, a closed switch is filled and an open one is hollow.
function paintSwitch(sheet, wire, { component, end }, points) {
  const { scene, detail, space, targets, anchors } = sheet;
  const operated = scene.power.get(component);
  const free = uncovered(sheet, wire, points);
  const fromEnd = end === wire.to ? free.toReversed() : free;
  const middle = Math.floor(free.length / 2);
  const isClear = point => Math.hypot(point.x - fromEnd[0].x, point.y - fromEnd[0].y) >= SWITCH_SIZE;
  const point = (end && fromEnd.slice(0, middle).find(isClear)) ?? free[middle];
  anchors.set(component, { ...point, isSymbol: true });

  const isOpen = operated ? operated === "open" : component.kind === "tie";
  if (detail === "areas" && !isOpen && !operated) return "";

  space.take(boxAround(point, SWITCH_SIZE));
  targets.addPoint(point, `${component.kind} ${component.id}, ${isOpen ? "open" : "closed"}`, component);
  const look = classes("switch", isOpen ? "is-open" : "is-closed", operated && "operated");
  const id = escape(component.id);
  return `<path class="${look}" data-id="${id}" transform="translate(${at(point)})" d="${component.outline}"/>`;
}
