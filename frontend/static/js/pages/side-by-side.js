import { get } from "../api.js";
import { h, prose } from "../dom.js";
import { chartSections } from "../parts/charts.js";
import { heading } from "../parts/heading.js";
import { sourceNotes } from "../parts/labels.js";
import { notice } from "../parts/notices.js";
import { table } from "../parts/table.js";

/** @type {Page} */
export async function sideBySidePage({ query, signal }) {
  const [title, ids] = ["Runs side by side", query.getAll("run")];
  const choose = h(
    "a",
    { class: "button", href: `/runs?${new URLSearchParams(ids.map((id) => ["chosen", id]))}` },
    "Choose runs",
  );
  const top = heading(title, "The first run is the base.", choose);
  if (ids.length < 2) return { title, content: [top, notice("info", "Press “Choose runs”, and tick two or more.")] };
  /** @type {Api<"SideBySide">} */
  const { inputs, figures, sections, labels } = await get(`/runs/side-by-side?${query}`, signal);

  /** @type {(id: string, name: string, content: Api<"Table">) => HTMLElement} */
  const card = (id, name, { columns, rows, note }) => {
    const heads = columns.map((text, at) =>
      at ? h("a", { href: `/runs/${Number(ids[at - 1])}` }, prose(text)) : text,
    );
    return h(
      "section",
      { class: "card stack beside", id },
      h("h2", {}, name),
      rows.length > 0 &&
        table(
          name,
          heads,
          rows.map((row) => row.map(prose)),
        ),
      h("p", { class: "muted small" }, note),
      id === "figures" && sourceNotes(labels),
    );
  };
  return {
    title,
    content: [
      top,
      card("inputs", "What differed", inputs),
      card("figures", "Figures", figures),
      chartSections(sections, signal),
    ],
  };
}
