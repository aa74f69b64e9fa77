/* exported drawCharts, drawFitCharts */
// The charts of the live page and of the reports.

/**
 * @typedef {{estimate: number, low: number, high: number | null}} Days
 * @typedef {{kind: string, method: string, elapsed_s: number, time: string | null, message: string}} AgentEvent
 * @typedef {{start: string, end: string | null, days: number, start_cleanliness: number, end_cleanliness: number, lost_energy_kwh: number | null}} Cycle
 * @typedef {{value: number | null, unit: string, quality: string}} SignalState
 * @typedef {Record<string, any> & {name: string, verdict: string, summary: string, severity: number, days_to_cleaning: Days | null,
 *   events: AgentEvent[], signals: Record<string, SignalState>, alarms: Record<string, string>}} Exchanger
 * @typedef {(number | null)[]} Values
 * @typedef {{origin_unix_s: number | null, now_s: number, elapsed_s: number[], cleanliness: Values, low: Values, high: Values, balance_shift: Values, ua: Values}} ChartData
 * @typedef {{label: string, values: Values, stroke?: string, dash?: number[], width?: number}} Line
 * @typedef {{values: number[], isDate: boolean, utc: boolean, label: string, of: (seconds: number) => number}} TimeAxis
 */

const INK = "#1f2326", GREY = "#80878d", BAND = "rgba(86, 93, 99, 0.18)", NOTICE = "#8a5a00", DAY = 86400;

// uPlot's own dates are American. A row is a tick spacing in seconds, its format, and the formats for a new year, month and day.
const DATE = "{YYYY}-{MM}-{DD}", DATE_TICKS = [
  [365 * DAY, "{YYYY}"], [28 * DAY, "{YYYY}-{MM}"], [DAY, DATE],
  [60, "{HH}:{mm}", `\n${DATE}`, null, `\n${DATE}`, null, null, null, 1],
  [0.001, "{HH}:{mm}:{ss}", `\n${DATE}`, null, `\n${DATE}`, null, null, null, 1],
];
const WHOLE_STEPS = [1, 10, 100, 1000, 10000].flatMap((decade) => [decade, 2 * decade, 5 * decade]);

/** @type {WeakMap<Element, uPlot[]>} */
const drawn = new WeakMap();

/** @param {number[]} seconds @param {number | null} origin @param {boolean} utc @returns {TimeAxis} */
function timeAxis(seconds, origin, utc) {
  const span = seconds.at(-1) ?? 0;
  const [size, label] = span > 3 * DAY ? [DAY, "days"] : span > 3 * 3600 ? [3600, "hours"] : [1, "seconds"];
  const of = (/** @type {number} */ s) => (origin === null ? s / size : origin + s);
  return { values: seconds.map(of), isDate: origin !== null, utc, label, of };
}

/**
 * @param {HTMLElement} parent @param {string} title @param {TimeAxis} time @param {Line[]} lines
 * @param {{height?: number, bands?: number[][], leastSpan?: number, overlay?: (plot: uPlot) => void}} extra
 * Lines without a label are the edges of bands, and stay out of the legend.
 */
function plot(parent, title, time, lines, { height = 160, bands = [], leastSpan = 0, overlay } = {}) {
  const chart = new uPlot({
    title,
    width: parent.clientWidth,
    height,
    tzDate: time.utc ? (ts) => uPlot.tzDate(new Date(ts * 1000), "Etc/UTC") : undefined,
    scales: {
      x: { time: time.isDate },
      y: {
        range: (_, low, high) => {
          const margin = Math.max(0.1 * (high - low), (leastSpan - (high - low)) / 2, 1e-4 * Math.abs(high), 1e-9);
          return [low - margin, high + margin];
        },
      },
    },
    axes: [
      time.isDate ? { stroke: INK, size: 50, space: 85, values: DATE_TICKS }
        : { stroke: INK, size: 30, space: 70, label: time.label, labelSize: 18, incrs: WHOLE_STEPS },
      { stroke: INK, size: 58, space: 20 },
    ],
    series: [
      time.isDate ? { label: "time", value: "{YYYY}-{MM}-{DD} {HH}:{mm}" } : { label: time.label },
      ...lines.map((line) => ({
        label: line.label, stroke: line.stroke ?? INK, dash: line.dash, width: line.label ? line.width ?? 1.5 : 0, points: { show: false },
        value: (/** @type {uPlot} */ _, /** @type {number | null} */ v) => (v === null ? "" : Number(v.toPrecision(4))),
      })),
    ],
    bands: bands.map(([top, bottom]) => ({ series: /** @type {[number, number]} */ ([top, bottom]), fill: BAND })),
    hooks: { draw: overlay ? [overlay] : [] },
  }, [time.values, ...lines.map((line) => line.values)], parent);
  const rows = chart.root.querySelectorAll(".u-legend .u-series");
  lines.forEach((line, i) => rows[i + 1].toggleAttribute("hidden", !line.label));
  drawn.get(parent)?.push(chart);
}

