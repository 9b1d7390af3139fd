import { API, get, send } from "../api.js";
import { h, own, prose } from "../dom.js";
import { moment, words } from "../format.js";
import { chartSections } from "../parts/charts.js";
import { datasetLinks } from "../parts/dataset-list.js";
import { button, deleteButton } from "../parts/forms.js";
import { download, heading } from "../parts/heading.js";
import { sourceNotes } from "../parts/labels.js";
import { menu } from "../parts/menu.js";
import { notice } from "../parts/notices.js";
import { unfinishedJob } from "../parts/progress.js";
import { KINDS } from "../parts/study-list.js";
import { summaryCard } from "../parts/summary.js";
import { table } from "../parts/table.js";
import { navigate } from "../router.js";
import { may, mayChange } from "../user.js";

/** @type {Page} */
export async function studyPage({ id, query, signal }) {
  const path = `/studies/${id}`;
  /** @type {Api<"StudyOut">} */
  const study = await get(path, signal);
  const name = `${KINDS[study.kind].title.toLowerCase()} ${id}`;
  const plan = query.get("plan");
  if (plan) {
    /** @type {Api<"PlanView">} */
    const { summary, sections } = await get(`${path}/plans/${encodeURIComponent(plan)}`, signal);
    const title = `${study.system_name}: plan ${/^\d+$/.test(plan) ? plan : `“${words(plan)}”`}`;
    const back = h("a", { class: "button", href: path }, "Back to the study");
    return {
      title,
      content: [heading(own(title), `Of ${name}`, back), summaryCard(summary), chartSections(sections, signal)],
    };
  }
  const facts = [study.owner, moment(study.created_at), `Mirab ${study.version}`].filter(Boolean).join(" · ");
  const done = study.status === "succeeded";
  /** @type {Api<"SystemOut">} */
  const { studies: offered } = await get(`/systems/${study.system_id}`, signal);
  /** @type {(kind: Api<"StudyOut">["kind"], text: string) => HTMLElement | false} */
  const next = (kind, text) => offered.includes(kind) && start(study, kind, text);
  return {
    title: `${study.system_name}: ${name}`,
    content: [
      heading(
        [h("a", { href: `/systems/${study.system_id}` }, own(study.system_name)), `: ${name}`],
        facts,
        done && study.kind === "rule" && [next("outlook", "Outlook"), next("stress", "Stress test")],
        next(study.kind, "New study"),
        done && downloads(study),
        menu(
          "More",
          done && button("Print", () => print()),
          mayChange(study.owner) &&
            deleteButton("study", name, "Its result goes too.", () =>
              send("DELETE", path).then(() => navigate("/studies")),
            ),
        ),
      ),
      datasetLinks(study),
      ...(done
        ? reportCards(path, await get(`${path}/report`, signal), signal)
        : [await unfinishedJob(study, path, signal)]),
    ],
  };
}

/** @type {(study: Api<"StudyOut">, kind: string, text: string) => HTMLElement | false} */
function start({ id, system_id, kind: its, datasets: [used] }, kind, text) {
  const query = new URLSearchParams({ kind });
  if (its === "rule") query.set("rule", String(id));
  if (used) for (const name of /** @type {const} */ (["dataset", "version"])) query.set(name, String(used[name]));
  return may("engineer") && h("a", { class: "button", href: `/systems/${system_id}/study?${query}` }, text);
}

/** @param {Api<"StudyOut">} study */
function downloads(study) {
  const path = `${API}/studies/${study.id}`;
  return menu(
    "Download",
    study.kind === "rule" && download("Rule", `${path}/rule`, `rule-${study.id}.json`),
    study.kind === "stress" && download("Synthetic inflows", `${path}/inflows.csv`, ""),
    download("JSON", `${path}/result`, `study-${study.id}.json`),
  );
}

/**
 * @param {string} path
 * @param {Api<"StudyReport">} report
 * @param {AbortSignal} signal
 */
function reportCards(path, { headline, sentences, warnings, labels, tables, sections }, signal) {
  /** @param {string} plan */
  const planAddress = (plan) => `${path}?plan=${encodeURIComponent(plan)}`;
  const [first, ...rest] = tables.map(({ title, columns, rows, note, plans }) => {
    const cells = rows.map(([name = "", ...figures], index) => {
      const plan = plans[index];
      return [plan ? h("a", { href: planAddress(plan) }, name) : own(name), ...figures];
    });
    return [
      h("h3", {}, own(title)),
      table(title, columns, cells, (column) => column > 0),
      h("p", { class: "muted small" }, note),
    ];
  });
  return [
    h(
      "section",
      { class: "card stack", id: "summary" },
      h("h2", { class: "headline" }, prose(headline)),
      h("p", {}, prose(sentences.join(" "))),
      warnings.map((warning) => notice("caution", prose(warning))),
      first,
      sourceNotes(labels),
    ),
    h(
      "div",
      { class: "columns" },
      rest.map((parts) => h("section", { class: "card stack" }, parts)),
    ),
    chartSections(sections, signal, { onpick: (plan) => navigate(planAddress(plan)) }),
  ];
}
