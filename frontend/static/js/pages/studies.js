import { get } from "../api.js";
import { h } from "../dom.js";
import { heading } from "../parts/heading.js";
import { studyTable } from "../parts/study-list.js";
import { pager, slice } from "../parts/table.js";

/** @type {Page} */
export async function studiesPage({ query, signal }) {
  /** @type {Api<"Page_StudyOut_">} */
  const page = await get(`/studies?${slice(query)}`, signal);
  const none = h(
    "p",
    {},
    "There are no studies yet. ",
    h("a", { href: "/systems" }, "Pick a system"),
    " to start one.",
  );
  return {
    title: "Studies",
    content: [
      heading("Studies", "Rules, outlooks, stress tests and the other tools for deciding."),
      h("div", { class: "card" }, page.total ? studyTable(page.items) : none),
      pager(page),
    ],
  };
}
