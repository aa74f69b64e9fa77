/* exported INK, GREY, NOTICE, DAY, timeAxis, plainAxis, plot, clearCharts, scaled, hasAny */
// One chart, as the live page and the reports all draw them.

/**
 * @typedef {(number | null)[]} Values
 * @typedef {{label: string, values: Values, stroke?: string, dash?: number[], width?: number, dots?: boolean, unlisted?: boolean, spanGaps?: boolean}} Line
 * @typedef {{values: number[], isDate: boolean, utc: boolean, label: string, of: (seconds: number) => number, group?: string, range?: number[], steps?: number[],
 *   onZoom?: (from: number, to: number) => void}} TimeAxis
 * @typedef {{height?: number, headroom?: number, bands?: number[][], leastSpan?: number, bare?: boolean, robust?: boolean,
 *   underlay?: (plot: uPlot) => void, overlay?: (plot: uPlot) => void}} Extras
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

/** @param {Values} values */
const scaled = (values, factor = 100, offset = 0) => values.map((v) => (v === null ? null : v * factor + offset));

/** @param {Values | undefined} values */
const hasAny = (values) => values?.some((v) => v !== null) ?? false;

/** @param {number[]} seconds @param {number | null} origin @param {boolean} utc @returns {TimeAxis} */
function timeAxis(seconds, origin, utc) {
  const span = seconds.at(-1) ?? 0;
  const [size, label] = span > 3 * DAY ? [DAY, "days"] : span > 3 * 3600 ? [3600, "hours"] : [1, "seconds"];
  const of = (/** @type {number} */ s) => (origin === null ? s / size : origin + s);
  return { values: seconds.map(of), isDate: origin !== null, utc, label, of, steps: WHOLE_STEPS };
}

/** @param {number[]} values @param {string} label @returns {TimeAxis} */
const plainAxis = (values, label) => ({ values, isDate: false, utc: true, label, of: Number });

/** @param {Line} line @returns {uPlot.Series} */
function seriesOf({ label, stroke = INK, dash, width = 1.5, dots = false, unlisted = false, spanGaps = false }) {
  return {
    label, stroke, dash, spanGaps, width: label || unlisted ? width : 0, ...(dots && { paths: () => null }),
    // A value between two gaps has no line to show it.
    points: dots ? { show: true, size: 4, width: 0, fill: stroke } : {
      show: false, size: 3, width: 0, fill: stroke,
      filter: (chart, index) => (!label || spanGaps ? null : [...chart.data[index].keys()].filter((i) => {
        const values = chart.data[index];
        return values[i] !== null && (values[i - 1] ?? null) === null && (values[i + 1] ?? null) === null;
      })),
    },
    value: (_, v) => (v === null ? "" : Number(v.toPrecision(4))),
  };
}

/** The range that holds each line but for its wildest hundredth at each end. @param {Line[]} lines */
function usualRange(lines) {
  const sorted = lines.map((line) => /** @type {number[]} */ (line.values.filter((v) => v !== null)).sort((a, b) => a - b));
  const ends = sorted.filter((all) => all.length).flatMap((all) => [all[Math.floor(all.length / 100)], all[all.length - 1 - Math.floor(all.length / 100)]]);
  return [Math.min(...ends), Math.max(...ends)];
}

/**
 * Lines without a label are the edges of bands, and stay out of the legend. Charts of one group zoom together.
 * @param {HTMLElement} parent @param {string} title @param {TimeAxis} time @param {Line[]} lines @param {Extras} extras
 */
function plot(parent, title, time, lines, { height = 160, headroom = 8, bands = [], leastSpan = 0, bare = false, robust = false, underlay, overlay } = {}) {
  const { range, onZoom } = time;
  const [floor, ceiling] = robust ? usualRange(lines) : [-Infinity, Infinity];
  const chart = new uPlot({
    title,
    width: parent.clientWidth,
    height: height + headroom,
    padding: [headroom, 36, 0, 0],
    legend: { show: !bare },
    cursor: { sync: time.group ? { key: time.group } : undefined, drag: { setScale: !onZoom } },
    tzDate: time.utc ? (ts) => uPlot.tzDate(new Date(ts * 1000), "Etc/UTC") : undefined,
    scales: {
      x: { time: time.isDate, ...(range && { range: /** @type {[number, number]} */ (range) }) },
      y: {
        range: (_, least, most) => {
          const [low, high] = least < ceiling && most > floor ? [Math.max(least, floor), Math.min(most, ceiling)] : [least, most];
          const margin = Math.max(0.1 * (high - low), (leastSpan - (high - low)) / 2, 1e-4 * Math.abs(high), 1e-9);
          return [low - margin, high + margin];
        },
      },
    },
    axes: [
      time.isDate ? { stroke: INK, size: 50, space: 85, values: DATE_TICKS }
        : { stroke: INK, size: 30, space: 70, label: time.label, labelSize: 18, ...(time.steps && { incrs: time.steps }) },
      { stroke: INK, size: 58, space: 20, ...(bare && { splits: [] }) },
    ],
    series: [time.isDate ? { label: "time", value: "{YYYY}-{MM}-{DD} {HH}:{mm}" } : { label: time.label }, ...lines.map(seriesOf)],
    bands: bands.map(([top, bottom]) => ({ series: /** @type {[number, number]} */ ([top, bottom]), fill: BAND })),
    hooks: {
      drawAxes: underlay ? [underlay] : [],
      draw: overlay ? [overlay] : [],
      setSelect: onZoom ? [({ select, posToVal }) => select.width > 4 && onZoom(posToVal(select.left, "x"), posToVal(select.left + select.width, "x"))] : [],
    },
  }, [time.values, ...lines.map((line) => line.values)], parent);
  const rows = chart.root.querySelectorAll(".u-legend .u-series");
  lines.forEach((line, i) => rows[i + 1]?.toggleAttribute("hidden", !line.label));
  drawn.get(parent)?.push(chart);
}

/** @param {HTMLElement} parent */
function clearCharts(parent) {
  drawn.get(parent)?.forEach((chart) => chart.destroy());
  drawn.set(parent, []);
}
