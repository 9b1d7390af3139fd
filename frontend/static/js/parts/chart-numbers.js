import { h } from "../dom.js";

/** @typedef {string | number | null | undefined} Cell */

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
  /** @type {{ name?: string, x?: Cell[], y: Cell[], z?: Cell[][], text?: Cell[], meta?: { column?: string, across?: string } }[]} */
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
  const series = traces.map(({ name = "", x, y, text, meta }) => ({
    name: unescaped(meta?.column ?? name),
    labels: Array.isArray(text) ? text.map((each) => unescaped(String(each))) : undefined,
    points: y.map((value, at) => {
      const place = x?.[at] ?? at + 1;
      return /** @type {const} */ ([layout.xaxis.type === "date" ? String(place).slice(0, 7) : place, value]);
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
