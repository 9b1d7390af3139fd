import { h } from "../dom.js";

/** @typedef {"info" | "good" | "caution" | "bad" | ""} Tone */

/**
 * @param {Tone} tone
 * @param {import("../dom.js").Child[]} content
 */
export function notice(tone, ...content) {
  return h("p", { class: `notice ${tone}` }, ...content);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {unknown} error */
export function failure(error) {
  return h("p", { class: "notice bad", role: "alert" }, messageOf(error));
}

/**
 * @param {Tone} tone
 * @param {string} text
 * @param {string} [explanation]
 */
export function badge(tone, text, explanation) {
  return h("span", { class: `badge ${tone}`, title: explanation }, text);
}
