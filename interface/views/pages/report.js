// The report's Gantt chart. It draws only what is in view, and at most one bar a pixel.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const chart = byId("gantt");
const tip = byId("tip");

const rows = data.rows.map((row, machine) =>
  row.map(([job, start, end, setup, leaves, lag, critical]) =>
    ({ job, machine, start, end, setup, leaves, lag, critical })));
const dated = data.jobs.filter((job) => job.due !== null).sort((a, b) => a.due - b.due);
const labels = dated.length ? [...data.machines, "due"] : data.machines;
const near = dated.filter((job) => job.due <= 1.3 * data.makespan);
const whole = 1.01 * Math.max(data.makespan, near.length ? near.at(-1).due : 0) || 1;

const ROW = labels.length > 25 ? 20 : 32;
const LEFT = 14 + 7.5 * Math.min(24, labels.reduce((most, l) => Math.max(most, l.length), 0));
const BOTTOM = ROW * labels.length;

const view = { from: 0, to: whole, followed: null };
const descriptions = new WeakMap();
const tidy = (time) => Number(time.toFixed(6));
const plotWidth = () => Math.max(chart.clientWidth - LEFT, 50);
const xOf = (time, width) => ((time - view.from) / (view.to - view.from)) * width;
const shorten = (text, length) => (text.length > length ? text.slice(0, length - 1) + "…" : text);

