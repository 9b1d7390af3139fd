import { get, upload } from "../api.js";
import { h } from "../dom.js";
import { moment, monthLabel, monthNumber } from "../format.js";
import { extremes } from "../units.js";
import { field, monthInput, select, wholeInput } from "./forms.js";
import { ruleEditor } from "./rule-editor.js";

/**
 * @typedef {{ system: Api<"SystemOut">, layout: Api<"Case">, query: URLSearchParams, signal: AbortSignal }} Context
 * @typedef {{ action: string, content: import("../dom.js").Child[], order: () => Promise<object> }} StudyForm
 */

/** @type {(attributes: Parameters<typeof h>[1]) => HTMLInputElement} */
const amount = (attributes) => h("input", { type: "number", min: 0, step: "any", ...attributes });
/** @type {(...fields: import("../dom.js").Child[]) => HTMLElement} */
const fields = (...content) => h("div", { class: "fields few" }, ...content);

/** @type {Record<Api<"StudyOut">["kind"], (context: Context) => Promise<StudyForm>>} */
export const FORMS = {
  async rule({ system, layout, signal }) {
    const [blank, offered] = await Promise.all([get(`/systems/${system.id}/rule`, signal), get("/algorithms", signal)]);
    /** @type {Api<"Algorithm">[]} */
    const searches = offered.items.filter((/** @type {Api<"Algorithm">} */ each) => each.searches);
    const years = Math.max(Math.round(system.months / 20), 3);
    // Three years are the least, so a step that lies across the end of their last month has to count too.
    const endsWithMonth = ["month", "dekad", "day"].includes(String(system.step)) && system.start.slice(8) <= "01";
    const later = endsWithMonth || years > 3 ? 0 : 2;
    const until = monthInput(monthLabel(monthNumber(system.start) + 12 * years - 1 + later));
    until.required = false;
    const method = select(
      searches.map(({ name, title }) => [name, title]),
      null,
    );
    const [seed, budget] = [
      wholeInput(1, 0),
      h("input", { type: "number", min: 1, step: 1, placeholder: "Automatic" }),
    ];
    const editor = ruleEditor(blank, layout, system.month_names);
    return {
      action: "Run",
      content: [
        fields(
          field(
            "Fit until",
            until,
            "The rule is tried on the later months. Leave it empty to simulate only your own rule.",
          ),
          field("Optimiser", method),
          field("Seed", seed),
          field("Evaluations", budget, "If empty, 100,000; or fewer for a large system."),
        ),
        h("details", {}, h("summary", {}, "Type in today’s rule, to compare it"), editor.element),
      ],
      order: async () => ({
        train_until: until.value || null,
        rule: editor.rule(),
        algorithm: method.value,
        seed: seed.valueAsNumber,
        evaluations: budget.value ? budget.valueAsNumber : null,
      }),
    };
  },

  async outlook(context) {
    const { system, layout } = context;
    const [policy, month, horizon] = [
      await policyChoice(context),
      monthInput(thisMonth(system.calendar)),
      wholeInput(12, 1, 60),
    ];
    const storages = layout.reservoirs.map((lake) => ({ lake, input: amount({ required: true }) }));
    const file = h("input", { type: "file" });
    const units = ["MCM", "m3/s", "cfs", "af", "taf", "ML/d"];
    const unit = select(
      [["", "As the file says"], ...units.map((each) => /** @type {[string, string]} */ ([each, each]))],
      "",
    );
    const storageFields = storages.map(({ lake, input }) => {
      const range = `Its limits are ${extremes(lake.min_storage)[0]} and ${extremes(lake.max_storage)[1]}.`;
      return field(`Storage of ${lake.name || lake.id} (MCM)`, input, range);
    });
    const named =
      layout.inflows.length > 1
        ? ` Each heading names its inflow: ${layout.inflows.map(({ id }) => id).join(", ")}.`
        : "";
    return {
      action: "Look ahead",
      content: [
        fields(field("This month", month), field("Months ahead", horizon), policy.element),
        fields(storageFields),
        fields(
          field(
            "Forecast traces",
            file,
            `Optional: a row for each month, and a column for each trace.${named} Without them, the years of the record are used.`,
          ),
          field("Their unit", unit),
        ),
      ],
      async order() {
        const period = { month: month.value, horizon: horizon.valueAsNumber };
        const options = JSON.stringify({ unit: unit.value || null });
        const traces = file.files?.[0]
          ? (await upload(`/systems/${system.id}/traces`, { file: file.files[0], options, ...period })).items
          : [];
        const given = Object.fromEntries(storages.map(({ lake, input }) => [lake.id, input.valueAsNumber]));
        return { ...period, storages: given, traces, rule: await policy.rule() };
      },
    };
  },

  async stress(context) {
    const [policy, years, seed] = [await policyChoice(context), wholeInput(1000, 10, 10_000), wholeInput(1, 0)];
    /** @param {string} value */
    const shares = (value) => h("input", { value, required: true, pattern: "[\\d.,\\s]*\\d[\\d.,\\s]*" });
    const [inflows, demands] = [shares("60 70 80 90 100 110 120"), shares("80 90 100 110 120 130 140")];
    /** @param {HTMLInputElement} input */
    const factors = (input) => (input.value.match(/[\d.]+/g) ?? []).map((percent) => Number(percent) / 100);
    return {
      action: "Test it",
      content: [
        fields(policy.element, field("Synthetic years", years), field("Seed", seed)),
        fields(field("Inflow (% of today’s)", inflows), field("Demand (% of today’s)", demands)),
      ],
      order: async () => ({
        rule: await policy.rule(),
        years: years.valueAsNumber,
        seed: seed.valueAsNumber,
        inflow_factors: factors(inflows),
        demand_factors: factors(demands),
      }),
    };
  },

  async yield({ layout }) {
    const lake = select(
      layout.reservoirs.map(({ id, name }) => [id, name || id]),
      null,
    );
    const [capacity, target] = [amount({ placeholder: "Its own" }), amount({ placeholder: "90% of the mean inflow" })];
    const reliability = amount({ value: 95, max: 100, required: true });
    return {
      action: "Work it out",
      content: [
        fields(
          field("Reservoir", lake),
          field("Active storage (MCM)", capacity),
          field("Target (MCM / month)", target),
          field("Reliability (% of months)", reliability),
        ),
      ],
      order: async () => ({
        reservoir: lake.value,
        capacity: capacity.value ? capacity.valueAsNumber : null,
        target: target.value ? target.valueAsNumber : null,
        reliability: reliability.valueAsNumber / 100,
      }),
    };
  },

  async tradeoff() {
    const points = wholeInput(9, 2, 25);
    return {
      action: "Find the curve",
      content: [fields(field("Plans", points, "Along the curve, at most."))],
      order: async () => ({ points: points.valueAsNumber }),
    };
  },

  async values() {
    return { action: "Value the water", content: [], order: async () => ({}) };
  },
};

