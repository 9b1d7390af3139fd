import { post } from "../api.js";
import { curvePoints, documentOf, idsOf } from "./document.js";
import { isNode, MONTH_NAMES } from "./draft.js";
import { FIELDS, GROUPS, hasPart, inPageWords } from "./fields.js";
import { firstFault, isSeries } from "./series.js";

/** @typedef {import("./draft.js").State} State */
/**
 * @typedef {object} Fault
 * @property {number | null} key null for the system as a whole
 * @property {string} field
 * @property {string} message
 * @property {boolean} [empty] nothing is wrong yet, but it has to be filled in
 */

/**
 * What is not filled in, and then what the server finds wrong with the rest.
 * @param {State} state
 * @returns {Promise<Fault[]>}
 */
export async function faultsOf(state) {
  if (!state.items.some(isNode)) return [{ key: null, field: "", message: "Add a reservoir to begin.", empty: true }];
  /** @type {Fault[]} */
  const faults = state.items.flatMap((item) => {
    const { key, group, values } = item;
    return FIELDS[group].flatMap((field) => {
      const [value, needed] = [
        values[field.name] ?? null,
        field.required && (!field.part || hasPart(item, field.part)),
      ];
      const message = value === null ? needed && "Fill this in." : unreadable(field, value, state);
      return message ? [{ key, field: field.name, message, empty: value === null }] : [];
    });
  });
  const [sent, ids, items] = [documentOf(state, new Set(faults.map(({ key }) => key))), idsOf(state), [...state.items]];
  /** @type {Api<"Verdict">} */
  const { fault, field: path } = await post("/drafts/check", sent);
  if (fault) {
    const [part, second, third, fourth] = path;
    const ofElement = GROUPS.some((group) => group === part);
    const id = ofElement ? sent[part ?? ""][second ?? ""]?.id : third;
    const own = third === "plant" || third === "pump" ? fourth : third;
    const field = String((ofElement ? own : part === "tables" ? second : part) ?? "");
    const item = items.find(
      ({ key, group }) =>
        ids.get(key) === id && (ofElement ? group === part : FIELDS[group].some(({ name }) => name === field)),
    );
    faults.unshift({ key: item?.key ?? null, field, message: inPageWords(fault, item?.group) });
  }
  if (state.unsoundPeriod) faults.unshift({ key: null, ...state.unsoundPeriod });
  if (!state.name.trim()) faults.push({ key: null, field: "name", message: "Fill this in.", empty: true });
  return faults;
}

/** @param {unknown} text */
const noNumber = (text) => `“${text}” is not a plain number. Write it as 1600.5 is written.`;

/**
 * @param {import("./fields.js").Field} field
 * @param {any} value
 * @param {State} state
 */
function unreadable({ kind }, value, state) {
  if (isSeries(value)) {
    const fault = firstFault(value, state, MONTH_NAMES[state.calendar]);
    if (fault?.cell) return `${fault.month}: ${noNumber(fault.cell)}`;
    return (
      fault &&
      `${fault.month} has no value. Fill it in${value.first === null ? "" : ", or change the system’s period"}.`
    );
  }
  if (kind === "curve" || (kind === "tailwater" && Array.isArray(value))) {
    const cell = curvePoints(value)
      .flat()
      .find((each) => typeof each !== "number");
    return cell === null ? "Give each point both of its numbers." : cell && noNumber(cell);
  }
  const isWord = kind === "name" || kind === "choice" || (kind === "first" && value === "cyclic");
  return !isWord && typeof value === "string" && noNumber(value);
}
