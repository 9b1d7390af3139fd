import { get } from "./api.js";
import { byId, fill, own } from "./dom.js";

/** @type {Api<"Me">["role"][]} */
export const ROLES = ["viewer", "engineer", "admin"];

/** @type {Api<"Me">} */
export const user = { name: null, role: "viewer" };

/** Only for what to show: the server checks every request itself. */
export const may = (/** @type {Api<"Me">["role"]} */ role) => ROLES.indexOf(user.role) >= ROLES.indexOf(role);

/** @param {string | null} owner */
export const mayChange = (owner) => may("admin") || (may("engineer") && [null, user.name].includes(owner));

export async function meetUser() {
  // If this fails, so does the page itself, which then says why.
  Object.assign(user, await get("/auth/me").catch(() => ({})));
  for (const link of document.querySelectorAll("[data-role=admin]")) link.toggleAttribute("hidden", !may("admin"));
  fill(byId("account"), own(user.name ?? "")).hidden = !user.name;
}
