import { get } from "../api.js";
import { h } from "../dom.js";
import { heading } from "../parts/heading.js";
import { runList } from "../parts/run-list.js";
import { pager, slice } from "../parts/table.js";

/** @type {Page} */
export async function runsPage({ query, signal }) {
  const path = `/runs?${slice(query)}`;
  /** @type {Api<"Page_RunOut_">} */
  const page = await get(path, signal);
  const list = page.total
    ? runList(page.items, path, signal)
    : h("p", {}, "There are no runs yet. ", h("a", { href: "/systems" }, "Pick a system"), " and press Run.");
  return { title: "Runs", content: [heading("Runs", "Newest first."), h("div", { class: "card" }, list), pager(page)] };
}
