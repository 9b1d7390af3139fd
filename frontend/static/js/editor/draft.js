import { monthNumber } from "../format.js";
import { monthOf, Timeline } from "../timeline.js";
import { FIELDS, GROUPS, NOUNS } from "./fields.js";
import { asRecord, fromCase, isDated, isSeries, spanOf } from "./series.js";

/** @typedef {import("./fields.js").Group} Group */
/**
 * @typedef {object} Item an element of the network
 * @property {number} key what other items point to
 * @property {Group} group
 * @property {string | null} id null until it is saved, when its name becomes its id
 * @property {Record<string, any>} values by field
 * @property {string[]} [plain] the tables in which its case gave it one number, and not a list
 * @property {object} [rest] what its case gave it beyond the fields
 */
/**
 * With steps shorter than a month, `first` and `months` are the months that they touch.
 * @typedef {import("./series.js").Period
 *   & Pick<Api<"Case">, "name" | "description" | "calendar" | "objective" | "provenance">
 *   & { units?: Api<"Units">, items: Item[], madeItems: number, lengthKeys?: string[], rest?: object,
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
  const { name, description, calendar, objective, provenance, units, ...others } = saved;
  const period = periodOf(saved);
  /** @type {{ group: Group, given: any }[]} */
  const elements = GROUPS.flatMap((group) => (saved[group] ?? []).map((given) => ({ group, given })));
  const keys = new Map([...saved.reservoirs, ...saved.junctions].map(({ id }, key) => [id, key]));
  const items = elements.map(({ group, given }, key) => {
    const values = FIELDS[group].map(({ name, kind, part }) => {
      const value = (part ? given[part]?.[name] : given[name]) ?? null;
      if (kind === "node") return [name, keys.get(value) ?? null];
      if (kind !== "limit" && kind !== "table") return [name, value];
      const mark = entry(saved.twelve_values, name, given.id);
      if (kind === "limit") return [name, fromCase(value, mark, period)];
      // A link may have the id of a reservoir, whose price it is then not.
      if (group === "links" && !given.pump) return [name, null];
      return [name, fromTable(name, entry(saved.tables, name, given.id), mark, period)];
    });
    const names = FIELDS[group].map(({ name }) => name);
    const plain = names.filter((name) => typeof entry(saved.tables, name, given.id) === "number");
    const rest = without(given, ["id", "plant", "pump", ...names]);
    return { key, group, id: given.id, values: Object.fromEntries(values), plain, rest };
  });
  const lengthKeys = ["months", "steps"].filter((key) => key in saved);
  const rest = without(others, [...GROUPS, ...lengthKeys, "format", "start", "step", "tables", "twelve_values"]);
  const general = { name, description, calendar, objective, provenance, units };
  return { ...general, ...period, lengthKeys, rest, items, madeItems: items.length };
}

/**
 * An id may be any word, also one that every object has.
 * @type {(tables: any, name: string, id: string) => any}
 */
const entry = (tables, name, id) => (Object.hasOwn(tables?.[name] ?? {}, id) ? tables[name][id] : undefined);

/** @type {(given: object, names: string[]) => object} */
const without = (given, names) => Object.fromEntries(Object.entries(given).filter(([name]) => !names.includes(name)));

/**
 * @param {Api<"Case">} saved
 * @returns {import("./series.js").Period}
 */
function periodOf(saved) {
  const [timeline, first, steps] = [new Timeline(saved), monthNumber(saved.start), saved.steps ?? saved.months ?? 0];
  const months = monthOf(timeline.firstDayOf(steps) - 1, saved.calendar) + 1 - first;
  return { first, months, shortSteps: timeline.monthly ? undefined : { start: saved.start, step: saved.step, steps } };
}

/**
 * @param {string} name of the table
 * @param {Parameters<typeof fromCase>[0] | undefined} given
 * @param {import("./series.js").Mark | undefined} mark
 * @param {import("./series.js").Period} period
 */
function fromTable(name, given, mark, period) {
  const value = fromCase(given ?? null, mark, period);
  if (mark || !isSeries(value) || isDated(value)) return value;
  if (new Set(value.values).size === 1) return value.values[0];
  // It may be one year's record, and then a longer period must not repeat it unasked.
  return name === "inflow" && value.unsure && !period.shortSteps ? asRecord(value, period.first) : value;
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
   * A node goes in below the node of `beside`, and anything else at it.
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
      reservoirs: { to: node?.values.to, min_storage: 0, initial_storage: "cyclic", spill: "when_full" },
      junctions: { to: node?.values.to },
      links: { from: at },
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
   * What was joined to a node moves to the next one down, or else up. The last node becomes a junction, if
   * anything is joined to it.
   * @param {Item} item
   * @returns {Item[]} the links that go with it, because both of their ends would be at one node
   */
  remove(item) {
    const below = item.values.to ?? null;
    const heir =
      below ??
      this.nodes.find((node) => node.values.to === item.key)?.key ??
      this.nodes.find((node) => node !== item)?.key;
    const loops = this.state.items.filter(
      ({ group, values: { from, to } }) =>
        group === "links" &&
        heir !== undefined &&
        [from, to].includes(item.key) &&
        [from, to].every((end) => end === item.key || end === heir),
    );
    this.edit(() => {
      if (isNode(item) && heir === undefined && this.state.items.length > 1) {
        item.group = "junctions";
        item.values = Object.fromEntries(FIELDS.junctions.map(({ name }) => [name, item.values[name]]));
        item.rest = {};
        return;
      }
      this.state.items = this.state.items.filter((each) => each !== item && !loops.includes(each));
      for (const each of this.state.items) {
        const { values } = each;
        if (values.from === item.key) values.from = heir;
        if (values.return_to === item.key) values.return_to = below;
        if (values.return_to === values.from) values.return_to = null;
        if (values.to === item.key) values.to = isNode(each) ? below : heir;
      }
    });
    return loops;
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
