import { h, own } from "../dom.js";
import { stepNoun } from "../timeline.js";
import { unitLabels } from "../units.js";
import { tick } from "./forms.js";
import { table } from "./table.js";

/**
 * Tables into which a rule is typed.
 * @param {Api<"Rule">} blank
 * @param {Api<"Case">} layout
 * @param {string[]} months
 */
export function ruleEditor(blank, layout, months) {
  const { storage, flow } = unitLabels(layout.units);
  /** @type {[keyof Api<"Guide">, string][]} */
  const guideCurves = [
    ["reserve", `Top of buffer zone (${storage})`],
    ["top", `Top of conservation (${storage})`],
    ["release", `Minimum release (${flow})`],
    ["share", "Share"],
  ];
  /** @type {(ids: string[], elements: { id: string, name?: string | null }[]) => string[]} */
  const named = (ids, elements) => ids.map((id) => elements.find((each) => each.id === id)?.name || id);
  const groups = blank.rationing.map((group) => {
    const title = `Rationing ${named(group.demands, layout.demands).join(", ")}`;
    const curves = curveTable(title, [`Hedging trigger (${storage})`, "Cut (%)"], months);
    const gradual = h("input", { type: "checkbox" });
    const watched = own(named(group.reservoirs, layout.reservoirs).join(" + "));
    const element = h(
      "div",
      { class: "stack" },
      h("h3", {}, own(title)),
      h(
        "p",
        { class: "muted small" },
        "By the storage of ",
        watched,
        ` at the start of each ${stepNoun(layout.step)}.`,
      ),
      curves.element,
      tick(gradual, "The cut grows gradually, to its whole at the minimum storage"),
    );
    return { group, title, curves, gradual, element };
  });
  const lakes = layout.reservoirs.map(({ id, name }) => {
    const curves = curveTable(
      `Operating ${name || id}`,
      guideCurves.map(([, title]) => title),
      months,
    );
    const help =
      "In the buffer zone it releases only for minimum flows. It releases whatever is above the top of conservation. Shares divide the load between reservoirs side by side.";
    const element = h(
      "details",
      {},
      h("summary", {}, "Operating ", own(name || id)),
      h("p", { class: "muted small" }, help),
      curves.element,
    );
    return { id, curves, element };
  });

  /** Null if nothing is typed. */
  function rule() {
    const rationing = groups.flatMap(({ group, title, curves, gradual }) => {
      const [trigger, cut] = curves.values();
      if (!trigger && !cut) return [];
      if (!trigger || !cut) throw new Error(`${title}: give both the trigger and the cut.`);
      return [{ ...group, trigger, cut: cut.map((percent) => percent / 100), gradual: gradual.checked }];
    });
    const guides = lakes
      .map(({ id, curves }) => ({ id, typed: curves.values() }))
      .filter(({ typed }) => typed.some(Boolean))
      .map(({ id, typed }) => [id, Object.fromEntries(guideCurves.map(([name], index) => [name, typed[index]]))]);
    return rationing.length + guides.length ? { rationing, reservoirs: Object.fromEntries(guides) } : null;
  }

  const hint = h("p", { class: "muted small" }, "An empty month takes the value of the month before it.");
  const element = h(
    "div",
    { class: "stack" },
    hint,
    h(
      "div",
      { class: "columns" },
      groups.map((each) => each.element),
    ),
    lakes.map((each) => each.element),
  );
  return { element, rule };
}

/**
 * @param {string} title
 * @param {string[]} curves
 * @param {string[]} months
 */
function curveTable(title, curves, months) {
  const columns = curves.map((curve) =>
    months.map((month) =>
      h("input", {
        type: "number",
        min: 0,
        max: curve.endsWith("(%)") && 100,
        step: "any",
        "aria-label": `${title}, ${month}: ${curve}`,
      }),
    ),
  );
  const rows = months.map((month, index) => [month, ...columns.map((inputs) => inputs[index])]);
  const values = () =>
    columns.map((inputs) => {
      let last = inputs.findLast((input) => input.value)?.valueAsNumber;
      if (last === undefined) return null;
      return inputs.map((input) => {
        last = input.value ? input.valueAsNumber : last;
        return last ?? 0;
      });
    });
  return { element: h("div", { class: "curves" }, table(title, ["Month", ...curves], rows)), values };
}
