import { monthLabel } from "../format.js";

/** @typedef {number | string | null} Cell text where what was typed is no number */
/**
 * A series keeps its dates when the system's period changes.
 * @typedef {object} Series
 * @property {number | null} first months since the year 0; null for a repeating year
 * @property {Cell[]} values
 * @property {boolean} [undated] pasted without dates, so it moves with the system's first month
 */
/** @typedef {{ first: number, months: number }} Span */

/** @type {(value: unknown) => value is Series} */
export const isSeries = (value) => typeof value === "object" && value !== null && "first" in value;

/** @type {(value: unknown) => value is Series & { first: number }} */
export const isDated = (value) => isSeries(value) && value.first !== null;

/**
 * @param {Cell | Series} value
 * @param {number} month since the year 0
 */
export function valueIn(value, month) {
  if (!isSeries(value)) return value;
  return value.values[value.first === null ? month % 12 : month - value.first] ?? null;
}

/**
 * @param {Series} series
 * @param {number} month
 * @param {Cell} cell
 */
export function setValue(series, month, cell) {
  if (series.first !== null && month < series.first) {
    series.values = [...Array(series.first - month).fill(null), ...series.values];
    series.first = month;
  }
  series.values[series.first === null ? month % 12 : month - series.first] = cell;
}

/**
 * @param {number[] | number | undefined} given as in a case file
 * @param {number} first the case's first month
 * @returns {Cell | Series}
 */
export function fromList(given, first) {
  return Array.isArray(given) ? { first: given.length === 12 ? null : first, values: given } : (given ?? null);
}

/**
 * @param {Series} series
 * @param {Span} period
 */
export function toList(series, { first, months }) {
  if (series.first === null) return series.values;
  // Months after the period are kept, since a run can ask for them.
  let length = months;
  while (typeof valueIn(series, first + length) === "number") length++;
  // A list of 12 is always read from the calendar's first month.
  if (length === 12 && months === 12)
    return upTo(12).map((month) => valueIn(series, first + ((month - (first % 12) + 12) % 12)));
  return upTo(length === 12 ? months : length).map((step) => valueIn(series, first + step));
}

/** @param {number} length */
export const upTo = (length) => Array.from({ length }, (_, at) => at);

/**
 * The first month that has no number, as it is named, and what stands there.
 * @param {Series} series
 * @param {Span} period
 * @param {string[]} names of the months
 */
export function firstFault(series, { first, months }, names) {
  const needed = series.first === null ? upTo(12) : upTo(months).map((step) => first + step);
  const month = needed.find((each) => typeof valueIn(series, each) !== "number");
  if (month === undefined) return null;
  return { month: series.first === null ? names[month] : monthLabel(month), cell: valueIn(series, month) };
}

/**
 * From its first value to its last.
 * @param {Series & { first: number }} series
 * @returns {Span}
 */
export function spanOf({ first, values }) {
  const start = Math.max(
    values.findIndex((value) => value != null),
    0,
  );
  return { first: first + start, months: Math.max(values.findLastIndex((value) => value != null) + 1 - start, 1) };
}
