// Which part of a map is in view. Neighbouring sites are about 1 apart on the map, so the spacing, which is how many
// units that makes on the screen, says how much room each has.
import { boundsOf } from "./map.js";

// How far a layout may be stretched one way to fill its box. A geographic one must keep its shape.
const MOST_STRETCH = { Coordinates: 1, Graph: 1.5, SingleLine: 2.6 };

const MARGIN = { x: 46, y: 34 };
const CLOSEST_SPACING = 420;
const INCIDENT_SPACING = 88;

// At this spacing every site has its name, so a map that fits whole is not left for its incident.
const READABLE_SPACING = { Coordinates: 46, Graph: 46, SingleLine: 26 };

// A small map on a large screen is drawn larger, up to this many times, once its spacing is above the ample one.
const MOST_ENLARGEMENT = 1.6;
const AMPLE_SPACING = 130;

// The whole fringe of an incident is shown if that leaves this spacing. If not, it is shown as far as it is near.
const LEAST_SPACING_FOR_FRINGE = 48;
const NEAR = 3;

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export class Camera {
  #map;
  #centre = { x: 0, y: 0 };
  #stretch = { x: 1, y: 1 };
  #closestSpacing;

  // The spacing over that at which the whole map fits, so that a view keeps its extent when the box changes.
  #zoom = 1;
  #wholeSpacing = 1;

  width = 0;
  height = 0;

  constructor(map) {
    this.#map = map;
    const lengths = map.wires.map(({ from, to }) => Math.hypot(from.x - to.x, from.y - to.y));
    const shortest = lengths.reduce((least, length) => Math.min(least, length), 1);
    this.#closestSpacing = CLOSEST_SPACING / Math.max(shortest, 0.001);
    this.showWhole();
  }

  get spacing() {
    return this.#zoom * this.#wholeSpacing;
  }

  /** The spacing from left to right, which is wider if the map is stretched that way. */
  get spacingAcross() {
    return this.spacing * this.#stretch.x;
  }

  get middle() {
    return { x: this.width / 2, y: this.height / 2 };
  }

  /** The part of the map that is in view. */
  get view() {
    return boundsOf([this.toMap({ x: 0, y: 0 }), this.toMap({ x: this.width, y: this.height })]);
  }

  get isZoomedIn() {
    return this.#zoom > 1.4;
  }

  /** Takes the size of the box in pixels, and returns how many pixels make a unit. */
  resize(pixelWidth, pixelHeight, leastUnit) {
    this.#fitBox(pixelWidth / leastUnit, pixelHeight / leastUnit);
    const unit = leastUnit * clamp(this.#wholeSpacing / AMPLE_SPACING, 1, MOST_ENLARGEMENT);
    this.#fitBox(pixelWidth / unit, pixelHeight / unit);
    return unit;
  }

  toScreen({ x, y }) {
    return {
      x: this.width / 2 + (x - this.#centre.x) * this.spacing * this.#stretch.x,
      y: this.height / 2 + (y - this.#centre.y) * this.spacing * this.#stretch.y,
    };
  }

  shows({ x, y }) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  toMap({ x, y }) {
    return {
      x: this.#centre.x + (x - this.width / 2) / (this.spacing * this.#stretch.x),
      y: this.#centre.y + (y - this.height / 2) / (this.spacing * this.#stretch.y),
    };
  }

  move(dx, dy) {
    const { left, top, right, bottom } = this.#map.bounds;
    const centre = this.toMap({ x: this.middle.x - dx, y: this.middle.y - dy });
    this.#centre = { x: clamp(centre.x, left, right), y: clamp(centre.y, top, bottom) };
  }

  /** The point on the screen about which it zooms stays where it is. */
  zoom(factor, about = this.middle) {
    const held = this.toMap(about);
    this.#zoom = clamp(this.#zoom * factor, 1, Math.max(2, this.#closestSpacing / this.#wholeSpacing));
    const drifted = this.toScreen(held);
    this.move(about.x - drifted.x, about.y - drifted.y);
  }

  showWhole() {
    const { left, top, right, bottom } = this.#map.bounds;
    this.#zoom = 1;
    this.#centre = this.#map.sites.length > 0 ? { x: (left + right) / 2, y: (top + bottom) / 2 } : { x: 0, y: 0 };
  }

  /** Brings sites into view, and into its upper left if their panel is open at the lower right. */
  showPicked(sites, hasPanel) {
    this.#frame(boundsOf(sites), Math.max(this.spacing, INCIDENT_SPACING));
    if (hasPanel) {
      this.move(-this.width / 8, -this.height / 6);
    } else {
      this.#keepOnMap();
    }
  }

  /**
   * Frames an incident, with as much of its fringe as is near. The view stays as it is while it still shows the
   * incident about as well, since a picture that shifts with every report is hard to read.
   */
  follow(core, fringe) {
    if (core.length === 0 || this.#wholeSpacing >= READABLE_SPACING[this.#map.style]) {
      this.showWhole();
      return;
    }

    const { left, top, right, bottom } = boundsOf(core);
    const isNear = ({ x, y }) => x > left - NEAR && x < right + NEAR && y > top - NEAR && y < bottom + NEAR;
    const all = [...core, ...fringe];
    const hasRoomForAll = this.#spacingFor(boundsOf(all)) >= LEAST_SPACING_FOR_FRINGE;
    const sites = hasRoomForAll ? all : [...core, ...fringe.filter(isNear)];
    const bounds = boundsOf(sites);
    const wanted = Math.min(this.#spacingFor(bounds), INCIDENT_SPACING);
    const isCloseEnough = this.spacing > wanted / 1.25;
    if (!isCloseEnough || !sites.every(site => this.#isWellInView(site))) {
      this.#frame(bounds, INCIDENT_SPACING);
      this.#keepOnMap();
    }
  }

  #isWellInView(site) {
    const { x, y } = this.toScreen(site);
    const sideways = Math.abs(x - this.width / 2);
    const upwards = Math.abs(y - this.height / 2);
    return sideways <= this.width / 2 - MARGIN.x / 2 && upwards <= this.height / 2 - MARGIN.y / 2;
  }

  // The spacings at which some bounds would fill the width, and the height.
  #spacingsFor({ left, top, right, bottom }, margins = 2) {
    return {
      x: Math.max(this.width / 2, this.width - margins * MARGIN.x) / Math.max(right - left, 1),
      y: Math.max(this.height / 2, this.height - margins * MARGIN.y) / Math.max(bottom - top, 1),
    };
  }

  // An incident gets wider margins than the whole map, as room for its callouts.
  #spacingFor(bounds) {
    const spacings = this.#spacingsFor(bounds, 3);
    return Math.min(spacings.x / this.#stretch.x, spacings.y / this.#stretch.y);
  }

  #fitBox(width, height) {
    this.width = width;
    this.height = height;

    // The outlines of areas already leave room around the sites.
    const spacings = this.#spacingsFor(this.#map.bounds, this.#map.areas.length > 0 ? 0.4 : 2);
    const least = Math.min(spacings.x, spacings.y);
    const most = MOST_STRETCH[this.#map.style];
    this.#stretch = { x: Math.min(spacings.x / least, most), y: Math.min(spacings.y / least, most) };
    this.#wholeSpacing = Math.min(least, CLOSEST_SPACING);
  }

  #frame(bounds, mostSpacing) {
    this.#zoom = Math.max(1, Math.min(this.#spacingFor(bounds), mostSpacing) / this.#wholeSpacing);
    this.#centre = { x: (bounds.left + bounds.right) / 2, y: (bounds.top + bounds.bottom) / 2 };
  }

  // What lies at the edge of the map is shown off centre, and not beside half a screen of nothing.
  #keepOnMap() {
    const { left, top, right, bottom } = this.#map.bounds;
    const inner = this.toMap({ x: this.width - MARGIN.x, y: this.height - MARGIN.y });
    const within = (centre, reach, low, high) =>
      2 * reach >= high - low ? (low + high) / 2 : clamp(centre, low + reach, high - reach);
    this.#centre = {
      x: within(this.#centre.x, inner.x - this.#centre.x, left, right),
      y: within(this.#centre.y, inner.y - this.#centre.y, top, bottom),
    };
  }
}
