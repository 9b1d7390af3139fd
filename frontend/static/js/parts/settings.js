import { h } from "../dom.js";
import { words } from "../format.js";
import { field, select } from "./forms.js";

/** @type {[Api<"RunOut">["formulation"], string][]} */
export const FORMULATIONS = [
  ["windows", "One window of time after another"],
  ["direct", "All at once, as in the papers"],
];

/**
 * A field for each of an algorithm's settings. One that is left empty keeps its default.
 * @param {Api<"Algorithm">} algorithm
 */
export function settingsEditor({ settings }) {
  const controls = settings.map((setting) => ({ setting, control: controlFor(setting) }));
  const fields = controls.map(({ setting, control }) => field(words(setting.name), control, setting.description));

  /** @param {("default" | "window_default")[]} kinds those that apply */
  function showDefaults(kinds) {
    for (const { setting, control } of controls) {
      const text = `Default: ${[...new Set(kinds.map((kind) => shown(setting[kind])))].join(" or ")}`;
      if (control instanceof HTMLInputElement) control.placeholder = text;
      else control.options[0]?.replaceChildren(text);
    }
  }

  function values() {
    const changed = controls.filter(({ control }) => control.value);
    return Object.fromEntries(changed.map(({ setting, control }) => [setting.name, control.value]));
  }

  return { element: h("div", { class: "fields few" }, fields), showDefaults, values };
}

/** @param {boolean | number | string} value */
const shown = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : String(value).replaceAll("_", " "));

/** @param {Api<"Setting">} setting */
function controlFor({ type, choices, minimum, maximum }) {
  const offered = type === "boolean" ? [true, false] : choices;
  if (!offered) return h("input", { type: "number", min: minimum, max: maximum, step: type === "integer" ? 1 : "any" });
  /** @type {[string, string][]} */
  const worded = offered.map((value) => [String(value), shown(value)]);
  return select([["", ""], ...worded], "");
}
