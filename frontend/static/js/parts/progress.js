import { get, poll, post } from "../api.js";
import { fill, h } from "../dom.js";
import { number, objectiveFigure, percent } from "../format.js";
import { show } from "../router.js";
import { mayChange } from "../user.js";
import { cautions } from "./labels.js";
import { failure, notice } from "./notices.js";
import { isUnfinished } from "./run-list.js";
import { keyFigures } from "./summary.js";

/** @typedef {Api<"RunOut"> | Api<"StudyOut">} Job */

/**
 * What there is to show of a run or a study that has no result.
 * @param {Job} job
 * @param {string} path
 * @param {AbortSignal} signal
 */
export async function unfinishedJob(job, path, signal) {
  const noun = "kind" in job ? "study" : "run";
  if (isUnfinished(job))
    return [cautions((await get(`${path}/sources`, signal)).items), liveProgress(job, path, signal)];
  const system = h("a", { href: `/systems/${job.system_id}` }, "the system’s page");
  if (job.status === "cancelled") return notice("info", `This ${noun} was cancelled. Start another from `, system, ".");
  return h(
    "section",
    { class: "card stack" },
    h("h2", {}, `This ${noun} failed`),
    failure(job.error),
    h("p", {}, "Fix what the message names, and start again from ", system, "."),
  );
}

/**
 * Follows a job, and draws the page again when it ends.
 * @param {Job} run
 * @param {string} path
 * @param {AbortSignal} signal
 */
function liveProgress(run, path, signal) {
  const stage = h("h2", { "aria-live": "polite" });
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const figures = h("div");
  const outcome = h("div");

  /** @param {Job} latest */
  function update({ status, progress, objective_unit: unit }) {
    const message = status === "queued" ? "Waiting for a free worker" : progress.message;
    if (stage.textContent !== message) stage.textContent = message;
    if (progress.fraction > 0) bar.value = progress.fraction;
    else bar.removeAttribute("value");
    const known = [
      progress.objective != null && { name: "Objective so far", ...objectiveFigure(progress.objective, unit) },
      progress.bound != null && { name: "Proven bound", ...objectiveFigure(progress.bound, unit) },
      progress.gap != null && { name: "Gap", value: percent(progress.gap) },
      progress.evaluations > 0 && { name: "Evaluations", value: number(progress.evaluations) },
    ].filter((figure) => figure !== false);
    fill(figures, known.length > 0 && keyFigures(known));
  }

  update(run);
  poll(path, 250, signal, (latest) => {
    if (isUnfinished(latest)) update(latest);
    else show();
    return isUnfinished(latest);
  }).catch(show);

  const cancel = () => post(`${path}/cancel`).catch((error) => fill(outcome, failure(error)));
  return h(
    "section",
    { class: "card stack" },
    h(
      "div",
      { class: "row apart" },
      stage,
      mayChange(run.owner) && h("button", { type: "button", onclick: cancel }, "Cancel"),
    ),
    bar,
    figures,
    outcome,
    h(
      "p",
      { class: "muted small" },
      "You can leave this page. The work goes on, and its result stays at this address.",
    ),
  );
}
