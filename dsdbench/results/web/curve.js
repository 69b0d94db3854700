// The density of every window against time. Returns a function that marks one of the page's windows.

function drawCurve(box, { curve, groups, windows, ticks: starts }, choose) {
  const top = Math.max(...curve.map(point => point[1])) || 1;
  const buttons = [["previous", -1], ["next", 1]].map(([id, step]) => [document.getElementById(id), step]);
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
    // The first and the last are not centred, so each needs half as much room again.
    const room = 11 * groups[0].start.length, gaps = Math.max(1, Math.min(4, Math.floor((x(windows - 1) - x(0)) / room)));
    const ticks = new Set([...Array(gaps + 1).keys()].map(i => starts[Math.round(i * (starts.length - 1) / gaps)]));
    for (const [place, start] of ticks) {
      const anchor = place === starts[0][0] ? "start" : place === starts.at(-1)[0] ? "end" : "middle";
      shape(picture, "path", { d: `M${x(place)} ${y(0)}v4`, class: "frame" });
      shape(picture, "text", { x: x(place), y: y(0) + 13, "text-anchor": anchor, class: "axis" }, start);
    }
    shape(picture, "path", { d: `M${x(group.place)} ${y(0)}V${y(group.density)}`, class: "picked" });
    shape(picture, "circle", { cx: x(group.place), cy: y(group.density), r: 4, class: "picked" });
    box.setAttribute("aria-valuetext", group.title);
    shape(picture, "text", { class: "hover", y: 10 });
    box.replaceChildren(picture);
    for (const [button, step] of buttons) button.disabled = !groups[current + step];
  }

  function nearest(event) {
    const { x } = scale(), at = event.clientX - box.getBoundingClientRect().left;
    const gaps = groups.map(group => Math.abs(x(group.place) - at));
    return gaps.indexOf(Math.min(...gaps));
  }

  const move = step => { if (groups[current + step]) choose(current + step); };
  box.parentNode.hidden = false;
  box.onclick = event => choose(nearest(event));
  box.onmousemove = event => {
    const { place, title, rounded } = groups[nearest(event)], label = box.querySelector(".hover");
    label.textContent = `${title}: ${rounded}`;
    const half = label.getComputedTextLength() / 2;
    label.setAttribute("x", Math.max(0, Math.min(box.clientWidth - 2 * half, scale().x(place) - half)));
  };
  box.onmouseleave = () => { box.querySelector(".hover").textContent = ""; };
  for (const [button, step] of buttons) button.onclick = () => move(step);
  addEventListener("keydown", event => { // wherever the focus is, unless the keys are needed there
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && !event.altKey && !event.target.matches("input, select")) move(step);
  });
  addEventListener("resize", () => mark());
  return mark;
}
