import { h, svg } from "../dom.js";
import { NOUNS } from "../editor/fields.js";
import { number } from "../format.js";

/** @typedef {Api<"Schematic">} Drawing */
/** @typedef {Api<"Symbol">} Shown */

// Below this share of its size, a drawing scrolls, since its names could not be read.
const LEAST_SCALE = 0.8;
const LARGEST_SCALE = 1.15;
// A wider one gets the whole width of the page.
const WIDEST_BESIDE = 700;

/**
 * @param {Drawing} drawing
 * @param {{ month?: number, onpick?: (symbol: Shown) => void, chosen?: (symbol: Shown) => boolean, faulty?: (symbol: Shown) => boolean }} options
 */
export function schematic(drawing, { month, onpick, chosen, faulty } = {}) {
  const { width, height } = drawing;
  return svg(
    "svg",
    {
      class: width > WIDEST_BESIDE ? "schematic wide" : "schematic",
      viewBox: `0 0 ${width} ${height}`,
      width: LARGEST_SCALE * width,
      style: `min-width: ${LEAST_SCALE * width}px`,
    },
    links(drawing, month),
    drawing.marks.map(({ x, y, outline, name }) =>
      svg("path", { class: "mark", transform: `translate(${x} ${y})`, d: outline }, svg("title", {}, name)),
    ),
    drawing.symbols.map((each) => {
      const group = symbol(each, month);
      group.classList.toggle("faulty", Boolean(faulty?.(each)));
      if (onpick) pickable(group, each, Boolean(chosen?.(each)), onpick);
      return group;
    }),
  );
}

/**
 * What holds a schematic, and keeps its place when that is drawn again.
 * @param {SVGElement} [picture]
 */
export function schematicFrame(picture) {
  return h("div", { class: "frame", tabindex: 0, role: "group", "aria-label": "Schematic of the network" }, picture);
}

/** @param {Drawing} drawing */
export function schematicKey({ key }) {
  const entries = key.map(({ outline, name }) =>
    h("span", {}, svg("svg", { viewBox: "-18 -18 36 36", "aria-hidden": "true" }, svg("path", { d: outline })), name),
  );
  return h("p", { class: "row key muted small" }, entries);
}

/** @param {number} volume */
const shown = (volume) => number(Math.round(1000 * volume) / 1000 || 0, 3);

/**
 * @param {Drawing} drawing
 * @param {number | undefined} month
 */
function links(drawing, month) {
  if (month === undefined)
    return drawing.links.map(({ kind, path }) => svg("path", { class: `link ${kind}`, d: path }));
  // One scale for all months, so that a dry one looks dry.
  const largest = drawing.links.reduce(
    (most, { values }) => values.reduce((/** @type {number} */ a, b) => Math.max(a, b ?? 0), most),
    1e-9,
  );
  return drawing.links.flatMap(({ kind, path, values, missed, label_at }) => {
    const [flow, short] = [values[month] ?? 0, missed.includes(month) ? "missed" : ""];
    const style = `stroke-width: ${1 + 13 * Math.sqrt(Math.max(flow, 0) / largest)}`;
    const text = { class: `value ${short}`, x: label_at?.[0], y: label_at?.[1], "text-anchor": "end" };
    return [
      svg("path", { class: `link ${kind} ${short}`, d: path, style }),
      label_at && svg("text", text, shown(flow), short && ", below minimum"),
    ];
  });
}

/**
 * @param {Shown} each
 * @param {number | undefined} month
 */
function symbol({ group, x, y, outline, colour, name, label, label_x, values, most }, month) {
  const [value, whole] = [values[month ?? -1], most[month ?? -1]];
  const share = value != null && whole ? Math.min(value / whole, 1) : 1;
  const short = group === "demands" && share < 0.999995;
  const amount =
    value != null && shown(value) + (whole != null && (short || group === "reservoirs") ? ` of ${shown(whole)}` : "");
  const text = { x: label_x, "text-anchor": label_x < 0 ? "end" : "start" };
  return svg(
    "g",
    { class: `symbol ${group}`, transform: `translate(${x} ${y})`, color: colour },
    svg("title", {}, `${NOUNS[group]} ${name}`),
    share < 1 && svg("path", { class: "shape empty", d: outline }),
    svg("path", { class: "shape", d: outline, style: share < 1 && `clip-path: inset(${100 * (1 - share)}% 0 0 0)` }),
    svg("text", { ...text, y: amount ? -2 : 4 }, `\u2068${label}\u2069`),
    amount && svg("text", { ...text, y: 12, class: short ? "value missed" : "value" }, amount),
  );
}

/**
 * @param {SVGGElement} group
 * @param {Shown} each
 * @param {boolean} chosen
 * @param {(symbol: Shown) => void} onpick
 */
function pickable(group, each, chosen, onpick) {
  const reach = Math.abs(each.label_x) + 7 * each.label.length + 6;
  const half = each.group === "reservoirs" ? 21 : 14;
  const box = { x: each.label_x < 0 ? -reach : -half, y: -half, width: reach + half, height: 2 * half, rx: 6 };
  group.prepend(svg("rect", box));
  Object.assign(group, { role: "button", tabIndex: 0, ariaPressed: String(chosen) });
  group.ariaLabel = `${NOUNS[each.group]} ${each.name}`;
  group.addEventListener("click", () => onpick(each));
  group.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    onpick(each);
  });
}
