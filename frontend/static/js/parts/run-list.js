import { poll } from "../api.js";
import { fill, h, own } from "../dom.js";
import { moment, objectiveFigure, percent, words } from "../format.js";
import { runName } from "../run/order.js";
import { badge } from "./notices.js";
import { table } from "./table.js";

/** @typedef {{ withSystem?: boolean, tick?: (run: Api<"RunOut">) => HTMLElement }} Options */

/** @type {Record<Api<"RunOut">["status"], import("./notices.js").Tone>} */
export const TONES = { queued: "", running: "info", succeeded: "good", failed: "bad", cancelled: "" };

/** @param {Pick<Api<"RunOut">, "status">} run */
export const isUnfinished = (run) => run.status === "queued" || run.status === "running";

/** @param {Pick<Api<"RunOut">, "status">} run */
export const statusBadge = (run) => badge(TONES[run.status], words(run.status));

/**
 * A table of runs that keeps itself up to date while any is unfinished.
 * @param {Api<"RunOut">[]} runs
 * @param {string} path where they came from
 * @param {AbortSignal} signal
 * @param {Options} options
 */
export function runList(runs, path, signal, options = {}) {
  const holder = h("div", {}, runTable(runs, options));
  let shown = runs.map((run) => run.id + run.status).join();
  if (runs.some(isUnfinished)) {
    poll(path, 1000, signal, (/** @type {{ items: Api<"RunOut">[] }} */ { items }) => {
      const latest = items.map((run) => run.id + run.status).join();
      if (latest !== shown) fill(holder, runTable(items, options));
      shown = latest;
      return items.some(isUnfinished);
    });
  }
  return holder;
}

/**
 * @param {Api<"RunOut">[]} runs
 * @param {Options} options
 */
function runTable(runs, { withSystem, tick }) {
  const rows = runs.map((run) => [
    h("span", { class: "tick" }, tick?.(run), h("a", { class: "name", href: `/runs/${run.id}` }, own(runName(run)))),
    statusBadge(run),
    ...(withSystem ? [h("span", { class: "name" }, own(run.system_name))] : []),
    run.formulation === "direct" ? `${run.algorithm} (direct)` : run.algorithm,
    run.objective === null ? "" : objectiveCell(run.objective, run.objective_unit),
    run.gap === null ? "" : percent(run.gap),
    moment(run.created_at),
  ]);
  const columns = ["Run", "Status", ...(withSystem ? ["System"] : []), "Method", "Objective", "Gap", "Submitted"];
  return table("Runs", columns, rows, (column) => column >= columns.length - 3);
}

/** @type {(objective: number, given: Api<"RunOut">["objective_unit"]) => HTMLElement} */
function objectiveCell(objective, given) {
  const { value, unit } = objectiveFigure(objective, given);
  return h("span", {}, value, unit && unit !== "dimensionless" && h("span", { class: "muted small" }, ` ${unit}`));
}
