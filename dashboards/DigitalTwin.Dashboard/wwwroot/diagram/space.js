// Keeps track of which parts of the view are taken, on a raster. A box takes every cell that it touches, so two boxes
// that were both found free never overlap.

const CELL = 2;

export class Space {
  #columns;
  #rows;

  // By cell: how much it would cost to cover it.
  #costs;

  constructor(width, height) {
    this.#columns = Math.floor(width / CELL);
    this.#rows = Math.floor(height / CELL);
    this.#costs = new Uint8Array(this.#columns * this.#rows);
  }

  /** The cost of what may never be covered. */
  static TAKEN = 255;

  take(box, cost = Space.TAKEN) {
    const { left, top, right, bottom } = this.#cellsOf(box);
    for (let row = top; row < bottom; row++) {
      for (let cell = row * this.#columns + left; cell < row * this.#columns + right; cell++) {
        this.#costs[cell] = Math.max(this.#costs[cell], cost);
      }
    }
  }

  /** Makes a line costly to cover. */
  takeLine(from, to, cost) {
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    const steps = Math.min(length / CELL, 4 * (this.#columns + this.#rows));
    for (let step = 0; step < steps; step++) {
      const column = Math.floor((from.x + ((to.x - from.x) * step) / steps) / CELL);
      const row = Math.floor((from.y + ((to.y - from.y) * step) / steps) / CELL);
      if (column >= 0 && column < this.#columns && row >= 0 && row < this.#rows) {
        const cell = row * this.#columns + column;
        this.#costs[cell] = Math.max(this.#costs[cell], cost);
      }
    }
  }

  contains({ x, y, width, height }) {
    return x >= 0 && y >= 0 && x + width <= this.#columns * CELL && y + height <= this.#rows * CELL;
  }

  /** What it would cost to cover a box: infinity if any of it is taken. */
  costOf(box) {
    const { left, top, right, bottom } = this.#cellsOf(box);
    let total = 0;
    for (let row = top; row < bottom; row++) {
      for (let cell = row * this.#columns + left; cell < row * this.#columns + right; cell++) {
        if (this.#costs[cell] === Space.TAKEN) return Infinity;
        total += this.#costs[cell];
      }
    }

    return total;
  }

  #cellsOf({ x, y, width, height }) {
    return {
      left: Math.max(0, Math.floor(x / CELL)),
      top: Math.max(0, Math.floor(y / CELL)),
      right: Math.min(this.#columns, Math.ceil((x + width) / CELL)),
      bottom: Math.min(this.#rows, Math.ceil((y + height) / CELL)),
    };
  }
}
