import { fill, h } from "../dom.js";
import { count, monthLabel } from "../format.js";
import { select } from "../parts/forms.js";
import { acceptPaste, livePlot, numberCell, pasteBox } from "./cells.js";
import { idsOf } from "./document.js";
import { labelOf, MONTH_NAMES } from "./draft.js";
import { isDated, isSeries, setValue, spanOf, upTo, valueIn } from "./series.js";

/** @typedef {import("./series.js").Series} Series */
/** @typedef {import("./inspector.js").Place} Place */

/** @type {[string, string][]} */
const FORMS = [
  ["one", "Always the same"],
  ["year", "A year that repeats"],
  ["dated", "Month by month"],
];

/** @param {unknown} value */
const formOf = (value) => (isDated(value) ? "dated" : isSeries(value) ? "year" : "one");

/**
 * A limit or a table: one number, a repeating year, or a value for each month.
 * @param {Place} place
 */
export function seriesControl(place) {
  const { draft, item, field, title, set, signal } = place;
  const names = MONTH_NAMES[draft.state.calendar];
  const value = () => item.values[field.name] ?? null;
  const [body, plot] = [h("div", { class: "stack tight" }), livePlot(signal)];
  const menu = select(FORMS, formOf(value()), { "aria-label": `${field.label}: how it varies`, onchange: reform });
  const single = h("div");
  const element = h("div", { class: "stack tight" }, h("div", { class: "pair" }, single, menu), body);
  const outcome = acceptPaste(
    element,
    "/drafts/series",
    () => pasteRequest(place),
    (answer, target) => {
      const month = target instanceof HTMLElement ? target.dataset.month : undefined;
      const words = takePaste(place, answer, month === undefined ? undefined : Number(month));
      show();
      return words;
    },
  );
  element.append(plot.element, outcome);
  let year = Math.floor(draft.state.first / 12);

  function reform() {
    const { first, months } = draft.state;
    const dated = { first, values: upTo(months).map((step) => valueIn(value(), first + step)) };
    const repeating = {
      first: null,
      values: upTo(12).map((month) => mean(dated.values.filter((_, step) => (first + step) % 12 === month))),
    };
    draft.edit(() =>
      Object.assign(item.values, { [field.name]: { one: mean(dated.values), year: repeating, dated }[menu.value] }),
    );
    show();
  }

  function show() {
    menu.value = formOf(value());
    const attributes = { "aria-label": title, placeholder: field.none };
    fill(single, isDated(value()) ? yearMenu() : !isSeries(value()) && numberCell(value(), set, attributes));
    fill(
      body,
      isSeries(value()) && monthCells(value()),
      (isSeries(value()) || field.kind === "table") && pasteBox(field.label),
    );
    replot();
  }

  function yearMenu() {
    const { first, months } = draft.state;
    const [from, to] = [Math.floor(first / 12), Math.floor((first + months - 1) / 12)];
    year = Math.min(Math.max(year, from), to);
    /** @param {Event & { target: HTMLSelectElement }} event */
    const onchange = ({ target }) => {
      year = Number(target.value);
      body.firstElementChild?.replaceWith(monthCells(value()));
    };
    return select(
      upTo(to - from + 1).map((step) => [from + step, `Year ${from + step}`]),
      year,
      { "aria-label": `${field.label}: year shown`, onchange },
    );
  }

  /** @param {Series} series */
  function monthCells(series) {
    const { first, months } = draft.state;
    const cells = names.map((name, at) => {
      const month = series.first === null ? at : 12 * year + at;
      /** @param {import("./series.js").Cell} cell */
      const change = (cell) => {
        draft.edit(() => setValue(series, month, cell), `${item.key} ${field.name} ${month}`);
        replot();
      };
      const disabled = series.first !== null && (month < first || month >= first + months);
      const attributes = { "aria-label": `${field.label} in ${name}`, "data-month": month, disabled };
      return h("label", {}, name.slice(0, 3), numberCell(valueIn(series, month), change, attributes));
    });
    return h("div", { class: "month-cells" }, cells);
  }

  function replot() {
    const [series, { first, months }] = [value(), draft.state];
    if (!isSeries(series)) return plot.show(null);
    const shown = series.first === null ? upTo(12) : upTo(months).map((step) => first + step);
    const x = shown.map((month) =>
      series.first === null ? (names[month] ?? "").slice(0, 3) : `${monthLabel(month)}-15`,
    );
    const across = series.first === null ? { type: "category" } : { type: "date", tickformat: "%Y-%m", nticks: 5 };
    return plot.show({
      x,
      y: shown.map((month) => valueIn(series, month)),
      across,
      unit: field.unit ?? "",
      colour: place.colour(),
    });
  }

  show();
  return { element, replot };
}