/**
 * The latest rule is chosen at first, or the one that the address names.
 * @param {Context} context
 */
async function policyChoice({ system, query, signal }) {
  /** @type {Api<"Page_StudyOut_">} */
  const { items } = await get(`/studies?system_id=${system.id}&kind=rule`, signal);
  /** @type {[number, string][]} */
  const rules = items
    .filter(({ status }) => status === "succeeded")
    .map(({ id, created_at }) => [id, `Rule ${id}, of ${moment(created_at)}`]);
  const menu = select([...rules, ["", "Standard operating policy"]], query.get("rule"));
  const fit = h("a", { href: `/systems/${system.id}/study?kind=rule` }, "Fit a rule");
  const help = rules.length ? "" : h("span", {}, "It never holds water back. ", fit, " for better advice.");
  return {
    element: field("Rule", menu, help),
    rule: async () => (menu.value ? get(`/studies/${menu.value}/rule`) : null),
  };
}

/** @param {Api<"SystemOut">["calendar"]} calendar */
function thisMonth(calendar) {
  const format = new Intl.DateTimeFormat("en", {
    calendar: calendar === "solar_hijri" ? "persian" : "gregory",
    year: "numeric",
    month: "2-digit",
  });
  const parts = Object.fromEntries(format.formatToParts().map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}`;
}
