/* global GREY, INK, NOTICE, DAY, timeAxis, plot, clearCharts, scaled, hasAny */
/* exported drawCharts, drawCleanliness, drawPressureDrops, drawFitCharts */
// The cleanliness with its events and forecast, and the charts of a fit.

/**
 * @typedef {{origin_unix_s: number | null, now_s: number, elapsed_s: number[], cleanliness: Values, low: Values, high: Values, balance_shift: Values, ua: Values,
 *   hindsight?: Values, hot_drop?: Values, cold_drop?: Values, learning_s?: number[]}} ChartData
 * @typedef {{utc: boolean, unitOf: (unit: string) => ShownUnit, range?: number[], onZoom?: (from: number, to: number) => void}} Shown
 */

const HINDSIGHT = "#1d5f8a", LABEL_LANES = 3, LANE_PX = 15, FEW_EVENTS = 12;

/**
 * Marks each event with a line, and names it above the chart in the lowest lane that has room. Of many, the rarest kinds are named first.
 * @param {AgentEvent[]} events @param {TimeAxis} time
 */
function eventMarks(events, time) {
  const own = events.filter((e) => e.method === "default"), count = (/** @type {AgentEvent} */ e) => own.filter((other) => other.kind === e.kind).length;
  // From the right, each label can stand above those after it.
  const rarestFirst = own.map((event) => ({ event, count: own.length > FEW_EVENTS ? count(event) : 0 })).reverse().sort((a, b) => a.count - b.count).map(({ event }) => event);
  return (/** @type {uPlot} */ { ctx, bbox, valToPos }) => {
    const scale = uPlot.pxRatio, gap = 6 * scale;
    /** @type {{lane: number, x: number, left: number, right: number}[]} */
    const placed = [];
    ctx.save();
    Object.assign(ctx, { strokeStyle: GREY, fillStyle: INK, lineWidth: scale, font: `${12 * scale}px system-ui`, textAlign: "left", textBaseline: "top" });
    ctx.setLineDash([2 * scale, 3 * scale]);
    const lines = rarestFirst.map((event) => valToPos(time.of(event.elapsed_s), "x", true));
    for (const [index, event] of rarestFirst.entries()) {
      const x = lines[index], text = event.kind.replace("_", " "), width = ctx.measureText(text).width;
      if (x < bbox.left || x > bbox.left + bbox.width + 1) continue;
      // A label stands to the right of its line or to the left, clear of other labels and of the lines that pass its lane.
      const spots = [...Array(LABEL_LANES).keys()].flatMap((lane) => [x + gap / 2, x - gap / 2 - width].map((left) => ({ lane, x, left, right: left + width })));
      const covers = (/** @type {typeof spots[0]} */ label, /** @type {number} */ at) => at > label.left - gap / 4 && at < label.right + gap / 4;
      const free = spots.filter((s) => s.left > 0 && s.right < ctx.canvas.width && placed.every((p) =>
        (p.lane === s.lane ? s.left > p.right + gap || s.right < p.left - gap : true) && !(p.lane >= s.lane && covers(s, p.x)) && !(p.lane <= s.lane && covers(p, x))));
      // A label over a line that is still to come could leave that one without its own.
      const spot = free.find((s) => !lines.slice(index + 1).some((later) => covers(s, later))) ?? free[0];
      const top = spot ? bbox.top - (spot.lane + 1) * LANE_PX * scale : bbox.top;
      ctx.beginPath();
      ctx.moveTo(x, top);
      ctx.lineTo(x, bbox.top + bbox.height);
      ctx.stroke();
      if (!spot) continue;
      placed.push(spot);
      ctx.fillText(text, spot.left, top);
    }
    ctx.restore();
  };
}

/** @param {number[]} period @param {TimeAxis} time */
function shade([from, to], time) {
  return (/** @type {uPlot} */ { ctx, bbox, valToPos }) => {
    const [left, right] = [from, to].map((s) => Math.min(Math.max(valToPos(time.of(s), "x", true), bbox.left), bbox.left + bbox.width));
    ctx.save();
    ctx.fillStyle = "rgba(29, 95, 138, 0.08)";
    ctx.fillRect(left, bbox.top, right - left, bbox.height);
    ctx.restore();
  };
}

/** Straight guides from today's cleanliness to the limit, at the forecast date and both ends of its interval. @param {Exchanger} exchanger @param {ChartData} data */
function forecastGuides(exchanger, data) {
  const days = exchanger.days_to_cleaning, start = 100 * (exchanger.cleanliness ?? NaN), limit = 100 * (1 - exchanger.cleaning_limit);
  if (!days || days.estimate <= 0) return { times: [], toward: () => [] };
  const history = data.now_s - data.elapsed_s[0], reach = Math.min((days.high ?? days.estimate) * DAY, 2 * history);
  const ahead = Array.from({ length: 61 }, (_, i) => (i / 60) * reach);
  return {
    times: ahead.map((s) => Math.max(data.now_s, data.elapsed_s.at(-1) ?? 0) + s + 1e-3),
    toward: (/** @type {number | null} */ d) => ahead.map((s) => (d === null ? start : Math.max(limit, start - ((start - limit) * s) / (d * DAY || 1)))),
  };
}