/** @param {HTMLElement} parent */
function clearCharts(parent) {
  drawn.get(parent)?.forEach((chart) => chart.destroy());
  drawn.set(parent, []);
}

/** Marks each event with a line, and with its name where there is room. @param {AgentEvent[]} events @param {TimeAxis} time */
function eventMarks(events, time) {
  return (/** @type {uPlot} */ { ctx, bbox, valToPos }) => {
    const scale = uPlot.pxRatio;
    let lastLabel = -Infinity;
    ctx.save();
    Object.assign(ctx, { strokeStyle: GREY, fillStyle: INK, lineWidth: scale, font: `${12 * scale}px system-ui`, textAlign: "left", textBaseline: "bottom" });
    ctx.setLineDash([2 * scale, 3 * scale]);
    for (const event of events.filter((e) => e.method === "default")) {
      const x = valToPos(time.of(event.elapsed_s), "x", true);
      if (x < bbox.left || x > bbox.left + bbox.width + 1) continue;
      ctx.beginPath();
      ctx.moveTo(x, bbox.top);
      ctx.lineTo(x, bbox.top + bbox.height);
      ctx.stroke();
      if (x - lastLabel < 14 * scale) continue;
      lastLabel = x;
      ctx.save();
      ctx.translate(x - 2 * scale, bbox.top + bbox.height - 4 * scale);
      ctx.rotate(-Math.PI / 2);
      ctx.fillText(event.kind.replace("_", " "), 0, 0);
      ctx.restore();
    }
    ctx.restore();
  };
}

/** Straight guides from today's cleanliness to the limit, at the forecast date and both ends of its interval. @param {Exchanger} exchanger @param {ChartData} data */
function forecastGuides(exchanger, data) {
  const days = exchanger.days_to_cleaning, start = 100 * exchanger.cleanliness, limit = 100 * (1 - exchanger.cleaning_limit);
  if (!days || days.estimate <= 0) return { times: [], toward: () => [] };
  const history = data.now_s - data.elapsed_s[0], reach = Math.min((days.high ?? days.estimate) * DAY, 2 * history);
  const ahead = Array.from({ length: 61 }, (_, i) => (i / 60) * reach);
  return {
    times: ahead.map((s) => Math.max(data.now_s, data.elapsed_s.at(-1) ?? 0) + s + 1e-3),
    toward: (/** @type {number | null} */ d) => ahead.map((s) => (d === null ? start : Math.max(limit, start - ((start - limit) * s) / (d * DAY || 1)))),
  };
}

/** @param {HTMLElement} parent @param {Exchanger} exchanger @param {ChartData} data @param {{utc: boolean, uaFactor: number, uaUnit: string}} shown */
function drawCharts(parent, exchanger, data, { utc, uaFactor, uaUnit }) {
  clearCharts(parent);
  if (data.elapsed_s.length < 2) return;
  const scaled = (/** @type {Values} */ values, factor = 100) => values.map((v) => (v === null ? null : v * factor));
  const time = timeAxis(data.elapsed_s, data.origin_unix_s, utc);

  if (data.cleanliness.some((v) => v !== null)) {
    const { times, toward } = forecastGuides(exchanger, data), days = exchanger.days_to_cleaning;
    const whole = timeAxis([...data.elapsed_s, ...times], data.origin_unix_s, utc);
    const past = (/** @type {Values} */ values) => [...scaled(values), ...times.map(() => null)];
    const future = (/** @type {number | null | undefined} */ d) => [...data.elapsed_s.map(() => null), ...toward(d ?? null)];
    plot(parent, "Cleanliness, %, with its 90 % band", whole, [
      { label: "", values: past(data.high) }, { label: "", values: past(data.low) },
      { label: "", values: future(days?.high) }, { label: "", values: future(days?.low) },
      { label: "cleanliness", values: past(data.cleanliness), width: 2 },
      { label: times.length ? "forecast" : "", values: future(days?.estimate), dash: [6, 4] },
      { label: "cleaning limit", values: whole.values.map(() => 100 * (1 - exchanger.cleaning_limit)), stroke: NOTICE, dash: [12, 4] },
    ], { height: 280, bands: [[1, 2], [3, 4]], overlay: eventMarks(exchanger.events, whole) });
  }
  if (data.balance_shift.some((v) => v !== null))
    plot(parent, "Heat balance, % from learned", time, [{ label: "hot over cold duty", values: scaled(data.balance_shift) }], { leastSpan: 8 });
  const hasUa = exchanger.uaf === null || exchanger.ua_w_per_k !== null;
  if (data.ua.some((v) => v !== null))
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
