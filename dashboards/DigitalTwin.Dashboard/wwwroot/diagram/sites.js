// Paints each site as one place. From afar it is a dot. Closer, it is a plate with a busbar, its ICT above the bar and
// its power equipment below.
import { FONTS, shorten } from "./labels.js";
import { Paths, at, boxAround, classes, disc, escape, rectangle, round } from "./svg.js";

const CELL = 19;
const PADDING = 3;
const BAR_GAP = 3;
const SWITCH_ROOM = 20;

// A plate shows at most this many components of a layer. The panel of a picked one lists the others.
const MOST_SYMBOLS = 24;
const MOST_LISTED = 10;

// What it costs a label to cover a bit of a dot, and of one that is too small or faint to be picked out anyway.
const DOT_COST = 30;
const FAR_DOT_COST = 2;

export function paintSites(sheet, labels) {
  const { map, scene, points, space } = sheet;
  const isInView = ({ x, y }) => sheet.isPainted({ left: x, right: x, top: y, bottom: y });
  const isShown = site => site.hasBus || scene.layers.ict;
  const sites = map.greatestFirst.filter(site => isShown(site) && isInView(points[site.index]));
  const plates = choosePlates(sheet, sites, labels);
  const dots = new Paths();
  const markup = [];
  for (const site of sites) {
    const plate = plates.get(site);
    if (plate) {
      markup.push(paintPlate(sheet, site, plate));
      space.take(plate.box);
      sheet.boxes.set(site, plate.box);
    } else {
      addDot(sheet, site, dots);
    }
  }

  return dots + markup.join("");
}

// Every site keeps the room of its dot. Then each in turn gets the richest plate that still fits, those with a mark
// first. Plates out of view are tried too, so that they are there when the drawing slides.
function choosePlates(sheet, sites, labels) {
  const plates = new Map();
  const designsFor = site => designsAt(sheet, site, labels);
  const candidates = sites.filter(site => !sheet.isFaded(site) && designsFor(site).length > 0);
  if (candidates.length === 0) return plates;

  const boxes = new Map(sites.map(site => [site, boxAround(sheet.points[site.index], 10)]));
  const fits = (site, box) => sites.every(other => other === site || areApart(box, boxes.get(other)));
  const hasMark = site => site.components.some(component => sheet.scene.marks.get(component)?.sign);
  const markedFirst = [...candidates.filter(hasMark), ...candidates.filter(site => !hasMark(site))];

  // The plainest designs go round first, so that no rich plate leaves its neighbour without any.
  for (let richness = 0; richness < 3; richness++) {
    for (const site of markedFirst) {
      const plate = designsFor(site)[richness]?.();
      if (plate && fits(site, plate.box)) {
        plates.set(site, plate);
        boxes.set(site, plate.box);
      }
    }
  }

  return plates;
}

function areApart(first, second) {
  const GAP = 5;
  const isBeside = first.x >= second.x + second.width + GAP || second.x >= first.x + first.width + GAP;
  return isBeside || first.y >= second.y + second.height + GAP || second.y >= first.y + first.height + GAP;
}

// The plates that a site may have at the present detail, the plainest first.
function designsAt({ scene, camera, detail, points }, site, labels) {
  const centre = points[site.index];
  const shown = layer => site.components.filter(component => {
    return scene.layers[layer] && component.layer === layer && component.kind !== "link";
  });
  const designs = [];

  // Along a feeder, plates must leave room between them for the switches.
  const widest = site.isOnFeeder ? Math.max(1, Math.floor((camera.spacingAcross - SWITCH_ROOM) / CELL)) : Infinity;

  // A single-line diagram is not much use without its loads and sources, so it shows one of each kind from further off.
  if (site.isOnFeeder && detail !== "areas" && camera.spacingAcross >= CELL + SWITCH_ROOM) {
    designs.push(() => symbolPlate(centre, [], mainEquipment(shown("power")), false, widest));
  }

  if (detail === "symbols" || detail === "lists") {
    designs.push(() => symbolPlate(centre, shown("ict"), shown("power"), site.hasBus, widest));
  }

  if (detail === "lists") {
    designs.push(() => listPlate(centre, shown("ict"), shown("power"), site.hasBus, labels));
  }

  return designs;
}

function mainEquipment(components) {
  const load = components.find(component => component.kind === "load-point");
  const source = components.find(component => !["load-point", "transformer"].includes(component.kind));
  return [load, source].filter(Boolean);
}

