import { get, upload } from "../api.js";
import { fill, h, own, prose } from "../dom.js";
import { heading, systemFacts } from "../parts/heading.js";
import { cautions } from "../parts/labels.js";
import { failure } from "../parts/notices.js";
import { pager, slice } from "../parts/table.js";
import { navigate } from "../router.js";
import { may } from "../user.js";

/** @type {Page} */
export async function systemsPage({ query, signal }) {
  /** @type {Api<"Page_SystemOut_">} */
  const page = await get(`/systems?${slice(query)}`, signal);
  const outcome = h("div");
  return {
    title: "Systems",
    content: [
      heading(
        "Systems",
        "Pick a reservoir system to plan its releases, or build your own.",
        may("engineer") && [
          ...caseUpload(outcome),
          h("a", { class: "button primary", href: "/systems/new" }, "New system"),
        ],
      ),
      outcome,
      h("div", { class: "tiles" }, page.items.map(tile)),
      pager(page),
    ],
  };
}

/** @param {Api<"SystemOut">} system */
function tile(system) {
  return h(
    "article",
    { class: "card tile stack" },
    h("h2", {}, h("a", { href: `/systems/${system.id}` }, own(system.name))),
    h("p", { class: "muted small" }, prose(systemFacts(system))),
    h("p", { dir: "auto" }, system.description),
    cautions(system.sources),
  );
}

/** @param {HTMLElement} outcome where a fault is shown */
function caseUpload(outcome) {
  const chooser = h("input", { type: "file", multiple: true, hidden: true, onchange: add });
  async function add() {
    try {
      const system = await upload("/systems/files", { files: [...(chooser.files ?? [])] });
      await navigate(`/systems/${system.id}`);
    } catch (error) {
      fill(outcome, failure(error));
      chooser.value = "";
    }
  }
  const title = "Choose the .json case, together with the files of its tables if it has any.";
  return [chooser, h("button", { type: "button", title, onclick: () => chooser.click() }, "Add from a case file")];
}
