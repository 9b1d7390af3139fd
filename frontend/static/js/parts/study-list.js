import { h, own } from "../dom.js";
import { moment } from "../format.js";
import { statusBadge } from "./run-list.js";
import { table } from "./table.js";

/** @type {Record<Api<"StudyOut">["kind"], { title: string, question: string }>} */
export const KINDS = {
  rule: { title: "Operating rule", question: "When should supply be rationed, without knowing the future?" },
  outlook: { title: "Outlook", question: "What should be released this month, and what may the next ones bring?" },
  stress: { title: "Stress test", question: "How does a rule hold up with less inflow or more demand?" },
  yield: { title: "Storage and yield", question: "What does a storage yield, and what storage does a yield need?" },
  tradeoff: { title: "Supply against energy", question: "How much supply does more hydropower cost?" },
  values: { title: "Value of water", question: "What is one more MCM worth, where and when?" },
};

/** @param {number} systemId */
export function studyTiles(systemId) {
  const tiles = Object.entries(KINDS).map(([kind, { title, question }]) =>
    h(
      "article",
      { class: "card tile stack tight" },
      h("h3", {}, h("a", { href: `/systems/${systemId}/study?kind=${kind}` }, title)),
      h("p", { class: "muted small" }, question),
    ),
  );
  return h("div", { class: "tiles" }, tiles);
}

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
