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

/**
 * Empty if the study takes the system.
 * @param {Api<"SystemOut">} system
 * @param {Api<"StudyOut">["kind"]} kind
 */
export function whyNoStudy(system, kind) {
  const features = notTaken(system, kind);
  return features && `This study does not take ${features} yet.`;
}

/** @param {Api<"SystemOut">} system */
export function studyTiles(system) {
  const tiles = /** @type {Api<"StudyOut">["kind"][]} */ (Object.keys(KINDS)).map((kind) => {
    const [{ title, question }, refusal] = [KINDS[kind], whyNoStudy(system, kind)];
    return h(
      "article",
      { class: `card stack tight ${refusal ? "unavailable" : "tile"}` },
      h("h3", {}, refusal ? title : h("a", { href: `/systems/${system.id}/study?kind=${kind}` }, title)),
      h("p", { class: "muted small" }, refusal || question),
    );
  });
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
