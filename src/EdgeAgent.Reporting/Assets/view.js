/* exported SHORTEST_S, view, readAddress, keepInAddress, periodQuery, isBeingRead */
// Which exchanger and period the page shows. They are in its address, so that a link, a reload and Back all keep them.

const SHORTEST_S = 3600, READING_MS = 20000;

/** Seconds on the agent's clock. With no span it is everything, and with no end it follows the present. */
const view = { exchanger: "", span: /** @type {number | null} */ (null), end: /** @type {number | null} */ (null) };

function readAddress() {
  const query = new URLSearchParams(location.search);
  const seconds = (/** @type {string} */ name) => (Math.abs(Number(query.get(name) || NaN)) < 1e10 ? Number(query.get(name)) : null);
  const span = seconds("span");
  view.exchanger = query.get("exchanger") ?? "";
  view.span = span === null || span <= 0 ? null : Math.max(SHORTEST_S, span);
  view.end = view.span === null ? null : seconds("end");
}

/** @param {boolean} isStep Whether Back should undo it. */
function keepInAddress(isStep) {
  const query = new URLSearchParams({ exchanger: view.exchanger, ...(view.span && { span: view.span.toFixed(0) }), ...(view.end !== null && { end: view.end.toFixed(0) }) });
  if (location.search !== `?${query}`) history[isStep ? "pushState" : "replaceState"](null, "", `?${query}`);
}

/** @param {number} now @returns {Record<string, string>} */
function periodQuery(now) {
  return view.span === null ? {} : { from: ((view.end ?? now) - view.span).toFixed(0), ...(view.end !== null && { to: view.end.toFixed(0) }) };
}

/** @type {{over: Element | null, at: number}} */
let mouse = { over: null, at: 0 };

// A finger leaves :hover set for good, and a mouse that lies still may have been left there.
addEventListener("pointermove", (move) => (mouse = { over: move.pointerType === "mouse" ? /** @type {Element} */ (move.target) : null, at: Date.now() }));

/** A chart is not redrawn under a moving mouse. @param {HTMLElement} charts */
const isBeingRead = (charts) => charts.contains(mouse.over) && Date.now() - mouse.at < READING_MS;
