import { h, own, prose } from "../dom.js";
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
  const { columns, rows, note } = summary.demands;
  const named = rows.map(([name = "", ...figures]) => [own(name), ...figures]);
  return h(
    "section",
    { class: "card stack", id: "summary" },
    h("h2", { class: "headline" }, summary.headline),
    h("p", {}, prose(summary.sentences.join(" "))),
    summary.warnings.map((warning) => notice("caution", prose(warning))),
    keyFigures(summary.figures),
    rows.length > 0 && [
      table("Service to each demand", columns, named, (column) => column > 0),
      h("p", { class: "muted small" }, note),
    ],
    sourceNotes(summary.labels),
  );
}
