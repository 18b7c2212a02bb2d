// The galleries with their pickers, links to devices, sorting of tables, and the menu.

const PLOTS = JSON.parse(document.getElementById("plots").textContent);
const MOST_TABS = 6;
const galleries = {};

function readFloats(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return new Float32Array(bytes.buffer);
}

function readSeries([label, group, colour, faint, length, ...starts], floats) {
  const [x, dots, line, crosses] = starts.map((start) =>
    start < 0 ? null : floats.subarray(start, start + length),
  );
  const { colours } = PLOTS;
  return { label, group, colour: colours[colour % colours.length], faint, x, dots, line, crosses };
}

function tabs(names, current, choose) {
  const bar = element("div", "tabs");
  for (const name of names) {
    const tab = element("button", "", name);
    tab.setAttribute("aria-pressed", name === current);
    tab.onclick = () => choose(name);
    bar.append(tab);
  }
  return bar;
}

class Gallery {
  constructor(host, name) {
    const { figures, first, floats } = PLOTS.groups[name];
    Object.assign(this, { host, name, figures, charts: [], group: "", states: new Map() });
    this.floats = readFloats(floats);
    this.picker = element("div", "picker");
    this.groups = element("div");
    this.caption = element("span", "caption");
    this.grid = element("div", "charts");
    const bar = element("div", "toolbar");
    bar.append(this.picker, this.groups, this.caption);
    host.replaceChildren(bar, this.grid);
    if (name === "devices" || figures.length > MOST_TABS) this.addList();
    this.open(first);
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(host);
  }

  addList() {
    const count = this.figures.length;
    this.list = element("select");
    this.list.setAttribute("aria-label", this.name);
    this.list.append(...this.figures.map((figure) => new Option(figure.name)));
    this.list.onchange = () => this.open(this.list.selectedIndex);
    const [back, on] = [["‹", "Previous", count - 1], ["›", "Next", 1]].map(([sign, title, step]) => {
      const button = Object.assign(element("button", "step", sign), { title, ariaLabel: title });
      button.onclick = () => this.open((this.list.selectedIndex + step) % count);
      return button;
    });
    this.picker.append(back, this.list, on);
  }

  open(number, group = this.group) {
    const figure = this.figures[number];
    const names = this.figures.map((each) => each.name);
    const focused = [this.picker, this.groups].find((each) => each.contains(document.activeElement));
    this.group = figure.groups.includes(group) ? group : (figure.groups[0] ?? "");
    if (this.list) this.list.selectedIndex = number;
    else if (names.length > 1) {
      this.picker.replaceChildren(tabs(names, figure.name, (name) => this.open(names.indexOf(name))));
    }
    this.groups.replaceChildren();
    if (this.group) this.groups.append(tabs(figure.groups, this.group, (to) => this.open(number, to)));
    focused?.querySelector("[aria-pressed=true]")?.focus();
    this.caption.textContent = figure.caption;
    const isComparison = !["convergence", "checks"].includes(this.name);
    const options = { shades: PLOTS.shades, isComparison, onDevice: showDevice };
    this.charts = figure.plots.flatMap((plot) => {
      const series = plot.series
        .map((each) => readSeries(each, this.floats))
        .filter(({ group }) => !group || group === this.group);
      return series.length || plot.spots.length ? [new Chart(plot, series, options, this.stateOf(figure, plot))] : [];
    });
    this.grid.replaceChildren(...this.charts.map((chart) => chart.figure));
    this.draw();
  }

  // Devices share the zoom and the hidden curves of each kind of plot. Other figures have their own.
  stateOf(figure, plot) {
    const key = [this.name === "devices" || figure.name, plot.title, plot.x.label, plot.y.label].join();
    if (!this.states.has(key)) this.states.set(key, { zoom: null, hidden: new Set() });
    return this.states.get(key);
  }

  draw() {
    for (const chart of this.charts) chart.draw();
  }
}

// The focus goes along, so that the keyboard carries on from there.
function showFigure(name, label) {
  const gallery = galleries[name];
  const number = gallery?.figures.findIndex((figure) => figure.name === label) ?? -1;
  if (number >= 0) gallery.open(number);
  (gallery?.host ?? document.getElementById(name)).scrollIntoView();
  (gallery?.list ?? gallery?.charts[0]?.svg)?.focus({ preventScroll: true });
}

function showDevice(label) {
  showFigure("devices", label);
}

function sortBy(head) {
  const body = head.closest("table").tBodies[0];
  const isFalling = head.getAttribute("aria-sort") !== "descending";
  for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", isFalling ? "descending" : "ascending");
  const text = (row) => row.cells[head.cellIndex].textContent;
  const order = (row) => row.cells[head.cellIndex].querySelector("[data-order]")?.dataset.order;
  const value = (row) => parseFloat(order(row) ?? text(row).replace(/[,±]/g, "")) || 0;
  const compare = head.classList.contains("number") || [...body.rows].some(order)
    ? (a, b) => value(a) - value(b)
    : (a, b) => text(a).localeCompare(text(b), "en", { numeric: true });
  body.append(...[...body.rows].sort((a, b) => (isFalling ? compare(b, a) : compare(a, b))));
}

function markPlaceInMenu() {
  const sections = [...document.querySelectorAll("section")];
  const passed = sections.filter((each) => each.getBoundingClientRect().top < innerHeight / 3);
  const current = `#${(passed.at(-1) ?? sections[0]).id}`;
  for (const link of document.querySelectorAll("nav a")) {
    link.classList.toggle("current", link.hash === current);
  }
}

for (const host of document.querySelectorAll("[data-gallery]")) {
  galleries[host.dataset.gallery] = new Gallery(host, host.dataset.gallery);
}
for (const link of document.querySelectorAll("[data-device], [data-check]")) {
  link.onclick = (event) => {
    event.preventDefault();
    const { device, check } = link.dataset;
    showFigure(check ? "checks" : "devices", check ?? device);
  };
}
for (const head of document.querySelectorAll("th:not(:empty)")) {
  head.replaceChildren(element("button", "", head.textContent));
  head.onclick = () => sortBy(head);
}
// Text must take the focus for the keyboard to scroll it, or to copy it.
for (const text of document.querySelectorAll("pre, .paste")) text.tabIndex = 0;
for (const line of document.querySelectorAll(".paste")) {
  line.onfocus = () => getSelection().selectAllChildren(line);
}
addEventListener("scroll", markPlaceInMenu, { passive: true });
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
markPlaceInMenu();
