/* global byId, make, unitOf, fillTable, shortDate, request, INK, clearCharts, timeAxis, hasAny, drawCleanliness, drawEvidence, drawOverlay, drawSignals */
/* exported followHistory, showPeriod, shiftPeriod, showSamples */
// The stored history of the live page, from an hour to years, and the raw samples around an event.

// It reads the store, so it is not fetched at every poll.
const HISTORY_MS = 300000, HISTORY_PATIENCE_MS = 120000, SHORTEST_S = 3600;

/** Seconds on the agent's clock. With no span it is everything, and with no end it follows the present. @type {{span: number | null, end: number | null}} */
let period = { span: null, end: null };
/** @type {Exchanger | undefined} */
let followed;
let fetched = { key: "", at: 0, now: 0, span: 0 }, fetching = false;

/** @param {string} path @param {Record<string, string>} query */
async function fromStore(path, query) {
  const answer = await (await request(path, query, { signal: AbortSignal.timeout(HISTORY_PATIENCE_MS) })).json();
  if (answer.error) throw new Error(answer.error);
  return answer;
}

/** @param {Exchanger} exchanger @param {Evidence & {from_s: number, to_s: number, resolution: string, summary: {label: string, text: string}[]}} data */
function drawHistory(exchanger, data) {
  const origin = data.origin_unix_s ?? 0, date = (/** @type {number} */ s) => shortDate(new Date(1000 * (origin + s)).toISOString());
  /** @type {Shown} */
  const shown = {
    utc: false, unitOf, range: [origin + data.from_s, origin + data.to_s],
    onZoom: (from, to) => showPeriod(Math.max(SHORTEST_S, to - from), (from + to) / 2 + Math.max(SHORTEST_S, to - from) / 2 - origin),
  };
  byId("period").textContent = `${date(data.from_s)} to ${date(data.to_s)}: `
    + (data.elapsed_s.length < 2 ? "nothing is stored for this period." : `${data.resolution} means. Drag across a chart to zoom in.`);
  const [charts, overlay] = [byId("history-charts"), byId("overlay")];
  charts.style.minHeight = `${charts.offsetHeight}px`;
  [charts, overlay].forEach(clearCharts);
  drawCleanliness(charts, exchanger, data, shown);
  drawEvidence(charts, exchanger, data, shown);
  drawOverlay(overlay, exchanger, data);
  fillTable("cycle-summary", data.summary.map(({ label, text }) => [label, text]));
  requestAnimationFrame(() => (charts.style.minHeight = ""));
}

/** Fetches the period again if it is another, or is old. @param {Exchanger} exchanger @param {number} now On the agent's clock. */
async function followHistory(exchanger, now, oldAfterMs = HISTORY_MS) {
  followed = exchanger;
  fetched.now = now;
  const key = JSON.stringify([exchanger.name, period, unitOf("W"), byId("history").clientWidth, exchanger.events.length, exchanger.learning_progress >= 1]);
  if (fetching || (key === fetched.key && (Date.now() - fetched.at < oldAfterMs || byId("history").matches(":hover")))) return;
  fetching = true;
  try {
    const end = period.end ?? now;
    const data = await fromStore("history", { exchanger: exchanger.name, ...(period.span && { from: `${end - period.span}`, to: `${end}` }) });
    fetched = { key, at: Date.now(), now: data.now_s, span: data.to_s - data.from_s };
    if (followed.name === exchanger.name) drawHistory(exchanger, data);
  } catch (error) {
    byId("period").textContent = `The history could not be read. ${/** @type {Error} */ (error).message}`;
  } finally {
    fetching = false;
  }
}

/** @param {number | null} span @param {number | null} end */
function showPeriod(span, end = period.end) {
  period = { span, end: span === null || end === null || end >= fetched.now ? null : end };
  for (const button of byId("zoom").querySelectorAll("[data-span]")) button.setAttribute("aria-pressed", `${Number(button.getAttribute("data-span")) === (span ?? 0)}`);
  return followed && followHistory(followed, fetched.now);
}

/** @param {number} direction */
function shiftPeriod(direction) {
  const span = period.span ?? fetched.span;
  return showPeriod(span, Math.max(span, (period.end ?? fetched.now) + direction * span));
}

/** @param {string} exchanger @param {number} at @param {string} kind */
async function showSamples(exchanger, at, kind) {
  const charts = byId("sample-charts");
  clearCharts(charts);
  byId("sample-rows").replaceChildren();
  byId("samples-title").textContent = "Reading the samples";
  /** @type {HTMLDialogElement} */ (byId("samples")).showModal();
  try {
    const data = /** @type {Evidence} */ (await fromStore("samples", { exchanger, at: `${at}` })), time = timeAxis(data.elapsed_s, data.origin_unix_s, false);
    byId("samples-title").textContent = data.elapsed_s.length ? `${data.elapsed_s.length} raw samples around the event: ${kind}` : "No samples are stored for this event.";
    const overlay = (/** @type {uPlot} */ { ctx, bbox, valToPos }) => {
      ctx.fillStyle = INK;
      ctx.fillRect(valToPos(time.of(at), "x", true), bbox.top, uPlot.pxRatio, bbox.height);
    };
    drawSignals(charts, data.signals, time, { utc: false, unitOf }, { overlay });
    const signals = data.signals.filter((signal) => hasAny(signal.values));
    const cell = (/** @type {SignalTrace} */ { unit, values }, /** @type {number} */ i) => {
      const [, factor, offset = 0] = unitOf(unit), value = values[i];
      return make("td", "", value === null ? "" : `${Number((value * factor + offset).toPrecision(5))}`);
    };
    byId("sample-rows").replaceChildren(
      make("tr", "", make("th", "", "seconds from it"), ...signals.map(({ name, unit }) => make("th", "", `${name} ${unitOf(unit)[0]}`))),
      ...data.elapsed_s.map((s, i) => make("tr", "", make("th", "", `${Number((s - at).toFixed(1))}`), ...signals.map((signal) => cell(signal, i)))));
  } catch (error) {
    byId("samples-title").textContent = `The samples could not be read. ${/** @type {Error} */ (error).message}`;
  }
}
