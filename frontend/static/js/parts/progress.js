import { poll, post } from "../api.js";
import { fill, h } from "../dom.js";
import { number, percent } from "../format.js";
import { show } from "../router.js";
import { mayChange } from "../user.js";
import { failure } from "./notices.js";
import { isUnfinished } from "./run-list.js";
import { keyFigures } from "./summary.js";

/**
 * Follows a run, and draws the page again when it ends.
 * @param {Api<"RunOut">} run
 * @param {AbortSignal} signal
 */
export function liveProgress(run, signal) {
  const stage = h("h2", { "aria-live": "polite" });
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const figures = h("div");
  const outcome = h("div");

  /** @param {Api<"RunOut">} latest */
  function update({ status, progress }) {
    const message = status === "queued" ? "Waiting for a free worker" : progress.message;
    if (stage.textContent !== message) stage.textContent = message;
    if (progress.fraction > 0) bar.value = progress.fraction;
    else bar.removeAttribute("value");
    const known = [
      progress.objective != null && { name: "Objective so far", value: number(progress.objective, 7) },
      progress.bound != null && { name: "Proven bound", value: number(progress.bound, 7) },
      progress.gap != null && { name: "Gap", value: percent(progress.gap) },
      progress.evaluations > 0 && { name: "Evaluations", value: number(progress.evaluations) },
    ].filter((figure) => figure !== false);
    fill(figures, known.length > 0 && keyFigures(known));
  }

  update(run);
  poll(`/runs/${run.id}`, 250, signal, (latest) => {
    if (isUnfinished(latest)) update(latest);
    else show();
    return isUnfinished(latest);
  }).catch(show);

  const cancel = () => post(`/runs/${run.id}/cancel`).catch((error) => fill(outcome, failure(error)));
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
    h("p", { class: "muted small" }, "You can leave this page. The run goes on, and its result stays at this address."),
  );
}
