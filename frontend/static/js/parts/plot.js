import { h } from "../dom.js";

const CONFIG = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: false,
  modeBarButtons: [["toImage"]],
};

/** @type {Promise<void> | undefined} */
let loading;

/** The script is large, so pages without charts never wait for it. */
export function loadPlotly() {
  loading ??= new Promise((resolve, reject) => {
    const onerror = () => {
      loading = undefined;
      reject(new Error("The charts could not be loaded. Load the page again."));
    };
    document.head.append(h("script", { src: "/static/plotly.min.js", onload: () => resolve(), onerror }));
  });
  return loading;
}

/**
 * @param {HTMLElement} element must be on the page
 * @param {any} figure
 * @param {AbortSignal} signal frees the plot
 * @returns {Promise<Plot>}
 */
export function draw(element, figure, signal) {
  if (!element.hasChildNodes()) signal.addEventListener("abort", () => Plotly.purge(element));
  // On a touch screen, a drag has to scroll the page.
  const touch = matchMedia("(pointer: coarse)").matches ? { dragmode: false } : {};
  return Plotly.react(element, figure.data, { ...figure.layout, ...touch }, CONFIG);
}
