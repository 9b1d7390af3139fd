import { ApiError, get, post } from "../api.js";
import { h, own, prose } from "../dom.js";
import { moment } from "../format.js";
import { ask, tick } from "../parts/forms.js";

const MOST_LISTED = 8;

/** @param {string[]} changes */
export function changeList(changes) {
  const more = changes.length > MOST_LISTED && `and ${changes.length - MOST_LISTED} more`;
  const lines = [
    ...changes.slice(0, MOST_LISTED),
    more,
    changes.length === 0 && "Only details outside the period, or the order of elements",
  ];
  return h(
    "ul",
    { class: "small" },
    lines.map((line) => line && h("li", {}, prose(line))),
  );
}

/**
 * Stores a case as a new system or as the next version of one. If someone else has saved meanwhile, it asks first.
 * @param {any} made the case
 * @param {{ id: number, base: number } | null} edited
 * @param {(system: Api<"SystemOut">) => Promise<unknown>} done
 */
export async function save(made, edited, done) {
  try {
    await done(await post(edited ? `/systems/${edited.id}/versions?base=${edited.base}` : "/systems", made));
  } catch (error) {
    if (!(edited && error instanceof ApiError && (error.status === 409 || error.status === 404))) throw error;
    const copy = () => save({ ...made, name: `${made.name.slice(0, 190)} (copy)` }, null, done);
    if (error.status === 404) ask("This system was deleted meanwhile", "Save as a new system", copy);
    else await settle(edited, copy, (base) => save(made, { ...edited, base }, done));
  }
}

/**
 * @param {{ id: number, base: number }} edited
 * @param {() => Promise<unknown>} copy
 * @param {(base: number) => Promise<unknown>} replace
 */
async function settle({ id, base }, copy, replace) {
  /** @type {Api<"Page_SystemVersion_">} */
  const { items, total: latest } = await get(`/systems/${id}/versions?limit=10`);
  const theirs = items
    .filter(({ version }) => version > base)
    .map(({ version, saved_by, saved_at, changes }) =>
      h(
        "div",
        {},
        h("p", {}, own(saved_by ?? "Someone"), ` saved version ${version} on ${moment(saved_at)}:`),
        changeList(changes),
      ),
    );
  const apart = h("input", { type: "radio", name: "way", checked: true });
  ask(
    "This system changed while you were editing",
    "Save mine",
    () => (apart.checked ? copy() : replace(latest)),
    theirs,
    tick(apart, "As a separate system, and leave theirs as it is"),
    tick(
      h("input", { type: "radio", name: "way" }),
      `As version ${latest + 1}, without their changes. Their version stays in the history.`,
    ),
  ).classList.add("wide");
}
