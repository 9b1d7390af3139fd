import { fill, h, own } from "../dom.js";
import { cautions } from "./labels.js";
import { failure } from "./notices.js";
import { Period } from "./period.js";
import { draw, loadPlotly } from "./plot.js";

/** @typedef {{ element: HTMLElement, figure: any }} Pending */

/** @param {any} figure */
const overTime = (figure) => figure.layout.xaxis.type === "date";

/** @param {any} figure */
const heightOf = (figure) => figure.layout.height;

/**
 * @param {Api<"Section">[]} sections
 * @param {AbortSignal} signal
 * @param {{ showAll?: boolean, onpick?: (name: string) => unknown }} options `onpick` gets a clicked point's name
 */
export function chartSections(sections, signal, { showAll = false, onpick } = {}) {
  /** @type {Pending[]} */
  const pending = [];
  const cards = sections.map((section) => {
    const charts = section.charts.map(({ title, note, figure }) => {
      const element = h("div", { class: "plot" });
      if (heightOf(figure)) element.style.height = `${heightOf(figure)}px`;
      pending.push({ element, figure });
      const caption = [h("h3", {}, own(title)), h("span", { class: "muted small" }, note)];
      return h("figure", { class: "chart" }, h("figcaption", { class: "row" }, caption), element);
    });
    const wide = section.charts.some(({ figure }) => overTime(figure) || heightOf(figure));
    return h(
      "section",
      { class: "card stack", id: section.id },
      h("div", { class: "row apart" }, h("h2", {}, section.title), cautions(section.labels)),
      h("p", { class: "muted small" }, section.caption),
      h("div", { class: wide ? "stack" : "columns" }, charts),
    );
  });
  const timed = pending.find(({ figure }) => overTime(figure));
  const period = timed && new Period(timed.figure.layout.xaxis.range, showAll);
  const holder = h("div", { class: "stack loose" }, period && period.months > 12 && period.element, cards);
  drawAll(pending, period, onpick, signal).catch((error) => signal.aborted || fill(holder, failure(error)));
  return holder;
}

/**
 * One at a time, from the top, so that the page answers meanwhile.
 * @param {Pending[]} pending
 * @param {Period | undefined} period
 * @param {((name: string) => unknown) | undefined} onpick
 * @param {AbortSignal} signal
 */
async function drawAll(pending, period, onpick, signal) {
  await loadPlotly();
  for (const { element, figure } of pending) {
    await new Promise((resume) => setTimeout(resume));
    if (signal.aborted) return;
    const shared = overTime(figure) ? period : undefined;
    if (shared) figure.layout.xaxis.range = shared.range;
    const plot = await draw(element, figure, signal);
    shared?.follow(plot);
    plot.on("plotly_click", ({ points }) => points[0]?.customdata && onpick?.(points[0].customdata));
  }
}
