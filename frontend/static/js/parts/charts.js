import { fill, h, own } from "../dom.js";
import { saveNumbers } from "./chart-numbers.js";
import { select } from "./forms.js";
import { cautions } from "./labels.js";
import { failure } from "./notices.js";
import { Period } from "./period.js";
import { draw, loadPlotly } from "./plot.js";

/** @typedef {{ period?: Period, onpick?: (name: string) => unknown }} Options `onpick` gets a clicked point's name */

// With more, a section shows the one that is chosen.
const MOST_CHARTS = 7;

/** @param {any} figure */
const overTime = (figure) => figure.layout.xaxis.type === "date";

/** @param {any} figure */
const heightOf = (figure) => figure.layout.height;

/** @type {Promise<unknown>} */
let drawing = Promise.resolve();

/**
 * @param {Api<"Section">[]} sections
 * @param {AbortSignal} signal
 * @param {Options & { showAll?: boolean }} options
 */
export function chartSections(
  sections,
  signal,
  { showAll = false, period = periodOf(sections, showAll), onpick } = {},
) {
  const cards = sections.map((section) => sectionCard(section, signal, { period, onpick }));
  return h("div", { class: "stack loose" }, period && period.buttons.length > 1 && period.element, cards);
}

/**
 * @param {Api<"Section">[]} sections
 * @param {boolean} showAll
 */
export function periodOf(sections, showAll = false) {
  /** @type {any} */
  const timed = sections.flatMap(({ charts }) => charts).find(({ figure }) => overTime(figure));
  const layout = timed?.figure.layout;
  return layout ? new Period(layout.xaxis.range, layout.meta.least_months, showAll) : undefined;
}

/**
 * @param {Api<"Section">} section
 * @param {AbortSignal} signal
 * @param {Options} options
 */
export function sectionCard({ id, title, caption, labels, charts }, signal, options = {}) {
  const wide = charts.length === 1 || charts.some(({ figure }) => overTime(figure) || heightOf(figure));
  const holder = h("div", { class: wide || charts.length > MOST_CHARTS ? "stack" : "columns" });
  let replaced = new AbortController();

  /** @param {Api<"Chart">[]} chosen */
  function show(chosen) {
    replaced.abort();
    replaced = new AbortController();
    const until = AbortSignal.any([signal, replaced.signal]);
    fill(
      holder,
      chosen.map((chart) => chartFigure(chart, title, labels, until, options)),
    );
  }

  /** @type {[number, string][]} */
  const choices = charts.map((chart, at) => [at, [chart.title, chart.note].filter(Boolean).join(" · ")]);
  /** @type {HTMLSelectElement} */
  const menu = select(choices, 0, { onchange: () => show(charts.slice(menu.selectedIndex, menu.selectedIndex + 1)) });
  show(charts.length > MOST_CHARTS ? charts.slice(0, 1) : charts);
  return h(
    "section",
    { class: "card stack", id },
    h("div", { class: "row apart" }, h("h2", {}, title), cautions(labels)),
    h("p", { class: "muted small" }, caption),
    charts.length > MOST_CHARTS && h("label", { class: "row" }, `Show one of ${charts.length}`, menu),
    holder,
  );
}

/**
 * @param {Api<"Chart">} chart
 * @param {string} subject
 * @param {Api<"Label">[]} labels
 * @param {AbortSignal} signal
 * @param {Options} options
 */
export function chartFigure(chart, subject, labels, signal, options = {}) {
  const element = h("div", { class: "plot" });
  if (heightOf(chart.figure)) element.style.height = `${heightOf(chart.figure)}px`;
  // One at a time, from the top, so that the page answers meanwhile.
  drawing = drawing
    .then(() => drawOne(element, chart.figure, signal, options))
    .catch((error) => signal.aborted || fill(element, failure(error)));
  const save = {
    type: "button",
    class: "quiet",
    "aria-label": `Download the numbers of ${subject}, ${chart.title}`,
    onclick: () => saveNumbers(chart, subject, labels),
  };
  const caption = [h("h3", {}, own(chart.title)), h("span", { class: "muted small" }, chart.note)];
  return h("figure", { class: "chart" }, h("figcaption", { class: "row" }, caption, h("button", save, "CSV")), element);
}

/**
 * @param {HTMLElement} element
 * @param {any} figure
 * @param {AbortSignal} signal
 * @param {Options} options
 */
async function drawOne(element, figure, signal, { period, onpick }) {
  await loadPlotly();
  await new Promise((resume) => setTimeout(resume));
  if (signal.aborted) return;
  const shared = overTime(figure) ? period : undefined;
  // Plotly writes into what it is given, and a chart may be drawn again.
  const copy = {
    data: figure.data.map((/** @type {object} */ trace) => ({ ...trace })),
    layout: structuredClone(figure.layout),
  };
  if (shared) copy.layout.xaxis.range = shared.range;
  const plot = await draw(element, copy, signal);
  shared?.follow(plot, figure.data[0].y.length);
  plot.on("plotly_click", ({ points }) => points[0]?.customdata && onpick?.(points[0].customdata));
}
