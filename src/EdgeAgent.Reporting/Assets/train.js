/* global make */
/* exported drawTrain */
// Draws a train: each stream from left to right, with the exchangers that are side by side above each other.

/**
 * @typedef {string | {[place: number]: Way, length: number}} Way A name, or a list of ways.
 * @typedef {{name: string, verdict: string, stands_by: boolean, cleanliness: number | null, recoverable_duty_w: number | null,
 *   hot_in_degc: number | null, hot_out_degc: number | null, cold_in_degc: number | null, cold_out_degc: number | null}} TrainMember
 * @typedef {{name: string, recoverable_duty_w: number | null, lost_money_per_day: number | null, sum_of_lost_duties_w: number | null, without: string[],
 *   findings: {text: string}[], streams: {name: string, side: "hot" | "cold", way: Way}[], members: TrainMember[]}} Train
 */

/** @param {TrainMember} member @param {"hot" | "cold"} side @param {number} mostGain @param {Shown["unitOf"]} unitOf */
function drawMember(member, side, mostGain, unitOf) {
  const [degrees, perKelvin, zero = 0] = unitOf("degC"), [power, perWatt] = unitOf("W"), gain = member.recoverable_duty_w;
  const ends = [member[`${side}_in_degc`], member[`${side}_out_degc`]].flatMap((celsius) => (celsius === null ? [] : (celsius * perKelvin + zero).toFixed(0)));
  const bar = make("span", "gain");
  bar.style.width = `${(100 * Math.max(0, gain ?? 0)) / mostGain}%`;
  const box = make("div", member.stands_by ? "member standby" : "member",
    make("strong", member.verdict, member.name),
    make("span", "", member.stands_by ? "stands by" : ends.length ? `${ends.join(" → ")} ${degrees}` : ""),
    make("span", "", member.cleanliness === null ? member.verdict.replaceAll("_", " ") : `${(100 * member.cleanliness).toFixed(0)} % clean`),
    make("span", "", gain === null || member.stands_by ? "" : `gain ${(gain * perWatt).toLocaleString("en", { maximumSignificantDigits: 3 })} ${power}`), bar);
  box.title = member.verdict.replaceAll("_", " ");
  return box;
}

/** @param {Train} train @param {Shown["unitOf"]} unitOf */
function drawTrain(train, unitOf) {
  const mostGain = Math.max(1, ...train.members.map((member) => member.recoverable_duty_w ?? 0));
  /** @param {Way} way @param {"hot" | "cold"} side @returns {HTMLElement} */
  const draw = (way, side, isParallel = false) => (typeof way === "string"
    ? drawMember(/** @type {TrainMember} */ (train.members.find(({ name }) => name === way)), side, mostGain, unitOf)
    : make("div", isParallel ? "beside" : "in-turn", ...Array.from(way, (part) => make("div", "stage", draw(part, side, !isParallel)))));
  return make("div", "train", ...train.streams.flatMap(({ name, side, way }) => [make("small", "", `${name}: the ${side} stream, with what cleaning each one alone would gain`), draw(way, side)]));
}
