import { API, get } from "../api.js";
import { h, own } from "../dom.js";
import { number, words } from "../format.js";
import { chartSections } from "../parts/charts.js";
import { dataChoice } from "../parts/data-choice.js";
import { download, heading, systemFacts } from "../parts/heading.js";
import { cautions, sourceNotes } from "../parts/labels.js";
import { runForm } from "../parts/run-form.js";
import { runList } from "../parts/run-list.js";
import { studyTable, studyTiles } from "../parts/study-list.js";
import { table } from "../parts/table.js";
import { may } from "../user.js";

/** @type {Page} */
export async function systemPage({ id, query, signal }) {
  const recent = `/runs?system_id=${id}&limit=5`;
  /** @type {Api<"SystemOut">} */
  const system = await get(`/systems/${id}`, signal);
  const paths = [
    `/systems/${id}/case`,
    `/systems/${id}/charts`,
    "/algorithms",
    recent,
    `/datasets?system_id=${id}&limit=500`,
    `/studies?system_id=${id}&limit=5`,
  ];
  const [layout, charts, algorithms, runs, datasets, studies] = await Promise.all(
    paths.map((path) => get(path, signal)),
  );
  const data = dataChoice(system, layout, datasets.items, query);
  const about = [
    h("h2", {}, "About this system"),
    h("p", { dir: "auto" }, system.description),
    h("p", {}, `Objective: ${words(system.objective).toLowerCase()}.`),
    sourceNotes(system.sources),
  ];
  return {
    title: system.name,
    content: [
      heading(
        own(system.name),
        systemFacts(system),
        may("admin") && h("a", { class: "button", href: `/datasets/new?system=${id}` }, "Upload data"),
        download("Data template", `${API}/systems/${id}/template`, `${system.name} template.xlsx`),
        download("Save as a case file", `${API}/systems/${id}/case`, `${system.name}.json`),
      ),
      h(
        "div",
        { class: "columns" },
        h(
          "section",
          { class: "card stack" },
          h("h2", {}, "Plan the releases"),
          runForm(system.id, algorithms.items, data),
        ),
        h("section", { class: "card stack" }, ...about),
      ),
      may("engineer") && [h("h2", {}, "Studies"), studyTiles(system.id)],
      studies.total > 0 &&
        h("section", { class: "card stack" }, h("h2", {}, "Latest studies"), studyTable(studies.items)),
      runs.total > 0 &&
        h("section", { class: "card stack" }, h("h2", {}, "Latest runs"), runList(runs.items, recent, signal)),
      h(
        "section",
        { class: "card stack" },
        h("div", { class: "row apart" }, h("h2", {}, "Reservoirs and junctions"), cautions(system.sources)),
        nodeTable(layout),
      ),
      chartSections(charts.items, signal),
    ],
  };
}

/** @param {Api<"Case">} layout */
function nodeTable({ reservoirs, junctions, demands }) {
  const nodes = [...reservoirs, ...junctions];
  const names = new Map(nodes.map((node) => [node.id, node.name || node.id]));
  const rows = nodes.map((node) => {
    const lake = reservoirs.find((reservoir) => reservoir.id === node.id);
    const served = demands.filter((demand) => demand.from === node.id).map((demand) => demand.name || demand.id);
    return [
      own(node.name || node.id),
      node.to ? own(names.get(node.to) ?? "") : "Out of the system",
      own(served.join(", ")),
      ...[lake?.min_storage, lake?.max_storage, lake?.initial_storage, node.min_flow || undefined].map(limit),
    ];
  });
  const volumes = ["Minimum (MCM)", "Maximum (MCM)", "First storage (MCM)", "Minimum flow (MCM / month)"];
  return table("Reservoirs and junctions", ["Node", "Flows to", "Supplies", ...volumes], rows, (column) => column > 2);
}

/** @param {number | number[] | string | undefined} value */
function limit(value) {
  if (value === undefined || typeof value === "string") return words(value ?? "");
  const sorted = [value].flat().sort((a, b) => a - b);
  return [...new Set([sorted[0] ?? 0, sorted.at(-1) ?? 0])].map((end) => number(end, 6)).join(" to ");
}
