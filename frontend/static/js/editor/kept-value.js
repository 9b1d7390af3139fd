import { h, prose } from "../dom.js";
import { count, number } from "../format.js";
import { dayLabel, stepNoun, Timeline } from "../timeline.js";
import { extremes } from "../units.js";
import { MONTH_NAMES } from "./draft.js";

/** @typedef {import("./series.js").Kept} Kept */
/** @typedef {import("./draft.js").State} State */

export const BY_FILE = "To change it, download the case file, edit it, and add it on the Systems page.";

/** @param {[string, string][]} facts each a term and its value */
export const factList = (facts) =>
  h(
    "dl",
    {},
    facts.flatMap(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]),
  );

/** @param {Record<string, number>} points by MM-DD */
const inOrder = (points) => Object.entries(points).sort(([a], [b]) => a.localeCompare(b));

/**
 * What a value that the page cannot edit holds.
 * @param {Kept} value
 * @param {State} state
 * @param {string} unit
 */
export function keptValue({ kept }, { calendar, shortSteps }, unit) {
  const note = h("p", { class: "muted small" }, `It is saved as it is. ${BY_FILE}`);
  if (Array.isArray(kept)) {
    const [least, most] = extremes(kept).map((end) => number(end, 6));
    const each = `one for each ${stepNoun(shortSteps?.step)} from ${shortSteps?.start}`;
    const words = `${count(kept.length, "value")}, ${each}. They range from ${least} to ${most} (${unit}).`;
    return h("div", { class: "kept stack tight" }, h("p", {}, prose(words)), note);
  }
  /** @type {[string, string][]} */
  const points = inOrder(kept).map(([day, value]) => [
    `${Number(day.slice(3))} ${MONTH_NAMES[calendar][Number(day.slice(0, 2)) - 1]}`,
    number(value, 10),
  ]);
  const joined = h("p", {}, "Straight lines join these points, round the year.");
  return h("div", { class: "kept stack tight" }, factList(points), joined, note);
}

/**
 * A time series to plot. Its dates are names, since a plot knows only the Gregorian calendar.
 * @param {Kept} value
 * @param {State} state
 */
export function keptLine({ kept }, { calendar, shortSteps }) {
  if (!Array.isArray(kept) || !shortSteps) return null;
  const [timeline, y] = [new Timeline({ ...shortSteps, calendar }), kept.slice(0, shortSteps.steps)];
  const x = y.map((_, index) => dayLabel(timeline.firstDayOf(index), calendar));
  return { x, y, across: { type: "category", nticks: 3, tickangle: 0 } };
}