function add(parent, tag, attributes, text) {
  const element = document.createElementNS(chart.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function describeJob(job) {
  if (job.due === null) return `complete at ${job.completion}`;
  const late = tidy(job.completion - job.due);
  return `complete at ${job.completion}, due ${job.due}` + (late > 0 ? `, late by ${late}` : "");
}

function describeBar(bar) {
  return [
    `${data.jobs[bar.job].name} on ${data.machines[bar.machine]}`,
    `${bar.start} to ${bar.end} (${tidy(bar.end - bar.start)})`,
    bar.setup && `setup of ${bar.setup} before`,
    bar.leaves > bar.end && `blocks the machine until ${bar.leaves}`,
    bar.lag && `${bar.lag > 0 ? "lag" : "overlap"} of ${Math.abs(bar.lag)} to its next stage`,
    describeJob(data.jobs[bar.job]),
    bar.critical && "on the critical path",
  ].filter(Boolean).join("\n");
}

// A rectangle between two times, cut to the view. `top` and `height` are in rows.
function box(parent, width, from, to, top, height, attributes) {
  const x = Math.max(xOf(Math.min(from, to), width), -5);
  const right = Math.min(xOf(Math.max(from, to), width), width + 5);
  const size = { x, y: top * ROW, width: Math.max(right - x, 1), height: height * ROW };
  add(parent, "rect", { ...size, ...attributes });
  return size;
}

function groupFor(plot, job, describe) {
  const isFaded = view.followed !== null && view.followed !== job;
  const group = add(plot, "g", isFaded ? { class: "faded" } : {});
  descriptions.set(group, { job, describe });
  return group;
}

function drawAxis(plot, width) {
  const rough = ((view.to - view.from) * 110) / width;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => power * factor >= rough);
  for (let count = Math.ceil(view.from / step); count * step <= view.to; count++) {
    const x = xOf(count * step, width);
    add(plot, "line", { x1: x, x2: x, y2: BOTTOM + 4, class: "grid" });
    const label = String(tidy(count * step));
    if (x + 8 * label.length < width) add(plot, "text", { x: x + 2, y: BOTTOM + 12 }, label);
  }
}

function drawBar(plot, width, bar) {
  const job = data.jobs[bar.job];
  const group = groupFor(plot, job, () => describeBar(bar));
  const part = (from, to, top, height, attributes) =>
    box(group, width, from, to, bar.machine + top, height, attributes);
  if (bar.setup) part(bar.start - bar.setup, bar.start, 0.3, 0.4, { class: "setup" });
  if (bar.leaves > bar.end) part(bar.end, bar.leaves, 0.3, 0.4, { class: "blocked" });
  if (bar.lag) part(bar.end, bar.end + bar.lag, 0.9 + 0.07 * (bar.job % 3), 0.05, { class: "lag" });
  const isThin = xOf(bar.end, width) - xOf(bar.start, width) < 5;
  const classes = ["operation", bar.critical ? "critical" : "", isThin ? "thin" : ""].join(" ");
  const size = part(bar.start, bar.end, 0.14, 0.72, { fill: job.colour, class: classes });
  const room = Math.floor((size.width - 2) / 7.2);
  if (room >= Math.min(job.name.length, 5)) {
    const centre = { x: size.x + size.width / 2, y: (bar.machine + 0.5) * ROW };
    add(group, "text", { ...centre, "text-anchor": "middle" }, shorten(job.name, room));
  }
}

function drawRow(plot, width, row, machine) {
  if (data.opens[machine] > view.from) {
    box(plot, width, 0, data.opens[machine], machine + 0.14, 0.72, { class: "closed" });
  }
  let covered = -Infinity;
  for (const bar of row) {
    const last = Math.max(bar.leaves, bar.end + bar.lag);
    if (last < view.from || bar.start - bar.setup > view.to) continue;
    const right = xOf(bar.end, width);
    if (right - covered < 1 && row.length > 100 && data.jobs[bar.job] !== view.followed) continue;
    covered = right;
    drawBar(plot, width, bar);
  }
}

function drawDueDates(plot, width) {
  dated.forEach((job, index) => {
    if (Math.max(job.due, job.completion) < view.from || job.due > view.to) return;
    const group = groupFor(plot, job, () => `${job.name}\n${describeJob(job)}`);
    const top = rows.length + 0.2 + 0.2 * (index % 4);
    if (job.completion > job.due) {
      box(group, width, job.due, job.completion, top - 0.025, 0.05, { class: "late" });
    }
    const centre = { cx: xOf(job.due, width), cy: top * ROW };
    add(group, "circle", { ...centre, r: 4, fill: job.colour, class: "due" });
  });
}

function draw() {
  const width = plotWidth();
  const plot = document.createElementNS(chart.namespaceURI, "svg");
  plot.setAttribute("x", LEFT);
  plot.setAttribute("width", width);
  drawAxis(plot, width);
  rows.forEach((row, machine) => drawRow(plot, width, row, machine));
  drawDueDates(plot, width);
  chart.replaceChildren(plot);
  chart.setAttribute("height", BOTTOM + 24);
  labels.forEach((label, row) => {
    const place = { x: LEFT - 8, y: (row + 0.5) * ROW, "text-anchor": "end" };
    add(chart, "text", place, shorten(label, 24));
  });
}

function drawLegend() {
  const bars = rows.flat();
  const entries = [
    ["critical", "critical path", bars.some((bar) => bar.critical)],
    ["setup", "setup", bars.some((bar) => bar.setup)],
    ["blocked", "blocked", bars.some((bar) => bar.leaves > bar.end)],
    ["closed", "not yet free", data.opens.some(Boolean)],
    ["lag", "lag or overlap", bars.some((bar) => bar.lag)],
    ["due", "due date", dated.length],
    ["late", "late by", dated.some((job) => job.completion > job.due)],
  ];
  const shapes = { lag: { y: 5, height: 2 }, late: { y: 5, height: 2 }, due: { width: 9, rx: 5 } };
  for (const [kind, text] of entries.filter((entry) => entry[2])) {
    const shape = { x: 1, y: 1, width: 20, height: 9, class: kind, ...shapes[kind] };
    add(add(byId("legend"), "svg", {}), "rect", shape);
    byId("legend").append(text);
  }
}

function show(from, span) {
  view.from = Math.min(Math.max(from, 0), whole - span);
  view.to = view.from + span;
  draw();
}

// `anchor` is the share of the view, from its left, that stays in place.
function zoom(factor, anchor = 0.5) {
  const old = view.to - view.from;
  const span = Math.min(Math.max(old * factor, whole / 1e5), whole);
  show(view.from + anchor * (old - span), span);
}

function pan(pixels) {
  const span = view.to - view.from;
  show(view.from + (pixels / plotWidth()) * span, span);
}

function follow(job) {
  view.followed = job ?? null;
  draw();
}

const pointedAt = (event) => descriptions.get(event.target.parentNode);

function hover(event) {
  const found = pointedAt(event);
  tip.hidden = !found;
  if (!found) return;
  tip.textContent = found.describe();
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

let drag = null;
chart.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX, job: pointedAt(event)?.job, moved: false };
});
addEventListener("pointermove", (event) => {
  if (!drag) return hover(event);
  if (!drag.moved && Math.abs(event.clientX - drag.x) < 4) return;
  tip.hidden = true;
  pan(drag.x - event.clientX);
  drag = { x: event.clientX, moved: true };
});
addEventListener("pointerup", () => {
  if (drag && !drag.moved) follow(drag.job === view.followed ? null : drag.job);
  drag = null;
});
addEventListener("pointercancel", () => { drag = null; });
chart.addEventListener("wheel", (event) => {
  if (event.deltaY > 0 && view.to - view.from >= whole) return; // Let the page scroll on.
  event.preventDefault();
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) return pan(event.deltaX);
  const anchor = (event.clientX - chart.getBoundingClientRect().left - LEFT) / plotWidth();
  zoom(Math.exp(event.deltaY / 400), Math.max(anchor, 0));
}, { passive: false });
chart.addEventListener("keydown", (event) => {
  const actions = {
    "+": () => zoom(0.5), "-": () => zoom(2), ArrowLeft: () => pan(-100), ArrowRight: () => pan(100),
  };
  actions[event.key]?.();
});
byId("zoom-in").addEventListener("click", () => zoom(0.5));
byId("zoom-out").addEventListener("click", () => zoom(2));
byId("reset").addEventListener("click", () => show(0, whole));
byId("find").addEventListener("input", (event) =>
  follow(data.jobs.find((job) => job.name === event.target.value.trim())));
addEventListener("resize", draw);

drawLegend();
draw();
