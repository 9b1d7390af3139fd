import { API, get, send } from "../api.js";
import { fill, h, own } from "../dom.js";
import { count, moment } from "../format.js";
import { datasetLinks } from "../parts/dataset-list.js";
import { ask, button, deleteButton, field } from "../parts/forms.js";
import { download, heading } from "../parts/heading.js";
import { menu } from "../parts/menu.js";
import { failure, notice } from "../parts/notices.js";
import { unfinishedJob } from "../parts/progress.js";
import { navigate, show } from "../router.js";
import { curlCard, runName } from "../run/order.js";
import { resultCards } from "../run/result.js";
import { askWhatIf } from "../run/what-if.js";
import { may, mayChange } from "../user.js";

/** @type {Page} */
export async function runPage({ id, signal }) {
  /** @type {[Api<"RunOut">, Api<"Items_Algorithm_">]} */
  const [run, algorithms] = await Promise.all([get(`/runs/${id}`, signal), get("/algorithms", signal)]);
  const algorithm = algorithms.items.find(({ name }) => name === run.algorithm);
  const facts = [
    run.name && `Run ${run.id}`,
    run.system_version > 1 && `version ${run.system_version} of the system`,
    algorithm?.title ?? run.algorithm,
    algorithm?.searches && run.formulation === "direct" && "the papers’ formulation",
    ...Object.entries(run.settings).map(([name, value]) => `${name.replaceAll("_", " ")} ${value}`),
    algorithm?.searches && `seed ${run.seed}`,
    algorithm?.searches && run.evaluations && `a budget of ${count(run.evaluations, "evaluation")}`,
    run.start && `from ${run.start}`,
    run.months ? count(run.months, "month") : run.steps && count(run.steps, "step"),
    run.owner,
    moment(run.created_at),
    `Mirab ${run.version}`,
  ];
  const [name, done, outcome] = [run.name || `run ${run.id}`, run.status === "succeeded", h("div")];
  const title = heading(
    [h("a", { href: `/systems/${run.system_id}` }, own(run.system_name)), ": ", own(name)],
    facts.filter(Boolean).join(" · "),
    ...actions(run, outcome),
  );
  const body = await (done ? resultCards(run.id, signal) : unfinishedJob(run, `/runs/${run.id}`, signal));
  return {
    title: `${run.system_name}: ${name}`,
    content: [title, outcome, origin(run), datasetLinks(run), body, curlCard(run)],
  };
}

/**
 * @param {Api<"RunOut">} run
 * @param {HTMLElement} outcome where a fault is shown
 */
function actions(run, outcome) {
  const [path, done] = [`/runs/${run.id}`, run.status === "succeeded"];
  const whatIf = () => askWhatIf(run).catch((error) => fill(outcome, failure(error)));
  const remove = () => send("DELETE", path).then(() => navigate("/runs"));
  /** @type {(text: string, part: string, ending: string) => HTMLElement} */
  const file = (text, part, ending) => download(text, `${API}${path}/${part}`, `run-${run.id}${ending}`);
  return [
    may("engineer") && h("button", { type: "button", class: "primary", onclick: whatIf }, "What if…"),
    done && file("Report", "report", "-report.html"),
    menu(
      "Download",
      done && [
        file("Workbook", "result.xlsx", ".xlsx"),
        file("CSV", "result.csv", ".csv"),
        file("JSON", "result", "-result.json"),
      ],
      file("Inputs, as a case file", "case", "-case.json"),
    ),
    menu(
      "More",
      done &&
        h(
          "a",
          { class: "button", href: `/runs?system_id=${run.system_id}&chosen=${run.id}` },
          "Compare with other runs",
        ),
      may("engineer") && [
        h("a", { class: "button", href: `/systems/${run.system_id}` }, "New run"),
        h("a", { class: "button", href: `/systems/new?run=${run.id}` }, "Make a system of its inputs"),
      ],
      mayChange(run.owner) && [
        button("Rename", () => rename(run)),
        deleteButton("run", runName(run), "Its result goes too.", remove),
      ],
    ),
  ];
}

/** @param {Api<"RunOut">} run */
function origin({ id, based_on, status }) {
  if (based_on === null) return null;
  const compare = h("a", { href: `/runs/compare?run=${based_on}&run=${id}` }, "Compare the two");
  const base = h("a", { href: `/runs/${based_on}` }, `run ${based_on}`);
  return notice("info", "This is a what-if of ", base, ". ", status === "succeeded" && compare);
}

/** @param {Api<"RunOut">} run */
function rename(run) {
  const name = h("input", { value: run.name, maxlength: 200, placeholder: `Run ${run.id}` });
  ask(
    "Rename this run",
    "Save name",
    () => send("PATCH", `/runs/${run.id}`, { name: name.value }).then(show),
    field("Name", name),
  );
}