function symbolPlate(centre, ict, power, hasBar, widest) {
  const most = Math.min(MOST_SYMBOLS, Math.max(ict.length, power.length));
  if (most === 0) return undefined;

  const rows = Math.ceil(most / Math.min(widest, Math.max(4, Math.sqrt(2 * most))));
  const columns = Math.ceil(most / rows);
  function arrange(components) {
    const shown = components.slice(0, MOST_SYMBOLS);
    return shown.map((component, place) => {
      const row = Math.floor(place / columns);
      const inRow = Math.min(columns, shown.length - row * columns);
      return { component, row, x: centre.x + ((place % columns) - (inRow - 1) / 2) * CELL };
    });
  }

  return stack(centre, columns * CELL, arrange(ict), arrange(power), hasBar);
}

function listPlate(centre, ict, power, hasBar, labels) {
  const all = [...ict, ...power];
  if (all.length === 0 || Math.max(ict.length, power.length) > MOST_LISTED) return undefined;

  const width = CELL + PADDING + Math.max(...all.map(component => labels.widthOf(shorten(component.id), FONTS.name)));
  const x = centre.x - width / 2 + CELL / 2;
  const arrange = components => components.map((component, row) => ({ component, row, x, isNamed: true }));
  return stack(centre, width, arrange(ict), arrange(power), hasBar);
}

// Rows count away from the bar, which lies at the site's own position so that lines meet it.
function stack(centre, innerWidth, above, below, hasBar) {
  const heightOf = cells => (cells.length === 0 ? 0 : (cells.at(-1).row + 1) * CELL);
  const gap = hasBar ? BAR_GAP : 0;
  const middle = hasBar ? centre.y : centre.y + (heightOf(above) - heightOf(below)) / 2;
  const offset = cell => gap + (cell.row + 0.5) * CELL;
  const padding = hasBar ? PADDING : 1;
  return {
    hasBar,
    box: {
      x: centre.x - innerWidth / 2 - padding,
      y: middle - heightOf(above) - gap - padding,
      width: innerWidth + 2 * padding,
      height: heightOf(above) + heightOf(below) + 2 * (gap + padding),
    },
    cells: [
      ...above.map(cell => ({ ...cell, y: middle - offset(cell) })),
      ...below.map(cell => ({ ...cell, y: middle + offset(cell) })),
    ],
  };
}

const isLit = (scene, site) => site.components.some(component => scene.routes.get(component) === "lit");

function paintPlate({ scene, points, targets, anchors }, site, { box, cells, hasBar }) {
  const centre = points[site.index];
  const state = classes(scene.sites.get(site), isLit(scene, site) && "lit");
  const markup = [rectangle(classes("plate", state), box, 5)];
  if (hasBar) {
    const bar = `M${round(box.x + PADDING)} ${round(centre.y)}h${round(box.width - 2 * PADDING)}`;
    markup.push(`<path class="${classes("bar", state)}" d="${bar}"/>`);
  }

  for (const cell of cells) {
    const { component } = cell;
    const mark = scene.marks.get(component);
    const look = classes("part", component.layer, mark?.cssClass, scene.routes.get(component));
    const name = cell.isNamed ? `<text x="${CELL / 2 + 1}" y="4">${escape(shorten(component.id))}</text>` : "";
    markup.push(
      `<g class="${look}" data-id="${escape(component.id)}" transform="translate(${at(cell)})">` +
      `<path class="symbol" d="${component.outline}"/>${name}</g>`);
    anchors.set(component, { x: cell.x, y: cell.y, isSymbol: true });
    targets.addPoint(cell, `${component.kind} ${component.id}, at ${site.name}`, component);
  }

  return markup.join("");
}

function addDot({ scene, camera, detail, points, space, targets, boxes, isFaded }, site, dots) {
  const marked = site.components.filter(component => scene.marks.get(component)?.sign);
  const [gravest] = marked.sort((first, second) => scene.marks.get(first).rank - scene.marks.get(second).rank);
  const state = scene.sites.get(site);
  const tone = scene.marks.get(gravest)?.cssClass;
  const lit = isLit(scene, site) && "lit";
  const isPlain = !state && !tone && !lit;
  const radius = round(Math.max(1.3, Math.min(4, camera.spacing / 10)) + (isPlain ? 0 : 1));
  const centre = points[site.index];
  dots.add(classes("dot", !site.hasBus && "ict", isFaded(site) && "faded", state, tone, lit), disc(centre, radius));

  const box = boxAround(centre, 2 * radius);
  space.take(box, isPlain && (detail === "areas" || isFaded(site)) ? FAR_DOT_COST : DOT_COST);
  boxes.set(site, box);
  targets.addPoint(centre, site.name, gravest ?? site.components[0] ?? site.wires[0]?.component);
}
