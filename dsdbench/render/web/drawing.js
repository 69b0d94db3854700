// Drawings of one group. Each returns its picture, a caption, and a function that marks a member.

// A drawing is made in the pixels that it has, so that its names never shrink.
let SIZE, MARGIN;
const LINE = 12; // pixels of a name's height
const NAMED = 45; // members along a side of a matrix that are worth naming

function fitDrawings(box) {
  const before = SIZE;
  SIZE = Math.floor(Math.max(200, Math.min(box.clientWidth, box.clientHeight)));
  MARGIN = Math.min(130, Math.round(SIZE / 4));
  return SIZE !== before;
}

function shape(parent, tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  parent?.append(node);
  return node;
}

function sheet(group) {
  const about = `A drawing of ${group.size}`;
  return shape(null, "svg", { width: SIZE, height: SIZE, role: "img", "aria-label": about });
}

const RULER = Object.assign(document.createElement("canvas").getContext("2d"),
  { font: `${LINE}px system-ui, sans-serif` });

// To the width of the margin.
function shortened(name) {
  const letters = [...name].slice(0, MARGIN), fits = text => RULER.measureText(text).width <= MARGIN;
  if (fits(name)) return name;
  while (!fits(letters.join("") + "…")) letters.pop();
  return letters.join("") + "…";
}

const NUMBERS = new Intl.NumberFormat("en", {
  maximumSignificantDigits: 4, maximumFractionDigits: 0, roundingPriority: "morePrecision",
});
const number = value => value && value < 1e-4 ? value.toExponential(2) : NUMBERS.format(value);

function onCircle(group, v) {
  const angle = 2 * Math.PI * v / group.names.length, radius = SIZE / 2 - MARGIN;
  const [x, y] = [Math.cos(angle), Math.sin(angle)].map(part => SIZE / 2 + radius * part);
  const flipped = x < SIZE / 2;
  return { x, y, flipped, turn: angle * 180 / Math.PI + 180 * flipped };
}

function inColumns(group, v) {
  const flipped = v < group.border;
  const count = flipped ? group.border : group.names.length - group.border;
  const row = (flipped ? v : v - group.border) + 0.5;
  const x = flipped ? MARGIN + 20 : SIZE - MARGIN - 20;
  return { x, y: 30 + (SIZE - 30) * row / count, flipped, turn: 0 };
}

function drawNetwork(group, choose) {
  const sides = twoSided ? data.sides : null, measure = data.links;
  const picture = sheet(group);
  const places = group.names.map((_, v) => (sides ? inColumns : onCircle)(group, v));
  const weights = group.edges.map(edge => edge[2]);
  const heaviest = Math.max(0, ...weights), even = weights.every(weight => weight === heaviest);
  const lines = group.edges.map(([u, v, weight]) => {
    const [a, b] = [places[u], places[v]];
    const d = `M${a.x} ${a.y} ` + (u === v ? "a9 9 0 1 0 0.1 0" : `L${b.x} ${b.y}`);
    const width = even ? 1.2 : 0.5 + 5 * weight / heaviest;
    return shape(picture, "path", { d, class: "edge", "stroke-width": width });
  });
  let marked = null;
  const dots = places.map(({ x, y, flipped, turn }, v) => {
    const dot = shape(picture, "g", {
      class: sides && !flipped ? "vertex second" : "vertex",
      transform: `translate(${x} ${y}) rotate(${turn})`,
    });
    shape(dot, "title", {}, group.names[v]);
    shape(dot, "circle", { r: 5 });
    const beside = { x: flipped ? -10 : 10, "text-anchor": flipped ? "end" : "start" };
    shape(dot, "text", beside, shortened(group.names[v]));
    dot.onclick = () => choose(v === marked ? null : v);
    dot.onmouseenter = () => light(v);
    dot.onmouseleave = () => light(marked);
    return dot;
  });
  sides?.forEach((side, i) => {
    const x = i ? SIZE - MARGIN - 20 : MARGIN + 20;
    shape(picture, "text", { class: "side", x, y: 12 }, shortened(side));
  });

  function light(member) {
    const near = new Set([member]);
    group.edges.forEach(([u, v], i) => {
      if (lines[i].classList.toggle("near", u === member || v === member)) near.add(u).add(v);
    });
    dots.forEach((dot, v) => dot.classList.toggle("near", near.has(v)));
    picture.classList.toggle("focused", member !== null);
  }

  const key = even ? "" : ` A line's width shows its ${measure}, up to ${number(heaviest)}.`;
  const caption = `Point at a member to see its links, and click to keep them.${key}`;
  return { picture, caption, mark: member => light(marked = member) };
}

