import { get } from "../api.js";
import { byId, fill } from "../dom.js";
import { messageOf, notice } from "./notices.js";

/** Keeps a banner up while something holds runs back. */
export async function watchService() {
  const banner = byId("service");
  const text = await get("/health").then(trouble, messageOf);
  if (text !== banner.textContent) fill(banner, text && notice("caution", text));
  setTimeout(watchService, text ? 1500 : 5000);
}

/** @param {Api<"Health">} health */
function trouble(health) {
  return health.compiling
    ? "Compiling the solver. This happens once for an installation, and takes about a minute. A run started now waits for it."
    : "";
}
