import { monthLabel } from "../format.js";
import { isNode, labelOf } from "./draft.js";
import { FIELDS, GROUPS } from "./fields.js";
import { isSeries, toList } from "./series.js";

/** @typedef {import("./draft.js").Item} Item */
/** @typedef {import("./draft.js").State} State */

/**
 * By key. Inflows and demands may share an id with a node.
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
    has_min_flow: isSeries(values.min_flow) ? values.min_flow.values.some(Boolean) : Boolean(values.min_flow),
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
  const { name, description, months, calendar, provenance } = state;
  const objective = unfinished.size ? undefined : state.objective;
  const ids = idsOf(state);
  /** @type {any} */
  const made = {
    name,
    description,
    start: monthLabel(state.first),
    months,
    calendar,
    objective,
    provenance,
    tables: {},
  };
  for (const group of GROUPS) made[group] = [];
  for (const item of state.items) {
    const id = ids.get(item.key) ?? "";
    if (!unfinished.has(item.key)) made[item.group].push(elementOf(item, id));
    else if (isNode(item)) made.junctions.push({ id, to: ids.get(item.values.to) });
  }
  return made;

  /** @type {(item: Item, id: string) => object} */
  function elementOf({ group, values }, id) {
    /** @type {any} */
    const element = { id };
    for (const { name, kind, ofPlant } of FIELDS[group]) {
      const value = isSeries(values[name]) ? toList(values[name], state) : values[name];
      if (value == null || value === "" || value.length === 0) continue;
      if ((ofPlant && values.capacity_mw == null) || (name === "return_fraction" && values.return_to == null)) continue;
      if (kind === "table")
        made.tables[name] = { ...made.tables[name], [id]: Array.isArray(value) ? value : Array(12).fill(value) };
      else if (ofPlant) element.plant = { ...element.plant, [name]: value };
      else if (kind === "curve") element[name] = curvePoints(value).length ? curvePoints(value) : undefined;
      else element[name] = kind === "node" ? ids.get(value) : value;
    }
    return element;
  }
}

/** @param {import("./series.js").Cell[][] | null | undefined} rows */
export const curvePoints = (rows) => (rows ?? []).filter((row) => row.some((cell) => cell !== null));
