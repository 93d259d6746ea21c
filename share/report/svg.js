// Saves a figure as SVG, by recording what Chart.js draws on a canvas.
/* global draw */
/* exported svgOf */

const SVG_SPACE = "http://www.w3.org/2000/svg";

function svgNode(tag, attributes) {
  const node = document.createElementNS(SVG_SPACE, tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  return node;
}

// The real context keeps the state and measures text.
function recorderOf(context, svg) {
  const rounded = value => Math.round(100 * value) / 100;
  const point = (x, y) => {
    const placed = context.getTransform().transformPoint({x, y});
    return `${rounded(placed.x)} ${rounded(placed.y)}`;
  };
  const box = (x, y, width, height) => `M${point(x, y)}L${point(x + width, y)}L${point(x + width, y + height)}L${point(x, y + height)}Z`;
  // Drawing programs do not all know rgba().
  const paint = (kind, style) => {
    const parts = /^rgba\((.*), ([\d.]+)\)$/.exec(style);
    return parts ? {[kind]: `rgb(${parts[1]})`, [`${kind}-opacity`]: parts[2]} : {[kind]: style};
  };
  const fill = d => svg.append(svgNode("path", {d, ...paint("fill", context.fillStyle)}));
  let path = "";
  const steps = {
    clearRect: () => svg.replaceChildren(),
    beginPath: () => (path = ""),
    closePath: () => (path += path && "Z"),
    moveTo: (x, y) => (path += `M${point(x, y)}`),
    lineTo: (x, y) => (path += `${path ? "L" : "M"}${point(x, y)}`),
    rect: (...place) => (path += box(...place)),
    arc: (x, y, r) => (path += `M${point(x - r, y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`),
    ellipse: (x, y, r) => steps.arc(x, y, r),
    fill: () => fill(path),
    fillRect: (...place) => fill(box(...place)),
    stroke: () => svg.append(svgNode("path", {d: path, fill: "none", ...paint("stroke", context.strokeStyle),
      "stroke-width": context.lineWidth, "stroke-dasharray": context.getLineDash().join(" ") || "none"})),
    fillText(text, x, y) {
      const size = Number(/([\d.]+)px/.exec(context.font)[1]);
      const node = svgNode("text", {x: rounded(x), y: rounded(y + size * ({top: 0.8, middle: 0.35, bottom: -0.2}[context.textBaseline] || 0)),
        transform: context.getTransform().toString(), "font-size": size, ...paint("fill", context.fillStyle),
        "text-anchor": {center: "middle", right: "end", end: "end"}[context.textAlign] || "start"});
      node.textContent = text;
      svg.append(node);
    },
  };
  return new Proxy(context, {
    get: (target, name) => steps[name] || (typeof target[name] === "function" ? target[name].bind(target) : target[name]),
    set: (target, name, value) => Reflect.set(target, name, value),
  });
}

// At a journal's full width of 180 mm, the lettering is about 9 points.
function svgOf(figure, view) {
  const [width, height] = [680, 440];
  const svg = svgNode("svg", {width: "180mm", height: `${(180 * height / width).toFixed(1)}mm`, viewBox: `0 0 ${width} ${height}`,
    "font-family": "Helvetica, Arial, sans-serif"});
  const canvas = Object.assign(document.createElement("canvas"), {width, height});
  const recorder = recorderOf(canvas.getContext("2d"), svg);
  canvas.getContext = () => recorder;
  const chart = draw(canvas, figure, view, {responsive: false, devicePixelRatio: 1});
  const text = new XMLSerializer().serializeToString(svg);
  chart.destroy();
  return text;
}
