import { h } from "../dom.js";

/**
 * A button that opens a list of other buttons and links.
 * @param {string} text
 * @param {import("../dom.js").Child[]} items
 */
export function menu(text, ...items) {
  const list = h("div", { class: "card" }, ...items);
  const summary = h("summary", { class: "button" }, text);
  const element = h("details", { class: "menu" }, summary, list);
  element.addEventListener("toggle", () => {
    // It opens to the left, unless that would run off the screen.
    list.classList.toggle("from-left", element.getBoundingClientRect().right < list.offsetWidth + 8);
  });
  element.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    element.open = false;
    summary.focus();
  });
  return list.hasChildNodes() && element;
}

for (const type of ["click", "focusin"]) {
  document.addEventListener(type, ({ target }) => {
    for (const open of document.querySelectorAll(".menu[open]")) {
      const keeps = type === "click" ? open.firstElementChild : open;
      if (!(target instanceof Node && keeps?.contains(target))) open.removeAttribute("open");
    }
  });
}
