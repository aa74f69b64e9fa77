/* exported toToml */
// Writes a configuration as TOML.

/** @param {string} text */
const tomlString = (text) => JSON.stringify(text).replaceAll("\x7f", "\\u007f");

/** @param {any} value @returns {string} */
function tomlValue(value) {
  if (Array.isArray(value)) return `[${value.map(tomlValue).join(", ")}]`;
  if (typeof value === "object") return `{ ${tomlPairs(value).join(", ")} }`;
  return typeof value === "string" ? tomlString(value) : `${value}`;
}

/** @param {Record<string, any>} table */
function tomlPairs(table) {
  return Object.entries(table).filter(([, value]) => value !== undefined).map(([key, value]) => `${/^[\w-]+$/.test(key) ? key : tomlString(key)} = ${tomlValue(value)}`);
}

/** @param {Record<string, any>} config */
function toToml({ exchanger: exchangers, import: reading = {}, ...others }) {
  /** @param {string} header @param {Record<string, any>} table */
  const section = (header, table) => (tomlPairs(table).length ? [header, ...tomlPairs(table)].join("\n").trim() : "");
  const tables = /** @type {Record<string, any>[]} */ (exchangers).flatMap(({ signals, ...keys }) => [section("[[exchanger]]", keys), section("[exchanger.signals]", signals)]);
  return `${[section("", others), section("[import]", reading), ...tables].filter(Boolean).join("\n\n")}\n`;
}
