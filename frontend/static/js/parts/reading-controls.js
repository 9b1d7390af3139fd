import { h, own } from "../dom.js";
import { button, field, monthInput, select, tick } from "./forms.js";

/** @typedef {Partial<Api<"DatasetOptions">>} Options */
/** @typedef {(changes: Options) => void} Change */

/** @type {[keyof Options, string, [string, string][]][]} */
const MENUS = [
  [
    "date_order",
    "Order of dates",
    [
      ["dmy", "Day first"],
      ["mdy", "Month first"],
      ["ymd", "Year first"],
    ],
  ],
  [
    "decimal",
    "Decimal mark",
    [
      ["point", "Point"],
      ["comma", "Comma"],
    ],
  ],
  [
    "calendar",
    "The file’s calendar",
    [
      ["gregorian", "Gregorian"],
      ["solar_hijri", "Solar Hijri"],
    ],
  ],
  [
    "year_label",
    "Water year’s name",
    [
      ["start", "By its start"],
      ["end", "By its end"],
    ],
  ],
];
/** @type {[string, string][]} */
const FILLS = [
  ["", "Leave them as gaps"],
  ["linear", "Fill with a straight line"],
  ["monthly_mean", "Fill with the month’s mean"],
  ["zero", "Fill with zero"],
];

/**
 * The reader's question, with a button for each answer.
 * @param {Api<"Preview">} preview
 * @param {Options} options
 * @param {Change} change
 */
export function question({ question: asked, columns, series }, options, change) {
  if (!asked) return null;
  const { option, text, choices } = asked;
  /** @param {string} value */
  function answer(value) {
    if (option !== "unit") return change({ [option]: value });
    const open = columns.filter(({ name, unit }) => !unit && Object.values(series).includes(name));
    return change({ units: { ...Object.fromEntries(open.map(({ name }) => [name, value])), ...options.units } });
  }
  const inMenus = option === "series" || option === "columns";
  const buttons = choices.map(({ value, label }) => {
    const words = option === "start" ? `${value}, ${label}` : label;
    return button(words, () => answer(value));
  });
  return h(
    "div",
    { class: "notice info stack question", role: "alert" },
    h("strong", {}, inMenus ? "Choose the column for each row below." : text),
    !inMenus &&
      h("div", { class: "row" }, buttons, option === "start" && ["or", startInput(options, change, "Another month")]),
  );
}

/**
 * The sheet, and a column and its unit for each element.
 * @param {Api<"Preview">} preview
 * @param {Options} options
 * @param {Change} change
 */
export function mapping(preview, options, change) {
  const series = { ...options.series, ...preview.series };
  /** @type {[string, string][]} */
  const columns = preview.columns.map(({ name, description }) => [
    name,
    description ? `${name}: ${description}` : name,
  ]);
  const rows = Object.entries(preview.elements).map(([id, name]) => {
    const column = preview.columns.find((each) => each.name === series[id]);
    const columnMenu = select([["", "Not in this file"], ...columns], column?.name, {
      name: `column ${id}`,
      "aria-label": `Column for ${name}`,
      onchange: () => change({ series: withEntry(series, id, columnMenu.value) }),
    });
    /** @type {[string, string][]} */
    const units = preview.units.map((unit) => [unit, unit]);
    const fromFile = column?.unit ? `${column.unit}, as the file says` : "Choose the unit";
    const unitMenu = select([["", fromFile], ...units], column && options.units?.[column.name], {
      name: `unit ${id}`,
      "aria-label": `Unit for ${name}`,
      onchange: () => change({ units: withEntry(options.units, column?.name ?? "", unitMenu.value) }),
    });
    return h("div", { class: "mapping" }, h("strong", {}, own(name)), columnMenu, column && unitMenu);
  });
  const sheet = select(
    preview.sheets.map((name) => [name, name]),
    preview.sheet,
    {
      name: "sheet",
      onchange: () => change({ sheet: sheet.value, series: {}, units: {} }),
    },
  );
  return h(
    "div",
    { class: "stack" },
    preview.sheet && preview.sheets.length > 1 && h("div", { class: "fields few" }, field("Sheet", sheet)),
    columns.length > 0 && rows,
  );
}

/**
 * @param {Options} options
 * @param {Change} change
 */
export function gapChoice(options, change) {
  const menu = optionMenu("fill", FILLS, options, change);
  return h("div", { class: "fields few" }, field("Gaps", menu, "Filled months stay marked."));
}

/**
 * Every other way to overrule the reader.
 * @param {Options} options
 * @param {Change} change
 */
export function corrections(options, change) {
  const menus = MENUS.map(([name, label, choices]) =>
    field(label, optionMenu(name, [["", "From the file"], ...choices], options, change)),
  );
  const year = h("input", { type: "number", name: "first_year", min: 1, max: 9999, value: options.first_year });
  year.addEventListener("change", () => year.reportValidity() && change({ first_year: year.valueAsNumber || null }));
  return h(
    "div",
    { class: "stack" },
    h(
      "div",
      { class: "fields" },
      menus,
      field("First month", startInput(options, change), "For values with no dates."),
      field("First year", year, "For years with two digits."),
    ),
    flag("mean_year", "Keep only the monthly means, as a year that repeats", options, change),
  );
}

/** @type {(name: "mean_year" | "replace", text: string, options: Options, change: Change) => HTMLElement} */
export function flag(name, text, options, change) {
  const box = h("input", { type: "checkbox", name, checked: options[name] });
  box.addEventListener("change", () => change({ [name]: box.checked }));
  return tick(box, text);
}

/** @type {(name: keyof Options, choices: [string, string][], options: Options, change: Change) => HTMLElement} */
function optionMenu(name, choices, options, change) {
  const menu = select(choices, String(options[name]), { name, onchange: () => change({ [name]: menu.value || null }) });
  return menu;
}

/** @type {(options: Options, change: Change, label?: string) => HTMLElement} */
function startInput(options, change, label) {
  const input = Object.assign(monthInput(options.start), { name: "start", required: false, ariaLabel: label ?? null });
  input.addEventListener("change", () => input.reportValidity() && change({ start: input.value || null }));
  return input;
}

/** @type {(entries: Record<string, string> | undefined, key: string, value: string) => Record<string, string>} */
function withEntry(entries, key, value) {
  return Object.fromEntries(Object.entries({ ...entries, [key]: value }).filter(([, kept]) => kept));
}
