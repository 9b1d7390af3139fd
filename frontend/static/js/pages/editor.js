import { get } from "../api.js";
import { fill, h, own } from "../dom.js";
import { documentOf } from "../editor/document.js";
import { Draft, emptyState, stateOf } from "../editor/draft.js";
import { save } from "../editor/saving.js";
import { Workbench } from "../editor/workbench.js";
import { button } from "../parts/forms.js";
import { heading } from "../parts/heading.js";
import { failure, notice } from "../parts/notices.js";
import { navigate, show } from "../router.js";
import { may } from "../user.js";

/** @type {Page} */
export async function editorPage({ id, query, signal }) {
  if (!may("engineer")) throw new Error("To build or change a system, ask an admin for the role of engineer.");
  /** @type {Api<"SystemOut"> | null} */
  const system = id ? await get(`/systems/${id}`, signal) : null;
  if (system?.shipped)
    throw new Error("This system comes with Mirab, and stays as it is. Press “Edit a copy” on its page.");
  const place = `draft ${id} ${["copy", "run", "version"].map((name) => query.get(name))}`;
  /** @type {{ state: import("../editor/draft.js").State, base: number } | null} */
  const kept = JSON.parse(sessionStorage.getItem(place) ?? "null");
  const draft = new Draft(kept?.state ?? (await firstState(system, query, signal)));
  const edited = system && { id: system.id, base: kept?.base ?? system.version };
  const bench = new Workbench(draft, signal);
  const forget = keepUnsaved(draft, place, edited?.base, Boolean(kept), signal);

  const undo = button("Undo", () => {
    draft.undo();
    bench.choose();
    if (!draft.canUndo) bench.menu.focus();
  });
  const follow = () => undo.toggleAttribute("disabled", !draft.canUndo);
  draft.addEventListener("change", follow);
  follow();
  const saver = h("button", { type: "button", class: "primary", onclick: submit }, "Save");

  /** @param {string} address */
  function leave(address) {
    forget();
    return navigate(address);
  }

  async function submit() {
    saver.disabled = true;
    try {
      if (await bench.isSound()) await save(documentOf(draft.state), edited, (saved) => leave(`/systems/${saved.id}`));
    } catch (error) {
      fill(bench.status, failure(error));
    }
    saver.disabled = false;
  }

  const startAfresh = () => {
    forget();
    show();
  };
  const first = draft.state.items.find((item) => item.group === query.get("group") && item.id === query.get("element"));
  await bench.check();
  bench.choose(first?.key ?? null);
  return {
    title: system ? `Edit ${system.name}` : "New system",
    content: [
      system
        ? heading(
            ["Edit ", h("a", { href: `/systems/${id}` }, own(system.name))],
            "Saving makes a new version. Runs keep the version that they used.",
          )
        : heading("New system", "Add reservoirs, inflows and demands. Pick one in the drawing to edit it."),
      kept &&
        notice(
          "info",
          "These are your unsaved changes from earlier. ",
          h("button", { type: "button", class: "link", onclick: startAfresh }, "Discard them"),
        ),
      h("div", { class: "toolbar row apart" }, bench.status, h("div", { class: "row" }, undo, saver)),
      bench.element,
    ],
  };
}

/**
 * @param {Api<"SystemOut"> | null} system
 * @param {URLSearchParams} query
 * @param {AbortSignal} signal
 */
async function firstState(system, query, signal) {
  const [copy, run, version] = ["copy", "run", "version"].map((name) => Number(query.get(name)));
  if (system) return stateOf(await get(`/systems/${system.id}/case?version=${version || system.version}`, signal));
  if (!copy && !run) return emptyState();
  const state = stateOf(await get(copy ? `/systems/${copy}/case` : `/runs/${run}/case`, signal));
  return { ...state, name: `${state.name.slice(0, 180)} (${copy ? "copy" : `run ${run}`})` };
}

/**
 * Keeps the draft in this tab while the user looks at other pages, and warns before the tab is closed.
 * @param {Draft} draft
 * @param {string} place
 * @param {number | undefined} base
 * @param {boolean} unsaved
 * @param {AbortSignal} signal
 * @returns {() => void} forgets it
 */
function keepUnsaved(draft, place, base, unsaved, signal) {
  let atRisk = false;
  draft.addEventListener("change", () => {
    unsaved = true;
    try {
      sessionStorage.setItem(place, JSON.stringify({ state: draft.state, base }));
      atRisk = false;
    } catch {
      // It is larger than the browser will keep.
      sessionStorage.removeItem(place);
      atRisk = true;
    }
  });
  window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault(), { signal });
  /** @param {MouseEvent} event */
  const guard = (event) => {
    const leaves = event.target instanceof Element && event.target.closest("a");
    if (!leaves || !atRisk || confirm("Leave this page, and lose your unsaved changes?")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener("click", guard, { signal, capture: true });
  return () => {
    unsaved = atRisk = false;
    sessionStorage.removeItem(place);
  };
}
