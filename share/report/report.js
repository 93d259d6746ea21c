// Draws the figures of a report. Users' text enters the page only as text nodes and on canvases.
"use strict";

// Okabe and Ito's colours, which stay distinct under colour blindness. Shapes tell further series apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#333333"];
const SHAPES = ["circle", "triangle", "rect", "rectRot"];
const MOST_IN_LEGEND = 14;
const decisions = new Set();

function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function download(name, url) {
  make("a", {download: name, href: url}).click();
}

function shortened(text, most = 24) {
  return text.length > most ? `${text.slice(0, most / 2 - 1)}…${text.slice(-most / 2)}` : text;
}

// Long names of runs often differ only near their end.
function withoutCommonStart(names) {
  if (names.length < 2 || names.every(name => name.length <= 24)) return names;
  let length = 0;
  while (names.every(name => name.length > length + 1 && name[length] === names[0][length])) ++length;
  const start = names[0].slice(0, length).search(/[^_ .-]*$/);
  return start < 4 ? names : names.map(name => `…${name.slice(start)}`);
}

function scaleOf(axis, mostTicks) {
  const scale = {type: axis.log ? "logarithmic" : "linear", title: {display: true, text: axis.title},
    grid: {color: "#eceff2"}, ticks: {}};
  const count = axis.categories.length;
  if (axis.log) {
    scale.ticks.callback = value => /^[125]e/.test(Number(value.toPrecision(3)).toExponential()) ? Number(value.toPrecision(1)) : null;
  }
  if (count === 0) return scale;
  const step = Math.ceil(count / mostTicks);
  const names = withoutCommonStart(axis.categories);
  return {...scale, min: -0.5, max: count - 0.5, offset: false, grid: {display: false},
    ticks: {autoSkip: false, maxRotation: 60, callback: index => shortened(names[index] ?? "")},
    afterBuildTicks: built => {
      built.ticks = Array.from({length: Math.ceil(count / step)}, (_, k) => ({value: k * step}));
    }};
}

function datasetOf(series, index, pointCount, hasProfiles) {
  const isLine = series.style === "guide" || series.style === "line";
  const isGuide = series.style === "guide";
  const colour = isGuide ? "#77818c" : COLOURS[index % COLOURS.length];
  const isCrowded = series.style === "points" && pointCount > 400;
  const radius = {points: isCrowded ? 1.7 : 3.5, lineWithPoints: 3}[series.style] ?? 0;
  return {
    type: series.style === "bars" ? "bar" : "scatter",
    label: series.name,
    data: series.x.map((x, k) => ({x, y: series.y[k], label: series.labels[k]})),
    showLine: series.style !== "points",
    borderColor: colour,
    backgroundColor: colour + (isCrowded ? "80" : series.style === "bars" && hasProfiles ? "30" : "e0"),
    borderWidth: series.style === "bars" ? 0 : 2,
    borderDash: isGuide ? [5, 4] : [],
    pointRadius: index % SHAPES.length === 0 ? radius : 1.3 * radius,
    pointBorderWidth: isLine ? 2 : 0,
    pointStyle: isLine ? "line" : series.style === "bars" ? "rect" : SHAPES[index % SHAPES.length],
    categoryPercentage: 0.9,
    barPercentage: 0.95,
    order: series.style === "bars" ? index : -index,
  };
}

function heatColour(share) {
  const [red, green, blue] = share < 0 ? [0, 94, 160] : [200, 80, 0];
  const mix = channel => Math.round(255 + (channel - 255) * Math.min(1, Math.abs(share)));
  return `rgb(${mix(red)},${mix(green)},${mix(blue)})`;
}

function heatMapPainter(map) {
  const sizes = map.rows.flat().filter(value => value !== null).map(Math.abs).sort((a, b) => a - b);
  const limit = Number(Math.max(0.1, sizes[Math.floor(0.99 * sizes.length)] ?? 0).toPrecision(2));
  return {id: "heatMap", afterDraw({ctx, chartArea: area}) {
    const height = area.height / map.rows.length;
    ctx.save();
    map.rows.forEach((row, r) => row.forEach((value, c) => {
      ctx.fillStyle = value === null ? "#d5d9dd" : heatColour(value / limit);
      ctx.fillRect(area.left + c * area.width / row.length, area.top + r * height, area.width / row.length + 0.7, height + 0.7);
    }));
    for (let y = 0; y < area.height; ++y) {
      ctx.fillStyle = heatColour(1 - 2 * y / area.height);
      ctx.fillRect(area.right + 16, area.top + y, 14, 1.5);
    }
    Object.assign(ctx, {fillStyle: "#444", font: "12px sans-serif", textBaseline: "middle", textAlign: "left"});
    [limit, 0, -limit].forEach((value, k) => ctx.fillText(value, area.right + 34, area.top + 6 + k * (area.height - 12) / 2));
    ctx.translate(area.right + 80, area.top + area.height / 2);
    ctx.rotate(Math.PI / 2);
    ctx.textAlign = "center";
    ctx.fillText(map.unit, 0, 0);
    ctx.restore();
  }};
}

