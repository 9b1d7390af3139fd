import { get } from "../api.js";
import { fill, h, prose } from "../dom.js";
import { monthNumber, words } from "../format.js";
import { chartFigure, chartSections, periodOf, sectionCard } from "../parts/charts.js";
import { cautions } from "../parts/labels.js";
import { failure } from "../parts/notices.js";
import { loadPlotly } from "../parts/plot.js";
import { schematic, schematicFrame, schematicKey } from "../parts/schematic.js";
import { summaryCard } from "../parts/summary.js";
import { table } from "../parts/table.js";

/** @type {Record<string, string>} */
const BY_STEP = { month: "Monthly", week: "Weekly", day: "Daily" };

/**
 * @param {number} id of a run that has succeeded
 * @param {AbortSignal} signal
 */
export async function resultCards(id, signal) {
  // It loads while the server works. A chart reports it if this fails.
  loadPlotly().catch(() => {});
  const part = (/** @type {string} */ name) => get(`/runs/${id}/${name}`, signal);
  /** @type {[Api<"Summary">, Api<"Explanation">, Api<"PlanSchematic">, Api<"Items_Section_">]} */
  const [summary, explanation, drawing, charts] = await Promise.all([
    part("summary"),
    part("explanation"),
    part("schematic"),
    part("charts"),
  ]);
  const { droughts, shortages, balance, balance_chart } = explanation;
  const map = shortages && sectionCard(shortages, signal);
  const views = chartViews(charts.items, drawing.step, (view) => part(`charts?view=${view}`), signal);
  const network = stepCard(drawing, summary.labels, droughts.spans[0]);
  const dry = droughtCard(droughts, (first, length) => {
    network.show(first + length - 1);
    const month = (/** @type {number} */ step) => monthNumber(drawing.steps[step] ?? "");
    const [from, to, margin] = [month(first), month(first + length - 1), drawing.step === "month" ? 6 : 1];
    views.zoom(from - month(0) - margin, to + 1 - from + 2 * margin);
  });
  const water = h(
    "section",
    { class: "card stack", id: "balance" },
    h("div", { class: "row apart" }, h("h2", {}, "Water balance"), cautions(summary.labels)),
    table("Water balance", balance.columns, balance.rows, (column) => column > 1),
    h("p", { class: "muted small" }, balance.note),
    chartFigure(balance_chart, "Water balance", summary.labels, signal),
  );
  const places = {
    droughts: "Droughts",
    charts: "Charts",
    network: "Schematic",
    balance: "Water balance",
    repeat: "Repeat",
  };
  const links = Object.entries(places).map(([place, text]) => h("a", { href: `#${place}` }, text));
  return [
    h("nav", { class: "row contents", "aria-label": "On this page" }, links),
    summaryCard(summary),
    dry,
    map,
    views.element,
    h("div", { class: "columns major" }, network.element, water),
  ];
}

/**
 * @param {Api<"Droughts">} droughts
 * @param {(first: number, length: number) => void} onpick
 */
function droughtCard({ title, columns, rows, note, spans }, onpick) {
  const cells = rows.map(([dates = "", ...figures], at) => {
    const onclick = () => onpick(...(spans[at] ?? [0, 0]));
    return [h("button", { type: "button", class: "link", onclick }, prose(dates)), ...figures];
  });
  return h(
    "section",
    { class: "card stack", id: "droughts" },
    h("h2", {}, title),
    table(title, columns, cells, (column) => column > 0),
    h("p", { class: "muted small" }, `${note} Pick one to zoom the charts to it.`),
  );
}

/**
 * @param {Api<"Section">[]} byStep
 * @param {string} step what a reader calls one
 * @param {(view: string) => Promise<Api<"Items_Section_">>} load
 * @param {AbortSignal} signal
 */
function chartViews(byStep, step, load, signal) {
  const period = periodOf(byStep);
  const holder = h("div");
  const names = { monthly: BY_STEP[step] ?? "Time series", annual: "Annual", duration: "Duration curves" };
  const buttons = Object.entries(names).map(([view, text]) =>
    h("button", { type: "button", value: view, onclick: () => show(view) }, text),
  );
  const element = h(
    "div",
    { class: "stack", id: "charts", tabindex: -1 },
    h("div", { class: "switch", role: "group", "aria-label": "View" }, buttons),
    holder,
  );
  let [shown, replaced] = ["", new AbortController()];

  /** @param {string} view */
  async function show(view) {
    if (view === shown) return;
    shown = view;
    for (const button of buttons) button.ariaPressed = String(button.value === view);
    try {
      const sections = view === "monthly" ? byStep : (await load(view)).items;
      if (view !== shown) return;
      replaced.abort();
      replaced = new AbortController();
      fill(
        holder,
        chartSections(sections, AbortSignal.any([signal, replaced.signal]), view === "monthly" ? { period } : {}),
      );
    } catch (error) {
      shown = "";
      fill(holder, failure(error));
    }
  }

  /** @type {(first: number, length: number) => void} */
  function zoom(first, length) {
    period?.show(first, length);
    show("monthly");
    element.focus({ preventScroll: true });
    element.scrollIntoView();
  }

  show("monthly");
  return { element, zoom };
}

/**
 * @param {Api<"PlanSchematic">} drawing
 * @param {Api<"Label">[]} labels
 * @param {[number, number] | undefined} drought at whose end it starts
 */
function stepCard(drawing, labels, [first, length] = [0, 1]) {
  const { steps, step: noun, caption } = drawing;
  const [frame, form] = [schematicFrame(), noun === "month" ? "YYYY-MM" : "YYYY-MM-DD"];
  /** @type {HTMLInputElement} */
  const slider = h("input", {
    type: "range",
    max: steps.length - 1,
    "aria-label": `${words(noun)} shown`,
    oninput: () => show(slider.valueAsNumber),
  });
  const name = `${noun === "month" ? "Month" : "Date"}, as ${form}`;
  const typed = h("input", { size: form.length, "aria-label": name, placeholder: form });
  typed.addEventListener("input", () => {
    // Any day finds the step that holds it.
    const step = steps.findLastIndex((start) => start <= typed.value);
    if (step >= 0 && typed.value.replace(/\d/g, "0") === form.replace(/\w/g, "0")) draw(step);
  });
  typed.addEventListener("blur", () => show(slider.valueAsNumber));

  /** @param {number} step */
  function draw(step) {
    slider.valueAsNumber = step;
    slider.ariaValueText = steps[step] ?? "";
    fill(frame, schematic(drawing, { step }));
  }

  /** @param {number} step */
  function show(step) {
    typed.value = steps[step] ?? "";
    draw(step);
  }

  show(first + length - 1);
  const title = `The network ${noun === "day" ? "on" : "in"} one ${noun}`;
  const element = h(
    "section",
    { class: "card stack", id: "network" },
    h("div", { class: "row apart" }, h("h2", {}, title), cautions(labels)),
    h("p", { class: "muted small" }, caption),
    h("div", { class: "row months" }, typed, slider),
    frame,
    schematicKey(drawing),
  );
  return { element, show };
}
