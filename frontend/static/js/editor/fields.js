import { unitLabels } from "../units.js";

/** @typedef {"reservoirs" | "junctions" | "links" | "inflows" | "demands"} Group */
/**
 * @typedef {object} Field
 * @property {string} name as in the case file
 * @property {string} label
 * @property {"name" | "node" | "number" | "first" | "choice" | "limit" | "table" | "curve" | "tailwater"} kind
 * @property {keyof ReturnType<typeof unitLabels>} [quantity] what it measures, in the system's unit for that
 * @property {string} [unit] where it is the same in every system
 * @property {string} [help]
 * @property {boolean} [required]
 * @property {string} [none] what it means to leave it empty
 * @property {[unknown, string][]} [choices] each a value and its words
 * @property {string} [under] the heading that it is folded under
 * @property {"plant" | "pump"} [part] the object of the element that holds it
 */

/** @type {Record<Group, string>} */
export const NOUNS = {
  reservoirs: "Reservoir",
  junctions: "Junction",
  links: "Link",
  inflows: "Inflow",
  demands: "Demand",
};
export const GROUPS = /** @type {Group[]} */ (Object.keys(NOUNS));

/** @type {Record<string, string>} what an objective cannot do without */
const NEEDS = {
  power_deficit: "This objective needs a plant. Give a reservoir one under “Hydropower”.",
  benefit: "This objective needs benefits. Give a reservoir some under “Benefit”.",
  squared_deviation: "This objective needs a demand that draws from a reservoir.",
  net_benefit:
    "This objective needs something to count. Give a demand a value, a link a cost, or a reservoir an energy price or a benefit.",
};

/** @type {(under: string, fields: Field[]) => Field[]} */
const folded = (under, fields) => fields.map((field) => ({ ...field, under }));

/** @type {Field} */
const NAME = { name: "name", label: "Name", kind: "name" };
/** @type {Field} */
const FLOWS_TO = { name: "to", label: "Flows to", kind: "node", none: "Out of the system" };
/** @type {Field} */
const MIN_FLOW = {
  name: "min_flow",
  label: "Minimum flow",
  kind: "limit",
  quantity: "flow",
  none: "None",
  help: "What has to stay in the river below. It comes before every demand.",
};
/** @type {Field} */
const PRICE = {
  name: "price",
  label: "Energy price",
  kind: "table",
  quantity: "price",
  none: "None",
  help: "Only the objective “Greatest net benefit” uses it.",
};
/** @type {Field[]} */
const ON_THE_WAY = [
  {
    name: "loss",
    label: "Loss",
    kind: "limit",
    quantity: "share",
    none: "None",
    help: "The share of the flow that never arrives. Write 5% as 0.05.",
  },
  { name: "lag_days", label: "Travel time", kind: "number", unit: "days", none: "None" },
  {
    name: "initial_flow",
    label: "Initial flow",
    kind: "number",
    quantity: "flow",
    none: "None",
    help: "The steady flow before the period begins. It keeps arriving during the travel time.",
  },
];
const REACH = folded("River reach below", [
  {
    name: "max_flow",
    label: "Flood limit",
    kind: "limit",
    quantity: "flow",
    none: "No limit",
    help: "The channel’s safe capacity. A plan exceeds it only when nothing else is possible.",
  },
  ...ON_THE_WAY,
]);

