import { h, svg } from "../dom.js";
import { number } from "../format.js";

/** @typedef {Api<"Schematic">} Drawing */
/** @typedef {Api<"Symbol">} Shown */

// Below this share of its size, a drawing scrolls, since its names could not be read.
const LEAST_SCALE = 0.8;
const LARGEST_SCALE = 1.15;
// A wider one gets the whole width of the page.
const WIDEST_BESIDE = 700;
/** @type {Partial<Record<Shown["group"], Api<"Line">["kind"]>>} */
const LINE_KINDS = { inflows: "inflow", demands: "supply", links: "canal" };

/**
 * @param {Drawing} drawing
 * @param {{ step?: number, onpick?: (symbol: Shown) => void, chosen?: (symbol: Shown) => boolean, faulty?: (symbol: Shown) => boolean }} options
 */
export function schematic(drawing, { step, onpick, chosen, faulty } = {}) {
  const { width, height } = drawing;
  const flows = new Map(drawing.lines.map((line) => [`${line.kind} ${line.id}`, line]));
  return svg(
    "svg",
    {
      class: width > WIDEST_BESIDE ? "schematic wide" : "schematic",
      viewBox: `0 0 ${width} ${height}`,
      width: LARGEST_SCALE * width,
      style: `min-width: ${LEAST_SCALE * width}px`,
    },
    lines(drawing, step),
    drawing.heads.map(({ x, y, outline, name }) =>
      svg("path", { class: "head", transform: `translate(${x} ${y})`, d: outline }, svg("title", {}, name)),
    ),
    drawing.notes.map(({ x, y, text }) => svg("text", { class: "note", x, y }, text)),
    drawing.marks.map(({ x, y, outline, name }) =>
      svg("path", { class: "mark", transform: `translate(${x} ${y})`, d: outline }, svg("title", {}, name)),
    ),
    drawing.symbols.map((each) => {
      const group = symbol(each, flows.get(`${LINE_KINDS[each.group]} ${each.id}`), step);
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

/** @param {number} amount */
const shown = (amount) => number(Math.round(1000 * amount) / 1000 || 0, 3);

/** @type {WeakMap<Drawing, number>} */
const largestFlows = new WeakMap();

/**
 * One scale for all steps, so that a dry one looks dry.
 * @param {Drawing} drawing
 */
function largestFlow(drawing) {
  const largest =
    largestFlows.get(drawing) ??
    drawing.lines.reduce(
      (most, { values }) => values.reduce((/** @type {number} */ a, b) => Math.max(a, b ?? 0), most),
      1e-9,
    );
  largestFlows.set(drawing, largest);
  return largest;
}

/**
 * @param {Drawing} drawing
 * @param {number | undefined} step
 */
function lines(drawing, step) {
  if (step === undefined) return drawing.lines.map(({ kind, path }) => svg("path", { class: `link ${kind}`, d: path }));
  return drawing.lines.flatMap((line) => {
    const [{ kind, path, values, label_at }, broken] = [line, breach(line, step)];
    const [flow, tone] = [values[step] ?? 0, broken && "missed"];
    const style = `stroke-width: ${1 + 13 * Math.sqrt(Math.max(flow, 0) / largestFlow(drawing))}`;
    const text = { class: `value ${tone}`, x: label_at?.[0], y: label_at?.[1], "text-anchor": "end" };
    return [
      svg("path", { class: `link ${kind} ${tone}`, d: path, style }),
      label_at && svg("text", text, shown(flow), broken),
    ];
  });
}

/** @type {(line: Api<"Line">, step: number) => string} */
const breach = ({ missed, exceeded }, step) =>
  missed.includes(step) ? ", below minimum" : exceeded.includes(step) ? ", above limit" : "";

/**
 * @param {Shown} each
 * @param {Api<"Line"> | undefined} line whose flow it shows
 * @param {number | undefined} step
 */
function symbol({ group, x, y, outline, colour, name, noun, note, label, label_x, on_line, values, most }, line, step) {
  const [value, whole] = step === undefined ? [] : [(line?.values ?? values)[step], most[step] ?? most[0]];
  const share = value != null && whole && group !== "links" ? Math.min(value / whole, 1) : 1;
  const short = group === "demands" && share < 0.999995;
  const broken = line && step !== undefined ? breach(line, step) : "";
  const limit = whole != null && (short || group !== "demands") ? ` of ${shown(whole)}` : "";
  // There is room for one line under the name.
  const below = value == null ? note : shown(value) + (broken || limit);
  const text = { x: label_x, "text-anchor": label_x < 0 ? "end" : "start" };
  const [nameY, belowY] = on_line ? [-6, 15] : [below ? -2 : 4, 12];
  return svg(
    "g",
    { class: `symbol ${group}`, transform: `translate(${x} ${y})`, color: colour },
    svg("title", {}, `${noun} ${name}`, note && `: ${note}`),
    share < 1 && svg("path", { class: "shape empty", d: outline }),
    svg("path", { class: "shape", d: outline, style: share < 1 && `clip-path: inset(${100 * (1 - share)}% 0 0 0)` }),
    svg("text", { ...text, y: nameY }, `\u2068${label}\u2069`),
    below && svg("text", { ...text, y: belowY, class: short || broken ? "value missed" : "value" }, below),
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
  group.ariaLabel = `${each.noun} ${each.name}`;
  group.addEventListener("click", () => onpick(each));
  group.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    onpick(each);
  });
}
