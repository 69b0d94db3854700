// The ranking, the search and the members. Labels reach the page only as textContent.

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const BATCH = 200; // rows that a list gains at a time, so that a long one freezes nothing
const shown = { group: null, drawing: null };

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
  const tell = text => { byId("caption").textContent = text; };
  shown.group = group;
  shown.drawing = (group.matrix ? drawMatrix : drawNetwork)(group, data, showMember, tell);
  byId("title").textContent = group.title;
  byId("facts").replaceChildren(...group.facts.map(([name, text]) => {
    const fact = element("div", "");
    fact.append(element("dt", name), element("dd", text));
    return fact;
  }));
  byId("drawing").replaceChildren(shown.drawing.picture);
  tell(shown.drawing.caption);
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

function showWindow(group, index) {
  markWindow(index);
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
  const { group, drawing } = shown;
  drawing.mark(member);
  for (const list of lists) markCurrent(list, member);
  byId("member").hidden = member === null;
  if (member === null) return;
  const links = (group.edges ?? []).filter(([u, v]) => u === member || v === member);
  links.sort((a, b) => b[2] - a[2]);
  const side = data.sides ? `${sideOf(group, member)}; ` : "";
  const others = data.sides ? ` these ${data.sides[Number(member < group.border)]}` : "";
  const rest = group.edges ? `Linked to${others}:` : "The group has too many links to list here.";
  byId("name").textContent = group.names[member];
  byId("about").textContent = `${side}${data.measure} within the group: ` +
    `${number(group.degrees[member])}. ${rest}`;
  byId("member").style.flex = group.edges ? "" : "none";
  fill(byId("neighbours"), links, ([u, v, w]) => memberRow(u === member ? v : u, w, links[0][2]));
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

function saveMembers() {
  const { group } = shown;
  const formula = text => /^ *[=+\-@\t\r]/.test(text) && !/^-?\d+(\.\d+)?$/.test(text);
  const cell = text => `"${formula(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
  const line = (name, side, amount) => [cell(name), ...data.sides ? [cell(side)] : [], amount] + "\n";
  const lines = byDegree(group).map(v => line(group.names[v], sideOf(group, v), group.degrees[v]));
  const table = new Blob(["\ufeff", line("vertex", "side", data.measure), ...lines], { type: "text/csv" });
  const link = { href: URL.createObjectURL(table), download: `${group.title}.csv` };
  Object.assign(element("a", ""), link).click();
}

const markWindow = data.curve && drawCurve(byId("curve"), data, showGroup);
byId("changes").hidden = !markWindow;
fill(byId("groups"), data.listed, index => {
  const { title, start, size, rounded, density } = data.groups[index];
  const share = density / data.groups[data.listed[0]].density;
  return keyed(row(start ?? title, size, rounded, share, () => showGroup(index)), index);
});
byId("order").textContent = `By ${data.measure} within the group`;
byId("search").oninput = search;
byId("search").onkeydown = event => { if (event.key === "Enter") byId("matches").firstChild?.click(); };
byId("clear").onclick = () => showMember(null);
byId("save").onclick = saveMembers;
if (data.groups.length) {
  byId("group").hidden = byId("details").hidden = false;
  showGroup(data.listed[0] ?? 0);
}