// A saved image would otherwise be transparent.
const whiteBackground = {id: "background", beforeDraw({ctx, width, height}) {
  ctx.save();
  ctx.fillStyle = "white";
  ctx.fillRect(0, 0, width, height);
  ctx.restore();
}};

function draw(canvas, figure, view) {
  const pointCount = view.series.reduce((sum, series) => sum + series.x.length, 0);
  const hasProfiles = view.series.some(series => series.style === "lineWithPoints");
const named = view.series.filter(series => series.name).length;
  const valueOn = (axis, value) => axis.categories[value] ?? value;
  const options = {
    animation: false, maintainAspectRatio: false, locale: "en", devicePixelRatio: 2,
    scales: {x: scaleOf(figure.x, 40), y: scaleOf(figure.y, 20)},
    plugins: {
      title: {display: figure.views.length > 1, text: shortened(view.name, 100)},
      legend: {display: named > 0 && named <= MOST_IN_LEGEND,
        labels: {usePointStyle: true, boxHeight: 7, padding: 14, filter: item => item.text,
          sort: (a, b) => a.datasetIndex - b.datasetIndex}},
      tooltip: {callbacks: {title: () => "", label: ({raw, dataset}) =>
        [dataset.label, raw.label, valueOn(figure.x, raw.x), valueOn(figure.y, raw.y)].filter(part => part || part === 0).join(", ")}},
    },
  };
  if (figure.heatMap) {
    Object.assign(options.scales.x, {min: figure.heatMap.from, max: figure.heatMap.to, ticks: {includeBounds: false}});
    options.scales.y.reverse = true;
    options.layout = {padding: {right: 95}};
  }
  Chart.getChart(canvas)?.destroy();
  new Chart(canvas, {type: "scatter", options,
    data: {datasets: view.series.map((series, index) => datasetOf(series, index, pointCount, hasProfiles))},
    plugins: figure.heatMap ? [whiteBackground, heatMapPainter(figure.heatMap)] : [whiteBackground]});
}

function saveCuration() {
  const text = ["action\tcluster\trun\tfeature\tsequence", ...decisions, ""].join("\n");
  download("curation.tsv", URL.createObjectURL(new Blob([text], {type: "text/tab-separated-values"})));
}

function decisionBox(decision) {
  if (decision.length === 0) return "";
  // As in the tools' own tables: quoted, and with an apostrophe before what a spreadsheet would run.
  const line = decision.map(text => `"${text.replace(/^(?='*[=+\-@])/, "'").replaceAll('"', '""')}"`).join("\t");
  const box = make("input", {type: "checkbox", checked: decisions.has(line), onchange() {
    decisions[box.checked ? "add" : "delete"](line);
    document.getElementById("curation")?.remove();
    if (decisions.size > 0) document.body.append(make("button", {id: "curation", onclick: saveCuration}, `Save the curation file (${decisions.size})`));
  }});
  return make("label", {}, box, ` ${decision[0].replace("_", " ")}`);
}

function tableOf(header, rows) {
  return make("table", {}, make("tr", {}, ...header.map(name => make("th", {}, name))),
    ...rows.map(([cells, decision]) => make("tr", {}, ...[...cells, decisionBox(decision)].map(cell => make("td", {}, cell)))));
}

function chooserOf(figure, show) {
  const list = make("select", {size: 10, ariaLabel: figure.title, onchange: () => show(figure.views[list.value])});
  const names = withoutCommonStart(figure.views.map(view => view.name));
const fill = query => {
    const matches = figure.views.map((view, index) => [view.name, index]).filter(([name]) => name.toLowerCase().includes(query));
    list.replaceChildren(...matches.map(([name, value]) => make("option", {value, title: name}, names[value])));
    list.selectedIndex = 0;
    if (matches.length > 0) list.onchange();
  };
  const search = make("input", {type: "search", placeholder: "Search", oninput: () => fill(search.value.toLowerCase())});
  return [make("div", {className: "chooser"}, search, list), fill];
}

function mount(frame, figure) {
  const canvas = make("canvas");
  const rows = make("div", {className: "scroll"});
  const body = make("div", {className: "body"}, make("div", {className: "plot"}, canvas));
  frame.append(body, make("button", {onclick: () => download(`${figure.title}.png`, canvas.toDataURL())}, "Save as image"), rows);
  const show = view => {
    draw(canvas, figure, view);
    if (figure.rowHeader.length > 0) rows.replaceChildren(tableOf(figure.rowHeader, view.rows));
  };
  if (figure.views.length < 2) return show(figure.views[0] ?? {name: "", series: [], rows: []});
  const [chooser, fill] = chooserOf(figure, show);
  body.prepend(chooser);
  return fill("");
}

Chart.defaults.color = "#39434e";
document.getElementById("no-scripts").remove();
JSON.parse(document.getElementById("figure-data").textContent)
  .forEach((figure, index) => mount(document.querySelectorAll("figure")[index], figure));
