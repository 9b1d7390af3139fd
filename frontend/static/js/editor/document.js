import { monthLabel } from "../format.js";
import { isNode, labelOf } from "./draft.js";
import { FIELDS, GROUPS, hasPart } from "./fields.js";
import { isKept, isSeries, toCase } from "./series.js";

/** @typedef {import("./draft.js").Item} Item */
/** @typedef {import("./draft.js").State} State */

/**
 * By key. Links, inflows and demands may share an id with a node.
 * @param {State} state
 */
export function idsOf({ items }) {
  const kindOf = (/** @type {Item} */ item) => (isNode(item) ? "nodes" : item.group);
  const taken = new Set(items.flatMap((item) => (item.id ? [`${kindOf(item)} ${item.id}`] : [])));
  /** @param {Item} item */
  function fresh(item) {
    const name = [...labelOf(item)].slice(0, 190).join("");
    let id = name;
    for (let number = 2; taken.has(`${kindOf(item)} ${id}`); number++) id = `${name} ${number}`;
    taken.add(`${kindOf(item)} ${id}`);
    return id;
  }
  return new Map(items.map((item) => [item.key, item.id ?? fresh(item)]));
}

/** @param {unknown} value */
const isEverSet = (value) =>
  (isSeries(value) ? value.values : isKept(value) ? Object.values(value.kept) : [value]).some(Boolean);

/**
 * What the server needs to draw it.
 * @param {State} state
 */
export function sketchOf(state) {
  const ids = idsOf(state);
  /** @param {Item} item */
  const sketched = ({ key, values }) => ({
    id: ids.get(key),
    name: values.name,
    to: ids.get(values.to),
    from: ids.get(values.from),
    return_to: ids.get(values.return_to),
    has_plant: Boolean(values.capacity_mw),
    has_min_flow: isEverSet(values.min_flow),
    has_max_flow: values.max_flow != null,
  });
  return Object.fromEntries(
    GROUPS.map((group) => [group, state.items.filter((item) => item.group === group).map(sketched)]),
  );
}

/**
 * The case file. So that the rest can be checked meanwhile, unfinished items can be left out: a node as a bare junction.
 * @param {State} state
 * @param {Set<number | null>} unfinished keys
 */
export function documentOf(state, unfinished = new Set()) {
  const { name, description, calendar, provenance, units, shortSteps, lengthKeys = ["months"] } = state;
  const objective = unfinished.size ? undefined : state.objective;
  const ids = idsOf(state);
  const months = {
    start: monthLabel(state.first),
    ...Object.fromEntries(lengthKeys.map((key) => [key, state.months])),
  };
  const general = { name, description, calendar, units, objective, provenance };
  /** @type {any} */
  const made = { ...state.rest, ...general, ...(shortSteps ?? months), tables: {}, twelve_values: {} };
  for (const group of GROUPS) made[group] = [];
  for (const item of state.items) {
    const id = ids.get(item.key) ?? "";
    if (!unfinished.has(item.key)) made[item.group].push(elementOf(item, id));
    else if (isNode(item)) made.junctions.push({ id, to: ids.get(item.values.to) });
  }
  return made;

  /** @type {(item: Item, id: string) => object} */
  function elementOf(item, id) {
    const { group, values, plain, rest } = item;
    /** @type {any} */
    const element = { id, ...rest };
    for (const { name, kind, part } of FIELDS[group]) {
      const { written: value, mark } = toCase(values[name], state);
      if (value == null || value.length === 0 || (part && !hasPart(item, part))) continue;
      if (name === "return_fraction" && values.return_to == null && value !== 0) continue;
      // A node and a link may share an id, and then a mark too.
      if (mark && made.twelve_values[name]?.[id] !== "dated")
        made.twelve_values[name] = { ...made.twelve_values[name], [id]: mark };
      // A table that is one number needs format 2, so only those that came as one are written so.
      const twelve = typeof value === "number" && !plain?.includes(name);
      if (kind === "table") made.tables[name] = { ...made.tables[name], [id]: twelve ? Array(12).fill(value) : value };
      else if (part) element[part] = { ...element[part], [name]: value };
      else if (kind === "curve") element[name] = curvePoints(value).length ? curvePoints(value) : undefined;
      else element[name] = kind === "node" ? ids.get(value) : value;
    }
    return element;
  }
}

/** @param {import("./series.js").Cell[][] | null | undefined} rows */
export const curvePoints = (rows) => (rows ?? []).filter((row) => row.some((cell) => cell !== null));
