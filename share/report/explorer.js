// The table of all proteins, and the plot of the chosen one.
/* global make, plotIn */
/* exported mountExplorer */

const STEPS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const MOST_ROWS = 200;

function seriesOf([name, low, high, codes], places, labels, isWanted = () => true) {
  const kept = [...codes].map((_, k) => k).filter(k => codes[k] !== " " && isWanted(k));
  return {name, style: "points", x: kept.map(k => places[k]), labels: kept.map(k => labels[k]),
    y: kept.map(k => Number((low + (high - low) * STEPS.indexOf(codes[k]) / 63).toFixed(2)))};
}

function profileView(data, title, [protein, ions]) {
  const points = data.levels.map((name, level) =>
    ({...seriesOf(protein, data.places, data.samples, k => data.levelOfSample[k] === level), name, look: {pointRadius: data.samples.length > 200 ? 2 : 5}}));
  const lines = ions.map(ion => {
    const places = ion[3].length === data.places.length ? data.places : data.levels.map((_, level) => level);
    return {...seriesOf(ion, places, places.map(() => ion[0])), name: "", style: "lineWithPoints",
      look: {borderColor: "#b9c0c8", backgroundColor: "#b9c0c8", borderWidth: 1, pointRadius: 1.5, pointStyle: "circle", order: 1}};
  });
  return {name: title, series: [...points, ...lines], rows: []};
}

// Numbers by value and text by the alphabet. What is missing comes last either way.
function byColumn(column, sign) {
  const isEmpty = text => text === "" || text === "–";
  return ([a], [b]) => isEmpty(a[column]) - isEmpty(b[column]) ||
    sign * (isNaN(a[column] - b[column]) ? a[column].localeCompare(b[column], "en", {numeric: true}) : a[column] - b[column]);
}

function mountExplorer(frame, data) {
  const figure = {title: "Protein", x: data.x, y: {title: "Abundance (log2)", categories: []}, views: [{}, {}]};
  const show = plotIn(frame, figure);
  const body = make("tbody");
  const count = make("span");
  const search = make("input", {type: "search", placeholder: "Gene, protein or description", oninput: () => fill()});
  const shown = data.header.map((_, column) => column).filter(column => data.rows.some(([cells]) => cells[column] !== ""));

  const choose = (line, [cells, profile]) => {
    body.querySelectorAll(".chosen").forEach(other => other.classList.remove("chosen"));
    line.classList.add("chosen");
    show(profileView(data, `${cells[0]} ${cells[1]}`.trim(), data.profiles[profile]));
  };
  const fill = () => {
    const query = search.value.trim().toLowerCase();
    const isExact = ([cells]) => query !== "" && cells.slice(0, 2).some(cell => cell.toLowerCase() === query);
    const matches = data.rows.filter(([cells]) => cells.some(cell => cell.toLowerCase().includes(query)))
      .sort((a, b) => isExact(b) - isExact(a));
    body.replaceChildren(...matches.slice(0, MOST_ROWS).map(row =>
      make("tr", {onclick: event => choose(event.currentTarget, row)}, ...shown.map(column => make("td", {}, row[0][column])))));
    count.textContent = ` ${matches.length} rows${matches.length > MOST_ROWS ? `, of which the first ${MOST_ROWS} are listed` : ""}`;
    if (matches.length > 0) return choose(body.firstChild, matches[0]);
    return show({name: "No protein matches", series: [], rows: []});
  };
  const headings = shown.map(column => make("th", {tabIndex: 0, onkeydown: event => event.key === "Enter" && event.target.click(), onclick({target}) {
    const order = target.ariaSort === "ascending" ? "descending" : "ascending";
    headings.forEach(heading => (heading.ariaSort = heading === target ? order : null));
    data.rows.sort(byColumn(column, order === "ascending" ? 1 : -1));
    fill();
  }}, data.header[column]));

  const table = make("div", {className: "scroll"}, make("table", {}, make("thead", {}, make("tr", {}, ...headings)), body));
  frame.querySelector(".scroll").replaceWith(make("p", {}, search, count), table);
  fill();
}
