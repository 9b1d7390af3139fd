import { h, own } from "../dom.js";
import { tick } from "./forms.js";
import { notTaken } from "./refusals.js";

/**
 * Boxes for the systems, and for the test problems by suite.
 * @param {Api<"SystemOut">[]} systems
 * @param {Api<"ProblemOut">[]} problems
 */
export function subjectChoice(systems, problems) {
  const systemBoxes = systems.map(({ id }) => h("input", { type: "checkbox", value: id }));
  const systemTicks = systemBoxes.map((box, index) => tick(box, ...systemWords(systems[index])));
  const suites = [...new Set(problems.map(({ suite }) => suite))].map((title) =>
    suiteChoice(
      title,
      problems.filter(({ suite }) => suite === title),
    ),
  );
  /** @param {HTMLInputElement[]} boxes */
  const ticked = (boxes) => boxes.filter((box) => box.checked).map((box) => box.value);
  const element = h(
    "div",
    { class: "columns" },
    h("fieldset", { class: "stack tight" }, h("legend", {}, "Systems"), systemTicks),
    h(
      "fieldset",
      { class: "stack tight" },
      h("legend", {}, "Test problems"),
      suites.map((suite) => suite.element),
    ),
  );
  const chosen = () => ({
    system_ids: ticked(systemBoxes).map(Number),
    problems: ticked(suites.flatMap((suite) => suite.boxes)),
  });
  return { element, chosen };
}

/** @param {Api<"SystemOut"> | undefined} system */
function systemWords(system) {
  if (!system || !notTaken(system, "direct")) return [own(system?.name ?? "")];
  return [own(system.name), " ", h("span", { class: "muted small" }, "(not in the papers’ formulation)")];
}

/**
 * @param {string} title
 * @param {Api<"ProblemOut">[]} problems
 */
function suiteChoice(title, problems) {
  const disabled = !problems.every((problem) => problem.available);
  const boxes = problems.map(({ name }) => h("input", { type: "checkbox", value: name, disabled }));
  const all = h("input", { type: "checkbox", disabled });
  const summary = h("summary");
  const element = h(
    "details",
    { onchange: update },
    summary,
    disabled && h("p", { class: "muted small" }, "These need optional data on the server: pip install optproblems"),
    h(
      "div",
      { class: "ticks" },
      tick(all, h("strong", {}, "All of these")),
      boxes.map((box, index) => tick(box, problems[index]?.title)),
    ),
  );

  /** @param {Event} [event] */
  function update(event) {
    for (const box of event?.target === all ? boxes : []) box.checked = all.checked;
    const ticked = boxes.filter((box) => box.checked).length;
    Object.assign(all, { checked: ticked === boxes.length, indeterminate: ticked > 0 && ticked < boxes.length });
    summary.textContent = `${title} (${ticked ? `${ticked} of ` : ""}${boxes.length})`;
  }

  update();
  return { element, boxes };
}
