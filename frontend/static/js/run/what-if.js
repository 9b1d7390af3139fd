import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { ask, button, field, select } from "../parts/forms.js";
import { navigate } from "../router.js";
import { extremes, unitLabels } from "../units.js";
import { orderOf } from "./order.js";

/** @typedef {Api<"RunOut">["changes"][number]} Change */
/** @typedef {Pick<Api<"Reservoir">, "id" | "name"> & Partial<Pick<Api<"Reservoir">, "max_storage" | "min_flow">>} Target */

/** @type {Record<Change["kind"], { title: string, amount: string, quantity?: "storage" | "flow" }>} */
const KINDS = {
  inflow: { title: "Scale inflow", amount: "Change (%)" },
  demand: { title: "Scale demand", amount: "Change (%)" },
  capacity: { title: "Change a capacity", amount: "Capacity", quantity: "storage" },
  min_flow: { title: "Change a minimum flow", amount: "Minimum flow", quantity: "flow" },
  remove_dam: { title: "Take a dam out", amount: "" },
};

/** @param {Api<"RunOut">} run */
export async function askWhatIf(run) {
  /** @type {Api<"Case">} */
  const { inflows, demands, reservoirs, junctions, units } = await get(`/runs/${run.id}/case`);
  const targets = {
    inflow: inflows,
    demand: demands,
    capacity: reservoirs,
    min_flow: [...reservoirs, ...junctions],
    remove_dam: reservoirs,
  };
  /** @type {ReturnType<typeof changeRow>[]} */
  const rows = [];
  const list = h("div", { class: "stack" });
  const name = h("input", { maxlength: 200 });
  const current = () => rows.filter(({ element }) => element.parentElement === list);
  const suggested = () =>
    current()
      .map((row) => row.words())
      .join(", ")
      .slice(0, 200);

  function add() {
    const row = changeRow(targets, unitLabels(units), rows.length > 0);
    rows.push(row);
    list.append(row.element);
    row.element.querySelector("select")?.focus();
  }

  async function submit() {
    const changes = [...run.changes, ...current().map((row) => row.change())];
    const order = { ...orderOf(run), changes, name: name.value || suggested(), based_on: run.id };
    await navigate(`/runs/${(await post("/runs", order)).id}`);
  }

  add();
  const about = h(
    "p",
    { class: "muted" },
    "Run again with these changes to this run’s inputs. The system stays as it is.",
  );
  const more = h("div", { class: "row" }, button("Add another change", add));
  const dialog = ask("What if…", "Run what-if", submit, about, list, more, field("Name of the new run", name));
  dialog.classList.add("wide");
  const suggest = () => name.setAttribute("placeholder", suggested());
  for (const type of ["input", "change", "click"]) dialog.addEventListener(type, suggest);
  suggest();
}

/**
 * @param {Record<Change["kind"], Target[]>} targets
 * @param {ReturnType<typeof unitLabels>} units
 * @param {boolean} removable
 */
function changeRow(targets, units, removable) {
  const kinds = /** @type {Change["kind"][]} */ (Object.keys(KINDS)).filter((each) => targets[each].length > 0);
  const menu = select(
    kinds.map((each) => [each, KINDS[each].title]),
    kinds[0],
    { onchange: offer },
  );
  const where = h("select", { onchange: preset });
  const amount = h("input", { type: "number", step: "any", required: true });
  const amountField = h("div");
  const kind = () => /** @type {Change["kind"]} */ (menu.value);
  const scales = () => kind() === "inflow" || kind() === "demand";
  const target = () => targets[kind()].find(({ id }) => id === where.value);

  function offer() {
    const options = targets[kind()].map(({ id, name }) => h("option", { value: id }, name || id));
    fill(where, scales() && h("option", { value: "" }, "Everywhere"), options);
    const { amount: label, quantity } = KINDS[kind()];
    fill(amountField, label && field(quantity ? `${label} (${units[quantity]})` : label, amount));
    amount.min = scales() ? "-100" : "0";
    amount.value = kind() === "inflow" ? "-10" : "10";
    preset();
  }

  function preset() {
    const limit = kind() === "capacity" ? target()?.max_storage : target()?.min_flow;
    if (!scales()) amount.valueAsNumber = extremes(limit ?? 0)[1];
  }

  function change() {
    const element = where.value || undefined;
    if (scales()) return { kind: kind(), element, factor: (100 + amount.valueAsNumber) / 100 };
    return { kind: kind(), element, value: amount.isConnected ? amount.valueAsNumber : undefined };
  }

  function words() {
    const [name, value] = [target()?.name || target()?.id, amount.valueAsNumber || 0];
    if (scales())
      return `${name ?? (kind() === "inflow" ? "Inflow" : "Demand")} ${value < 0 ? "−" : "+"}${number(Math.abs(value))}%`;
    if (kind() === "remove_dam") return `Without ${name}`;
    return `${name} ${kind() === "capacity" ? "capacity" : "minimum flow"} ${number(value, 7)}`;
  }

  offer();
  /** @type {HTMLElement} */
  const element = h(
    "div",
    { class: "change" },
    field("What", menu),
    field("Where", where),
    amountField,
    removable && button("Remove", () => element.remove()),
  );
  return { element, change, words };
}
