import { API } from "../api.js";
import { fill, h } from "../dom.js";
import { button } from "../parts/forms.js";
import { user } from "../user.js";

/** @param {Pick<Api<"RunOut">, "id" | "name">} run */
export const runName = ({ id, name }) => name || `Run\u00a0${id}`;

/**
 * The request that makes the same plan again, whatever has been saved since.
 * @param {Api<"RunOut">} run
 */
export function orderOf(run) {
  const { system_id, system_version, algorithm, seed, evaluations, formulation, settings } = run;
  const { start, steps, months, changes } = run;
  const datasets = run.datasets.map(({ dataset, version }) => ({ dataset, version }));
  const optional = Object.entries({ evaluations, settings, datasets, start, steps, months, changes }).filter(
    ([, value]) => value && (typeof value !== "object" || Object.keys(value).length > 0),
  );
  return { system_id, system_version, algorithm, formulation, seed, ...Object.fromEntries(optional) };
}

/** @param {Api<"RunOut">} run */
export function curlCard(run) {
  // As JSON escapes, no letter of a name can mean anything to a shell.
  const body = JSON.stringify(orderOf(run)).replace(
    /['\u007f-\uffff]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const lines = [
    `curl '${location.origin}${API}/runs'`,
    user.name && `-H "Authorization: Bearer $MIRAB_TOKEN"`,
    "-H 'Content-Type: application/json'",
    `-d '${body}'`,
  ];
  const command = h("pre", {}, lines.filter(Boolean).join(" \\\n  "));
  const outcome = h("span", { class: "muted small", role: "status" });

  async function copy() {
    getSelection()?.selectAllChildren(command);
    // There is no clipboard on a plain HTTP server.
    const copied = await navigator.clipboard?.writeText(command.textContent ?? "").then(
      () => true,
      () => false,
    );
    fill(outcome, copied ? "Copied." : "Selected. Copy it with your keyboard.");
  }

  const token = ["Set MIRAB_TOKEN to a token from ", h("a", { href: "/account" }, "your account"), "."];
  return h(
    "section",
    { class: "card stack", id: "repeat" },
    h(
      "div",
      { class: "row apart" },
      h("h2", {}, "Repeat this run"),
      h("div", { class: "row" }, outcome, button("Copy", copy)),
    ),
    h("p", { class: "muted small" }, "It names the same versions of the system and its data. ", user.name && token),
    command,
  );
}
