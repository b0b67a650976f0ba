// The element <grid-diagram> of Diagram.razor. It draws a map, which it fetches once, with the scene that the server
// keeps up to date beside it. Moving and zooming never involve the server, which is told only what was picked.
import { Camera } from "./diagram/camera.js";
import { followGestures } from "./diagram/gestures.js";
import { loadMap } from "./diagram/map.js";
import { OVERSCAN, paint } from "./diagram/paint.js";
import { readScene } from "./diagram/scene.js";
import { paintLocator } from "./diagram/locator.js";

// All sizes are in units, of which a label's font has this many. They grow with the page's font.
const FONT_UNITS = 12;
const ZOOM_STEP = 1.6;
const REST_MS = 120;
const RETRY_MS = 3000;

class GridDiagram extends HTMLElement {
  #map;
  #camera;
  #drawing;
  #picture;
  #locator;
  #observers = [];

  // While it is, the view moves to each new incident. Any move by the viewer ends that.
  #isFollowing = true;

  // The attributes as they were last acted on.
  #seen = {};

  // How far the drawing has been dragged since it was painted, in pixels.
  #slid = { x: 0, y: 0 };
  #unit = 1;
  #frameRequest;
  #restTimer;

  connectedCallback() {
    if (!this.#picture) {
      this.innerHTML = '<svg class="network" aria-hidden="true"></svg><svg class="locator" aria-hidden="true"></svg>';
      [this.#picture, this.#locator] = this.children;
      followGestures(this);
    }

    const changes = new MutationObserver(() => this.repaint());
    const watched = ["data-value", "data-map", "data-picked", "data-shown", "data-lit"];
    changes.observe(this.parentElement, { subtree: true, attributeFilter: watched });
    const resizes = new ResizeObserver(() => this.repaint());
    resizes.observe(this);
    this.#observers = [changes, resizes];
    this.#load();
  }

  disconnectedCallback() {
    this.#observers.forEach(observer => observer.disconnect());
  }

  /** Acts on one of the buttons that have data-view. */
  showView(name) {
    if (name === "in" || name === "out") {
      this.zoom(name === "in" ? ZOOM_STEP : 1 / ZOOM_STEP);
      return;
    }

    this.#isFollowing = name === "incident";
    this.#camera?.showWhole();
    this.repaint();
  }

  /** Zooms about a pointer's position, or else about what is picked or a site near the middle. */
  zoom(factor, pointer) {
    this.#isFollowing = false;
    this.#camera?.zoom(factor, pointer ? this.#pointAt(pointer) : this.#pivot());
    this.repaint();
  }

  /** Moves the drawing by some pixels. It is painted beyond its edges, so it can slide a while without repainting. */
  pan(dx, dy) {
    this.#isFollowing = false;
    this.#camera?.move(dx / this.#unit, dy / this.#unit);
    this.#slide(this.#slid.x + dx, this.#slid.y + dy);
    clearTimeout(this.#restTimer);
    if (Math.max(Math.abs(this.#slid.x), Math.abs(this.#slid.y)) > OVERSCAN * this.#unit) {
      this.repaint();
    } else {
      this.#restTimer = setTimeout(() => this.repaint(), REST_MS);
    }
  }

  /** Picks what is under a pointer, or else what is nearest to the middle. */
  pick(pointer) {
    const named = pointer?.target.closest("[data-id]")?.dataset.id;
    const field = this.parentElement.querySelector(".pick");
    field.value = named ?? this.#targetAt(pointer)?.id ?? "";
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }

  hover(pointer) {
    const target = this.#targetAt(pointer);
    this.title = target?.title ?? "";
    this.classList.toggle("over-part", Boolean(target?.id));
  }

  /** Paints it again in the next frame. */
  repaint() {
    this.#frameRequest ??= requestAnimationFrame(() => {
      this.#frameRequest = undefined;
      if (this.dataset.map !== this.#seen.map) {
        this.#load();
      } else {
        this.#paint();
      }
    });
  }

  // The very middle may be empty ground, in which a viewer who zooms in would soon be lost.
  #pivot() {
    const camera = this.#camera;
    const inView = sites => sites.map(site => camera.toScreen(site)).filter(point => camera.shows(point));
    const offCentre = ({ x, y }) => Math.hypot(x - camera.middle.x, y - camera.middle.y);
    const [picked] = inView(this.#map?.components[this.dataset.picked]?.sites ?? []);
    return picked ?? inView(this.#map?.sites ?? []).sort((first, second) => offCentre(first) - offCentre(second))[0];
  }

  #targetAt(pointer) {
    if (!this.#drawing) return undefined;
    if (!pointer) return this.#drawing.targets.nearest(this.#camera.middle, Infinity);
    const point = this.#pointAt(pointer);
    const painted = { x: point.x - this.#slid.x / this.#unit, y: point.y - this.#slid.y / this.#unit };
    return this.#drawing.targets.nearest(painted);
  }

  #pointAt(pointer) {
    const box = this.getBoundingClientRect();
    return { x: (pointer.clientX - box.left) / this.#unit, y: (pointer.clientY - box.top) / this.#unit };
  }

  #slide(x, y) {
    this.#slid = { x, y };
    this.#picture.style.transform = `translate(${x}px, ${y}px)`;
  }

  // Until the map is there, the box says why it is not.
  async #load() {
    const address = this.dataset.map;
    this.#seen = { ...this.#seen, map: address };
    this.#map = undefined;
    this.#picture.dataset.state = "loading";
    this.#notify("Drawing the network…");
    try {
      const map = await loadMap(address);
      if (address !== this.dataset.map) return;
      this.#map = map;
      this.#camera = new Camera(map);
      this.#isFollowing = true;
      this.#paint();
    } catch (error) {
      this.#notify(`The diagram could not be drawn: ${error.message} Trying again.`);
      setTimeout(() => this.#retry(address), RETRY_MS);
    }
  }

  #retry(address) {
    if (this.isConnected && address === this.dataset.map) this.#load();
  }

  #notify(text) {
    this.#drawing = undefined;
    this.#locator.innerHTML = "";
    this.#picture.removeAttribute("viewBox");
    this.#picture.innerHTML = '<text class="waiting" x="50%" y="50%"></text>';
    this.#picture.firstChild.textContent = text;
  }

  #paint() {
    if (!this.#map || this.clientWidth === 0 || this.clientHeight === 0) return;
    const style = getComputedStyle(this);
    const leastUnit = parseFloat(style.fontSize) / FONT_UNITS;
    this.#unit = this.#camera.resize(this.clientWidth, this.clientHeight, leastUnit);

    const scene = readScene(this, this.#map);
    this.#aim(scene);
    const camera = this.#camera;
    const locator = paintLocator(this.#map, scene, camera);
    const options = { font: style.fontFamily, covered: locator.box, fades: this.#isFollowing };
    this.#drawing = paint(this.#map, scene, camera, options);
    for (const svg of [this.#picture, this.#locator]) {
      svg.setAttribute("viewBox", `0 0 ${camera.width} ${camera.height}`);
    }

    this.#picture.innerHTML = this.#drawing.markup;
    this.#picture.classList.toggle("dimmed", scene.lit.length > 0);
    this.#picture.dataset.state = "drawn";
    this.#picture.dataset.detail = this.#drawing.detail;
    this.#locator.innerHTML = locator.markup;
    this.#slide(0, 0);
  }

  #aim(scene) {
    const { shown, lit } = this.dataset;
    const sitesOf = components => components.flatMap(component => this.#map.components[component].sites);
    if (lit !== this.#seen.lit) {
      this.#isFollowing = true;
    }

    if (shown !== this.#seen.shown && scene.picked?.sites.length > 0) {
      this.#isFollowing = false;
      const hasPanel = this.parentElement.querySelector(".picked") !== null;
      this.#camera.showPicked(scene.picked.sites, hasPanel);
    }

    this.#seen = { ...this.#seen, shown, lit };
    if (this.#isFollowing) {
      this.#camera.follow(sitesOf([...scene.core, ...scene.lit]), sitesOf(scene.fringe));
    }
  }
}

customElements.define("grid-diagram", GridDiagram);

const diagramOf = control => control?.closest(".diagram").querySelector("grid-diagram");

document.addEventListener("click", event => {
  const button = event.target.closest("[data-view]");
  diagramOf(button)?.showView(button.dataset.view);
});

document.addEventListener("change", event => diagramOf(event.target.closest("[data-layer]"))?.repaint());
