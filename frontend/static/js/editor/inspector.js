import { h } from "../dom.js";
import { select } from "../parts/forms.js";
import { numberCell } from "./cells.js";
import { curveControl } from "./curve-control.js";
import { isNode, labelOf } from "./draft.js";
import { FIELDS, unitOf } from "./fields.js";
import { seriesControl } from "./series-control.js";
import { tailwaterControl } from "./tailwater-control.js";

const DEPTH_SPAN = "In a time series it is the depth in one step, and in every other form the depth in a month.";

/**
 * One field of one item.
 * @typedef {object} Place
 * @property {import("./draft.js").Draft} draft
 * @property {import("./draft.js").Item} item
 * @property {import("./fields.js").Field} field
 * @property {string} unit
 * @property {string} title with the unit
 * @property {(value: unknown) => void} set
 * @property {() => string} colour the item's
 * @property {AbortSignal} signal
 */
/** @typedef {{ element: HTMLElement, replot?: () => unknown }} Control */

/**
 * @param {import("./draft.js").Draft} draft
 * @param {import("./draft.js").Item} item
 * @param {() => string} colour
 * @param {AbortSignal} signal
 */
export function itemFields(draft, item, colour, signal) {
  const shown = FIELDS[item.group].map((field) => {
    const unit = unitOf(field, draft.state);
    const isPerStep = field.quantity === "depth" && draft.state.shortSteps;
    const title = unit ? `${field.label} (${isPerStep ? unit.split(" ")[0] : unit})` : field.label;
    const help = isPerStep ? `${field.help} ${DEPTH_SPAN}` : field.help;
    /** @param {unknown} value */
    const set = (value) =>
      draft.edit(() => Object.assign(item.values, { [field.name]: value }), `${item.key} ${field.name}`);
    const { element, replot } = CONTROLS[field.kind]({ draft, item, field, unit, title, set, colour, signal });
    return { field, replot, row: fieldRow(field.name, title, element, help) };
  });
  const headings = [...new Set(shown.map(({ field }) => field.under))];
  return headings.flatMap((heading) => {
    const own = shown.filter(({ field }) => field.under === heading);
    /** @type {HTMLElement[]} */
    const rows = own.map(({ row }) => row);
    if (!heading) return rows;
    const ontoggle = () => own.map(({ replot }) => replot?.());
    return h("details", { class: "fold", ontoggle }, h("summary", {}, heading), h("div", { class: "stack" }, rows));
  });
}

/**
 * A control with its title, its help, and a place for its error.
 * @param {string} name
 * @param {string} title
 * @param {HTMLElement} control
 * @param {string} [help]
 */
export function fieldRow(name, title, control, help) {
  const [id, single] = [`edit-${name}`, control.matches("input, select, textarea")];
  const notes = h(
    "div",
    { id: `${id}-notes` },
    h("p", { class: "error small" }),
    help && h("p", { class: "muted small" }, help),
  );
  if (single) control.id = id;
  const row = h(
    "div",
    { class: "field", "data-field": name, role: !single && "group" },
    title && h(single ? "label" : "strong", { for: single && id }, title),
    control,
    notes,
  );
  (single ? control : row).setAttribute("aria-describedby", notes.id);
  if (title && !single) row.ariaLabel = title.replace(/ \(.*/, "");
  return row;
}

/** @type {Record<import("./fields.js").Field["kind"], (place: Place) => Control>} */
const CONTROLS = {
  name: ({ item, set }) => ({
    element: h("input", {
      value: item.values.name,
      placeholder: item.id,
      dir: "auto",
      maxlength: 200,
      oninput: ({ target }) => set(target.value),
    }),
  }),
  number: ({ item, field, set }) => ({
    element: numberCell(item.values[field.name], set, { placeholder: field.none }),
  }),
  choice: ({ item, field: { name, choices = [] }, set }) => ({
    element: select(
      choices.map(([value, text]) => [String(value), text]),
      item.values[name],
      { onchange: ({ target }) => set(choices[target.selectedIndex]?.[0]) },
    ),
  }),
  node: nodeMenu,
  first: firstStorage,
  limit: seriesControl,
  table: seriesControl,
  curve: curveControl,
  tailwater: tailwaterControl,
};

/** @param {Place} place */
function nodeMenu({ draft, item, field, set }) {
  // A river cannot go back up, so no loop is offered. Links may form loops.
  const source = isNode(item) ? item.key : field.name === "return_to" ? item.values.from : null;
  const chosen = item.values[field.name];
  const nodes = draft.nodes.filter((node) => source === null || node.key === chosen || !draft.passes(node, source));
  /** @type {[string | number, string][]} */
  const choices = nodes.map((node) => [node.key, labelOf(node)]);
  if (field.none) choices.unshift(["", field.none]);
  return {
    element: select(choices, chosen ?? "", {
      onchange: ({ target }) => set(target.value ? Number(target.value) : null),
    }),
  };
}

/** @param {Place} place */
function firstStorage({ item, title, set }) {
  const cyclic = item.values.initial_storage === "cyclic";
  const input = numberCell(cyclic ? null : item.values.initial_storage, set, { "aria-label": title, hidden: cyclic });
  /** @param {Event & { target: HTMLSelectElement }} event */
  function onchange({ target }) {
    input.hidden = target.value === "cyclic";
    if (input.hidden) set("cyclic");
    else input.dispatchEvent(new Event("input"));
  }
  const choices = /** @type {[string, string][]} */ ([
    ["cyclic", "Cyclic (same as final)"],
    ["given", "A given volume"],
  ]);
  const menu = select(choices, cyclic ? "cyclic" : "given", {
    "aria-label": "Initial storage: how it is set",
    onchange,
  });
  return { element: h("div", { class: "pair" }, input, menu) };
}
