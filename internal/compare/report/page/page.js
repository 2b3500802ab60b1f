
const study = JSON.parse(document.getElementById("study").textContent);
const seconds = (record) => record.compile_seconds + record.solve_seconds;

// rank orders cells from best to worst: by objective or size, then proof, then time.
function rank({ record, proven }) {
  if (!record || record.status === "error") return [Infinity, 1, Infinity];
  if (study.sizeOnly) return [record.stats?.constraints ?? Infinity, 0, 0];
  let cost = proven ? -Number.MAX_VALUE : Number.MAX_VALUE;
  if (record.objective !== undefined) cost = record.sense === "maximize" ? -record.objective : record.objective;
  return [cost, proven ? 0 : 1, proven ? seconds(record) : 0];
}

function compareCells(a, b) {
  const [x, y] = [rank(a), rank(b)];
  const i = x.findIndex((v, k) => v !== y[k]);
  return i < 0 ? 0 : x[i] < y[i] ? -1 : 1;
}

function describe(name, label, record) {
  const m = record.machine;
  return [
    `${name}, ${label}: ${record.status}` + (record.stopped_by ? `, stopped by the ${record.stopped_by} limit` : ""),
    record.bound !== undefined && `bound ${record.bound}`,
    `compile ${record.compile_seconds}s, solve ${record.solve_seconds}s, peak ${(record.peak_memory_bytes / 2 ** 20).toFixed(0)} MB`,
    Object.entries(record.stats ?? {}).map((entry) => entry.join(" ")).join(", "),
    `mcpc ${record.mcpc_version}, ${record.config.solver ?? ""} ${record.solver_version ?? ""} on ${m.cpu ?? m.arch}, ${m.os}, ${record.started}`,
    record.error, record.output,
  ].filter(Boolean).join("\n");
}

function sortableTable(table, details) {
  const lines = new Map(table.rows.map((row) => {
    const best = row.cells.reduce((a, b) => (compareCells(b, a) < 0 ? b : a));
    return [row, make("tr", {}, make("th", { scope: "row" }, row.name), ...row.cells.map((cell, k) => {
      const button = make("button", {}, make("b", {}, cell.value), make("small", {}, cell.time && ` ${cell.time}`));
      const td = make("td", {}, button);
      td.classList.toggle("proven", cell.proven);
      td.classList.toggle("contradicted", cell.contradicted);
      td.classList.toggle("best", rank(cell)[0] < Number.MAX_VALUE && row.cells.length > 1 && compareCells(cell, best) === 0);
      if (cell.record) button.onclick = () => (details.textContent = describe(row.name, table.labels[k], cell.record));
      return td;
    }))];
  }));
  const body = make("tbody", {}, ...lines.values());
  const heads = ["instance", ...table.labels].map((label, k) => {
    const th = make("th", { scope: "col" }, make("button", {}, label));
    th.onclick = () => {
      const direction = th.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      heads.forEach((head) => head.removeAttribute("aria-sort"));
      th.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      const order = (a, b) => (k ? compareCells(a.cells[k - 1], b.cells[k - 1]) : a.name.localeCompare(b.name, "en", { numeric: true }));
      body.append(...[...table.rows].sort((a, b) => direction * order(a, b)).map((row) => lines.get(row)));
    };
    return th;
  });
  const totals = table.totals ? [make("tr", {}, make("th", {}, "proven"), ...table.totals.map((t) => make("td", {}, t)))] : [];
  return make("div", { class: "scroll" }, make("table", {}, make("thead", {}, make("tr", {}, ...heads)), body, make("tfoot", {}, ...totals)));
}

// runs lists one column's finished runs.
const runs = (table, column) => table.rows.map((row) => ({ name: row.name, ...row.cells[column] })).filter((run) => run.record);
const timeAxis = { label: "seconds", log: true };

function cactus(table) {
  const series = table.labels.map((label, column) => ({
    column, line: true,
    points: runs(table, column).filter((run) => run.proven).sort((a, b) => seconds(a.record) - seconds(b.record))
      .map((run, i) => ({ x: i + 1, y: seconds(run.record), tip: `${label}: ${run.name} in ${run.time}` })),
  }));
  return make("figure", { class: "cactus" }, make("figcaption", {}, "Instances proven"), plot(series, { label: "instances", whole: true }, timeAxis));
}

// staircase holds each value of a trace until the next, and the last until the run ends.
function staircase(record, field, label) {
  const steps = (record.trace ?? []).filter((p) => p[field] !== undefined).filter((p, i, all) => !i || p[field] !== all[i - 1][field]);
  return steps.flatMap((p, i) => [
    { x: p.seconds, y: p[field], tip: field === "objective" && `${label}: ${p[field]} at ${p.seconds}s` },
    { x: steps[i + 1]?.seconds ?? Math.max(p.seconds, seconds(record)), y: p[field] },
  ]);
}

function objectiveOverTime(table) {
  const select = make("select", { "aria-label": "instance" }, ...table.rows.map((row) => make("option", {}, row.name)));
  const lengths = table.rows.map((row) => row.cells.reduce((n, cell) => n + (cell.record?.trace?.length ?? 0), 0));
  select.selectedIndex = lengths.indexOf(Math.max(...lengths));
  const figure = make("figure", { class: "objective" }, make("figcaption", {}, "Objective over time ", select), "");
  select.onchange = () => {
    const series = table.rows[select.selectedIndex].cells.flatMap(({ record }, column) => !record ? [] :
      ["objective", "bound"].map((field) => ({ column, line: true, dashed: field === "bound", points: staircase(record, field, table.labels[column]) })));
    figure.lastChild.replaceWith(plot(series, timeAxis, { label: "objective (dashed: bound)" }));
  };
  select.onchange();
  return figure;
}

function sizeAgainstTime(table) {
  const series = table.labels.map((label, column) => ({
    column,
    points: runs(table, column).filter((run) => run.record.stats?.constraints > 0).map((run) => ({
      x: run.record.stats.constraints, y: seconds(run.record), hollow: !run.proven && !study.sizeOnly,
      tip: `${label}: ${run.name}, ${run.record.stats.constraints} constraints`,
    })),
  }));
  const label = study.sizeOnly ? "constraints" : "constraints (hollow: not proven)";
  return make("figure", { class: "size" }, make("figcaption", {}, "Size against time"), plot(series, { label, log: true }, timeAxis));
}

document.body.append(make("h1", {}, study.title));
if (study.contradictions) {
  document.body.append(make("section", { class: "contradictions", role: "alert" },
    make("h2", {}, "Contradictions"), ...study.contradictions.map((text) => make("p", {}, text))));
}
document.body.append(make("p", { class: "faint" }, `${study.legend} Shaded: best in its row. Click a heading to sort, or a value for its run.`));
for (const table of study.tables) {
  const details = make("pre", { "aria-live": "polite" });
  const plots = study.sizeOnly ? [sizeAgainstTime] : [cactus, objectiveOverTime, sizeAgainstTime];
  document.body.append(make("section", {},
    make("h2", {}, table.caption), sortableTable(table, details),
    ...(table.notes ?? []).map((note) => make("p", { class: "faint" }, note)), details,
    make("div", { class: "plots" }, ...plots.map((draw) => draw(table))),
    make("div", { class: "key" }, ...table.labels.map((label, k) => make("span", {}, make("i", { style: `background:${colour(k)}` }), label)))));
}
