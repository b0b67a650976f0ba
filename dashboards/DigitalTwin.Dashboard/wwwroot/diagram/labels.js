// Finds room for the text of a drawing. Labels are placed one by one, the most important first, each at the cheapest of
// some spots around its subject. One that has no free spot is left out, so no two ever overlap.
import { encloses } from "./map.js";
import { anchorOf } from "./signs.js";
import { at, boxAround, classes, escape, rectangle, round } from "./svg.js";

/** The weights and sizes, which diagram.css must match. */
export const FONTS = { name: "400 12px", callout: "600 12px", area: "700 13px" };

const LINE_HEIGHT = 16;
const BASELINE = 12;
const CALLOUT_PADDING = { x: 6, y: 2 };
const LONGEST_NAME = 24;
const LONGEST_CALLOUT = 56;

// By detail: the square units of the view that go with each name. If there are more sites, the greatest are named.
const ROOM_FOR_NAME = { areas: 22000, names: 3200, symbols: 1, lists: 1 };
const ROOM_FOR_CALLOUT = 42000;

// A name is left out rather than put over a dot or several lines.
const MOST_COST_OF_NAME = 170;
const LEAST_SPACING_FOR_NAMES = 17;

// What each unit of distance from its subject costs a label.
const GAP_COST = 3;
const NAME_GAPS = [2.5, 7];
const CALLOUT_GAPS = [8, 16, 26, 36, 48, 62];
const GRAVE_CALLOUT_GAPS = [...CALLOUT_GAPS, 80, 100, 125, 150];
const AREA_GAPS = [-8, 4, 12, 20, 30, 42, 56, 72, 88, 104, 120];

// Where an area has no room for its name, the name may stand just outside it, but never in another.
const OUTSIDE_AREA_COST = 400;

// Beside, above and below come before the corners.
const DIRECTIONS = [[1, 0], [0, -1], [0, 1], [-1, 0], [1, -1], [1, 1], [-1, -1], [-1, 1]];

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();

/** A long text loses its middle, because ids tend to differ at their ends. */
export function shorten(text, longest = LONGEST_NAME) {
  const letters = [...text];
  const kept = longest / 2 - 1;
  return letters.length > longest ? `${letters.slice(0, kept).join("")}…${letters.slice(-kept).join("")}` : text;
}

export class Labels {
  #sheet;
  #family;
  #texts = [];
  #leaders = [];

  constructor(sheet, family) {
    this.#sheet = sheet;
    this.#family = family;
  }

  widthOf(text, font) {
    const key = `${font} ${text}`;
    if (!widths.has(key)) {
      ruler.font = `${font} ${this.#family}`;
      widths.set(key, Math.ceil(ruler.measureText(text).width) + 2);
    }

    return widths.get(key);
  }

