import { get } from "../api.js";
import { h } from "../dom.js";
import { datasetTable } from "../parts/dataset-list.js";
import { heading } from "../parts/heading.js";
import { pager, slice } from "../parts/table.js";
import { may } from "../user.js";

/** @type {Page} */
export async function datasetsPage({ query, signal }) {
  /** @type {Api<"Page_DatasetOut_">} */
  const page = await get(`/datasets?${slice(query)}`, signal);
  const next = may("admin")
    ? "Press “Upload data”, and drop a file just as it was saved."
    : "Ask an admin to upload one.";
  return {
    title: "Datasets",
    content: [
      heading(
        "Datasets",
        "Inflow, evaporation and demand that a run can use in place of a system’s own.",
        may("admin") && h("a", { class: "button primary", href: "/datasets/new" }, "Upload data"),
      ),
      h(
        "div",
        { class: "card" },
        page.total ? datasetTable(page.items) : h("p", {}, `There are no datasets yet. ${next}`),
      ),
      pager(page),
    ],
  };
}
