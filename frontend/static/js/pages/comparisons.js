import { get } from "../api.js";
import { h, own } from "../dom.js";
import { moment } from "../format.js";
import { heading } from "../parts/heading.js";
import { statusBadge } from "../parts/run-list.js";
import { pager, slice, table } from "../parts/table.js";
import { may } from "../user.js";

/** @type {Page} */
export async function comparisonsPage({ query, signal }) {
  /** @type {Api<"Page_ComparisonOut_">} */
  const page = await get(`/comparisons?${slice(query)}`, signal);
  const rows = page.items.map((each) => [
    h("a", { class: "name", href: `/comparisons/${each.id}` }, own(each.name)),
    statusBadge(each),
    `${each.succeeded.toLocaleString("en")} of ${each.trials.toLocaleString("en")}`,
    moment(each.created_at),
  ]);
  const next = may("engineer") ? "Press “New comparison” to start one." : "An engineer can start one.";
  const list = page.total
    ? table("Comparisons", ["Comparison", "Status", "Trials done", "Submitted"], rows, (column) => column > 1)
    : h("p", {}, `There are no comparisons yet. ${next}`);
  return {
    title: "Comparisons",
    content: [
      heading(
        "Comparisons",
        "Which method to trust: the same budget and seeds for each, and a test of whether they differ.",
        may("engineer") && h("a", { class: "button primary", href: "/comparisons/new" }, "New comparison"),
      ),
      h("div", { class: "card" }, list),
      pager(page),
    ],
  };
}
