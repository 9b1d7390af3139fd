import { API, get } from "../api.js";
import { h, own } from "../dom.js";
import { count, moment } from "../format.js";
import { chartSections } from "../parts/charts.js";
import { datasetLinks } from "../parts/dataset-list.js";
import { download, heading } from "../parts/heading.js";
import { unfinishedJob } from "../parts/progress.js";
import { summaryCard } from "../parts/summary.js";

/** @type {Page} */
export async function runPage({ id, signal }) {
  /** @type {[Api<"RunOut">, Api<"Items_Algorithm_">]} */
  const [run, algorithms] = await Promise.all([get(`/runs/${id}`, signal), get("/algorithms", signal)]);
  const algorithm = algorithms.items.find(({ name }) => name === run.algorithm);
  const facts = [
    algorithm?.title ?? run.algorithm,
    algorithm?.searches && run.formulation === "direct" && "the papers’ formulation",
    ...Object.entries(run.settings).map(([name, value]) => `${name.replaceAll("_", " ")} ${value}`),
    algorithm?.searches && `seed ${run.seed}`,
    algorithm?.searches && run.evaluations && `at most ${count(run.evaluations, "evaluation")}`,
    run.start && `from ${run.start}`,
    run.months && count(run.months, "month"),
    run.owner,
    moment(run.created_at),
    `Mirab ${run.version}`,
  ];
  const title = heading(
    [own(run.system_name), `: run ${run.id}`],
    facts.filter(Boolean).join(" · "),
    download("Save inputs", `${API}/runs/${id}/case`, `run-${id}-case.json`),
    run.status === "succeeded" && [
      download("Workbook", `${API}/runs/${id}/result.xlsx`, `run-${id}.xlsx`),
      download("CSV", `${API}/runs/${id}/result.csv`, `run-${id}.csv`),
      download("JSON", `${API}/runs/${id}/result`, `run-${id}-result.json`),
    ],
    h("a", { class: "button", href: `/systems/${run.system_id}` }, "New run"),
  );
  return { title: `${run.system_name}: run ${run.id}`, content: [title, datasetLinks(run), await body(run, signal)] };
}

/**
 * @param {Api<"RunOut">} run
 * @param {AbortSignal} signal
 */
async function body(run, signal) {
  if (run.status !== "succeeded") return unfinishedJob(run, `/runs/${run.id}`, signal);
  const [summary, charts] = await Promise.all(
    ["summary", "charts"].map((part) => get(`/runs/${run.id}/${part}`, signal)),
  );
  return [summaryCard(summary), chartSections(charts.items, signal)];
}
