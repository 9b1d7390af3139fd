import { h } from "../dom.js";

/** @typedef {string | number | null | undefined} Cell */
/**
 * @typedef {{ name?: string, x?: Cell[], x0?: string, dx?: number, xperiod?: string | number, y: Cell[], z?: Cell[][],
 *   text?: Cell[], hovertext?: string[], meta?: { column?: string, across?: string } }} Trace
 */

/**
 * Downloads what a chart shows, as CSV.
 * @param {Api<"Chart">} chart
 * @param {string} subject its section's title
 * @param {Api<"Label">[]} labels
 */
export function saveNumbers({ title, figure }, subject, labels) {
  const [header = [], ...rows] = rowsOf(figure);
  const caution = labels.map(({ text }) => text).join(". ");
  const lines = caution ? [[...header, "Inputs"], ...rows.map((row) => [...row, caution])] : [header, ...rows];
  // Without the mark, Excel does not take it for UTF-8.
  const text = `\ufeff${lines.map((line) => line.map(written).join(",")).join("\r\n")}\r\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  h("a", { href, download: `${subject} - ${title}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * A column for each series where they share their x values, and else a row for each point.
 * @param {any} figure
 * @returns {Cell[][]}
 */
function rowsOf({ data, layout }) {
  const [title, unit] = [layout.xaxis, layout.yaxis].map((axis) => axis.title?.text.replace(/ \(log( scale)?\)/, ""));
  /** @type {Trace[]} */
  const traces = data;
  const across = traces[0]?.meta?.across ?? title;
  const map = traces.find(({ z }) => z);
  if (map?.x && map.z) {
    const cells = map.z;
    return [
      [`${map.meta?.column}, by ${across} (down) and ${unit} (across)`, ...map.y],
      ...map.x.map((x, column) => [x, ...cells.map((row) => row[column])]),
    ];
  }
  const series = traces.map((trace) => ({
    name: unescaped(trace.meta?.column ?? trace.name ?? ""),
    labels: Array.isArray(trace.text) ? trace.text.map((each) => unescaped(String(each))) : undefined,
    points: trace.y.map((value, at) => {
      const place = layout.xaxis.type === "date" ? dateOf(trace, at) : (trace.x?.[at] ?? at + 1);
      return /** @type {const} */ ([place, value]);
    }),
  }));
  const columns = series.map(({ points }) => new Map(points));
  const places = [...new Set(columns.flatMap((column) => [...column.keys()]))];
  const shared = columns.every((column, at) => column.size === series[at]?.points.length);
  if (!shared || series.some(({ labels }) => labels) || !columns.some((column) => column.size === places.length)) {
    return [
      ["Series", across, unit],
      ...series.flatMap(({ name, labels, points }) => points.map((point, at) => [labels?.[at] ?? name, ...point])),
    ];
  }
  if (layout.xaxis.type === "date") places.sort();
  return [
    [across, ...series.map(({ name }) => `${name} (${unit})`)],
    ...places.map((place) => [place, ...columns.map((column) => column.get(place))]),
  ];
}

/**
 * A point's month, or with shorter steps its day.
 * @param {Trace} trace
 * @param {number} at
 */
function dateOf({ x, x0 = "", dx = 0, xperiod, hovertext }, at) {
  if (!x) return new Date(Date.parse(x0.slice(0, 10)) + at * dx).toISOString().slice(0, 10);
  return hovertext?.[at] ?? String(x[at]).slice(0, typeof xperiod === "number" ? 10 : 7);
}

/** @param {string} name as it was escaped for Plotly */
const unescaped = (name) => name.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

/**
 * Text never becomes a formula, whichever separator the spreadsheet expects.
 * @param {Cell} cell
 */
function written(cell) {
  if (typeof cell !== "string") return cell ?? "";
  const safe = cell.replace(/(^|[,;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g, "$1'");
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
