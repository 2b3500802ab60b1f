"use strict";

// make builds an element. Children that are strings become text, never markup.
function make(tag, attributes = {}, ...children) {
  const isSVG = ["svg", "line", "text", "polyline", "circle", "title"].includes(tag);
  const node = isSVG ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Hues a golden angle apart stay distinct for any number of columns.
const colour = (column) => `hsl(${(210 + column * 137.508) % 360} 65% ${column % 2 ? 52 : 42}%)`;

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

// scale maps values onto from..to, and gives round ticks.
function scale(values, { log, whole }, from, to) {
  const warp = log ? (v) => Math.log10(Math.max(v, 1e-3)) : (v) => v;
  let low = values.reduce((a, v) => Math.min(a, warp(v)), Infinity);
  let high = values.reduce((a, v) => Math.max(a, warp(v)), -Infinity);
  if (high === low) [low, high] = [low - (log ? 0.5 : 1), high + (log ? 0.5 : 1)];
  const rough = (high - low) / 5, power = 10 ** Math.floor(Math.log10(rough));
  let step = power * [1, 2, 5, 10].find((m) => m * power >= rough);
  if (log || whole) step = Math.max(1, step);
  [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  const ticks = Array.from({ length: Math.min(12, Math.round((high - low) / step)) + 1 }, (_, i) => low + i * step);
  return { ticks: log ? ticks.map((t) => 10 ** t) : ticks, at: (v) => from + ((warp(v) - low) / (high - low || 1)) * (to - from) };
}

// plot draws series of {column, points: [{x, y, tip}], line, dashed}. A point without a tip gets no dot.
function plot(series, xAxis, yAxis) {
  const points = series.flatMap((s) => s.points);
  if (!points.length) return make("p", { class: "faint" }, "Nothing to plot.");
  const [left, right, top, bottom] = [56, 385, 10, 240];
  const x = scale(points.map((p) => p.x), xAxis, left, right);
  const y = scale(points.map((p) => p.y), yAxis, bottom, top);
  const svg = make("svg", { viewBox: "0 0 400 280", role: "img", "aria-label": `${yAxis.label} against ${xAxis.label}` });
  for (const t of x.ticks) {
    svg.append(make("line", { class: "grid", x1: x.at(t), x2: x.at(t), y1: top, y2: bottom }),
      make("text", { x: x.at(t), y: bottom + 15, "text-anchor": "middle" }, compact.format(t)));
  }
  for (const t of y.ticks) {
    svg.append(make("line", { class: "grid", x1: left, x2: right, y1: y.at(t), y2: y.at(t) }),
      make("text", { x: left - 5, y: y.at(t) + 4, "text-anchor": "end" }, compact.format(t)));
  }
  svg.append(make("text", { x: (left + right) / 2, y: 274, "text-anchor": "middle" }, xAxis.label),
    make("text", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, yAxis.label));
  for (const s of series) {
    const stroke = colour(s.column);
    if (s.line) {
      svg.append(make("polyline", {
        points: s.points.map((p) => `${x.at(p.x)},${y.at(p.y)}`).join(" "),
        fill: "none", stroke, "stroke-width": 1.5, "stroke-dasharray": s.dashed ? "4 3" : "none",
      }));
    }
    for (const p of s.points.filter((p) => p.tip)) {
      svg.append(make("circle", { cx: x.at(p.x), cy: y.at(p.y), r: 3, stroke, fill: p.hollow ? "transparent" : stroke }, make("title", {}, p.tip)));
    }
  }
  return svg;
}
