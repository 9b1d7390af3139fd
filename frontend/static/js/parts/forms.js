import { fill, h, own } from "../dom.js";
import { failure } from "./notices.js";

let fieldsMade = 0;

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string | Node} help
 */
export function field(label, control, help = "") {
  if (control.matches("input:not([type], [pattern]), textarea")) control.dir = "auto";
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
  const submit = h("button", { type: "submit", class: "primary" }, action);
  const outcome = h("div");
  /** @param {SubmitEvent} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    submit.disabled = true;
    fill(outcome);
    await send().catch((error) => fill(outcome, failure(error)));
    submit.disabled = false;
  };
  const element = h("form", { class: "stack", onsubmit }, ...content, outcome, h("div", { class: "row" }, submit));
  // A browser cannot point at a faulty field that is folded away.
  element.addEventListener(
    "invalid",
    ({ target }) => target instanceof Element && target.closest("details")?.toggleAttribute("open", true),
    true,
  );
  return element;
}

/**
 * A form in a dialog, which closes once `send` has succeeded.
 * @param {import("../dom.js").Child} title
 * @param {string} action
 * @param {() => Promise<unknown>} send
 * @param {import("../dom.js").Child[]} content
 */
export function ask(title, action, send, ...content) {
  const dialog = h("dialog", { class: "card", "aria-label": action });
  dialog.addEventListener("close", () => dialog.remove());
  const body = form(action, () => send().then(() => dialog.close()), h("h2", {}, title), ...content);
  body.lastElementChild?.append(button("Cancel", () => dialog.close()));
  document.body.append(fill(dialog, body));
  dialog.showModal();
  return dialog;
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 */
export function button(text, onclick) {
  return h("button", { type: "button", onclick }, text);
}

/**
 * @param {[string | number, string][]} choices each a value and its words
 * @param {string | number | null | undefined} chosen
 * @param {Parameters<typeof h>[1]} attributes
 */
export function select(choices, chosen, attributes = {}) {
  const options = choices.map(([value, text]) => h("option", { value, selected: `${value}` === `${chosen}` }, text));
  return h("select", attributes, options);
}

/**
 * @param {HTMLInputElement} box
 * @param {import("../dom.js").Child[]} text
 */
export function tick(box, ...text) {
  return h("label", { class: "tick" }, box, h("span", {}, ...text));
}

/** @param {string | null | undefined} value */
export function monthInput(value) {
  return h("input", { value, required: true, pattern: "\\d{4}-(0[1-9]|1[0-2])", placeholder: "YYYY-MM" });
}

/**
 * For a month, or in a system with shorter steps for a day.
 * @param {import("../timeline.js").Timeline} timeline
 * @param {string} [value]
 */
export function dateInput(timeline, value) {
  if (timeline.monthly) return monthInput(value);
  const pattern = "\\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])";
  return h("input", { value, required: true, pattern, placeholder: "YYYY-MM-DD" });
}

/** @type {(value: number, min: number, max?: number) => HTMLInputElement} */
export const wholeInput = (value, min, max) => h("input", { type: "number", value, min, max, step: 1, required: true });

/** @param {"current-password" | "new-password"} autocomplete */
export function passwordInput(autocomplete) {
  return h("input", {
    type: "password",
    required: true,
    autocomplete,
    minlength: autocomplete === "new-password" && 8,
  });
}

/**
 * A button that asks before it deletes.
 * @param {string} noun
 * @param {string} name
 * @param {string} consequence
 * @param {() => Promise<unknown>} remove
 */
export function deleteButton(noun, name, consequence, remove) {
  const warning = h("p", {}, `${consequence} This cannot be undone.`);
  return button("Delete", () => ask(["Delete ", own(name), "?"], `Delete ${noun}`, remove, warning));
}