/** With a range, as when zoomed, there is no forecast. @param {HTMLElement} parent @param {Exchanger} exchanger @param {ChartData} data @param {Shown} shown */
function drawCleanliness(parent, exchanger, data, { utc, range, onZoom }) {
  if (data.elapsed_s.length < 2 || !(hasAny(data.cleanliness) || hasAny(data.hindsight))) return;
  const { times, toward } = forecastGuides(range ? { ...exchanger, days_to_cleaning: null } : exchanger, data), days = exchanger.days_to_cleaning;
  const whole = { ...timeAxis([...data.elapsed_s, ...times], data.origin_unix_s, utc), range, onZoom };
  const past = (/** @type {Values} */ values) => [...scaled(values), ...times.map(() => null)];
  const future = (/** @type {number | null | undefined} */ d) => [...data.elapsed_s.map(() => null), ...toward(d ?? null)];
  const hindsight = hasAny(data.hindsight) ? data.hindsight : undefined, learned = data.learning_s?.length ? data.learning_s : undefined;
  plot(parent, `Cleanliness, %, with its 90 % band${learned ? "; it learned in the tinted period" : ""}`, whole, [
    { label: "", values: past(data.high) }, { label: "", values: past(data.low) },
    { label: "", values: future(days?.high) }, { label: "", values: future(days?.low) },
    { label: hindsight ? "known at the time" : "cleanliness", values: past(data.cleanliness), width: hindsight ? 1.25 : 2 },
    ...(hindsight ? [{ label: "in hindsight", values: past(hindsight), stroke: HINDSIGHT, width: 2 }] : []),
    { label: times.length ? "forecast" : "", values: future(days?.estimate), dash: [6, 4] },
    { label: "cleaning limit", values: whole.values.map(() => 100 * (1 - exchanger.cleaning_limit)), stroke: NOTICE, dash: [12, 4] },
  ], {
    height: 270, headroom: exchanger.events.length ? LABEL_LANES * LANE_PX + 2 : 8, bands: [[1, 2], [3, 4]],
    underlay: learned && shade(learned, whole), overlay: eventMarks(exchanger.events, whole),
  });
}

/** @param {HTMLElement} parent @param {Exchanger} exchanger @param {ChartData} data @param {Shown} shown */
function drawPressureDrops(parent, exchanger, data, { utc, range, onZoom }) {
  const sides = [{ label: "hot side", values: data.hot_drop ?? [], stroke: "#7a3b1e" }, { label: "cold side", values: data.cold_drop ?? [], stroke: "#1d4f7a" }]
    .filter((side) => hasAny(side.values));
  if (data.elapsed_s.length < 2 || !sides.length) return;
  plot(parent, "Pressure drop, times its clean value at the same flow", { ...timeAxis(data.elapsed_s, data.origin_unix_s, utc), range, onZoom }, [
    ...sides, { label: "blockage limit", values: data.elapsed_s.map(() => 1 + exchanger.blockage_limit), stroke: NOTICE, dash: [12, 4] },
  ], { height: 180 });
}

/** The live page's, which follow each sample. @param {HTMLElement} parent @param {Exchanger} exchanger @param {ChartData} data @param {Shown} shown */
function drawCharts(parent, exchanger, data, shown) {
  clearCharts(parent);
  if (data.elapsed_s.length < 2) return;
  drawCleanliness(parent, exchanger, data, shown);
  drawPressureDrops(parent, exchanger, data, shown);
  const time = timeAxis(data.elapsed_s, data.origin_unix_s, shown.utc), [uaUnit, uaFactor] = shown.unitOf("W/K");
  if (hasAny(data.balance_shift))
    plot(parent, "Heat balance, % from learned", time, [{ label: "hot over cold duty", values: scaled(data.balance_shift) }], { leastSpan: 8 });
  const hasUa = exchanger.uaf === null || exchanger.ua_w_per_k !== null;
  if (hasAny(data.ua))
    plot(parent, hasUa ? `Measured UA, ${uaUnit}; it moves with flow` : "Measured UAF", time, [{ label: hasUa ? "UA" : "UAF", values: scaled(data.ua, hasUa ? uaFactor : 1), stroke: GREY, width: 1 }]);
}

/** @param {HTMLElement} parent @param {{elapsed_s: number[], outlets: {name: string, measured: Values, model: Values}[], rms_k: number[]}} fit */
function drawFitCharts(parent, fit) {
  clearCharts(parent);
  const time = timeAxis(fit.elapsed_s, null, true);
  for (const { name, measured, model } of fit.outlets) {
    plot(parent, `${name}, °C`, time, [{ label: "measured", values: measured, stroke: "#a9aeb2", width: 1 }, { label: "model", values: model }], { height: 220 });
    const residuals = measured.map((value, i) => (value === null || model[i] === null ? null : value - model[i]));
    plot(parent, `${name}: measured less model, K`, time, [{ label: "residual", values: residuals, stroke: GREY, width: 1 }], { height: 130 });
  }
  const iterations = { values: fit.rms_k.map((_, i) => i), isDate: false, utc: true, label: "iteration", of: Number };
  plot(parent, "Convergence: RMS error, K", iterations, [{ label: "RMS error", values: fit.rms_k }]);
}
