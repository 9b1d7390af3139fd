import { h, own } from "../dom.js";
import { badge } from "./notices.js";

/** @param {Pick<Api<"Label">, "status">} label */
export const isCaution = (label) => label.status === "synthetic" || label.status === "assumed";

/** @param {Api<"Label">} label */
const labelBadge = (label) => badge(isCaution(label) ? "caution" : "", label.text, label.note);

/**
 * Badges for what is synthetic or assumed.
 * @param {Api<"Label">[]} labels
 */
export function cautions(labels) {
  return h("div", { class: "row" }, labels.filter(isCaution).map(labelBadge));
}

/** @param {Api<"Label">[]} labels */
export function sourceNotes(labels) {
  return labels.map((label) => h("p", { class: "small" }, labelBadge(label), " ", own(label.note)));
}
