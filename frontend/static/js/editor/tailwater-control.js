import { fill, h } from "../dom.js";
import { select } from "../parts/forms.js";
import { numberCell } from "./cells.js";
import { curveControl } from "./curve-control.js";

/** @type {[string, string][]} */
const FORMS = [
  ["one", "Constant"],
  ["curve", "Rises with the outflow"],
];

/**
 * One level, or a curve of levels against the outflow.
 * @param {import("./inspector.js").Place} place
 */
export function tailwaterControl(place) {
  const { item, field, title, set } = place;
  const value = () => item.values[field.name] ?? null;
  const [single, body] = [h("div"), h("div")];
  const menu = select(FORMS, Array.isArray(value()) ? "curve" : "one", {
    "aria-label": `${field.label}: how it varies`,
    onchange: reform,
  });
  /** @type {import("./inspector.js").Control | null} */
  let curve = null;
  /** The points that it last held, since the arrow keys pass through the other form. */
  let held = value();

  function reform() {
    const before = value();
    if (menu.value === "one") held = before;
    const points = Array.isArray(held) ? held : before === null ? null : [[0, before]];
    set(menu.value === "one" ? (before?.[0]?.[1] ?? null) : points);
    show();
  }

  function show() {
    const setPoints = (/** @type {any} */ points) => set(points.length ? points : null);
    curve = menu.value === "curve" ? curveControl({ ...place, set: setPoints }) : null;
    fill(single, !curve && numberCell(value(), set, { "aria-label": title }));
    fill(body, curve?.element);
  }

  show();
  const element = h("div", { class: "stack tight" }, h("div", { class: "pair" }, single, menu), body);
  return { element, replot: () => curve?.replot?.() };
}
