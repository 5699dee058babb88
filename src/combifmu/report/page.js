/* Draws the page's figures, and leads a link to its moment. */
"use strict";

const PAPER = 1230; /* px of a chart that fit on a printed page, under its heading */
const NARROWEST = 640; /* px; in a narrower window these charts scroll */
const AXIS = {
  gridcolor: "#e8eaed", zerolinecolor: "#cbd2d9", automargin: true, exponentformat: "none", title: {standoff: 10},
};
const TEMPLATE = {layout: {
  font: {family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1f2933"},
  margin: {l: 50, r: 10, t: 28, b: 30},
  legend: {orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom", traceorder: "normal", itemsizing: "constant"},
  hoverlabel: {namelength: -1},
  xaxis: AXIS,
  yaxis: AXIS,
}};
/* The buttons are listed, since the library's own choice includes one that sends the chart away. */
const CONFIG = {
  responsive: true,
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomOut2d", "autoScale2d", "toImage"]],
};

const figures = JSON.parse(document.getElementById("figures").textContent);
const boxes = [...document.querySelectorAll(".chart")];
const timelines = figures.map((figure, k) => figure.timeline && new Timeline(boxes[k], figure.timeline));

const isSankey = k => figures[k].data[0]?.type === "sankey";

function draw(k) {
  if (timelines[k]) return timelines[k].draw();
  const config = {...CONFIG, staticPlot: isSankey(k)};
  return Plotly.newPlot(boxes[k], figures[k].data, {...figures[k].layout, template: TEMPLATE}, config);
}

function showMoment(link) {
  const seconds = /^#at-(\d+)$/.exec(link)?.[1];
  const holding = timelines.filter(timeline => timeline?.start <= seconds && seconds < timeline.end);
  holding.sort((a, b) => a.interval - b.interval)[0]?.showMoment(Number(seconds));
}

async function drawAll() {
  boxes.forEach((box, k) => {
    const height = timelines[k]?.height ?? figures[k].layout.height;
    const width = timelines[k] || isSankey(k) ? NARROWEST : 0;
    box.style.cssText = `height: ${height}px; min-width: ${width}px; --to-paper: ${Math.min(PAPER / height, 1)}`;
  });
  for (const k of boxes.keys()) {
    await new Promise(resolve => setTimeout(resolve)); /* so that the page scrolls meanwhile */
    await draw(k);
  }
  for (const link of document.querySelectorAll('a[href^="#at-"]')) link.onclick = () => showMoment(link.hash);
  showMoment(location.hash);
  document.body.dataset.drawnAfter = Math.round(performance.now());
}

/* Paper may be wider than the window. A Sankey diagram that is only resized would be printed while it still moves. */
matchMedia("print").addEventListener("change", () => {
  boxes.forEach((box, k) => timelines[k] && box.layout ? Plotly.relayout(box, {autosize: true, width: null}) : draw(k));
});
drawAll();
