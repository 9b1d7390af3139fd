/** @type {Record<string, string>} */
const SYMBOLS = { m3: "m³", "m3/s": "m³/s", km2: "km²", taf: "TAF", af: "acre-ft", acre: "acres" };
const RATES = ["m3/s", "cfs", "ML/d", "MCM/d", "mgd"];

/** @param {string} unit as in a case file */
const symbol = (unit) => SYMBOLS[unit] ?? unit;

/**
 * A system's units as a reader sees them, by what they measure.
 * @param {Partial<Api<"Units">>} [units] a case leaves out those that are the default
 */
export function unitLabels({ volume = "MCM", flow, area = "km2", level = "m", depth = "m" } = {}) {
  return {
    storage: symbol(volume),
    flow: flow && RATES.includes(flow) ? symbol(flow) : `${symbol(flow ?? volume)} / month`,
    area: symbol(area),
    level,
    depth,
    value: `per ${symbol(volume)}`,
    price: "per MWh",
    share: "0 to 1",
  };
}

/**
 * The least and the greatest number of a value that may vary in time.
 * @param {number | number[] | Record<string, number>} value
 * @returns {[number, number]}
 */
export function extremes(value) {
  const numbers = typeof value === "number" ? [value] : Object.values(value);
  return [numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b))];
}
