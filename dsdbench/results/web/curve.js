// The density of every window against time. Returns a function that marks one of the page's windows.

function drawCurve(box, { curve, groups, windows }, choose) {
  const top = Math.max(...curve.map(point => point[1])) || 1;
  let current = 0;
  const scale = () => {
    const { width, height } = box.getBoundingClientRect();
    return {
      x: place => 60 + (width - 80) * place / Math.max(1, windows - 1),
      y: density => 10 + (height - 34) * (1 - density / top),
    };
  };

  function mark(index = current) {
    const { x, y } = scale(), picture = shape(null, "svg", {}), group = groups[current = index];
    const points = curve.map(([place, density]) => `${x(place)},${y(density)}`).join(" ");
    shape(picture, "path", { d: `M${x(0)} ${y(top)}V${y(0)}H${x(windows - 1)}`, class: "frame" });
    shape(picture, "polyline", { points, class: "trace" });
    for (const value of [0, top]) {
      shape(picture, "text", { x: 54, y: y(value), "text-anchor": "end", class: "axis" }, number(value));
    }
    const ticks = new Set([0, 1, 2, 3, 4].map(i => groups[Math.round(i * (groups.length - 1) / 4)]));
    for (const { place, start } of ticks) {
      const anchor = place === groups[0].place ? "start" : place === groups.at(-1).place ? "end" : "middle";
      shape(picture, "path", { d: `M${x(place)} ${y(0)}v4`, class: "frame" });
      shape(picture, "text", { x: x(place), y: y(0) + 13, "text-anchor": anchor, class: "axis" }, start);
    }
    shape(picture, "path", { d: `M${x(group.place)} ${y(0)}V${y(group.density)}`, class: "picked" });
    shape(picture, "circle", { cx: x(group.place), cy: y(group.density), r: 4, class: "picked" });
    box.setAttribute("aria-valuetext", group.title);
    box.replaceChildren(picture);
  }

  box.hidden = false;
  box.onclick = event => {
    const { x } = scale(), at = event.clientX - box.getBoundingClientRect().left;
    const gaps = groups.map(group => Math.abs(x(group.place) - at));
    choose(gaps.indexOf(Math.min(...gaps)));
  };
  box.onkeydown = event => {
    const next = current + ({ ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0);
    if (groups[next]) choose(next);
  };
  addEventListener("resize", () => mark());
  return mark;
}
