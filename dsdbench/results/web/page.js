// The ranking, the search and the members. Labels reach the page only as textContent.

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const BATCH = 200; // rows that a list gains at a time, so that a long one freezes nothing
const shown = { index: null, group: null, drawing: null, member: null };

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function row(name, aside, value, share, action) {
  const button = element("button", "", "row");
  button.append(element("bdi", name), element("small", aside), element("span", value));
  button.style.setProperty("--share", `${100 * share || 0}%`);
  return Object.assign(button, { title: name, onclick: action });
}

function fill(list, items, makeRow) {
  function extend(from) {
    list.append(...items.slice(from, from + BATCH).map(makeRow));
    const left = items.length - from - BATCH;
    if (left <= 0) return;
    const more = list.appendChild(element("button", `Show more (${number(left)} left)`, "row more"));
    more.onclick = () => { more.remove(); extend(from + BATCH); };
  }
  list.replaceChildren();
  list.scrollTop = 0;
  extend(0);
}

function markCurrent(list, key) {
  for (const button of list.children) {
    button.setAttribute("aria-current", button.dataset.key === String(key));
  }
}

function keyed(button, key) {
  button.dataset.key = key;
  return button;
}

const sideOf = (group, v) => data.roles?.[Number(v >= group.border)] ?? "";
const lists = [byId("members0"), byId("members1")];
const byDegree = group => [...group.names.keys()].sort((u, v) => group.degrees[v] - group.degrees[u]);

function showGroup(index) {
  const group = data.groups[index];
  if (group === shown.group) return;
  Object.assign(shown, { index, group, drawing: null });
  byId("title").textContent = group.title;
  byId("facts").replaceChildren(...group.facts.map(([name, text]) => {
    const fact = element("div", "");
    fact.append(element("dt", name), element("dd", text));
    return fact;
  }));
  lists.forEach((list, side) => {
    const members = byDegree(group).filter(v => Number(!!data.sides && v >= group.border) === side);
    list.parentNode.hidden = !members.length;
    byId(`side${side}`).textContent = data.sides ? `${data.sides[side]}: ${number(members.length)}` : "";
    fill(list, members, v => memberRow(v, group.degrees[v], group.degrees[members[0]]));
  });
  if (markWindow) showWindow(group, index);
  markCurrent(byId("groups"), index);
  showMember(null);
}

function draw() {
  const { group } = shown, box = byId("drawing");
  if (fitDrawings(box) || !shown.drawing) {
    const tell = text => { byId("caption").textContent = text; };
    shown.drawing = (group.matrix ? drawMatrix : drawNetwork)(group, data, showMember, tell);
    box.replaceChildren(shown.drawing.picture);
    tell(shown.drawing.caption);
  }
  shown.drawing.mark(shown.member);
}

function showWindow(group, index) {
  markWindow(index);
  if (!group.joined) return;
  const moved = ["joined", "left"].flatMap(how => group[how].map(key => [how, ...key]));
  fill(byId("moved"), moved, ([how, side, name]) => {
    const v = group.names.indexOf(name, side ? group.border : 0);
    return row(name, data.roles?.[side] ?? "", how, 0, () => showMember(how === "left" ? null : v));
  });
  byId("moved").prepend(
    element("p", `${number(group.joined.length)} joined, and ${number(group.left.length)} left`, "note"));
}

function memberRow(v, amount, most) {
  const { group } = shown;
  const action = () => showMember(v);
  return keyed(row(group.names[v], "", number(amount), amount / most, action), v);
}

function showMember(member) {
  const { group } = shown;
  shown.member = member;
  for (const list of lists) markCurrent(list, member);
  byId("member").hidden = member === null;
  draw();
  keepInAddress();
  if (member === null) return;
  const side = data.sides ? `${sideOf(group, member)}; ` : "";
  byId("name").textContent = group.names[member];
  byId("about").textContent = `${side}${data.measure} within the group: ` +
    `${number(group.degrees[member])}.${group.edges ? "" : " It has too many links to list here."}`;
  byId("partners").hidden = !group.edges;
  showPartners();
  byId("member").scrollIntoView({ block: "nearest" });
}

