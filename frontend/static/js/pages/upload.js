import { API, get, upload } from "../api.js";
import { fill, h, own } from "../dom.js";
import { words } from "../format.js";
import { chartSections } from "../parts/charts.js";
import { MONTHLY_DATA } from "../parts/dataset-list.js";
import { fileDrop } from "../parts/file-drop.js";
import { field, form, select } from "../parts/forms.js";
import { download, heading } from "../parts/heading.js";
import { failure, notice } from "../parts/notices.js";
import { excerpt, findingList, seriesTable } from "../parts/reading.js";
import { corrections, flag, gapChoice, mapping, question } from "../parts/reading-controls.js";
import { navigate } from "../router.js";
import { may } from "../user.js";

/** @type {(names: string[]) => [string, string][]} */
const worded = (names) => names.map((name) => [name, words(name)]);

/**
 * A new dataset, or with an id, a new version of one.
 * @type {Page}
 */
export async function uploadPage({ id, query, signal }) {
  if (!may("admin")) throw new Error("Only an admin can upload data.");
  /** @type {[Api<"Page_SystemOut_">, Api<"DatasetOut"> | null]} */
  const [systems, dataset] = await Promise.all([
    get("/systems?limit=500", signal),
    id ? get(`/datasets/${id}`, signal) : null,
  ]);
  const last = dataset?.versions.at(-1);
  const system = select(
    systems.items.map((each) => [each.id, each.name]),
    dataset?.system_id ?? query.get("system"),
    { onchange: retarget },
  );
  const table = select(worded(["inflow", "evaporation", "demand"]), dataset?.table, { onchange: retarget });
  const name = h("input", { required: true, maxlength: 200 });
  const status = select(worded(["measured", "published", "assumed", "synthetic"]), last?.status, {
    onchange: () => change({}),
  });
  const note = h("input", { maxlength: 2000, value: last?.note });
  const template = download("Data template", `${API}/systems/${system.value}/template`, "");
  const monthly = notice("caution", `${MONTHLY_DATA} To keep daily values, name the file in the system’s case file.`);
  const understood = h("section", { class: "card stack", id: "reading", hidden: true });
  const overruling = h("details");
  const charts = h("div");
  const facts = [
    !dataset && field("Name", name),
    field("Origin", status, "Assumed and synthetic data is labelled wherever it is shown."),
    field("Source", note, "Who made the data, and where it is from."),
  ];
  const saving = h(
    "section",
    { class: "card", hidden: true },
    form(dataset ? "Save as a new version" : "Save the dataset", save, h("div", { class: "fields" }, facts)),
  );

  /** @type {File | undefined} */
  let file;
  /** @type {import("../parts/reading-controls.js").Options} */
  let options = {};
  let latest = new AbortController();
  const fields = () => ({ file, options: JSON.stringify(options), status: status.value, note: note.value });
  const target = () => ({ system_id: system.value, table: table.value });

  /** @param {File} chosen */
  function take(chosen) {
    file = chosen;
    name.value = chosen.name.replace(/(?<=.)\.\w+$/, "").slice(0, 200);
    options = {};
    change({});
  }

  function retarget() {
    template.href = `${API}/systems/${system.value}/template`;
    warnOfStep();
    change({ series: {}, units: {}, sheet: null });
  }

  function warnOfStep() {
    monthly.hidden = (systems.items[system.selectedIndex]?.step ?? "month") === "month";
  }

  /** @type {import("../parts/reading-controls.js").Change} */
  async function change(changes) {
    options = { ...options, ...changes };
    if (!file) return;
    latest.abort();
    latest = new AbortController();
    const current = AbortSignal.any([latest.signal, signal]);
    // Nothing can be saved until it has been shown.
    Object.assign(understood, { hidden: false, ariaBusy: "true" });
    saving.inert = true;
    if (!understood.firstChild) fill(understood, h("p", {}, "Reading the file…"));
    try {
      display(
        await upload("/datasets/preview", { ...fields(), ...target(), dataset_id: dataset?.id }, current),
        current,
      );
    } catch (error) {
      if (current.aborted) return;
      fill(understood, failure(error));
      fill(charts);
      saving.hidden = true;
    }
    understood.ariaBusy = null;
    saving.inert = false;
  }

  /**
   * @param {Api<"Preview">} preview
   * @param {AbortSignal} current
   */
  function display(preview, current) {
    const { overview, fault, findings } = preview;
    const focused = document.activeElement?.getAttribute("name");
    const hasGaps = options.fill || findings.some(({ kind }) => kind === "gap");
    fill(
      understood,
      h("h2", {}, "What was understood"),
      fault && failure(fault),
      question(preview, options, change),
      mapping(preview, options, change),
      dataset && flag("replace", "Where the file differs from what is stored, use the file", options, change),
      overview && seriesTable(overview),
      findingList(findings),
      hasGaps && gapChoice(options, change),
      excerpt(preview.excerpt, !overview),
      fill(overruling, h("summary", {}, "Correct the dates or numbers"), corrections(options, change)),
    );
    fill(charts, overview && chartSections(overview.sections, current, { showAll: true }));
    saving.hidden = !overview;
    if (focused) document.getElementsByName(focused)[0]?.focus();
  }

  async function save() {
    const saved = await (dataset
      ? upload(`/datasets/${id}/versions`, fields())
      : upload("/datasets", { ...fields(), ...target(), name: name.value }));
    await navigate(`/datasets/${saved.id}`);
  }

  warnOfStep();
  const title = dataset ? ["Add months to ", own(dataset.name)] : "Upload data";
  const purpose = dataset
    ? "They go into a new version. Earlier versions and runs stay as they are."
    : "Nothing is stored until you save it.";
  return {
    title: dataset ? `Add months to ${dataset.name}` : "Upload data",
    content: [
      heading(title, purpose, template),
      h(
        "section",
        { class: "card stack" },
        !dataset && h("div", { class: "fields few" }, field("System", system), field("The file holds", table)),
        monthly,
        fileDrop(take, signal),
      ),
      understood,
      charts,
      saving,
    ],
  };
}
