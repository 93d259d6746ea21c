// Puts the figures into the page. Users' text enters it only as text nodes and on canvases.
/* global draw, withoutCommonStart, svgOf, mountExplorer */

const decisions = new Set();

function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function download(name, url) {
  make("a", {download: name, href: url}).click();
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
    document.querySelectorAll("#curation").forEach(button => button.remove());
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
    show(figure.views[list.value] || {name: "Nothing matches", series: [], rows: []});
  };
  const search = make("input", {type: "search", placeholder: "Search", oninput: () => fill(search.value.toLowerCase())});
  return [make("div", {className: "chooser"}, search, list), fill];
}

// Adds a plot and its buttons, and returns what shows a view in it.
function plotIn(frame, figure) {
  const canvas = make("canvas");
  let current = null;
  const saveSvg = () => download(`${figure.title}.svg`, URL.createObjectURL(new Blob([svgOf(figure, current)], {type: "image/svg+xml"})));
  frame.append(make("div", {className: "body"}, make("div", {className: "plot"}, canvas)), make("div", {className: "buttons"},
    make("button", {onclick: saveSvg}, "Save as SVG"), make("button", {onclick: () => download(`${figure.title}.png`, canvas.toDataURL())}, "Save as PNG")));
  return view => {
    current = view;
    draw(canvas, figure, view);
  };
}

function mount(frame, figure) {
  const plot = plotIn(frame, figure);
  const rows = make("div", {className: "scroll"});
  frame.append(rows);
  const show = view => {
    plot(view);
    if (figure.rowHeader.length > 0) rows.replaceChildren(tableOf(figure.rowHeader, view.rows));
  };
  if (figure.views.length < 2) return show(figure.views[0] || {name: "", series: [], rows: []});
  const [chooser, fill] = chooserOf(figure, show);
  frame.querySelector(".body").prepend(chooser);
  return fill("");
}

Chart.defaults.color = "#39434e";
document.querySelectorAll("#no-scripts, .still").forEach(node => node.remove());
JSON.parse(document.getElementById("figure-data").textContent)
  .forEach((figure, index) => mount(document.querySelectorAll("figure")[index], figure));
document.querySelectorAll("#explorer-data").forEach(data => mountExplorer(document.getElementById("explorer"), JSON.parse(data.textContent)));
