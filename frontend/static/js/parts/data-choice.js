import { h, own } from "../dom.js";
import { monthLabel, monthNumber } from "../format.js";
import { dataPeriod, originBadge } from "./dataset-list.js";
import { field, monthInput, select, tick } from "./forms.js";

/**
 * The part of the run form that picks datasets and a period.
 * @param {Api<"SystemOut">} system
 * @param {Api<"Case">} layout
 * @param {Api<"DatasetOut">[]} datasets
 * @param {URLSearchParams} query may name a dataset and a version to start with
 */
export function dataChoice(system, layout, datasets, query) {
  const [from, to] = [monthInput(system.start), monthInput(system.end)];
  const choices = datasets.map((dataset) => {
    const checked = String(dataset.id) === query.get("dataset");
    const box = h("input", { type: "checkbox", checked, onchange: fitPeriod });
    const versions = dataset.versions.toReversed();
    const menu = select(
      versions.map((each) => [each.version, `Version ${each.version}: ${dataPeriod(each).toLowerCase()}`]),
      checked ? query.get("version") : null,
      { "aria-label": `Version of ${dataset.name}`, onchange: fitPeriod },
    );
    const label = tick(box, own(dataset.name), ` (${dataset.table}) `, originBadge(versions[0]));
    const element = h("div", { class: "row apart" }, label, menu);
    return { dataset, element, version: () => (box.checked ? versions[menu.selectedIndex] : undefined) };
  });
  const chosen = () =>
    choices.flatMap(({ dataset, version }) => [version() ?? []].flat().map((each) => ({ ...each, dataset })));

  /** To all the months that the chosen data and what is left of the system's own have in common. */
  function fitPeriod() {
    const used = chosen();
    const spans = used.flatMap(({ start, end }) => (start && end ? [{ start, end }] : []));
    const kept = Object.entries(layout.tables).flatMap(([table, series]) =>
      Object.entries(series)
        .filter(([id]) => !used.some(({ dataset, elements }) => dataset.table === table && elements.includes(id)))
        .map(([, values]) => values),
    );
    const limits = [...layout.reservoirs, ...layout.junctions]
      .flatMap(Object.entries)
      .filter(([name]) => /^(min|max)_/.test(name))
      .map(([, values]) => values);
    const dated = [...kept, ...limits].some((values) => Array.isArray(values) && values.length !== 12);
    if (dated || spans.length === 0) spans.push(system);
    from.value = monthLabel(Math.max(...spans.map(({ start }) => monthNumber(start))));
    to.value = monthLabel(Math.min(...spans.map(({ end }) => monthNumber(end))));
  }

  function selection() {
    const months = monthNumber(to.value) - monthNumber(from.value) + 1;
    if (months < 1) throw new Error("The last month is before the first. Choose a period that all the data covers.");
    const period = (from.value !== system.start || to.value !== system.end) && { start: from.value, months };
    return { datasets: chosen().map(({ dataset, version }) => ({ dataset: dataset.id, version })), ...period };
  }

  fitPeriod();
  const element = h(
    "div",
    { class: "stack" },
    choices.length > 0 &&
      h(
        "fieldset",
        { class: "stack" },
        h("legend", {}, "Use in place of the system’s own data"),
        choices.map((choice) => choice.element),
      ),
    h("div", { class: "fields" }, field("First month", from), field("Last month", to)),
  );
  return { element, selection };
}
