import { monthNumber } from "../format.js";
import { FIELDS, GROUPS, NOUNS } from "./fields.js";
import { fromList, isDated, spanOf } from "./series.js";

/** @typedef {import("./fields.js").Group} Group */
/**
 * @typedef {object} Item an element of the network
 * @property {number} key what other items link to
 * @property {Group} group
 * @property {string | null} id null until it is saved, when its name becomes its id
 * @property {Record<string, any>} values by field
 */
/**
 * @typedef {import("./series.js").Span & Pick<Api<"Case">, "name" | "description" | "calendar" | "objective" | "provenance">
 *   & { items: Item[], madeItems: number,
 *   unsoundPeriod?: { field: string, message: string, typed: [string, string] } }} State
 */

const MOST_UNDONE = 50;

export const MONTH_NAMES = {
  gregorian: "January February March April May June July August September October November December".split(" "),
  solar_hijri: "Farvardin Ordibehesht Khordad Tir Mordad Shahrivar Mehr Aban Azar Dey Bahman Esfand".split(" "),
};

/** @param {Item} item */
export const isNode = ({ group }) => group === "reservoirs" || group === "junctions";

/** @param {Item} item */
export const labelOf = (item) => item.values.name?.trim() || item.id || NOUNS[item.group];

/** @returns {State} */
export function emptyState() {
  const period = { first: 12 * 2001, months: 120, calendar: /** @type {const} */ ("gregorian") };
  return {
    name: "",
    description: "",
    ...period,
    objective: "squared_deficit",
    provenance: [],
    items: [],
    madeItems: 0,
  };
}

/**
 * @param {Api<"Case">} saved
 * @returns {State}
 */
export function stateOf(saved) {
  const { name, description, months, calendar, objective, provenance } = saved;
  const first = monthNumber(saved.start);
  /** @type {{ group: Group, given: any }[]} */
  const elements = GROUPS.flatMap((group) => saved[group].map((given) => ({ group, given })));
  const keys = new Map([...saved.reservoirs, ...saved.junctions].map(({ id }, key) => [id, key]));
  const items = elements.map(({ group, given }, key) => {
    const values = FIELDS[group].map(({ name, kind, ofPlant }) => {
      const value = (ofPlant ? given.plant?.[name] : given[name]) ?? null;
      if (kind === "node") return [name, keys.get(value) ?? null];
      if (kind !== "table") return [name, kind === "limit" ? fromList(value, first) : value];
      /** @type {number[] | undefined} */
      const series = /** @type {any} */ (saved.tables)[name][given.id];
      // A case file cannot tell one year's record from a year that repeats. A longer period must not repeat it unasked.
      if (name === "inflow" && months === 12 && series?.length === 12 && new Set(series).size > 1) {
        return [name, { first, values: series.map((_, step) => series[(first + step) % 12]) }];
      }
      return [name, series?.length === 12 && new Set(series).size === 1 ? series[0] : fromList(series, first)];
    });
    return { key, group, id: given.id, values: Object.fromEntries(values) };
  });
  return { name, description, first, months, calendar, objective, provenance, items, madeItems: items.length };
}

/** A system as it is being edited, which may be far from valid. It sends "change" after each edit. */
export class Draft extends EventTarget {
  /** @type {string[]} */
  #earlier = [];
  #lastEdit = "";

  /** @param {State} state */
  constructor(state) {
    super();
    this.state = state;
  }

  get nodes() {
    return this.state.items.filter(isNode);
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  /** @param {number | null | undefined} key */
  find(key) {
    return this.state.items.find((item) => item.key === key);
  }

  /**
   * @param {() => unknown} change
   * @param {string} [place] edits in a row at the same place are undone together
   */
  edit(change, place = "") {
    if (!place || place !== this.#lastEdit)
      this.#earlier = [...this.#earlier.slice(1 - MOST_UNDONE), JSON.stringify(this.state)];
    this.#lastEdit = place;
    change();
    this.dispatchEvent(new Event("change"));
  }

  undo() {
    this.state = JSON.parse(this.#earlier.pop() ?? JSON.stringify(this.state));
    this.#lastEdit = "";
    this.dispatchEvent(new Event("change"));
  }

  /**
   * A node goes in below the node of `beside`, and an inflow or a demand at it.
   * @param {Group} group
   * @param {Item | undefined} beside
   */
  add(group, beside) {
    const node = beside && !isNode(beside) ? this.find(beside.values.to ?? beside.values.from) : beside;
    const names = new Set(this.state.items.map(labelOf));
    let number = 1;
    while (names.has(`${NOUNS[group]} ${number}`)) number++;
    const at = (node ?? this.nodes.at(-1))?.key;
    const given = {
      reservoirs: { to: node?.values.to, min_storage: 0, initial_storage: "cyclic", spill: true },
      junctions: { to: node?.values.to },
      inflows: { to: at },
      demands: { from: at },
    }[group];
    /** @type {Item} */
    const item = {
      key: this.state.madeItems,
      group,
      id: null,
      values: { name: `${NOUNS[group]} ${number}`, ...given },
    };
    this.edit(() => {
      this.state.madeItems++;
      this.state.items.push(item);
      if (node && isNode(item)) node.values.to = item.key;
    });
    return item;
  }

  /**
   * What was linked to a node moves to the next one down, or else up. The last node becomes a junction, if
   * anything is linked to it.
   * @param {Item} item
   */
  remove(item) {
    const below = item.values.to ?? null;
    const heir =
      below ??
      this.nodes.find((node) => node.values.to === item.key)?.key ??
      this.nodes.find((node) => node !== item)?.key;
    this.edit(() => {
      if (isNode(item) && heir === undefined && this.state.items.length > 1) {
        item.group = "junctions";
        item.values = { name: item.values.name, min_flow: item.values.min_flow };
        return;
      }
      this.state.items = this.state.items.filter((each) => each !== item);
      for (const each of this.state.items) {
        const { values } = each;
        if (values.from === item.key) values.from = heir;
        if (values.return_to === item.key) values.return_to = below;
        if (values.return_to === values.from) values.return_to = null;
        if (values.to === item.key) values.to = isNode(each) ? below : heir;
      }
    });
  }

  /**
   * Whether the water of one node passes another. Each passes itself.
   * @param {Item} node
   * @param {number} key
   */
  passes(node, key) {
    const below = new Map(this.nodes.map((each) => [each.key, each.values.to]));
    let at = node.key;
    while (at != null && at !== key) at = below.get(at);
    return at === key;
  }

  datedSeries() {
    return this.state.items.flatMap(({ values }) => Object.values(values).filter(isDated));
  }

  /** The months that every dated series covers. */
  commonSpan() {
    const spans = this.datedSeries().map(spanOf);
    const first = Math.max(...spans.map((span) => span.first));
    const months = Math.min(...spans.map((span) => span.first + span.months)) - first;
    return spans.length > 0 && months > 0 ? { first, months } : null;
  }
}
