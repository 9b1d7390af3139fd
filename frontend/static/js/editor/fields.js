/** @typedef {"reservoirs" | "junctions" | "inflows" | "demands"} Group */
/**
 * @typedef {object} Field
 * @property {string} name as in the case file
 * @property {string} label
 * @property {"name" | "node" | "number" | "first" | "flag" | "limit" | "table" | "curve"} kind
 * @property {string} [unit]
 * @property {string} [help]
 * @property {boolean} [required]
 * @property {string} [none] what it means to leave it empty
 * @property {string} [under] the heading that it is folded under
 * @property {boolean} [ofPlant]
 */

const FLOW = "MCM / month";

/** @type {Record<Group, string>} */
export const NOUNS = { reservoirs: "Reservoir", junctions: "Junction", inflows: "Inflow", demands: "Demand" };
export const GROUPS = /** @type {Group[]} */ (Object.keys(NOUNS));

/** @type {Record<string, string>} what an objective cannot do without */
const NEEDS = {
  power_deficit: "This objective needs a plant. Give a reservoir one under “Hydropower”.",
  benefit: "This objective needs benefits. Give a reservoir some under “Benefit”.",
  squared_deviation: "This objective needs a demand that draws from a reservoir.",
};

/** @type {Field} */
const NAME = { name: "name", label: "Name", kind: "name" };
/** @type {Field} */
const FLOWS_TO = { name: "to", label: "Flows to", kind: "node", none: "Out of the system" };
/** @type {Field} */
const MIN_FLOW = {
  name: "min_flow",
  label: "Minimum flow",
  kind: "limit",
  unit: FLOW,
  none: "None",
  help: "What has to stay in the river below. It comes before every demand.",
};

/** @type {(under: string, fields: Field[]) => Field[]} */
const folded = (under, fields) => fields.map((field) => ({ ...field, under }));

/** @type {Record<Group, Field[]>} */
export const FIELDS = {
  reservoirs: [
    NAME,
    FLOWS_TO,
    {
      name: "max_storage",
      label: "Maximum storage",
      kind: "limit",
      unit: "MCM",
      required: true,
      help: "The capacity, in million m³. Let it vary by month to keep space for floods.",
    },
    {
      name: "min_storage",
      label: "Minimum storage",
      kind: "limit",
      unit: "MCM",
      required: true,
      help: "Nothing is released below this.",
    },
    { name: "initial_storage", label: "First storage", kind: "first", unit: "MCM", required: true },
    MIN_FLOW,
    ...folded("Outlet and last storage", [
      { name: "max_release", label: "Outlet limit", kind: "limit", unit: FLOW, none: "No limit" },
      { name: "min_release", label: "Least release", kind: "limit", unit: FLOW, none: "None" },
      { name: "spill", label: "Water can spill past the outlet", kind: "flag" },
      {
        name: "final_storage",
        label: "Least last storage",
        kind: "number",
        unit: "MCM",
        none: "None",
        help: "Keeps a plan from emptying the lake in its last months.",
      },
    ]),
    ...folded("Evaporation", [
      {
        name: "area",
        label: "Area curve",
        kind: "curve",
        unit: "km²",
        help: "Straight between its points, and flat outside them.",
      },
      {
        name: "evaporation",
        label: "Net evaporation",
        kind: "table",
        unit: "m / month",
        none: "None",
        help: "A depth, less the rain on the lake. It needs the area curve.",
      },
    ]),
    ...folded("Hydropower", [
      { name: "level", label: "Level curve", kind: "curve", unit: "m", help: "The head comes from it." },
      {
        name: "capacity_mw",
        label: "Plant capacity",
        kind: "number",
        unit: "MW",
        ofPlant: true,
        required: true,
        help: "For no plant, leave this and the next two empty.",
      },
      { name: "efficiency", label: "Efficiency", kind: "number", unit: "0 to 1", ofPlant: true, required: true },
      {
        name: "tailwater",
        label: "Tailwater",
        kind: "number",
        unit: "m",
        ofPlant: true,
        required: true,
        help: "On the datum of the level curve.",
      },
      {
        name: "plant_factor",
        label: "Plant factor",
        kind: "number",
        unit: "0 to 1",
        ofPlant: true,
        none: "1",
        help: "The share of the time in which it runs.",
      },
    ]),
    ...folded("Benefit", [
      {
        name: "benefit",
        label: "Benefit of a release",
        kind: "table",
        unit: "per MCM",
        none: "None",
        help: "Only the objective “Most benefit” uses it.",
      },
    ]),
  ],
  junctions: [NAME, FLOWS_TO, MIN_FLOW],
  inflows: [
    NAME,
    { name: "to", label: "Flows into", kind: "node", required: true },
    {
      name: "inflow",
      label: "Inflow",
      kind: "table",
      unit: FLOW,
      required: true,
      help: "Only the water that joins here, not what comes down from the nodes above.",
    },
  ],
  demands: [
    NAME,
    { name: "from", label: "Draws from", kind: "node", required: true },
    { name: "demand", label: "Demand", kind: "table", unit: FLOW, required: true },
    ...folded("Priority and return flow", [
      { name: "weight", label: "Weight", kind: "number", none: "1", help: "The higher, the more its shortages count." },
      { name: "return_to", label: "Returns to", kind: "node", none: "Nothing returns" },
      { name: "return_fraction", label: "Share that returns", kind: "number", unit: "0 to 1" },
    ]),
  ],
};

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
  const plain = message.replace(/^(Reservoir|Junction|Inflow|Demand) '.*?': /s, "");
  const worded = plain.replace(/'(?:plant\.)?(\w+)'/g, (quoted, name) =>
    labels.has(name) ? `“${labels.get(name)}”` : quoted,
  );
  return worded.charAt(0).toUpperCase() + worded.slice(1);
}
