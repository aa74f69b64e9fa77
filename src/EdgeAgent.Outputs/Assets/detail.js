/* global byId, make, showAlarms, drawTrain */
/* exported unitOf, spaced, fillTable, shortDate, showDetail, showTrain */
// Shows one exchanger.

/** How each of the API's units is shown, as [name, factor, offset], metric and then US. @type {Record<string, [string, number, number?][]>} */
const UNITS = {
  degC: [["°C", 1], ["°F", 1.8, 32]],
  K: [["K", 1], ["°F", 1.8]],
  "kg/s": [["kg/s", 1], ["lb/h", 7936.64]],
  kPa: [["kPa", 1], ["psi", 0.145038]],
  m: [["m", 1], ["ft", 3.28084]],
  m3: [["m³", 1], ["gal", 264.172]],
  W: [["kW", 1e-3], ["kBtu/h", 3.41214e-3]],
  kWh: [["kWh", 1], ["kBtu", 3.41214]],
  "W/K": [["kW/K", 1e-3], ["kBtu/h·°F", 1.89563e-3]],
  "m2K/W": [["m²·K/kW", 1e3], ["h·ft²·°F/Btu", 5.67826]],
};

/** @param {string} unit @returns {[string, number, number?]} */
function unitOf(unit) {
  return UNITS[unit]?.[/** @type {HTMLSelectElement} */ (byId("units")).selectedIndex] ?? [unit, 1];
}

/** @param {number | null} value @param {string} unit */
function quantity(value, unit) {
  if (value === null) return null;
  const [name, factor, offset = 0] = unitOf(unit), shown = value * factor + offset;
  return `${unit === "degC" || unit === "K" ? shown.toFixed(1) : shown.toLocaleString("en", { maximumSignificantDigits: 3 })} ${name}`;
}

/** @param {string} name */
const spaced = (name) => name.replaceAll("_", " ");

/** @param {Exchanger} e @param {string} name */
const signalName = (e, name) => (e.signals[name].tag ? `${e.signals[name].tag} (${name})` : name);

/** @param {string} id @param {(string | Node)[][]} rows @param {string} whenEmpty */
function fillTable(id, rows, whenEmpty = "") {
  const made = rows.map((cells) => make("tr", "", ...cells.map((cell, i) => make(i === 0 ? "th" : "td", "", cell))));
  byId(id).replaceChildren(...(made.length ? made : [make("tr", "", make("th", "", whenEmpty))]));
}

/** @param {Exchanger} e */
function figures(e) {
  const percent = (/** @type {number} */ share) => (100 * share).toFixed(1);
  const day = (/** @type {number | null} */ d) => (d === null ? "never" : d.toFixed(d < 100 ? 1 : 0));
  const until = (/** @type {Days | null} */ days) => days && (days.high === 0 ? "0" : `${day(days.estimate)} (${day(days.low)} to ${day(days.high)})`);
  const times = (/** @type {number | null} */ ratio) => ratio !== null && `${ratio.toFixed(2)} times clean`;
  const isPassedOn = e.recoverable_duty_w !== e.lost_duty_w, cost = e.lost_money_per_day === null ? "" : `, costing ${e.lost_money_per_day.toFixed(0)} a day`;
  /** @type {[string, string | null | false][]} */
  const all = [
    ["Last judged", e.verdict_age_s >= 3600 && `${timeSpan(e.verdict_age_s / 86400)} ago`],
    ["Cleanliness", e.cleanliness !== null && `${percent(e.cleanliness)} % (${percent(e.cleanliness_low)} to ${percent(e.cleanliness_high)})`],
    ["Detectable loss", e.detectable_loss !== null && `${percent(e.detectable_loss)} %`],
    ["Coverage", e.coverage !== null && `${(100 * e.coverage).toFixed(0)} % of recent running time`],
    ["Days to cleaning", until(e.days_to_cleaning)],
    ["Allowance used", e.allowance_used !== null && `${(100 * e.allowance_used).toFixed(0)} %`],
    ["Design duty", e.design_duty_available !== null && `${percent(e.design_duty_available)} % can be made`],
    ["Days of design duty", until(e.days_of_design_duty)],
    ["Hot pressure drop", times(e.hot_pressure_drop_ratio)],
    ["Cold pressure drop", times(e.cold_pressure_drop_ratio)],
    ["Days to blockage", until(e.days_to_blockage)],
    ["Cheapest cleaning", e.cheapest_cleaning_days !== null && (e.cheapest_cleaning_days > 0 ? `in ${day(e.cheapest_cleaning_days)} days` : "now")],
    ["Fouling resistance", quantity(e.fouling_m2k_per_w, "m2K/W")],
    ["Lost duty", e.lost_duty_w !== null && quantity(e.lost_duty_w, "W") + (isPassedOn ? "" : cost)],
    ["Lost to its train", isPassedOn && e.recoverable_duty_w !== null && quantity(e.recoverable_duty_w, "W") + cost],
    e.ua_w_per_k === null ? ["UAF", e.uaf?.toFixed(3)] : ["UA", quantity(e.ua_w_per_k, "W/K")],
    ["Hot and cold duty", e.hot_duty_w !== null && e.cold_duty_w !== null && `${quantity(e.hot_duty_w, "W")} and ${quantity(e.cold_duty_w, "W")}`],
    ["Heat balance", e.balance_shift !== null && `${percent(e.balance_shift)} % from learned`],
    ["Approach", e.ttd_k === null && e.approach_k !== null
      && quantity(e.approach_k, "K") + (e.clean_approach_k === null ? "" : ` (${quantity(e.clean_approach_k, "K")} if clean)`)],
    ["Saturation", quantity(e.saturation_degc, "degC")],
    ["TTD and DCA", e.ttd_k !== null && `${quantity(e.ttd_k, "K")} and ${quantity(e.dca_k, "K")}`],
    ...e.zones.map((/** @type {{zone: string, cleanliness: number}} */ z) => [`${z.zone} zone`, `${percent(z.cleanliness)} % of clean`]),
    ["Detectable leak", e.detectable_leak !== null && `${percent(e.detectable_leak)} %`],
    ["Leak check", e.leak_check !== "off" && e.leak_check + (e.cold_volume_m3 === null ? "" : `, ${quantity(e.cold_volume_m3, "m3")}`)],
  ];
  return /** @type {string[][]} */ (all.filter(([, value]) => value));
}

