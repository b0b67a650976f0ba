// What can be pointed at in a drawing. Most of it is merged into a few paths, so it is found by geometry.

const REACH = 8;

// A symbol wins over a line that is up to this much nearer, since lines run into symbols.
const HEAD_START = 5;

export class Targets {
  #all = [];

  /** @param component What a click picks. There may be none. */
  addPoint(point, title, component) {
    this.#all.push({ points: [point, point], title, id: component?.id, headStart: HEAD_START });
  }

  addLine(points, title, component) {
    this.#all.push({ points, title, id: component.id, headStart: 0 });
  }

  nearest(point, reach = REACH) {
    let nearest;
    let least = reach;
    for (const target of this.#all) {
      for (let end = 1; end < target.points.length; end++) {
        const distance = distanceToSegment(point, target.points[end - 1], target.points[end]) - target.headStart;
        if (distance <= least) {
          least = distance;
          nearest = target;
        }
      }
    }

    return nearest;
  }
}

function distanceToSegment(point, from, to) {
  const along = { x: to.x - from.x, y: to.y - from.y };
  const lengthSquared = along.x ** 2 + along.y ** 2;
  const projected = ((point.x - from.x) * along.x + (point.y - from.y) * along.y) / (lengthSquared || 1);
  const share = Math.max(0, Math.min(1, projected));
  return Math.hypot(from.x + share * along.x - point.x, from.y + share * along.y - point.y);
}
