import { h, prose } from "../dom.js";
import { sourceNotes } from "./labels.js";
import { notice } from "./notices.js";
import { table } from "./table.js";

/** @param {{ name: string, value: string, unit?: string }[]} figures */
export function keyFigures(figures) {
  const tiles = figures.map(({ name, value, unit }) =>
    h("div", {}, h("dt", {}, name), h("dd", {}, h("strong", {}, value), h("span", { class: "muted small" }, unit))),
  );
  return h("dl", { class: "figures" }, tiles);
}

/** @param {Api<"Summary">} summary */
export function summaryCard(summary) {
  return h(
    "section",
    { class: "card stack", id: "summary" },
    h("h2", { class: "headline" }, summary.headline),
    h("p", {}, prose(summary.sentences.join(" "))),
    summary.warnings.map((warning) => notice("caution", prose(warning))),
    keyFigures(summary.figures),
    notedTable("Service to each demand", summary.demands),
    notedTable("Service to each priority", summary.priorities),
    notedTable("Flow in each link", summary.links),
    sourceNotes(summary.labels),
  );
}

/** @type {(name: string, content: Api<"Table">) => HTMLElement[]} */
function notedTable(name, { columns, rows, note }) {
  if (rows.length === 0) return [];
  const named = rows.map(([first = "", ...figures]) => [h("bdi", {}, prose(first)), ...figures]);
  return [table(name, columns, named, (column) => column > 0), h("p", { class: "muted small" }, note)];
}
