/* global make, choice, textField */
/* exported trainFields, renameInTrains */
// The workbench's fields for the [[train]] tables.

/** @param {Way} way @returns {string} */
const wayText = (way) => (Array.isArray(way) ? `[${way.map(wayText).join(", ")}]` : JSON.stringify(way));

/** What is no list is sent as it is, for the agent to refuse. @param {string} typed @returns {Way} */
function wayOf(typed) {
  try {
    return JSON.parse(typed);
  } catch {
    return typed;
  }
}

/** @param {Table} config @param {number} place @param {"hot" | "cold"} side @param {OnChange} onChange */
function streamFields(config, place, side, onChange) {
  const train = config.train[place], way = train[side];
  const input = Object.assign(/** @type {HTMLInputElement} */ (make("input", "")), { type: "text", name: "way", value: typeof way === "string" ? way : wayText(way) });
  input.dataset.field = `train.${place}.${side}`;
  input.oninput = () => {
    train[side] = wayOf(input.value);
    onChange();
  };
  const sides = choice("The stream", "hot" in train && "cold" in train ? [side] : ["cold", "hot"], side, (other) => {
    config.train[place] = { name: train.name, [other]: train[side] };
    onChange(true);
  });
  return [make("label", "", "The stream", sides), make("label", "", "The exchangers that it passes", input, make("small", "said"))];
}

/** A row for each train. @param {Table} config @param {OnChange} onChange */
function trainFields(config, onChange) {
  return /** @type {Table[]} */ (config.train ?? []).map((train, place) => {
    const remove = make("button", "", "Remove this train"), sides = /** @type {("hot" | "cold")[]} */ (["cold", "hot"]).filter((side) => side in train);
    remove.onclick = () => {
      config.train.splice(place, 1);
      onChange(true);
    };
    return make("div", "row", textField("The train's name", config, `train.${place}.name`, "", onChange), ...sides.flatMap((side) => streamFields(config, place, side, onChange)), remove);
  });
}

/** The trains follow an exchanger that is renamed. @param {Table} config @param {string} from @param {string} to */
function renameInTrains(config, from, to) {
  /** @param {Way} way @returns {Way} */
  const renamed = (way) => (Array.isArray(way) ? way.map(renamed) : way === from ? to : way);
  for (const train of config.train ?? []) for (const side of ["cold", "hot"].filter((key) => key in train)) train[side] = renamed(train[side]);
}