  /** Call it once all else has taken its space. The leaders of callouts go under the sites, and the texts over all. */
  paint() {
    const { map, scene, camera, detail, points, boxes } = this.#sheet;
    const isFault = callout => ["danger", "supposed"].includes(callout.cssClass);
    const isMarked = site => site.components.some(component => scene.marks.get(component)?.sign);
    const sites = [...boxes.keys()].filter(site => camera.shows(points[site.index]));
    const marked = detail === "areas" ? [] : sites.filter(isMarked);

    scene.callouts.filter(isFault).forEach(callout => this.#addCallout(callout));
    const isCalm = area => scene.areas[area.index].cssClass === "calm";
    const calmLast = map.areas.toSorted((first, second) => isCalm(first) - isCalm(second));
    calmLast.forEach(area => this.#addArea(area, sites));
    marked.forEach(site => this.#addName(site));
    this.#addWhileRoom(scene.callouts.filter(callout => !isFault(callout)), ROOM_FOR_CALLOUT, this.#addCallout);
    this.#addNames(sites.filter(site => !marked.includes(site)));
    if (detail === "lists") {
      map.wires.forEach(wire => this.#addWireNames(wire));
    }

    return { leaders: this.#leaders.join(""), texts: this.#texts.join("") };
  }

  /**
   * Takes the cheapest free box of a size that stands off from a subject's box by one of some gaps.
   * A box costs what it covers, its gap, and any extra cost of its centre.
   */
  #place(subject, { width, height }, { gaps, mostCost = Infinity, extraCost = () => 0 }) {
    const { space } = this.#sheet;
    let best;
    let leastCost = mostCost;
    for (const gap of gaps) {
      for (const [order, [right, down]] of DIRECTIONS.entries()) {
        const slant = right && down ? 0.6 : 1;
        const centre = {
          x: subject.x + subject.width / 2 + right * ((subject.width + width) / 2 + gap * slant),
          y: subject.y + subject.height / 2 + down * ((subject.height + height) / 2 + gap * slant),
        };
        const box = boxAround(centre, width, height);
        const baseCost = gap * GAP_COST + order + extraCost(centre);
        const cost = baseCost < leastCost && space.contains(box) ? baseCost + space.costOf(box) : Infinity;
        if (cost < leastCost) {
          leastCost = cost;
          best = box;
        }
      }
    }

    if (best) space.take(best);
    return best;
  }

  /** Adds labels in turn, until the view has one for each so many square units. */
  #addWhileRoom(subjects, room, add) {
    const { camera } = this.#sheet;
    let left = (camera.width * camera.height) / room;
    for (const subject of subjects) {
      if (left < 1) return;
      const wasAdded = add.call(this, subject);
      if (wasAdded) left--;
    }
  }

  #write(cssClass, text, x, top) {
    this.#texts.push(`<text class="${cssClass}" x="${round(x)}" y="${round(top + BASELINE)}">${escape(text)}</text>`);
  }

  // Returns whether it was added.
  #addCallout({ component: index, text: fullText, cssClass }) {
    const { map, scene, camera, space, detail } = this.#sheet;
    const component = map.components[index];
    const anchor = anchorOf(this.#sheet, component);
    const isHidden = !scene.layers[component.layer] && cssClass !== "danger";
    const isTooFine = detail === "areas" && ["detour", "exposed"].includes(cssClass);
    if (!anchor || isHidden || isTooFine || !camera.shows(anchor)) return false;

    const text = shorten(fullText, LONGEST_CALLOUT);
    const width = this.widthOf(text, FONTS.callout) + 2 * CALLOUT_PADDING.x;
    const size = { width: width + 2, height: LINE_HEIGHT + 2 * CALLOUT_PADDING.y + 2 };
    const gaps = ["danger", "supposed", "loss"].includes(cssClass) ? GRAVE_CALLOUT_GAPS : CALLOUT_GAPS;
    const room = this.#place(boxAround(anchor, 18), size, { gaps });
    if (!room) return false;

    const box = { x: room.x + 1, y: room.y + 1, width, height: room.height - 2 };
    const nearest = {
      x: Math.max(box.x, Math.min(box.x + box.width, anchor.x)),
      y: Math.max(box.y, Math.min(box.y + box.height, anchor.y)),
    };
    space.takeLine(anchor, nearest, 20);
    this.#leaders.push(`<path class="leader ${cssClass}" d="M${at(anchor)}L${at(nearest)}"/>`);
    this.#texts.push(`<g class="callout ${cssClass}" data-id="${escape(component.id)}">${rectangle("", box, 3)}`);
    this.#write("", text, box.x + CALLOUT_PADDING.x + 1, box.y + CALLOUT_PADDING.y);
    this.#texts.push("</g>");
    return true;
  }

  // An area whose centre is out of view is named among those of its sites that are in view.
  #addArea(area, sites) {
    const { map, scene, camera, space, points } = this.#sheet;
    const isInView = point => space.contains(boxAround(point, 30));
    const own = sites.filter(site => site.area === area).map(site => points[site.index]).filter(isInView);
    if (own.length === 0) return;

    const mean = axis => own.reduce((sum, point) => sum + point[axis], 0) / own.length;
    const middle = { x: mean("x"), y: mean("y") };
    const distance = point => Math.hypot(point.x - middle.x, point.y - middle.y);
    const centre = camera.toScreen(area.centre);
    const anchor = isInView(centre) ? centre : own.toSorted((first, second) => distance(first) - distance(second))[0];

    const { cssClass, reason } = scene.areas[area.index];
    const name = shorten(area.name);
    const size = {
      width: Math.max(this.widthOf(name, FONTS.area), this.widthOf(reason, FONTS.callout)) + 4,
      height: (reason ? 2 : 1) * LINE_HEIGHT + 2,
    };
    const costOfGround = point => {
      const spot = camera.toMap(point);
      if (encloses(area, spot)) return 0;
      return map.areas.some(other => encloses(other, spot)) ? Infinity : OUTSIDE_AREA_COST;
    };
    const box = this.#place(boxAround(anchor, 0), size, { gaps: AREA_GAPS, extraCost: costOfGround });
    if (!box) return;

    this.#write(classes("area-name", cssClass), name, box.x + box.width / 2, box.y);
    if (reason) this.#write(classes("area-risk", cssClass), reason, box.x + box.width / 2, box.y + LINE_HEIGHT + 1);
  }

  #addNames(sites) {
    const { map, camera, detail, isFaded } = this.#sheet;
    const areAreasEnough = detail === "areas" && map.areas.length > 0 && camera.spacing < LEAST_SPACING_FOR_NAMES;
    const named = areAreasEnough ? [] : sites.filter(site => !isFaded(site) || detail === "symbols");
    this.#addWhileRoom(named, ROOM_FOR_NAME[detail], this.#addName);
  }

  // Returns whether there was room.
  #addName(site) {
    return this.#addText("site-name", site.name, this.#sheet.boxes.get(site));
  }

  #addWireNames(wire) {
    const components = new Set([wire.component, ...wire.switches.map(one => one.component)]);
    for (const component of components) {
      const anchor = this.#sheet.anchors.get(component);
      if (anchor && this.#sheet.camera.shows(anchor)) {
        this.#addText(`wire-name ${component.layer}`, component.id, boxAround(anchor, 6));
      }
    }
  }

  #addText(cssClass, fullText, subject) {
    const text = shorten(fullText);
    const size = { width: this.widthOf(text, FONTS.name), height: LINE_HEIGHT };
    const box = this.#place(subject, size, { gaps: NAME_GAPS, mostCost: MOST_COST_OF_NAME });
    if (box) this.#write(cssClass, text, box.x + 1, box.y);
    return Boolean(box);
  }
}
