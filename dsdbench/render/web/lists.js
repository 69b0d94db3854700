// Lists of buttons, and saving one as a table. Labels reach the page only as textContent.

const byId = id => document.getElementById(id);
const BATCH = 200; // rows that a list gains at a time, so that a long one freezes nothing

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function row(name, aside, value, share, action, key) {
  const button = element(action ? "button" : "div", "", "row");
  button.append(element("bdi", name), element("small", aside), element("span", value));
  button.style.setProperty("--share", `${100 * share || 0}%`);
  if (key !== undefined) button.dataset.key = key;
  return Object.assign(button, { title: name, onclick: action });
}

// Shows the items from `first` on, and buttons that show more on either side.
function fill(list, items, makeRow, first = 0) {
  const rows = (from, to) => items.slice(from, to).map(item => makeRow(item));
  function more(text, from, step) {
    const left = step > 0 ? items.length - from : from;
    if (left <= 0) return [];
    const button = element("button", `${text} (${number(left)} left)`, "row more");
    button.onclick = () => {
      const added = step > 0 ? rows(from, from + step) : rows(from + step, from), next = more(text, from + step, step);
      button.replaceWith(...step > 0 ? [...added, ...next] : [...next, ...added]);
      added.at(step > 0 ? 0 : -1).focus();
    };
    return [button];
  }
  Object.assign(list, { items, makeRow }).replaceChildren(
    ...more("Show earlier", first, -BATCH), ...rows(first, first + BATCH), ...more("Show more", first + BATCH, BATCH));
  list.scrollTop = 0;
}

// Marks the row of an item, and scrolls the list alone until that is in sight.
function markCurrent(list, item) {
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const place = list.items?.indexOf(item) ?? -1, find = () => list.querySelector(`[data-key="${item}"]`);
  if (place < 0) return;
  if (!find()) fill(list, list.items, list.makeRow, place - place % BATCH);
  find().setAttribute("aria-current", "true");
  const box = list.getBoundingClientRect(), own = find().getBoundingClientRect();
  if (own.top < box.top - 1 || own.bottom > box.bottom + 1) {
    list.scrollTop += own.top - box.top - (box.height - own.height) / 2;
  }
}

// As text.for_spreadsheet guards a cell.
function saveTable(title, rows) {
  const formula = text => /^[' ]*[=+\-@\t\r]/.test(text) && !/^[-+][\d ]*\d(\.\d+)?$/.test(text);
  const cell = x => typeof x === "string" ? `"${formula(x) ? "'" : ""}${x.replaceAll('"', '""')}"` : x;
  const table = new Blob(["\ufeff", ...rows.map(cells => cells.map(cell) + "\n")], { type: "text/csv" });
  Object.assign(element("a", ""), { href: URL.createObjectURL(table), download: `${title}.csv` }).click();
}
