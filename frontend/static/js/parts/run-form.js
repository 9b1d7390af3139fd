import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { navigate } from "../router.js";
import { may } from "../user.js";
import { field, form, select } from "./forms.js";
import { notTaken } from "./refusals.js";
import { FORMULATIONS, settingsEditor } from "./settings.js";

/**
 * @param {Api<"SystemOut">} system
 * @param {Api<"Algorithm">[]} algorithms the default first
 * @param {ReturnType<typeof import("./data-choice.js").dataChoice>} data
 */
export function runForm(system, algorithms, data) {
  if (!may("engineer"))
    return h("p", {}, "Your account can read systems and runs. To start one, ask an admin for the role of engineer.");
  const formKey = crypto.getRandomValues(new Uint32Array(3)).join("-");
  const formulations = FORMULATIONS.filter(([way]) => !notTaken(system, way));
  const method = select(
    algorithms.map(({ name, title }) => [name, title]),
    null,
    { onchange: explain },
  );
  const [description, budgetHint] = [h("span"), h("span")];
  const seed = h("input", { type: "number", min: 0, step: 1, value: 1, required: true });
  const budget = h("input", { type: "number", min: 1, step: 1, placeholder: "Automatic" });
  const name = h("input", { maxlength: 200, placeholder: "Optional" });
  const formulation = select(formulations, null, { onchange: explain });
  const editors = algorithms.map(settingsEditor);
  const [search, tuning] = [h("div", { class: "stack" }), h("details")];
  const searchFields = h(
    "div",
    { class: "fields" },
    field("Seed", seed, "The same seed gives the same plan."),
    field("Evaluations", budget, budgetHint),
  );
  const beyondDirect = notTaken(system, "direct");
  const formulationField = field(
    "Formulation",
    formulation,
    beyondDirect
      ? `The papers’ own is not offered. It does not take what this system has: ${beyondDirect}.`
      : "The papers’ own ends far further from the optimum. It is for repeating their experiments.",
  );

  function explain() {
    const [chosen, editor] = [algorithms[method.selectedIndex], editors[method.selectedIndex]];
    fill(description, chosen?.description);
    const inWindows = formulation.value === "windows";
    editor?.showDefaults([inWindows ? "window_default" : "default"]);
    budget.placeholder = inWindows ? "Automatic" : "300000";
    fill(budgetHint, inWindows && "If empty, it searches until it stops gaining. A number is spent in full.");
    if (document.activeElement === formulation) return;
    fill(tuning, h("summary", {}, "Settings"), h("div", { class: "stack" }, formulationField, editor?.element));
    fill(search, chosen?.searches && [searchFields, tuning]);
  }

  async function submit() {
    const settings = seed.isConnected && {
      seed: seed.valueAsNumber,
      evaluations: budget.value ? budget.valueAsNumber : null,
      formulation: formulation.value,
      settings: editors[method.selectedIndex]?.values(),
    };
    const order = { system_id: system.id, name: name.value, algorithm: method.value, ...settings, ...data.selection() };
    // If an answer is lost and Run is pressed again, the server gives the same run.
    const run = await post("/runs", order, { "Idempotency-Key": `${formKey} ${JSON.stringify(order)}` });
    await navigate(`/runs/${run.id}`);
  }

  explain();
  return form(
    "Run",
    submit,
    field("Method", method, description),
    data.element,
    search,
    field("Name of the run", name),
  );
}
