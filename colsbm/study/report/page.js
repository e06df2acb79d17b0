// Sorting, the search for species, and the matrix viewer. Names only ever enter the page as text.
"use strict";

const MAX_MATCHES = 300;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function makeSortable(table) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    heading.replaceChildren(element("button", heading.textContent));
    heading.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      const isNumber = heading.classList.contains("number");
      const order = (a, b) => (isNumber ? a - b : a.localeCompare(b, undefined, { numeric: true }));
      const rows = [...table.tBodies[0].rows].map((row) => [row.cells[column].textContent, row]);
      // Empty cells come last either way.
      rows.sort(([a], [b]) => (a && b ? sign * order(a, b) : !a - !b));
      table.tBodies[0].append(...rows.map(([, row]) => row));
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    });
  });
}

function chip(role) {
  const made = element("span", role.role);
  made.className = "chip";
  made.style.setProperty("--colour", role.colour);
  made.style.setProperty("--ink", role.ink);
  return made;
}

function plain(name) {
  return name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s_]+/g, " ").trim();
}

function setUpSearch(input, output, data) {
  let index;
  input.addEventListener("input", () => {
    index ??= data.networks.flatMap((network) => network.nodes.map((name, node) => ({ key: plain(name), network, node })));
    const query = plain(input.value);
    const found = query ? index.filter(({ key }) => key.includes(query)) : [];
    found.sort((a, b) => (b.key === query) - (a.key === query) || (a.key > b.key) - (a.key < b.key));
    const rows = found.slice(0, MAX_MATCHES).map(({ network, node }) => {
      const role = data.roles[network.roles[node]];
      const stability = network.stability ? `${Math.round(100 * network.stability[node])}%` : "not checked";
      const cells = [[network.nodes[node]], [network.name], [chip(role), ` ${role.name}`], [stability]];
      return element("tr", ...cells.map((cell) => element("td", ...cell)));
    });
    const head = element("tr", ...["species", "network", "role in this fit", "stability"].map((title) => element("th", title)));
    output.replaceChildren();
    if (rows.length) output.append(element("table", element("thead", head), element("tbody", ...rows)));
    if (found.length > rows.length) output.append(element("p", `And ${found.length - rows.length} more. Type more of the name.`));
    if (query && !found.length) output.append(element("p", "No species has that in its name."));
  });
}

function setUpViewer(viewer, data) {
  const [select, canvas, pointed] = ["select", "canvas", ".pointed"].map((query) => viewer.querySelector(query));
  const networks = data.networks.filter((network) => network.rowOrder.length);
  viewer.hidden = !networks.length;
  if (!networks.length) return;
  select.append(...networks.map((network) => element("option", network.name)));
  const STRIP = 10;
  let network, cell, weights;

  function draw() {
    network = networks[select.selectedIndex];
    // As in the figures, the first role is at the bottom left.
    const rows = [...network.rowOrder].reverse(), columns = network.columnOrder;
    cell = Math.min(18, (Math.min(viewer.clientWidth, 760) - STRIP) / columns.length, 760 / rows.length);
    const width = STRIP + cell * columns.length, height = STRIP + cell * rows.length, scale = window.devicePixelRatio;
    Object.assign(canvas, { width: width * scale, height: height * scale });
    canvas.style.width = `${width}px`;
    const context = canvas.getContext("2d");
    context.scale(scale, scale);
    const fill = (colour, ...box) => {
      context.fillStyle = colour;
      context.fillRect(...box);
    };
    const colourOf = (node) => data.roles[network.roles[node]].colour;
    const opens = (order, place) => place && network.roles[order[place]] !== network.roles[order[place - 1]];
    fill("#f5f5f5", STRIP, 0, width, height - STRIP);
    rows.forEach((node, place) => {
      fill(colourOf(node), 0, place * cell, STRIP - 2, cell + 0.5);
      if (opens(rows, place)) fill("#aaa", STRIP, place * cell - 0.5, width, 1);
    });
    columns.forEach((node, place) => {
      fill(colourOf(node), STRIP + place * cell, height - STRIP + 2, cell + 0.5, STRIP);
      if (opens(columns, place)) fill("#aaa", STRIP + place * cell - 0.5, 0, 1, height - STRIP);
    });
    const [y, x] = [rows, columns].map((order) => new Map(order.map((node, place) => [node, place * cell])));
    const logs = network.weights.filter((weight) => weight > 0).map(Math.log).sort((a, b) => a - b);
    const span = logs.at(-1) - logs[0];
    weights = new Map();
    network.weights.forEach((weight, link) => {
      const row = network.rows[link], column = network.columns[link];
      const darkness = span ? 0.25 + (0.75 * (Math.log(weight) - logs[0])) / span : 0.9;
      fill(weight < 0 ? "#56b4e9" : `rgba(0, 0, 0, ${darkness})`, STRIP + x.get(column), y.get(row), cell, cell);
      weights.set(`${row} ${column}`, weight);
    });
    canvas.onpointermove = canvas.onpointerdown = (event) => {
      const row = rows[Math.floor(event.offsetY / cell)], column = columns[Math.floor((event.offsetX - STRIP) / cell)];
      if (row !== undefined && column !== undefined) describe(row, column, span > 0);
    };
  }

  function describe(row, column, isWeighted) {
    const weight = weights.get(`${row} ${column}`);
    const state = weight < 0 ? "not observed" : !weight ? "no link" : isWeighted ? `weight ${weight}` : "link";
    const [first, second] = [row, column].map((node) => [chip(data.roles[network.roles[node]]), ` ${network.nodes[node]}`]);
    pointed.replaceChildren(...first, data.kind === "directed" ? " → " : " – ", ...second, `: ${state}`);
    canvas.title = pointed.textContent;
  }

  select.addEventListener("change", draw);
  window.addEventListener("resize", draw);
  draw();
}

document.querySelectorAll("table.sortable").forEach(makeSortable);
for (const explorer of document.querySelectorAll(".explorer")) {
  const data = JSON.parse(explorer.querySelector("script").textContent);
  explorer.hidden = false;
  setUpSearch(explorer.querySelector("input"), explorer.querySelector(".matches"), data);
  setUpViewer(explorer.querySelector(".viewer"), data);
}
