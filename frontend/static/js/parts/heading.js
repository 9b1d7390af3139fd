import { h } from "../dom.js";
import { count } from "../format.js";
import { stepNoun, Timeline } from "../timeline.js";

/**
 * @param {import("../dom.js").Child} title
 * @param {import("../dom.js").Child} subtitle
 * @param {import("../dom.js").Child[]} actions
 */
export function heading(title, subtitle, ...actions) {
  const text = h("div", {}, h("h1", {}, title), h("p", { class: "muted" }, subtitle));
  return h("header", { class: "row apart" }, text, h("div", { class: "row" }, ...actions));
}

/** @param {Api<"SystemOut">} system */
export function systemFacts(system) {
  const calendar = system.calendar === "solar_hijri" ? " (Solar Hijri)" : "";
  const [timeline, { volume_label, flow_label, volume, flow }] = [new Timeline(system), system.units];
  const period = `${system.start} to ${timeline.label(timeline.firstDayOf(system.steps) - 1)}${calendar}`;
  const demands = system.demand_count > 0 && count(system.demand_count, "demand");
  return [
    count(system.reservoir_count, "reservoir"),
    demands,
    system.link_count > 0 && count(system.link_count, "link"),
    period,
    !timeline.monthly && count(system.steps, stepNoun(system.step)),
    flow !== volume ? `${volume_label} and ${flow_label}` : volume !== "MCM" && volume_label,
    system.version > 1 && `version ${system.version}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/**
 * @param {string} text
 * @param {string} address
 * @param {string} fileName
 */
export function download(text, address, fileName) {
  return h("a", { class: "button", href: address, download: fileName }, text);
}
