/**
 * @param {number} value
 * @param {number} digits significant ones
 */
export function number(value, digits = 4) {
  const whole = Math.abs(value) >= 10 ** (digits - 1);
  return value.toLocaleString("en", whole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

/** @param {number} share */
export function percent(share) {
  if (share > 0 && share < 0.00001) return "under 0.001%";
  return `${number(100 * share, share < 0.1 ? 2 : 3)}%`;
}

/**
 * @param {number} amount
 * @param {string} noun
 */
export function count(amount, noun) {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** @param {string} time */
export function moment(time) {
  return new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

/**
 * A name from the API, such as "squared_deficit", as words.
 * @param {string} name
 */
export function words(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/**
 * Months since the year 0.
 * @param {string} label begins with YYYY-MM
 */
export function monthNumber(label) {
  return Number(label.slice(0, 4)) * 12 + Number(label.slice(5, 7)) - 1;
}

/** @param {number} month */
export function monthLabel(month) {
  return `${String(Math.floor(month / 12)).padStart(4, "0")}-${String((month % 12) + 1).padStart(2, "0")}`;
}

/**
 * A typed number. What is none, or can be read two ways as "1,600" can, stays text.
 * @param {string} typed
 * @returns {number | string | null} null if nothing was typed
 */
export function parseNumber(typed) {
  const text = typed
    .trim()
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace("\u066b", ".")
    .replace("\u2212", "-");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) return typed;
  const plain = text.replace(",", ".");
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(plain)) return Number(plain);
  return text ? typed : null;
}

/**
 * An objective or a bound from the API, as a key figure in the system's units.
 * @param {number} value
 * @param {Api<"ObjectiveUnit"> | null} unit
 */
export function objectiveFigure(value, unit) {
  return { value: number(value / (unit?.size ?? 1), 7), unit: unit?.label ?? "" };
}
