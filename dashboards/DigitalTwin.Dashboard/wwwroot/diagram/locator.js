// Paints a small picture of the whole map in a corner, with the part that is in view and the faults.
import { Paths, disc, polyline, rectangle } from "./svg.js";

const LONGEST_SIDE = 104;
const PADDING = 5;

// A map with fewer sites is easy to keep in mind, and a lower view has no room to spare.
const FEWEST_SITES = 60;
const LEAST_VIEW_HEIGHT = 260;
const MOST_DOTS = 400;

/** Returns its markup and the box that it covers. There is neither while most of the map is in view. */
export function paintLocator(map, scene, camera) {
  if (!camera.isZoomedIn || map.sites.length < FEWEST_SITES || camera.height < LEAST_VIEW_HEIGHT) {
    return { markup: "" };
  }

  const { left, top, right, bottom } = map.bounds;
  const scale = LONGEST_SIDE / Math.max(right - left, bottom - top);
  const height = (bottom - top) * scale + 2 * PADDING;
  const box = { x: 1, y: camera.height - height - 1, width: (right - left) * scale + 2 * PADDING, height };
  const shrink = ({ x, y }) => ({
    x: box.x + PADDING + (Math.max(left, Math.min(right, x)) - left) * scale,
    y: box.y + PADDING + (Math.max(top, Math.min(bottom, y)) - top) * scale,
  });

  const paths = new Paths();
  for (const area of map.areas) {
    const rings = area.rings.map(ring => `${polyline(ring.map(shrink))}z`);
    paths.add(`area ${scene.areas[area.index].cssClass}`, rings.join(""));
  }

  if (map.areas.length === 0) {
    map.greatestFirst.slice(0, MOST_DOTS).forEach(site => paths.add("dot", disc(shrink(site), 0.7)));
  }

  for (const [component, mark] of scene.marks) {
    if (mark.cssClass === "danger" && component.sites.length > 0) {
      paths.add("dot is-fault danger", disc(shrink(component.sites[0]), 2.5));
    }
  }

  const { view } = camera;
  const corner = shrink({ x: view.left, y: view.top });
  const opposite = shrink({ x: view.right, y: view.bottom });
  const inView = { ...corner, width: opposite.x - corner.x, height: opposite.y - corner.y };
  return { markup: rectangle("locator-ground", box, 4) + paths + rectangle("locator-view", inView, 1), box };
}
