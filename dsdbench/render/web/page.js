// What is shown: a group and perhaps one member, which the address keeps.

const shown = { index: null, group: null, drawing: null, member: null };
const lists = [byId("members0"), byId("members1")];
const roleOf = (group, v) => twoSided ? data.roles[sideOf(group, v)] : "";
const byDegree = group => [...group.names.keys()].sort((u, v) => group.degrees[v] - group.degrees[u]);

// With `reweight`, the user's own amount stands beside the derived one, each under its name.
const amounts = (derived, plain) => plain === undefined ? ["", number(derived)]
  : [`${number(derived)} ${data.links}`, number(plain)];

function showGroup(index) {
  const group = unpacked(data.groups[index]);
  if (group === shown.group) return;
  Object.assign(shown, { index, group, drawing: null });
  byId("title").textContent = group.title;
  byId("facts").replaceChildren(...group.facts.map(([name, text]) => {
    const fact = element("div", "");
    fact.append(element("dt", name), element("dd", text));
    return fact;
  }));
  lists.forEach((list, side) => {
    const members = byDegree(group).filter(v => Number(twoSided && v >= group.border) === side);
    list.parentNode.hidden = !members.length;
    byId(`side${side}`).textContent = twoSided ? `${data.sides[side]}: ${number(members.length)}` : "";
    fill(list, members, v => row(group.names[v], group.activity ? activityOf(group, v) : "",
      number(group.degrees[v]), group.degrees[v] / group.degrees[members[0]], () => choose(index, v), v));
  });
  showJoins("joins", "joinCount", "allJoins", group.joins);
  if (markTime) markTime(index);
  if (group.joined) showChanges(group);
  if (data.nested) showNesting(index);
  markCurrent(byId("groups"), index);
}

const activityOf = (group, v) => group.activity.map(rates => number(rates[v])).join(" · ");

function showJoins(section, title, list, joins) {
  byId(section).hidden = !shown.group.hyper;
  if (!shown.group.hyper) return;
  const sorted = [...joins].sort((a, b) => b.weight - a.weight);
  byId(title).textContent = `Hyperedges: ${number(joins.length)}`;
  fill(byId(list), sorted, ({ members, weight }) =>
    row(members.map(v => shown.group.names[v]).join(", "), "", number(weight), weight / sorted[0].weight));
}

function showChanges(group) {
  const moved = ["joined", "left"].flatMap(how => group[how].map(key => [how, ...key]));
  fill(byId("moved"), moved, ([how, side, label]) => {
    const name = shownName(side, label), v = group.names.indexOf(name, twoSided && side ? group.border : 0);
    return row(name, twoSided ? data.roles[side] : "", how, 0, () => choose(shown.index, how === "left" ? null : v));
  });
  byId("moved").prepend(
    element("p", `${number(group.joined.length)} joined, and ${number(group.left.length)} left`, "note"));
}

// Links to the looser group around this one, and to the tighter ones within it.
function showNesting(index) {
  const link = other => Object.assign(
    element("button", `${data.groups[other].title} (${data.groups[other].size})`), { onclick: () => choose(other) });
  const { parent } = data.groups[index];
  const inner = [...data.groups.keys()].filter(other => data.groups[other].parent === index);
  const focused = byId("nesting").contains(document.activeElement);
  byId("nesting").hidden = false;
  byId("nesting").replaceChildren(
    ...parent === null ? [] : ["Up: ", link(parent), " "],
    ...inner.length ? ["Down: ", ...inner.map(link)] : ["No tighter group lies within it."]);
  if (focused) byId("nesting").querySelector("button:last-of-type")?.focus();
}

function draw() {
  const { group } = shown, box = byId("drawing");
  if (fitDrawings(box) || !shown.drawing) {
    const tell = text => { byId("caption").textContent = text; };
    shown.drawing = (group.sparse ? drawNetwork : drawMatrix)(group, v => choose(shown.index, v), tell);
    box.replaceChildren(shown.drawing.picture);
    tell(shown.drawing.caption);
  }
  shown.drawing.mark(shown.member);
}

