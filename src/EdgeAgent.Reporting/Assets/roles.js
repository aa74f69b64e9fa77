/* exported withRole, withUnit, roleOf */
// Gives a column a role and a unit. A signal's settings, such as its calibration, belong to its instrument, and so move with the column.

/** @typedef {{signals: Table, unused: [string, Table][]}} Wiring */

/** @param {Table} signals @param {FileColumn} column */
const roleOf = (signals, column) => Object.keys(signals).find((key) => key !== "time" && signals[key].column === column.title);

/** @param {Role} role @param {string | null | undefined} unit */
const takesUnit = (role, unit) => (role.units.length ? [...role.units, ...role.counter_units].includes(unit ?? "") : !unit);

/** @param {Table} signal @param {Role} role @param {FileColumn} column @param {string | null | undefined} unit */
function withUnit(signal, role, column, unit) {
  const overrides = Boolean(unit && column.unit && unit !== column.unit);
  return { ...signal, unit: unit || undefined, total: role.counter_units.includes(unit ?? "") || undefined, override_unit: overrides || undefined };
}

/** The wiring after a column has taken a role, or none. No unit is made up. @param {Wiring} before @param {Role[]} roles @param {FileColumn} column @param {string} name */
function withRole(before, roles, column, name) {
  const signals = { ...before.signals }, unused = new Map(before.unused), was = roleOf(signals, column);
  const role = roles.find((other) => other.name === name), old = roles.find((other) => other.name === was), own = was ? signals[was] : unused.get(column.title);
  if (was === name) return before;
  if (was) delete signals[was];
  if (own) unused.set(column.title, own);
  const displaced = signals[name];
  // A column that takes another's role hands it its own, so that two can be swapped in one step.
  if (displaced?.column && old && takesUnit(old, displaced.unit)) signals[old.name] = displaced;
  else if (displaced?.column) unused.set(displaced.column, displaced);
  if (role && own && takesUnit(role, own.unit)) signals[name] = own;
  else if (role) signals[name] = withUnit({ ...(displaced?.column ? {} : displaced), column: column.title }, role, column, takesUnit(role, column.unit) ? column.unit : undefined);
  return { signals, unused: [...unused] };
}
