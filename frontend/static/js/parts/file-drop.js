import { fill, h, own } from "../dom.js";
import { button } from "./forms.js";

/**
 * Takes a file that is chosen, dropped anywhere on the page, or pasted as cells.
 * @param {(file: File) => void} use
 * @param {AbortSignal} signal
 */
export function fileDrop(use, signal) {
  const state = h("p", {}, "Drop a file here, or copy cells in a spreadsheet and paste them.");
  /** @type {HTMLInputElement} */
  const chooser = h("input", { type: "file", hidden: true, onchange: () => take(chooser.files?.[0]) });
  const cells = h("textarea", { rows: 1, "aria-label": "Paste cells", placeholder: "Paste cells here" });
  const zone = h(
    "div",
    { class: "drop stack" },
    state,
    h(
      "div",
      { class: "row" },
      chooser,
      button("Choose a file", () => chooser.click()),
      cells,
    ),
    h("p", { class: "muted small" }, "CSV or other text, xlsx, xls, ods, USGS RDB or MATLAB, just as it was saved."),
  );

  /** @param {File | undefined} file */
  async function take(file) {
    if (!file) return;
    // A copy, since a browser will not send a file that has changed on disk.
    const copy = await file.arrayBuffer().then(
      (bytes) => new File([bytes], file.name),
      () => null,
    );
    chooser.value = "";
    fill(state, h("strong", {}, own(file.name)), !copy && " cannot be opened. Choose a single file.");
    if (copy) use(copy);
  }

  /** @param {ClipboardEvent} event */
  function paste(event) {
    if (event.target instanceof HTMLInputElement || !event.clipboardData) return;
    event.preventDefault();
    // A spreadsheet also offers a picture of the cells.
    const text = event.clipboardData.getData("text/plain");
    take(text ? new File([text], "Pasted cells.txt") : event.clipboardData.files[0]);
  }

  /** @param {DragEvent} event */
  function drag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") take(event.dataTransfer.files[0]);
  }

  document.addEventListener("paste", paste, { signal });
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, drag, { signal });
  }
  return zone;
}
