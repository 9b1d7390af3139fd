import { monthLabel, monthNumber } from "./format.js";

/** @typedef {Api<"Case">["calendar"]} Calendar */
/** @typedef {Api<"Case">["step"]} Step */

// Days are counted from 1970-01-01, by the same sums as on the server.
const SOLAR_HIJRI_EPOCH = -492_268;
const MEAN_MONTH = 365.2425 / 12;
const DAY_MILLISECONDS = 86_400_000;
/** @type {Record<Step, string>} */
const NOUNS = { month: "month", dekad: "dekad", week: "week", 7: "week", day: "day", 1: "day" };

/** @type {(month: number, calendar: Calendar) => number} */
function firstDay(month, calendar) {
  const [year, within] = [Math.floor(month / 12), month % 12];
  if (calendar === "gregorian") return new Date(0).setUTCFullYear(year, within) / DAY_MILLISECONDS;
  return SOLAR_HIJRI_EPOCH + 365 * (year - 1) + Math.floor((8 * year + 21) / 33) + 30 * within + Math.min(within, 6);
}

/** @type {(day: number, calendar: Calendar) => number} */
export function monthOf(day, calendar) {
  const near = Math.floor((day - firstDay(0, calendar)) / MEAN_MONTH);
  return near + Number(firstDay(near + 1, calendar) <= day) - Number(firstDay(near, calendar) > day);
}

/**
 * The day of YYYY-MM-DD, or the first of YYYY-MM.
 * @type {(label: string, calendar: Calendar) => number}
 */
export const dayNumber = (label, calendar) =>
  firstDay(monthNumber(label), calendar) + Number(label.slice(8, 10) || 1) - 1;

/** @type {(day: number, calendar: Calendar) => string} */
export function dayLabel(day, calendar) {
  const month = monthOf(day, calendar);
  return `${monthLabel(month)}-${String(day - firstDay(month, calendar) + 1).padStart(2, "0")}`;
}

/**
 * What a reader calls one step.
 * @param {Step} step
 */
export const stepNoun = (step = "month") => NOUNS[step] ?? `${step}-day step`;

/** A system's steps, counted from its first. The count goes on before and after its period. */
export class Timeline {
  /** @param {{ start: string, step?: Step, calendar: Calendar }} system */
  constructor({ start, step = "month", calendar }) {
    this.step = step;
    this.calendar = calendar;
    this.monthly = step === "month";
    this.origin = this.#count(dayNumber(start, calendar));
  }

  /** @param {number} index of a step */
  firstDayOf(index) {
    const { step, calendar, origin } = this;
    if (step === "month") return firstDay(origin + index, calendar);
    if (step === "dekad") return firstDay(Math.floor((origin + index) / 3), calendar) + 10 * ((origin + index) % 3);
    return origin + index * this.#days;
  }

  /**
   * The step that holds a day.
   * @param {number} day
   */
  indexOf(day) {
    return Math.floor((this.#count(day) - this.origin) / this.#days);
  }

  /**
   * The day as YYYY-MM-DD, or in a monthly system its month as YYYY-MM.
   * @param {number} day
   */
  label(day) {
    return dayLabel(day, this.calendar).slice(0, this.monthly ? -3 : undefined);
  }

  /**
   * The last day of a label's month, or else its own day.
   * @param {string} label
   */
  lastDayOf(label) {
    return label.length > 7 ? dayNumber(label, this.calendar) : firstDay(monthNumber(label) + 1, this.calendar) - 1;
  }

  /** In one step, of what `#count` counts. */
  get #days() {
    return typeof this.step === "number" ? this.step : this.step === "week" ? 7 : 1;
  }

  /**
   * In months, dekads or days.
   * @param {number} day
   */
  #count(day) {
    const month = monthOf(day, this.calendar);
    if (this.step === "month") return month;
    if (this.step !== "dekad") return day;
    return 3 * month + Math.min(Math.floor((day - firstDay(month, this.calendar)) / 10), 2);
  }
}
