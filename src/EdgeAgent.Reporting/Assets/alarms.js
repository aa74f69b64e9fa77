/* global byId, make, spaced, ALARMS */
/* exported alarmBadges, showAlarms, showHeadline */
// The alarms as an operator needs them: the most urgent first, each with what it means and what to do.

/** @param {AlarmDetail} alarm */
const alarmClass = ({ state, priority }) => (state === "shelved" ? "" : state === "returned_unacknowledged" || priority === "low" ? "notice" : "alarm");

/** @param {AlarmDetail} alarm */
const alarmName = ({ alarm, test }) => `${test ? "TEST of " : ""}${spaced(alarm)}`;

/** For the list of exchangers. @param {Exchanger} e */
const alarmBadges = (e) => e.alarm_details.map((alarm) => make("small", alarmClass(alarm), `${alarmName(alarm)}: ${spaced(alarm.state)}`));

/** Rebuilt only when it changes, so that a button is not replaced under a finger. @param {HTMLElement} parent @param {unknown} content @param {() => Node[]} build */
function rebuildIfChanged(parent, content, build) {
  if (parent.dataset.shown === JSON.stringify(content)) return;
  parent.dataset.shown = JSON.stringify(content);
  parent.replaceChildren(...build());
}

/** @param {AlarmDetail} alarm */
function alarmPanel(alarm) {
  const shelved = alarm.state === "shelved", button = make("button", "", shelved ? "Unshelve" : "Shelve 8 h");
  Object.assign(button.dataset, { alarm: alarm.alarm, for: shelved ? "0 s" : "8 h" });
  const line = (/** @type {string} */ label, /** @type {string | null} */ text) => (text ? [make("dt", "", label), make("dd", "", text)] : []);
  return make("div", "",
    make("p", "", make("span", alarmClass(alarm), `Alarm ${alarmName(alarm)}: ${spaced(alarm.state)}, ${alarm.priority} priority`), alarm.test ? "" : button),
    make("dl", "",
      ...line("Test", alarm.test ? "This is a loop check, and no real alarm. A real one would say:" : null),
      ...line("Meaning", `${alarm.meaning} ${alarm.urgency}`), ...line("Site instruction", alarm.action), ...line("Check", alarm.check), ...line("Found", alarm.message)));
}

/** @param {Exchanger} e */
function showAlarms(e) {
  rebuildIfChanged(byId("alarms"), e.alarm_details, () => e.alarm_details.map(alarmPanel));
  rebuildIfChanged(byId("test-alarm"), ALARMS, () => ALARMS.map((name) => new Option(spaced(name), name)));
}

/** @param {Status} status @param {Exchanger} worst */
function showHeadline({ headline, test, simulation }, worst) {
  const bar = byId("headline");
  bar.hidden = headline === null;
  bar.className = headline ? `verdict ${alarmClass(headline)}` : "";
  bar.dataset.name = headline?.exchanger ?? "";
  bar.textContent = !headline ? "" : `${headline.exchanger}: ${alarmName(headline)}, ${spaced(headline.state)}. `
    + (headline.test ? "This is a loop check, and no real alarm." : `${headline.meaning} ${headline.urgency}`);
  document.title = `${headline ? `${headline.exchanger} ${alarmName(headline)} alarm` : spaced(worst.verdict)}: EdgeAgent`;
  byId("testing").hidden = test === null;
  byId("testing-text").textContent = !test ? ""
    : `A TEST forces the ${spaced(test.alarm)} alarm of ${test.exchanger} for another ${Math.ceil(test.remaining_s / (simulation?.pace ?? 1))} s.`;
}
