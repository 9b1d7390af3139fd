import { byId, fill, h } from "./dom.js";
import { failure } from "./parts/notices.js";

/** @type {[RegExp, Page][]} */
let routes = [];
let leaving = new AbortController();
let shownAddress = "";

/** @param {[RegExp, Page][]} table */
export function startRouter(table) {
  routes = table;
  document.addEventListener("click", followLink);
  window.addEventListener("popstate", () => shownAddress !== location.pathname + location.search && show());
  show();
}

/** @param {string} address */
export function navigate(address) {
  history.pushState(null, "", address);
  window.scrollTo(0, 0);
  return show();
}

/**
 * For a page that has changed itself to fit.
 * @param {string} address
 */
export function replaceAddress(address) {
  history.replaceState(null, "", address);
  shownAddress = location.pathname + location.search;
}

/** Draws the page of the present address, afresh. */
export async function show() {
  leaving.abort();
  leaving = new AbortController();
  shownAddress = location.pathname + location.search;
  const { signal } = leaving;
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  byId("page").ariaBusy = "true";
  const view = await render(signal);
  if (signal.aborted) return;
  byId("page").ariaBusy = null;
  document.title = `${view.title} · Mirab`;
  fill(byId("page"), h("div", { class: "stack loose" }, ...view.content)).focus({ preventScroll: true });
  const here = location.pathname === "/" ? "/systems" : location.pathname;
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = here.startsWith(link.getAttribute("href") ?? "") ? "page" : null;
  }
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<View>}
 */
async function render(signal) {
  try {
    for (const [pattern, page] of routes) {
      const match = pattern.exec(location.pathname);
      if (match) return await page({ id: match[1] ?? "", query: new URLSearchParams(location.search), signal });
    }
    throw new Error("There is no page at this address.");
  } catch (error) {
    const title = "This page cannot be shown";
    return {
      title,
      content: [h("h1", {}, title), failure(error), h("p", {}, h("a", { href: "/" }, "Go to the systems"))],
    };
  }
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  const plainClick = !(event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
  if (!(link instanceof HTMLAnchorElement) || !plainClick || link.origin !== location.origin || link.hash) return;
  if (!routes.some(([pattern]) => pattern.test(link.pathname))) return;
  event.preventDefault();
  navigate(link.pathname + link.search);
}