function shading({ shape: [rows, columns], cells, values, darkest }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#00598c";
  cells.forEach((cell, i) => {
    pen.globalAlpha = 0.08 + 0.92 * Math.min(1, values[i] / darkest);
    pen.fillRect(cell % columns, Math.floor(cell / columns), 1, 1);
  });
  return canvas.toDataURL();
}

// The members from `first` to before `end`, in so many even bands.
function bands(group, first, end, count) {
  const size = end - first, start = band => first + Math.ceil(band * size / count);
  return {
    count, size, start,
    of: v => v >= first && v < end ? Math.floor((v - first) * count / size) : null,
    name(band) {
      const more = start(band + 1) - start(band) - 1;
      return shortened(group.names[start(band)]) + (more ? ` and ${number(more)} more` : "");
    },
  };
}

function drawMatrix(group, choose, tell) {
  const sides = twoSided ? data.sides : null, measure = data.links;
  const picture = sheet(group), { matrix, names, border } = group;
  const rows = bands(group, 0, sides ? border : names.length, matrix.shape[0]);
  const columns = bands(group, border, names.length, matrix.shape[1]);
  const named = Math.max(rows.size, columns.size) <= NAMED;
  const edge = named ? MARGIN + 26 : 30, span = SIZE - edge - 2;
  const box = { x: edge, y: edge, width: span, height: span }, middle = edge + span / 2;
  const image = shape(picture, "image", { ...box, href: shading(matrix), preserveAspectRatio: "none" });
  shape(picture, "rect", { ...box, class: "frame" });
  const [down, across] = [rows, columns].map(
    (axis, i) => `${sides ? shortened(sides[i]) : "members"}: ${number(axis.size)}`);
  shape(picture, "text", { class: "side", x: middle, y: 12 }, across);
  shape(picture, "text", { class: "side", transform: `translate(12 ${middle}) rotate(-90)` }, down);
  for (const axis of named ? [rows, columns] : []) {
    for (let band = 0; band < axis.count; band++) {
      const step = span / axis.count, at = edge + band * step, down = axis === rows;
      const transform = down ? `translate(${edge - 5} ${at + step / 2})`
        : `translate(${at + step / 2} ${edge - 5}) rotate(-90)`;
      if (band % Math.ceil(LINE / step) === 0) { // where they are crowded, only some are named
        const name = shape(picture, "text",
          { transform, class: "vertex", "text-anchor": down ? "end" : "start" }, axis.name(band));
        name.onclick = () => choose(axis.start(band));
      }
      const d = down ? `M${edge} ${at}h${span}` : `M${at} ${edge}v${span}`;
      if (band) shape(picture, "path", { d, class: "grid" });
    }
  }
  const marks = shape(picture, "g", {});
  const merged = rows.size > rows.count || columns.size > columns.count;
  const caption = `${merged ? "A cell joins two bands of members" : "A cell joins two members"}, ` +
    `strongest first. The darkest is ${number(matrix.darkest)} (${measure} per pair) or more. ` +
    "Point at a cell to see whose it is.";

  function cellAt(event) {
    const { left, top, width, height } = image.getBoundingClientRect();
    const band = (axis, share) => Math.max(0, Math.min(axis.count - 1, Math.floor(share * axis.count)));
    return [band(rows, (event.clientY - top) / height), band(columns, (event.clientX - left) / width)];
  }
  image.onmousemove = event => {
    const [row, column] = cellAt(event);
    const value = matrix.values[matrix.cells.indexOf(row * columns.count + column)] ?? 0;
    tell(`${rows.name(row)} × ${columns.name(column)}: ${number(value)} (${measure} per pair)`);
  };
  image.onmouseleave = () => tell(caption);
  image.onclick = event => choose(rows.start(cellAt(event)[0]));

  function mark(member) {
    marks.replaceChildren();
    if (member === null) return;
    for (const [axis, at, extent] of [[rows, "y", "height"], [columns, "x", "width"]]) {
      const band = axis.of(member), step = span / axis.count;
      if (band === null) continue;
      shape(marks, "rect", { ...box, [at]: edge + band * step, [extent]: step, class: "band" });
    }
  }
  return { picture, caption, mark };
}
