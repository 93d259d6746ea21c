// Draws a figure with Chart.js.
/* exported draw, withoutCommonStart */

// Okabe and Ito's colours, which stay distinct under colour blindness. Shapes tell further series apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#333333"];
const SHAPES = ["circle", "triangle", "rect", "rectRot"];
const MOST_IN_LEGEND = 14;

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
  const scale = {type: axis.log ? "logarithmic" : "linear", title: {display: axis.title !== "", text: axis.title},
    grid: {color: "#eceff2"}, ticks: {}};
  const count = axis.categories.length;
  if (axis.log) {
    scale.ticks.callback = value => /^[125]e/.test(Number(value.toPrecision(3)).toExponential()) ? Number(value.toPrecision(1)) : null;
  }
  if (count === 0) return scale;
  const step = Math.ceil(count / mostTicks);
  const names = withoutCommonStart(axis.categories);
  return {...scale, min: -0.5, max: count - 0.5, offset: false, grid: {display: false},
    ticks: {autoSkip: false, maxRotation: 60, callback: index => shortened(names[index] || "")},
    afterBuildTicks: built => {
      built.ticks = Array.from({length: Math.ceil(count / step)}, (_, k) => ({value: k * step}));
    }};
}

function datasetOf(series, index, pointCount, hasProfiles) {
  const isLine = series.style === "guide" || series.style === "line";
  const isGuide = series.style === "guide";
  const colour = isGuide ? "#77818c" : COLOURS[index % COLOURS.length];
  const isCrowded = series.style === "points" && pointCount > 400;
  const radius = {points: isCrowded ? 1.7 : 3.5, lineWithPoints: 3}[series.style] || 0;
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
    segment: {}, // Makes Chart.js draw lines stroke by stroke, which the SVG recorder needs.
    ...series.look,
  };
}

function heatColour(share) {
  const [red, green, blue] = share < 0 ? [0, 94, 160] : [200, 80, 0];
  const mix = channel => Math.round(255 + (channel - 255) * Math.min(1, Math.abs(share)));
  return `rgb(${mix(red)},${mix(green)},${mix(blue)})`;
}

function heatMapPainter(map) {
  const sizes = map.rows.flat().filter(value => value !== null).map(Math.abs).sort((a, b) => a - b);
  const limit = Number(Math.max(0.1, sizes[Math.floor(0.99 * sizes.length)] || 0).toPrecision(2));
  return {id: "heatMap", afterDraw({ctx, chartArea: area}) {
    const height = area.height / map.rows.length;
    ctx.save();
    map.rows.forEach((row, r) => row.forEach((value, c) => {
      ctx.fillStyle = value === null ? "#9aa3ad" : heatColour(value / limit);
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

// Names the first points of a series, where there is room.
function pointLabels(view) {
  return {id: "labels", afterDatasetsDraw(chart) {
    const {ctx, chartArea: area} = chart;
    const taken = [];
    ctx.save();
    Object.assign(ctx, {fillStyle: "#1c2530", font: "11px sans-serif", textBaseline: "middle", textAlign: "left"});
    view.series.forEach((series, index) => chart.getDatasetMeta(index).data.slice(0, series.shownLabels || 0).forEach(({x, y}, k) => {
      const text = shortened(series.labels[k] || "", 16);
      const {width} = ctx.measureText(text);
      const left = x + 6 + width > area.right ? x - 6 - width : x + 6;
      if (taken.some(box => left < box.right && left + width > box.left && Math.abs(y - box.y) < 11)) return;
      taken.push({left, right: left + width, y});
      if (chart.isDatasetVisible(index)) ctx.fillText(text, left, y);
    }));
    ctx.restore();
  }};
}

function draw(canvas, figure, view, moreOptions = {}) {
  const pointCount = view.series.reduce((sum, series) => sum + series.x.length, 0);
  const hasProfiles = view.series.some(series => series.style === "lineWithPoints");
  const named = view.series.filter(series => series.name).length;
  const valueOn = (axis, value) => axis.categories[Math.round(value)] || value;
  const options = {
    animation: false, maintainAspectRatio: false, locale: "en", devicePixelRatio: 2,
    scales: {x: scaleOf(figure.x, Math.min(40, innerWidth / 26)), y: scaleOf(figure.y, 20)},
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
    Object.assign(options.scales.x, {min: figure.heatMap.from, max: figure.heatMap.to});
    options.scales.x.ticks.includeBounds = false;
    options.scales.y.reverse = true;
    options.layout = {padding: {right: 95}};
  }
  if (Chart.getChart(canvas)) Chart.getChart(canvas).destroy();
  return new Chart(canvas, {type: "scatter", options: {...options, ...moreOptions},
    data: {datasets: view.series.map((series, index) => datasetOf(series, index, pointCount, hasProfiles))},
    plugins: [whiteBackground, figure.heatMap ? heatMapPainter(figure.heatMap) : pointLabels(view)]});
}