/** @param {import("./series.js").Cell[]} cells */
function mean(cells) {
  const known = cells.filter((cell) => typeof cell === "number");
  return known.length ? Number((known.reduce((a, b) => a + b) / known.length).toPrecision(12)) : null;
}

/** @param {Place} place */
function pasteRequest({ draft, item, field }) {
  const { first, calendar, items } = draft.state;
  const ids = idsOf(draft.state);
  const others = items
    .filter(({ group }) => group === item.group)
    .map((each) => [ids.get(each.key), labelOf(each).slice(0, 200)]);
  const table = field.kind === "table" ? field.name : "inflow";
  return { table, element: ids.get(item.key), others: Object.fromEntries(others), start: monthLabel(first), calendar };
}

/**
 * @param {Place} place
 * @param {Api<"PastedSeries">} answer
 * @param {number | undefined} month of the cell that was pasted into
 */
function takePaste({ draft, item, field }, { series, assumed }, month) {
  const [{ state }, ids] = [draft, idsOf(draft.state)];
  const found = state.items.flatMap((each) => {
    const id = ids.get(each.key) ?? "";
    const read = each.group === item.group && Object.hasOwn(series, id) && series[id];
    return read ? [{ owner: each, read }] : [];
  });
  const [only] = found;
  const before = item.values[field.name];
  if (
    only &&
    found.length === 1 &&
    only.read.dating === "undated" &&
    month !== undefined &&
    fitsFrom(before, month, only.read.values.length)
  ) {
    draft.edit(() => {
      for (const [step, cell] of only.read.values.entries()) setValue(before, month + step, cell);
    });
    return `Pasted ${count(only.read.values.length, "value")}, from this cell on.`;
  }
  draft.edit(() => {
    for (const { owner, read } of found) {
      const repeats = read.dating === "repeating" || (read.dating === "undated" && read.values.length === 12);
      const first = repeats ? null : read.dating === "dated" ? read.first : state.first;
      owner.values[field.name] = { first, values: read.values, undated: !repeats && read.dating === "undated" };
    }
    const pasted = found.map(({ owner }) => owner.values[field.name]);
    // The first record sets the period.
    if (draft.datedSeries().every((each) => pasted.includes(each))) Object.assign(state, draft.commonSpan());
    const covers = /** @type {Api<"Provenance">["covers"]} */ (field.kind === "table" ? [field.name] : []);
    if (assumed) state.provenance.push({ status: "assumed", covers, note: assumed });
  });
  const taken = item.values[field.name];
  const owners = found.length > 1 ? `, for ${found.map(({ owner }) => labelOf(owner)).join(", ")}` : "";
  const unit = `The values stand in ${field.unit}.`;
  if (!isDated(taken)) return `Pasted a year that repeats, from ${MONTH_NAMES[state.calendar][0]}${owners}. ${unit}`;
  const span = spanOf(taken);
  const undated = taken.undated ? " They have no dates, so they begin in the system’s first month." : "";
  const period = `The system runs from ${monthLabel(state.first)} to ${monthLabel(state.first + state.months - 1)}.`;
  return `Pasted ${count(span.months, "month")} from ${monthLabel(span.first)}${owners}. ${unit}${undated} ${period}`;
}

/** @type {(series: unknown, month: number, length: number) => boolean} */
const fitsFrom = (series, month, length) =>
  isDated(series) || (isSeries(series) && (month > 0 ? length <= 12 : length < 12));
