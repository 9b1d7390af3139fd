import { h, own } from "../dom.js";
import { moment } from "../format.js";
import { notTaken } from "./refusals.js";
import { statusBadge } from "./run-list.js";
import { table } from "./table.js";

/** @type {Record<Api<"StudyOut">["kind"], { title: string, question: string }>} */
export const KINDS = {
  rule: { title: "Operating rule", question: "When should supply be rationed, without knowing the future?" },
  outlook: { title: "Outlook", question: "What should be released this month, and what may the next ones bring?" },
  stress: { title: "Stress test", question: "How does a rule hold up with less inflow or more demand?" },
  yield: { title: "Storage and yield", question: "What does a storage yield, and what storage does a yield need?" },
  tradeoff: { title: "Supply against energy", question: "How much supply does more hydropower cost?" },
  values: { title: "Value of water", question: "What is more water worth, where and when?" },
};

/** @param {Api<"SystemOut">} system */
export function studyTiles(system) {
  const kinds = /** @type {Api<"StudyOut">["kind"][]} */ (Object.keys(KINDS));
  const tiles = kinds
    .filter((kind) => system.studies.includes(kind))
    .map((kind) =>
      h(
        "article",
        { class: "card tile stack tight" },
        h("h3", {}, h("a", { href: `/systems/${system.id}/study?kind=${kind}` }, KINDS[kind].title)),
        h("p", { class: "muted small" }, KINDS[kind].question),
      ),
    );
  const reasons = [...new Set(kinds.map((kind) => notTaken(system, kind)))].filter(Boolean).map((features) => {
    const titles = kinds.filter((kind) => notTaken(system, kind) === features).map((kind) => KINDS[kind].title);
    return h("p", { class: "muted small" }, whyNoStudy(titles, features));
  });
  return h("div", { class: "stack" }, h("div", { class: "tiles" }, tiles), reasons);
}

/** @type {(titles: string[], features: string) => string} */
export const whyNoStudy = (titles, features) =>
  `Not offered: ${titles.join(", ")}. ${titles.length > 1 ? "They do" : "It does"} not yet take what this system has: ${features}.`;

/** @param {Api<"StudyOut">[]} studies */
export function studyTable(studies) {
  const rows = studies.map((study) => [
    h("a", { href: `/studies/${study.id}` }, `${KINDS[study.kind].title}\u00a0${study.id}`),
    statusBadge(study),
    h("span", { class: "name" }, own(study.system_name)),
    moment(study.created_at),
  ]);
  return table("Studies", ["Study", "Status", "System", "Submitted"], rows, (column) => column === 3);
}
