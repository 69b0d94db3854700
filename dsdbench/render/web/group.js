// A group as the page works with it, unpacked from what render/page.py wrote.

const data = JSON.parse(document.getElementById("data").textContent);
const twoSided = data.sides.length === 2;

// The side or kind of member v.
function sideOf(group, v) {
  let side = 0;
  for (let end = group.sizes[0]; v >= end; end += group.sizes[side]) side++;
  return side;
}

const shownName = (side, label) => data.sides.length > 2 ? `${data.sides[side]} ${label}` : label;
const namesOf = group => group.names ??= group.labels.map((label, v) => shownName(sideOf(group, v), label));

// Each link is { members, weight, plain }. `edges` are the pairs [u, v, weight] of a small drawing.
function unpacked(group) {
  if (group.border !== undefined) return group;
  namesOf(group);
  group.border = twoSided ? group.sizes[0] : 0;
  if (!group.links) return group;
  const [sizes, members, weights, plain] = group.links;
  let at = 0;
  group.hyper = !!sizes;
  group.joins = weights.map((weight, i) =>
    ({ members: members.slice(at, at += sizes?.[i] ?? 2), weight, plain: plain?.[i] }));
  if (!group.hyper) group.edges = group.joins.map(({ members, weight }) => [...members, weight]);
  else if (group.sparse) {
    group.edges = group.names.flatMap((_, u) =>
      partnersOf(group, u).filter(x => x.v > u).map(x => [u, x.v, x.weight]));
  }
  if (!group.sparse) group.matrix ??= matrixOf(group);
  return group;
}

const joinsOf = (group, member) => (group.joins ?? []).filter(join => join.members.includes(member));

// Each { v, weight, plain } that a member shares links with.
function partnersOf(group, member) {
  const found = new Map();
  for (const { members, weight, plain } of joinsOf(group, member)) {
    const others = members.filter(v => v !== member);
    for (const v of others.length || group.hyper ? others : [member]) {
      found.set(v, { v, weight: weight + (found.get(v)?.weight ?? 0), plain });
    }
  }
  return [...found.values()];
}

// As Portrait.matrix makes that of a group with too many edges to send.
function matrixOf({ names, border, edges }) {
  const sizes = [twoSided ? border : names.length, names.length - border];
  const shape = sizes.map(size => Math.min(size, data.cells)), sums = new Map();
  const band = (axis, v) => Math.floor(v * shape[axis] / sizes[axis]);
  const width = (axis, b) => Math.ceil((b + 1) * sizes[axis] / shape[axis]) - Math.ceil(b * sizes[axis] / shape[axis]);
  function add(u, v, weight) {
    const row = band(0, u), column = band(1, v - border), cell = row * shape[1] + column;
    if (weight) sums.set(cell, (sums.get(cell) ?? 0) + weight / width(0, row) / width(1, column));
  }
  for (const [u, v, weight] of edges) {
    add(u, v, weight);
    if (!twoSided && u !== v) add(v, u, weight);
  }
  const values = [...sums.values()], sorted = Float64Array.from(values).sort();
  return { shape, cells: [...sums.keys()], values, darkest: sorted[Math.floor(0.99 * sorted.length)] ?? 1 };
}
