// Small pieces of SVG markup. Text from the model goes through escape.

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export const escape = text => text.replace(/[&<>"]/g, character => ENTITIES[character]);

export const round = number => Math.round(number * 10) / 10;

export const classes = (...names) => names.filter(Boolean).join(" ");

export const at = ({ x, y }) => `${round(x)} ${round(y)}`;

export const polyline = points => `M${points.map(at).join("L")}`;

export function disc({ x, y }, radius) {
  const half = `a${radius} ${radius} 0 1 0`;
  return `M${at({ x: x - radius, y })}${half} ${2 * radius} 0${half} ${-2 * radius} 0`;
}

export const boxAround = ({ x, y }, width, height = width) => ({ x: x - width / 2, y: y - height / 2, width, height });

export const rectangle = (cssClass, { x, y, width, height }, corner) =>
  `<rect class="${cssClass}" x="${round(x)}" y="${round(y)}" width="${round(width)}" height="${round(height)}" ` +
  `rx="${corner}"/>`;

/** Gathers shapes into one path for each class, which a browser draws far faster than an element for each. */
export class Paths {
  #byClass = new Map();

  add(cssClass, data) {
    if (!this.#byClass.has(cssClass)) this.#byClass.set(cssClass, []);
    this.#byClass.get(cssClass).push(data);
  }

  /** Those with more classes are the less usual ones, and are drawn on top. */
  toString() {
    const depth = cssClass => cssClass.split(" ").length;
    const plainFirst = [...this.#byClass].sort(([first], [second]) => depth(first) - depth(second));
    return plainFirst.map(([cssClass, shapes]) => `<path class="${cssClass}" d="${shapes.join("")}"/>`).join("");
  }
}
