import { monthLabel } from "../format.js";

/** @typedef {number | string | null} Cell text where what was typed is no number */
/**
 * A series keeps its dates when the system's period changes.
 * @typedef {object} Series
 * @property {number | null} first months since the year 0; null for a repeating year
 * @property {Cell[]} values
 * @property {boolean} [undated] pasted without dates, so it moves with the system's first month
 * @property {boolean} [unsure] a case of 12 steps gave its 12 values, and did not say whether they repeat
 */
/** @typedef {"dated" | "repeating"} Mark what `twelve_values` says of a list */
/**
 * What the page cannot edit, and saves as it came: points in the year, or a time series of steps shorter than a month.
 * @typedef {{ kept: number[] | Record<string, number>, mark?: Mark }} Kept
 */
/** @typedef {{ first: number, months: number }} Span */
/** @typedef {Span & { shortSteps?: { start: string, step: Api<"Case">["step"], steps: number } }} Period */

/** @type {(value: unknown) => value is Kept} */
export const isKept = (value) => typeof value === "object" && value !== null && "kept" in value;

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
  series.unsure = false;
  if (series.first !== null && month < series.first) {
    series.values = [...Array(series.first - month).fill(null), ...series.values];
    series.first = month;
  }
  series.values[series.first === null ? month % 12 : month - series.first] = cell;
}

/** @param {Period} period */
const hasTwelveSteps = ({ months, shortSteps }) => (shortSteps?.steps ?? months) === 12;

/**
 * @param {number | number[] | Record<string, number> | null} given as in a case file
 * @param {Mark | undefined} mark
 * @param {Period} period the case's
 * @returns {Cell | Series | Kept}
 */
export function fromCase(given, mark, period) {
  const { first, shortSteps } = period;
  if (given === null || typeof given === "number") return given;
  if (!Array.isArray(given) || (shortSteps && given.length !== 12)) return { kept: given, mark };
  if (given.length !== 12) return { first, values: given };
  const year = { first: null, values: given };
  return mark === "dated" && !shortSteps ? asRecord(year, first) : { ...year, unsure: !mark && hasTwelveSteps(period) };
}

/**
 * The twelve months from `first` of a monthly pattern, as a time series.
 * @param {Series} pattern
 * @param {number} first
 * @returns {Series}
 */
export const asRecord = (pattern, first) => ({
  ...pattern,
  first,
  values: upTo(12).map((step) => valueIn(pattern, first + step)),
});

/**
 * @param {any} value of any field
 * @param {Period} period
 * @returns {{ written: any, mark?: Mark }} for the case file
 */
export function toCase(value, period) {
  if (isKept(value)) return { written: value.kept, mark: value.mark };
  if (!isSeries(value)) return { written: value };
  const written = toList(value, period);
  if (written.length !== 12 || (value.unsure && hasTwelveSteps(period))) return { written };
  return { written, mark: isDated(value) ? "dated" : hasTwelveSteps(period) ? "repeating" : undefined };
}

/**
 * @param {Series} series
 * @param {Span} period
 */
function toList(series, { first, months }) {
  if (series.first === null) return series.values;
  // Months after the period are kept, since a run can ask for them.
  let length = months;
  while (typeof valueIn(series, first + length) === "number") length++;
  // A list of 12 is always read from the calendar's first month.
  if (length === 12) return upTo(12).map((month) => valueIn(series, first + ((month - (first % 12) + 12) % 12)));
  return upTo(length).map((step) => valueIn(series, first + step));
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
