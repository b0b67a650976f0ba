// Fetches a map, which MapDocument.cs has written, and turns its indices into references.

// By address. A page builds its diagram twice, as it loads and as it goes live, and other pages show the same map.
const maps = new Map();

export function loadMap(address) {
  if (!maps.has(address)) {
    const loading = fetchMap(address);
    maps.set(address, loading);
    loading.catch(() => maps.delete(address));
  }

  return maps.get(address);
}

async function fetchMap(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the twin answered ${response.status}.`);
  const { contents, layout } = await response.json();
  return link(contents, layout);
}

export function boundsOf(points) {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    bounds.left = Math.min(bounds.left, x);
    bounds.right = Math.max(bounds.right, x);
    bounds.top = Math.min(bounds.top, y);
    bounds.bottom = Math.max(bounds.bottom, y);
  }

  return bounds;
}

/** A ray from a point inside an area crosses its outline an odd number of times. */
export function encloses(area, { x, y }) {
  let crossings = 0;
  for (const ring of area.rings) {
    for (let place = 0; place < ring.length; place++) {
      const from = ring.at(place - 1);
      const to = ring[place];
      const spansRay = from.y > y !== to.y > y;
      if (spansRay && x < from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y)) crossings++;
    }
  }

  return crossings % 2 === 1;
}

const pointOf = ([x, y]) => ({ x, y });

function link(contents, layout) {
  const components = contents.ids.map((id, index) => {
    const { word, outline, isIct } = contents.symbols[contents.kinds[index]];
    return { index, id, kind: word, outline, layer: isIct ? "ict" : "power", sites: [] };
  });
  const areas = contents.areas.map((name, index) => {
    const rings = layout.outlines[index].rings.map(ring => ring.map(pointOf));
    return { index, name, rings, centre: pointOf(layout.outlines[index].centre) };
  });
  const sites = contents.sites.map((site, index) => ({
    ...site,
    ...pointOf(layout.spots[index]),
    index,
    area: areas[site.area],
    components: site.components.map(component => components[component]),
    feeder: layout.feeders[index],
    wires: [],
  }));
  for (const site of sites) {
    site.components.forEach(component => component.sites.push(site));
  }

  const wires = contents.wires.map(wire => linkWire(wire, components, sites));
  assignLanes(wires);
  for (const { component, wire, end } of contents.switches) {
    const carrier = components[wire].wire;
    carrier.switches.push({ component: components[component], end: sites[end] });
    components[component].sites = sites[end] ? [sites[end]] : [carrier.from, carrier.to];
  }

  const outlines = areas.flatMap(area => area.rings.flat());
  return {
    style: layout.style,
    components,
    areas,
    wires,
    sites,
    greatestFirst: sites.toSorted((first, second) => importanceOf(second) - importanceOf(first)),
    marks: new Map(contents.marks.map((mark, rank) => [mark.code, { ...mark, rank }])),
    bounds: boundsOf(areas.length > 0 ? [...sites.flatMap(roomOf), ...outlines] : sites),
  };
}

const roomOf = ({ x, y }) => [{ x: x - 0.5, y: y - 0.5 }, { x: x + 0.5, y: y + 0.5 }];

// Wires between the same two sites all run the same way, so that their lanes lie on the same side. In a single-line
// diagram that is away from the supply.
function linkWire(wire, components, sites) {
  const ends = [sites[wire.from], sites[wire.to]].sort((first, second) => first.index - second.index);
  const [from, to] = ends[0].feeder === ends[1].index ? ends.reverse() : ends;
  const component = components[wire.component];
  const linked = { component, from, to, isNormallyOpen: wire.isNormallyOpen, switches: [] };
  component.wire = linked;
  component.sites = [from, to];
  from.wires.push(linked);
  to.wires.push(linked);
  return linked;
}

// Parallel wires run side by side: the power lines about the middle, and the ICT links beyond them.
function assignLanes(wires) {
  const bundles = Map.groupBy(wires, wire => `${wire.from.index} ${wire.to.index}`);
  for (const bundle of bundles.values()) {
    const lines = bundle.filter(wire => wire.component.layer === "power");
    const links = bundle.filter(wire => wire.component.layer === "ict");
    const middle = ((lines.length || links.length) - 1) / 2;
    for (const [place, wire] of [...lines, ...links].entries()) {
      wire.lane = place - middle;
      wire.isBesideLine = lines.length > 0 && place >= lines.length;
    }
  }
}

// Where there is no room for every name, control centres and supplies keep theirs, and then the busiest sites.
function importanceOf(site) {
  const isLandmark = site.components.some(component => ["server", "supply"].includes(component.kind));
  return (isLandmark ? 1000 : 0) + site.wires.length + site.components.length;
}
