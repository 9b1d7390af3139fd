import { post } from "../api.js";
import { fill, h, own } from "../dom.js";
import { words } from "../format.js";
import { button } from "../parts/forms.js";
import { isCaution } from "../parts/labels.js";
import { badge, failure, notice } from "../parts/notices.js";
import { schematic, schematicFrame, schematicKey } from "../parts/schematic.js";
import { idsOf, sketchOf } from "./document.js";
import { labelOf } from "./draft.js";
import { faultsOf } from "./faults.js";
import { FIELDS, GROUPS, NOUNS } from "./fields.js";
import { generalFields } from "./general.js";
import { itemFields } from "./inspector.js";

/** @typedef {import("./faults.js").Fault} Fault */

const PAUSE_MILLISECONDS = 200;

/** The schematic, the fields of what is chosen in it, and what is still to be fixed. */
export class Workbench {
  /** @type {number | null} null for the system as a whole */
  #chosen = null;
  /** @type {Fault[]} */
  #faults = [];
  /** @type {Api<"Schematic"> | undefined} */
  #drawing;
  /** @type {Map<string, number>} the keys of the items, as they were drawn */
  #keys = new Map();
  #sketched = "";
  #turn = 0;
  #pause = 0;
  #insists = false;
  #fieldsReplaced = new AbortController();

