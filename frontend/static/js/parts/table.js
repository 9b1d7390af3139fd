import { h } from "../dom.js";

/**
 * Each row's first cell is its heading.
 * @param {string} name for those who cannot see the table
 * @param {import("../dom.js").Child[]} columns
 * @param {import("../dom.js").Child[][]} rows
 * @param {(column: number) => boolean} isNumeric
 */
export function table(name, columns, rows, isNumeric = () => false) {
  /** @param {number} column */
  const style = (column) => ({ class: isNumeric(column) && "numeric" });
  const head = columns.map((title, column) => h("th", { scope: "col", ...style(column) }, title));
  const body = rows.map(([first, ...rest]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, first),
      rest.map((cell, index) => h("td", style(index + 1), cell)),
    ),
  );
  const grid = h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body));
  return h("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": name }, grid);
}

/**
 * The part of a list's address that asks for the page in the browser's.
 * @param {URLSearchParams} query
 */
export function slice(query) {
  return `limit=50&offset=${Math.max(Math.trunc(Number(query.get("offset"))) || 0, 0)}`;
}

/** @param {{ total: number, limit: number, offset: number }} page */
export function pager({ total, limit, offset }) {
  if (total <= limit && !offset) return null;
  /** @type {(text: string, from: number) => HTMLElement} */
  const link = (text, from) => {
    const query = new URLSearchParams(location.search);
    query.set("offset", String(Math.max(from, 0)));
    return h("a", { class: "button", href: `${location.pathname}?${query}` }, text);
  };
  return h(
    "nav",
    { class: "row", "aria-label": "Pages" },
    offset > 0 && link("Previous", offset - limit),
    offset < total && h("span", { class: "muted" }, `${offset + 1} to ${Math.min(offset + limit, total)} of ${total}`),
    offset + limit < total && link("Next", offset + limit),
  );
}
