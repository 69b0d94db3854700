// A value against time, with the groups at their places. Returns a function that marks one.

const TOP = 24; // pixels above the curve, for the label of what is pointed at

function drawCurve(box, { curve, steps, ticks: starts, spans }, groups, choose) {
  const top = Math.max(...curve.map(point => point[1])) || 1;
  const buttons = [["previous", -1], ["next", 1]].map(([id, step]) => [byId(id), step]);
  let current = 0;
  const scale = () => ({
    x: place => 60 + (box.clientWidth - 80) * place / Math.max(1, steps - 1),
    y: value => TOP + (box.clientHeight - TOP - 24) * (1 - value / top),
  });

  function mark(index = current) {
    const { x, y } = scale(), picture = shape(null, "svg", {}), group = groups[current = index];
    for (const other of spans ? groups : []) {
      const width = Math.max(3, x(other.stop) - x(other.place)), kind = other === group ? "span chosen" : "span";
      shape(picture, "rect", { x: x(other.place), y: y(top), width, height: y(0) - y(top), class: kind });
    }
    const points = curve.map(([place, value]) => `${x(place)},${y(value)}`).join(" ");
    shape(picture, "path", { d: `M${x(0)} ${y(top)}V${y(0)}H${x(steps - 1)}`, class: "frame" });
    shape(picture, "polyline", { points, class: "trace" });
    for (const value of [0, top]) {
      shape(picture, "text", { x: 54, y: y(value), "text-anchor": "end", class: "axis" }, number(value));
    }
    // The first and the last are not centred, so each needs half as much room again.
    const room = 11 * starts[0][1].length, gaps = Math.max(1, Math.min(4, Math.floor((x(steps - 1) - x(0)) / room)));
    const ticks = new Set([...Array(gaps + 1).keys()].map(i => starts[Math.round(i * (starts.length - 1) / gaps)]));
    for (const [place, start] of ticks) {
      const anchor = place === starts[0][0] ? "start" : place === starts.at(-1)[0] ? "end" : "middle";
      shape(picture, "path", { d: `M${x(place)} ${y(0)}v4`, class: "frame" });
      shape(picture, "text", { x: x(place), y: y(0) + 13, "text-anchor": anchor, class: "axis" }, start);
    }
    if (!spans) {
      shape(picture, "path", { d: `M${x(group.place)} ${y(0)}V${y(group.density)}`, class: "picked" });
      shape(picture, "circle", { cx: x(group.place), cy: y(group.density), r: 4, class: "picked" });
    }
    box.setAttribute("aria-valuetext", group.title);
    shape(picture, "text", { class: "hover", y: 9 }, spans ?? "");
    box.replaceChildren(picture);
    rest();
    for (const [button, step] of buttons) button.setAttribute("aria-disabled", !groups[current + step]);
  }

  function label(text, at) {
    const node = Object.assign(box.querySelector(".hover"), { textContent: text });
    const width = node.getComputedTextLength();
    node.setAttribute("x", Math.max(0, Math.min(box.clientWidth - width, at - width / 2)));
  }
  const rest = () => label(spans ?? "", box.clientWidth / 2);

  function nearest(event) {
    const { x } = scale(), at = event.clientX - box.getBoundingClientRect().left;
    const gaps = groups.map(({ place, stop = place }) => Math.max(x(place) - at, at - x(stop), 0));
    return gaps.indexOf(Math.min(...gaps));
  }

  const move = step => { if (groups[current + step]) choose(current + step); };
  box.parentNode.hidden = !groups.length;
  box.onclick = event => choose(nearest(event));
  box.onmousemove = event => {
    const { place, title, rounded } = groups[nearest(event)];
    label(`${title}: ${rounded}`, scale().x(place));
  };
  box.onmouseleave = rest;
  for (const [button, step] of buttons) button.onclick = () => move(step);
  addEventListener("keydown", event => { // wherever the focus is, unless the keys are needed there
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && !event.altKey && !event.target.matches("input, select")) move(step);
  });
  if (groups.length) new ResizeObserver(() => mark()).observe(box);
  return mark;
}