/** @type {Record<Group, Field[]>} */
export const FIELDS = {
  reservoirs: [
    NAME,
    FLOWS_TO,
    {
      name: "max_storage",
      label: "Maximum storage",
      kind: "limit",
      quantity: "storage",
      required: true,
      help: "The top of conservation. Let it vary through the year to keep space for floods.",
    },
    {
      name: "min_storage",
      label: "Minimum storage",
      kind: "limit",
      quantity: "storage",
      required: true,
      help: "The dead storage. Nothing is released below it.",
    },
    { name: "initial_storage", label: "Initial storage", kind: "first", quantity: "storage", required: true },
    MIN_FLOW,
    ...folded("Outlet, spillway and final storage", [
      { name: "max_release", label: "Outlet limit", kind: "limit", quantity: "flow", none: "No limit" },
      { name: "min_release", label: "Minimum release", kind: "limit", quantity: "flow", none: "None" },
      {
        name: "outlet",
        label: "Outlet curve",
        kind: "curve",
        quantity: "flow",
        help: "The most that the outlet can pass at each storage. Leave it empty if the storage makes no difference.",
      },
      {
        name: "spill",
        label: "Spillway",
        kind: "choice",
        choices: [
          ["when_full", "Spills only when the reservoir is full"],
          [true, "Spills at any storage (a free bypass)"],
          [false, "No spillway"],
        ],
      },
      {
        name: "final_storage",
        label: "Minimum final storage",
        kind: "number",
        quantity: "storage",
        none: "None",
        help: "It keeps a plan from emptying the reservoir at the end of the period.",
      },
    ]),
    ...REACH,
    ...folded("Evaporation", [
      {
        name: "area",
        label: "Area curve",
        kind: "curve",
        quantity: "area",
        help: "Straight between its points, and flat outside them.",
      },
      {
        name: "evaporation",
        label: "Net evaporation",
        kind: "table",
        quantity: "depth",
        none: "None",
        help: "A depth, less the rain on the reservoir. It needs the area curve.",
      },
    ]),
    ...folded("Hydropower", [
      { name: "level", label: "Level curve", kind: "curve", quantity: "level", help: "The head comes from it." },
      {
        name: "capacity_mw",
        label: "Plant capacity",
        kind: "number",
        unit: "MW",
        part: "plant",
        required: true,
        help: "For no plant, leave this and the next two empty.",
      },
      { name: "efficiency", label: "Efficiency", kind: "number", quantity: "share", part: "plant", required: true },
      {
        name: "tailwater",
        label: "Tailwater",
        kind: "tailwater",
        quantity: "level",
        part: "plant",
        required: true,
        help: "On the datum of the level curve. It may rise with the outflow, which is release plus spill.",
      },
      {
        name: "max_turbine_flow",
        label: "Turbine flow limit",
        kind: "limit",
        quantity: "flow",
        part: "plant",
        none: "No limit",
        help: "Release above it makes no power.",
      },
      {
        name: "plant_factor",
        label: "Plant factor",
        kind: "number",
        quantity: "share",
        part: "plant",
        none: "1",
        help: "The share of the time in which it runs.",
      },
      PRICE,
    ]),
    ...folded("Benefit", [
      {
        name: "benefit",
        label: "Benefit of a release",
        kind: "table",
        quantity: "value",
        none: "None",
        help: "Only the objectives “Most benefit” and “Greatest net benefit” use it.",
      },
    ]),
  ],
  junctions: [NAME, FLOWS_TO, MIN_FLOW, ...REACH],
  links: [
    NAME,
    { name: "from", label: "Draws from", kind: "node", none: "An outside source, such as wells" },
    FLOWS_TO,
    {
      name: "capacity",
      label: "Capacity",
      kind: "limit",
      quantity: "flow",
      none: "No limit",
      help: "Of the canal, tunnel, pump or pipe. An outside source must have one.",
    },
    { ...MIN_FLOW, help: "What has to enter the link. It comes before every demand." },
    ...folded("Cost, loss and travel time", [
      {
        name: "cost",
        label: "Cost",
        kind: "limit",
        quantity: "value",
        none: "None",
        help: "Only the objective “Greatest net benefit” uses it.",
      },
      ...ON_THE_WAY,
    ]),
    ...folded("Pump", [
      {
        name: "lift",
        label: "Pump lift",
        kind: "number",
        quantity: "level",
        part: "pump",
        required: true,
        help: "The height by which it raises the water. For no pump, leave this and the next empty.",
      },
      { name: "efficiency", label: "Pump efficiency", kind: "number", quantity: "share", part: "pump", required: true },
      { ...PRICE, help: `What the pump pays. ${PRICE.help}` },
    ]),
  ],
  inflows: [
    NAME,
    { name: "to", label: "Flows into", kind: "node", required: true },
    {
      name: "inflow",
      label: "Inflow",
      kind: "table",
      quantity: "flow",
      required: true,
      help: "Only the water that joins here, not what comes down from the nodes above.",
    },
  ],
  demands: [
    NAME,
    { name: "from", label: "Draws from", kind: "node", required: true },
    { name: "demand", label: "Demand", kind: "table", quantity: "flow", required: true },
    ...folded("Priority and return flow", [
      {
        name: "priority",
        label: "Priority",
        kind: "number",
        none: "None",
        help: "A whole number. Priority 1 is served first, and demands with none are served last.",
      },
      {
        name: "weight",
        label: "Weight",
        kind: "number",
        none: "1",
        help: "Among demands of the same priority, the shortages of a higher weight count more.",
      },
      {
        name: "value",
        label: "Value of supply",
        kind: "limit",
        quantity: "value",
        none: "None",
        help: "Only the objective “Greatest net benefit” uses it.",
      },
      { name: "return_to", label: "Returns to", kind: "node", none: "Nothing returns" },
      { name: "return_fraction", label: "Share that returns", kind: "limit", quantity: "share" },
    ]),
  ],
};

/**
 * Whether an item has a plant or a pump: any of the fields that it needs is filled in.
 * @param {import("./draft.js").Item} item
 * @param {Field["part"]} part
 */
export const hasPart = ({ group, values }, part) =>
  FIELDS[group].some((field) => field.part === part && field.required && values[field.name] != null);

/**
 * @param {Field} field
 * @param {import("./draft.js").State} state
 * @param {string} per the time that a depth is for
 */
export function unitOf({ quantity, unit = "" }, { units }, per = "month") {
  const label = quantity ? unitLabels(units)[quantity] : unit;
  return quantity === "depth" ? `${label} / ${per}` : label;
}

/**
 * A message from the server, with the page's words for the case file's.
 * @param {string} message
 * @param {Group | undefined} group
 */
export function inPageWords(message, group) {
  const labels = new Map((group ? FIELDS[group] : []).map(({ name, label }) => [name, label]));
  labels.set("months", "Last month");
  const objective = /^The objective '(\w+)'/.exec(message)?.[1];
  if (objective) return NEEDS[objective] ?? message;
  const plain = message
    .replace(/^(Reservoir|Junction|Link|Inflow|Demand) '.*?': /s, "")
    .replace(/(no|draws) '(plant|pump|from)'\./, "$1 $2.");
  const worded = plain.replace(/'(?:plant\.|pump\.)?(\w+)'/g, (quoted, name) =>
    labels.has(name) ? `“${labels.get(name)}”` : quoted,
  );
  return worded.charAt(0).toUpperCase() + worded.slice(1);
}
