import { fill, h } from "../dom.js";
import { failure } from "./notices.js";

let fieldsMade = 0;

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string | Node} help
 */
export function field(label, control, help = "") {
  control.id = `field-${++fieldsMade}`;
  if (help) control.setAttribute("aria-describedby", `${control.id}-help`);
  return h(
    "div",
    { class: "field" },
    h("label", { for: control.id }, label),
    control,
    help && h("p", { id: `${control.id}-help`, class: "muted small" }, help),
  );
}

/**
 * A form that shows its own error, and cannot be sent twice at once.
 * @param {string} action the words on its button
 * @param {() => Promise<unknown>} send
 * @param {import("../dom.js").Child[]} content
 */
export function form(action, send, ...content) {
  const button = h("button", { type: "submit", class: "primary" }, action);
  const outcome = h("div");
  /** @param {SubmitEvent} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    button.disabled = true;
    fill(outcome);
    await send().catch((error) => fill(outcome, failure(error)));
    button.disabled = false;
  };
  return h("form", { class: "stack", onsubmit }, ...content, outcome, h("div", { class: "row" }, button));
}