function showMember(member) {
  const { group } = shown, focused = byId("member").contains(document.activeElement);
  const earlier = shown.member;
  shown.member = member;
  byId("member").hidden = member === null;
  for (const list of lists) markCurrent(list, member);
  draw();
  if (member === null) {
    if (focused) byId("details").querySelector(`[data-key="${earlier}"]`)?.focus();
    return;
  }
  const within = [[data.plain, group.plain?.[member]], [data.measure, group.degrees[member]]]
    .filter(([name]) => name).map(([name, amount]) => `${name} within the group: ${number(amount)}`);
  byId("name").textContent = group.names[member];
  byId("about").textContent = [roleOf(group, member), ...within].filter(Boolean).join("; ") +
    (group.joins ? "." : ". It has too many links to list here.");
  byId("partners").hidden = !group.joins;
  showPartners();
  showJoins("own", "ownCount", "ownJoins", joinsOf(group, member));
  if (focused) (byId("neighbours").querySelector("button") ?? byId("clear")).focus();
}

function partners() {
  const { group, member } = shown, amount = link => link.plain ?? link.weight;
  const byName = (a, b) => group.names[a.v].localeCompare(group.names[b.v], undefined, { numeric: true });
  return partnersOf(group, member).sort(byId("sort").value === "name" ? byName : (a, b) => amount(b) - amount(a));
}

function showPartners() {
  const links = partners(), most = links.reduce((x, link) => Math.max(x, link.plain ?? link.weight), 0);
  byId("linked").textContent = `Partners: ${number(links.length)}`;
  fill(byId("neighbours"), links, ({ v, weight, plain }) =>
    row(shown.group.names[v], ...amounts(weight, plain), (plain ?? weight) / most, () => choose(shown.index, v), v));
}

// Another group is a step in the browser's history, so that Back returns to this one.
function choose(index, member = null) {
  const moved = index !== shown.index, drawn = byId("drawing").matches(":hover");
  showGroup(index);
  showMember(member);
  if (member !== null && !drawn) byId("member").scrollIntoView({ block: "nearest" });
  const { group } = shown;
  const view = new URLSearchParams(data.remark && data.time ? { window: group.start } : { group: index + 1 });
  if (member !== null) view.set(twoSided && member >= group.border ? "second" : "member", group.names[member]);
  history[moved ? "pushState" : "replaceState"](null, "", `#${view}`);
}

function showAddress() {
  const view = new URLSearchParams(location.hash.slice(1));
  const index = view.has("window") ? data.groups.findIndex(group => group.start === view.get("window"))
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
    group.folded ??= namesOf(group).map(folded);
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
    return row(group.names[v], roleOf(group, v), group.start ?? group.title, 0, () => choose(index, v));
  });
}

// `rows` are [member, amount, the same before `reweight`].
function save(title, column, rows) {
  const { group } = shown, sided = data.sides.length > 1;
  const cells = (label, side, amount, plain) => [label, ...sided ? [side] : [], ...data.plain ? [plain] : [], amount];
  saveTable(title, [cells("vertex", twoSided ? "side" : "kind", column, data.plain),
    ...rows.map(([v, ...rest]) => cells(group.labels[v], data.roles[sideOf(group, v)], ...rest))]);
}

const markTime = data.time && drawCurve(byId("curve"), data.time, data.groups, choose);
byId("changes").hidden = !data.groups[0]?.joined;
const densest = data.groups.reduce((most, group) => Math.max(most, group.density), 0);
fill(byId("groups"), data.listed, index => {
  const { title, start, size, rounded, density } = data.groups[index];
  return row(start ?? title, size, rounded, density / densest, () => choose(index), index);
});
byId("order").textContent = `By ${data.measure} within the group` +
  (data.activity ? `. Beside each: its ${data.activity} before · during · after` : "");
byId("search").oninput = search;
byId("search").onkeydown = event => { if (event.key === "Enter") byId("matches").firstChild?.click(); };
byId("clear").onclick = () => choose(shown.index);
byId("sort").onchange = showPartners;
byId("save").onclick = () => save(shown.group.title, data.measure,
  byDegree(shown.group).map(v => [v, shown.group.degrees[v], shown.group.plain?.[v]]));
byId("savePartners").onclick = () => save(`Partners of ${shown.group.names[shown.member]}`, data.links,
  partners().map(({ v, weight, plain }) => [v, weight, plain]));
if (data.groups.length) {
  byId("group").hidden = byId("details").hidden = false;
  showAddress();
  addEventListener("hashchange", showAddress);
  new ResizeObserver(draw).observe(byId("drawing"));
}