// Each [member, weight] that the chosen member is linked to, in the chosen order.
function partners() {
  const { group: { edges = [], names }, member } = shown;
  const byName = ([u], [v]) => names[u].localeCompare(names[v], undefined, { numeric: true });
  return edges.filter(([u, v]) => u === member || v === member)
    .map(([u, v, weight]) => [u === member ? v : u, weight])
    .sort(byId("sort").value === "name" ? byName : (a, b) => b[1] - a[1]);
}

function showPartners() {
  const links = partners(), most = Math.max(...links.map(link => link[1]));
  byId("linked").textContent = `Partners: ${number(links.length)}`;
  fill(byId("neighbours"), links, ([v, weight]) => memberRow(v, weight, most));
}

// The address has the view, so that it can be sent or reloaded.
function keepInAddress() {
  const { index, group, member } = shown;
  const view = new URLSearchParams(data.curve ? { window: group.start } : { group: index + 1 });
  if (member !== null) view.set(data.sides && member >= group.border ? "second" : "member", group.names[member]);
  history.replaceState(null, "", `#${view}`);
}

function showAddress() {
  const view = new URLSearchParams(location.hash.slice(1));
  const index = data.curve ? data.groups.findIndex(group => group.start === view.get("window"))
    : view.get("group") - 1;
  showGroup(data.groups[index] ? index : data.listed[0] ?? 0);
  const { names, border } = shown.group;
  const member = names.indexOf(view.get("second") ?? view.get("member"), view.has("second") ? border : 0);
  showMember(member < 0 ? null : member);
}

const folded = text => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

// Every [group, member] whose label holds the text, whatever its case and accents. Equal ones first.
function matching(text) {
  const wanted = folded(text), equal = [], others = [];
  data.groups.forEach((group, index) => {
    group.folded ??= group.names.map(folded);
    group.folded.forEach((name, v) => {
      if (name.includes(wanted)) (name === wanted ? equal : others).push([index, v]);
    });
  });
  return equal.concat(others);
}

function search() {
  const text = byId("search").value.trim(), matches = text ? matching(text) : [];
  byId("found").hidden = !text;
  byId("count").textContent = matches.length
    ? `${number(matches.length)} ${matches.length > 1 ? "matches" : "match"}`
    : "No member has such a label";
  fill(byId("matches"), matches, ([index, v]) => {
    const group = data.groups[index];
    const action = () => { showGroup(index); showMember(v); };
    return row(group.names[v], sideOf(group, v), group.start ?? group.title, 0, action);
  });
}

// `rows` are [member, amount].
function save(title, column, rows) {
  const { group } = shown;
  const formula = text => /^[' ]*[=+\-@\t\r]/.test(text) && !/^[-+][\d ]*\d(\.\d+)?$/.test(text);
  const cell = text => `"${formula(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
  const line = (name, side, amount) => [cell(name), ...data.sides ? [cell(side)] : [], amount] + "\n";
  const lines = rows.map(([v, amount]) => line(group.names[v], sideOf(group, v), amount));
  const table = new Blob(["\ufeff", line("vertex", "side", column), ...lines], { type: "text/csv" });
  const link = { href: URL.createObjectURL(table), download: `${title}.csv` };
  Object.assign(element("a", ""), link).click();
}

const markWindow = data.curve && drawCurve(byId("curve"), data, showGroup);
byId("changes").hidden = !data.groups[0]?.joined;
const densest = data.groups.reduce((most, group) => Math.max(most, group.density), 0);
fill(byId("groups"), data.listed, index => {
  const { title, start, size, rounded, density } = data.groups[index];
  const share = density / densest;
  return keyed(row(start ?? title, size, rounded, share, () => showGroup(index)), index);
});
byId("order").textContent = `By ${data.measure} within the group`;
byId("search").oninput = search;
byId("search").onkeydown = event => { if (event.key === "Enter") byId("matches").firstChild?.click(); };
byId("clear").onclick = () => showMember(null);
byId("sort").onchange = showPartners;
byId("save").onclick = () =>
  save(shown.group.title, data.measure, byDegree(shown.group).map(v => [v, shown.group.degrees[v]]));
byId("savePartners").onclick = () =>
  save(`Partners of ${shown.group.names[shown.member]}`, data.links, partners());
if (data.groups.length) {
  byId("group").hidden = byId("details").hidden = false;
  showAddress();
  addEventListener("hashchange", showAddress);
  new ResizeObserver(draw).observe(byId("drawing"));
}
