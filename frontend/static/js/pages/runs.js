import { get, send } from "../api.js";
import { fill, h } from "../dom.js";
import { count, words } from "../format.js";
import { ask, button, field, select } from "../parts/forms.js";
import { heading } from "../parts/heading.js";
import { failure } from "../parts/notices.js";
import { runList, TONES } from "../parts/run-list.js";
import { pager, slice } from "../parts/table.js";
import { navigate, replaceAddress } from "../router.js";
import { runName } from "../run/order.js";
import { may } from "../user.js";

const MOST_COMPARED = 6;

/** @type {Page} */
export async function runsPage({ query, signal }) {
  /** @type {[Api<"Page_SystemOut_">, Api<"Items_Algorithm_">]} */
  const [systems, algorithms] = await Promise.all([get("/systems?limit=500", signal), get("/algorithms", signal)]);
  /** @type {(name: string, choices: [string | number, string][]) => HTMLSelectElement} */
  const menu = (name, choices) => select([["", "Any"], ...choices], query.get(name), { name });
  const filters = h(
    "form",
    { class: "fields", role: "search", onsubmit: (event) => event.preventDefault(), oninput: () => filter() },
    field(
      "Search",
      h("input", {
        type: "search",
        name: "search",
        dir: "auto",
        maxlength: 200,
        value: query.get("search"),
        placeholder: "Name, system or owner",
      }),
    ),
    field(
      "System",
      menu(
        "system_id",
        systems.items.map(({ id, name }) => [id, name]),
      ),
    ),
    field(
      "Status",
      menu(
        "status",
        Object.keys(TONES).map((status) => [status, words(status)]),
      ),
    ),
    field(
      "Method",
      menu(
        "algorithm",
        algorithms.items.map(({ name }) => [name, name]),
      ),
    ),
  );
  const list = h("div", { class: "stack" });
  const choice = runChoice(query.getAll("chosen").map(Number), () => load(new URLSearchParams(location.search)));
  let replaced = new AbortController();

  const wanted = () =>
    new URLSearchParams([...new FormData(filters)].flatMap(([name, value]) => (value ? [[name, String(value)]] : [])));

  function filter() {
    replaceAddress(`/runs?${wanted()}`);
    load(wanted());
  }

  /** @param {URLSearchParams} address */
  async function load(address) {
    replaced.abort();
    replaced = new AbortController();
    const [until, path] = [AbortSignal.any([signal, replaced.signal]), `/runs?${slice(address)}&${wanted()}`];
    try {
      /** @type {Api<"Page_RunOut_">} */
      const page = await get(path, until);
      const none = wanted().size
        ? h("p", {}, "No run matches. Change the search, or ", h("a", { href: "/runs" }, "show all runs"), ".")
        : h("p", {}, "There are no runs yet. ", h("a", { href: "/systems" }, "Pick a system"), " and press Run.");
      const runs = runList(page.items, path, until, { withSystem: true, tick: choice.tick });
      fill(list, page.total ? [choice.element, runs, pager(page)] : none);
    } catch (error) {
      if (!until.aborted) fill(list, failure(error));
    }
  }

  await load(query);
  return {
    title: "Runs",
    content: [heading("Runs", "Newest first."), h("div", { class: "card stack loose" }, filters, list)],
  };
}

/**
 * The runs that are ticked, and what can be done with them.
 * @param {number[]} first
 * @param {() => unknown} reload
 */
function runChoice(first, reload) {
  const chosen = new Set(first);
  const ids = () => [...chosen].sort((a, b) => a - b);
  const state = h("span", { class: "muted", role: "status" });
  const compare = button("Compare", () =>
    navigate(
      `/runs/compare?${ids()
        .map((id) => `run=${id}`)
        .join("&")}`,
    ),
  );
  const remove = button("Delete", () => {
    const warning = h(
      "p",
      {},
      `The results of ${chosen.size > 1 ? "runs" : "run"} ${ids().join(", ")} go too. This cannot be undone.`,
    );
    ask(`Delete ${count(chosen.size, "run")}?`, "Delete runs", () => deleteAll().finally(reload), warning);
  });

  async function deleteAll() {
    for (const id of ids()) {
      await send("DELETE", `/runs/${id}`);
      chosen.delete(id);
      update();
    }
  }

  function update() {
    compare.disabled = chosen.size < 2 || chosen.size > MOST_COMPARED;
    remove.disabled = chosen.size === 0;
    fill(
      state,
      chosen.size > 0 && `${chosen.size} ticked. `,
      compare.disabled && `Tick 2 to ${MOST_COMPARED} runs to compare them.`,
    );
  }

  /** @param {Api<"RunOut">} run */
  function tick(run) {
    const onchange = () => {
      if (!chosen.delete(run.id)) chosen.add(run.id);
      update();
    };
    return h("input", {
      type: "checkbox",
      checked: chosen.has(run.id),
      "aria-label": `Choose ${runName(run)}`,
      onchange,
    });
  }

  update();
  return { tick, element: h("div", { class: "row" }, compare, may("engineer") && remove, state) };
}
