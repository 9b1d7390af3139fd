import { API } from "../api.js";
import { byId, fill } from "../dom.js";
import { notice } from "./notices.js";

/** Keeps a banner up while something holds runs back. */
export async function watchService() {
  const banner = byId("service");
  const text = await fetch(`${API}/health`)
    .then((response) => response.json())
    .then(trouble, () => "The server does not answer. Runs that it has accepted are kept.");
  if (text !== banner.textContent) fill(banner, text && notice("caution", text));
  setTimeout(watchService, text ? 1500 : 4000);
}

/** @param {Api<"Health">} health */
function trouble(health) {
  if (health.database === "down") return "The database does not answer. Nothing can be read or saved until it is back.";
  if (health.workers === 0) {
    return "No worker is alive. Runs are kept, and wait until one is started with “mirab worker”.";
  }
  if (health.compiling) {
    return "Compiling the solver. This happens once for an installation, and takes under a minute. A run started now waits for it.";
  }
  return health.broker === "down" ? "The broker does not answer, so runs take a few seconds longer to start." : "";
}