  /**
   * @param {import("./draft.js").Draft} draft
   * @param {AbortSignal} signal
   */
  constructor(draft, signal) {
    this.draft = draft;
    this.signal = signal;
    this.status = h("div", { class: "status", role: "status" });
    this.frame = schematicFrame();
    this.key = h("div");
    this.labels = h("div", { class: "row" });
    this.menu = h("select", {
      "aria-label": "Element to edit",
      onchange: ({ target }) => this.choose(target.value ? Number(target.value) : null),
    });
    this.fields = h("div", { class: "stack" });
    this.remover = button("Remove", () => this.#remove());
    this.adders = GROUPS.map((group) => button(`Add ${NOUNS[group].toLowerCase()}`, () => this.#add(group)));
    this.element = h(
      "div",
      { class: "columns major workbench" },
      h(
        "section",
        { class: "card stack", "aria-label": "Network" },
        h("div", { class: "row adders" }, this.adders),
        this.frame,
        this.key,
        this.labels,
      ),
      h(
        "section",
        { class: "card stack", "aria-label": "Fields" },
        h("div", { class: "chooser" }, this.menu, this.remover),
        this.fields,
      ),
    );
    draft.addEventListener("change", () => {
      this.#listItems();
      clearTimeout(this.#pause);
      this.#pause = setTimeout(() => this.check(), PAUSE_MILLISECONDS);
    });
  }

  /** @param {number | null} key */
  choose(key = this.#chosen) {
    const item = this.draft.find(key);
    this.#chosen = item?.key ?? null;
    this.#fieldsReplaced.abort();
    this.#fieldsReplaced = new AbortController();
    const until = AbortSignal.any([this.signal, this.#fieldsReplaced.signal]);
    const colour = () => this.#drawing?.symbols.find((symbol) => this.#keyOf(symbol) === key)?.colour ?? "#0072b2";
    fill(this.fields, item ? itemFields(this.draft, item, colour, until) : generalFields(this.draft));
    this.remover.hidden = !item;
    this.#listItems();
    this.#draw();
    this.#markFields();
  }

  /** Draws and checks the draft as it now is. */
  async check() {
    clearTimeout(this.#pause);
    const [turn, { state }] = [++this.#turn, this.draft];
    const [sketch, ids] = [sketchOf(state), idsOf(state)];
    const keys = new Map(state.items.map(({ key, group }) => [`${group} ${ids.get(key)}`, key]));
    const moved = JSON.stringify(sketch) !== this.#sketched;
    try {
      // A sketch that is refused has a fault, which the check names.
      const [faults, drawing] = await Promise.all([
        faultsOf(state),
        moved && post("/drafts/schematic", sketch).catch(() => null),
      ]);
      if (turn !== this.#turn) return faults;
      if (drawing) [this.#drawing, this.#keys, this.#sketched] = [drawing, keys, JSON.stringify(sketch)];
      this.#faults = faults;
      this.#draw();
      this.#markFields();
      this.#sayWhatIsNext();
      const madeUp = state.provenance.filter(isCaution);
      fill(
        this.labels,
        madeUp.map(({ status, covers, note }) =>
          badge("caution", words(`${status} ${covers.join(", ") || "data"}`), note),
        ),
      );
      return faults;
    } catch (error) {
      fill(this.status, failure(error));
      return null;
    }
  }

  /** Whether it can be saved. If not, this goes to the first fault. */
  async isSound() {
    const faults = await this.check();
    this.#insists = true;
    if (faults?.[0]) this.#goTo(faults[0]);
    return faults?.length === 0;
  }

  /** @param {Api<"Symbol">} symbol */
  #keyOf({ group, id }) {
    return this.#keys.get(`${group} ${id}`) ?? null;
  }

  /** @param {import("./fields.js").Group} group */
  #add(group) {
    this.choose(this.draft.add(group, this.draft.find(this.#chosen)).key);
    const name = this.fields.querySelector("input");
    name?.focus();
    name?.select();
  }

  #remove() {
    const item = this.draft.find(this.#chosen);
    const links = item ? this.draft.remove(item) : [];
    this.choose(null);
    const why = " is removed too, because both of its ends would be at one node.";
    this.fields.prepend(...links.map((link) => notice("caution", "The link ", own(labelOf(link)), why)));
    this.menu.focus();
  }

  #listItems() {
    const groups = GROUPS.flatMap((group) => {
      const options = this.draft.state.items
        .filter((item) => item.group === group)
        .map((item) => h("option", { value: item.key }, labelOf(item)));
      return options.length ? [h("optgroup", { label: `${NOUNS[group]}s` }, options)] : [];
    });
    fill(this.menu, h("option", { value: "" }, "The system as a whole"), groups).value = String(this.#chosen ?? "");
    for (const adder of this.adders.slice(2)) adder.disabled = this.draft.nodes.length === 0;
  }

  #draw() {
    if (!this.#drawing?.symbols.length) {
      const help =
        "Press “Add reservoir” to begin. Each new element joins the one that is chosen, and the drawing lays itself out.";
      fill(this.frame, h("p", { class: "blank muted" }, help));
      fill(this.key);
      return;
    }
    const symbols = () => [...this.frame.querySelectorAll(".symbol")];
    const focused = symbols().indexOf(document.activeElement ?? this.frame);
    const picture = schematic(this.#drawing, {
      chosen: (symbol) => this.#keyOf(symbol) === this.#chosen,
      faulty: (symbol) => this.#shownFaults().some(({ key }) => key === this.#keyOf(symbol)),
      onpick: (symbol) => {
        this.choose(this.#keyOf(symbol));
        this.menu.focus();
      },
    });
    fill(this.frame, picture);
    fill(this.key, schematicKey(this.#drawing));
    /** @type {SVGElement | undefined} */ (symbols()[focused])?.focus();
  }

  #shownFaults() {
    return this.#faults.filter(({ empty }) => this.#insists || !empty);
  }

  #markFields() {
    for (const row of this.fields.querySelectorAll("[data-field]")) {
      const name = row.getAttribute("data-field");
      const fault = this.#shownFaults().find(({ key, field }) => key === this.#chosen && field === name);
      row.querySelector(".error")?.replaceChildren(fault?.message ?? "");
      for (const control of row.querySelectorAll(":scope > :is(input, select), .pair input"))
        control.ariaInvalid = fault ? "true" : null;
      if (fault) row.closest("details")?.toggleAttribute("open", true);
    }
  }

  #sayWhatIsNext() {
    const [fault] = this.#faults;
    if (!fault) return fill(this.status, h("span", { class: "badge good" }, "Ready to save"));
    if (!fault.field) return fill(this.status, fault.message);
    const item = this.draft.find(fault.key);
    const label = (item && FIELDS[item.group].find(({ name }) => name === fault.field)?.label) ?? fault.field;
    const link = h(
      "button",
      { type: "button", class: "link", onclick: () => this.#goTo(fault) },
      own(item ? labelOf(item) : "System"),
      `: ${label.toLowerCase()}`,
    );
    const more = this.#faults.length > 1 && `, and ${this.#faults.length - 1} more`;
    return fill(this.status, fault.empty ? "Still to fill in: " : "To fix: ", link, more);
  }

  /** @param {Fault} fault */
  #goTo({ key, field }) {
    if (key === this.#chosen) this.#markFields();
    else this.choose(key);
    const row = this.fields.querySelector(`[data-field="${CSS.escape(field)}"]`);
    row?.closest("details")?.toggleAttribute("open", true);
    /** @type {HTMLElement | null | undefined} */ (
      row?.querySelector("input:not([hidden]), select, textarea")
    )?.focus();
    row?.scrollIntoView({ block: "center" });
  }
}