/** @param {Exchanger} e */
function showDiagram(e) {
  const coCurrent = e.arrangement === "parallel", [left, right] = [8, 392], [coldIn, coldOut] = coCurrent ? [left, right] : [right, left];
  byId("cold-pipe").setAttribute("d", coCurrent ? "M8 140H150l12-12 19 24 19-24 19 24 19-24 12 12H392" : "M392 140H250l-12-12-19 24-19-24-19 24-19-24-12 12H8");
  byId("diagram-duty").textContent = e.verdict === "stopped" ? "stopped" : quantity(e.duty_w, "W");
  /** @param {string} content @param {number} x @param {number} y @param {string} className */
  const text = (content, x, y, className) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", "text");
    Object.entries({ x, y, class: className, "text-anchor": x === left ? "start" : "end" }).forEach(([name, value]) => element.setAttribute(name, `${value}`));
    element.textContent = content;
    return element;
  };
  /** @type {[string, number, number][]} */
  const places = [
    [e.signals.hot_flow ? "hot_flow" : "hot_pressure", left, 32], ["hot_in", left, 70], ["hot_out", right, 70],
    ["cold_in", coldIn, 176], ["cold_out", coldOut, 176], [e.signals.cold_flow ? "cold_flow" : "cold_pressure", coldIn, 214],
  ];
  byId("diagram-values").replaceChildren(...places.filter(([name]) => e.signals[name]).flatMap(([name, x, y]) => {
    const { value, unit, quality } = e.signals[name];
    return [text(e.signals[name].tag?.slice(0, 18) ?? spaced(name), x, y - 17, "label"), text(quantity(value, unit) ?? `■ ${spaced(quality)}`, x, y, value === null ? "alarm" : "")];
  }));
}

/** @param {string} date */
const shortDate = (date) => new Date(date).toLocaleString(undefined, { year: "numeric", month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", timeZoneName: "short" });

/** @param {number} days */
const timeSpan = (days) => (days < 2 ? `${(24 * days).toFixed(1)} h` : `${days.toFixed(1)} days`);

/** @param {Cycle} cycle */
const cycleLength = ({ days, end }) => (end === null ? `${timeSpan(days)} so far` : timeSpan(days));

/** @param {Exchanger} e */
function cycleRows(e) {
  const percent = (/** @type {number} */ share) => (100 * share).toFixed(0);
  return /** @type {Cycle[]} */ (e.cycles).map((cycle) => [
    shortDate(cycle.start), cycleLength(cycle),
    `${percent(cycle.start_cleanliness)} to ${percent(cycle.end_cleanliness)} % of clean`,
    cycle.lost_energy_kwh === null ? "" : `${quantity(cycle.lost_energy_kwh, "kWh")} lost${cycle.lost_money === null ? "" : `, worth ${cycle.lost_money.toFixed(0)}`}`,
  ]).reverse();
}

/** @param {Exchanger} e */
function showDetail(e) {
  byId("name").textContent = e.name;
  Object.assign(byId("verdict"), { textContent: e.summary, className: `verdict ${e.verdict}` });
  byId("undo-relearn").hidden = !e.can_undo_relearn;
  byId("learning").hidden = e.learning_progress >= 1;
  byId("learning").querySelector("progress")?.setAttribute("value", e.learning_progress);
  const choice = byId("replaced-signal"), names = Object.keys(e.signals), shown = `${names.map((name) => signalName(e, name))}`;
  if (choice.dataset.shown !== shown) choice.replaceChildren(...names.map((name) => new Option(signalName(e, name), name)));
  choice.dataset.shown = shown;
  showAlarms(e);
  showDiagram(e);
  fillTable("figures", figures(e), "No figures yet.");
  fillTable("sensors", Object.entries(e.signals).map(([name, s]) => [
    make("span", "", signalName(e, name), make("small", "", e.sources[name])), quantity(s.value, s.unit) ?? "", make("span", s.quality === "good" ? "" : "alarm", spaced(s.quality)),
  ]));
  fillTable("opinions", e.second_opinions.map((/** @type {{method: string, says: string}} */ o) => [o.method, o.says]), "None are configured.");
  byId("notes").replaceChildren(...(e.notes.length ? e.notes : ["None."]).map((/** @type {string} */ note) => make("li", "", note)));
  fillTable("cycles", cycleRows(e), "None are known yet.");
}

/** @param {Train | undefined} train That of the exchanger which is shown. */
function showTrain(train) {
  byId("train").hidden = !train;
  if (!train) return;
  const worth = train.lost_money_per_day === null ? "" : `, worth ${train.lost_money_per_day.toFixed(0)} a day`;
  const without = train.without.length ? ` There is no figure for ${train.without.join(", ")}.` : "";
  const all = train.recoverable_duty_w === null ? "What cleaning all would gain is not known." : `Cleaning all gains ${quantity(train.recoverable_duty_w, "W")}${worth}.`;
  byId("train").replaceChildren(make("h3", "", "Its train"), drawTrain(train, unitOf), make("p", "", all + without), ...train.findings.map(({ text }) => make("p", "notice", text)));
}
