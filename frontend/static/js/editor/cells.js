import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { parseNumber } from "../format.js";
import { button, monthInput } from "../parts/forms.js";
import { failure, notice } from "../parts/notices.js";
import { draw, loadPlotly } from "../parts/plot.js";
import { findingList } from "../parts/reading.js";

/** @typedef {import("./series.js").Cell} Cell */

/**
 * @param {Cell | undefined} value
 * @param {(cell: Cell) => void} change
 * @param {import("../dom.js").Attributes} attributes
 */
export function numberCell(value, change, attributes = {}) {
  // A change of unit leaves noise in the last digits.
  const shown = typeof value === "number" ? Number(value.toPrecision(13)) : value;
  const input = h("input", { value: shown, inputmode: "decimal", autocomplete: "off", dir: "ltr", ...attributes });
  input.addEventListener("input", () => change(parseNumber(input.value)));
  return input;
}

/** @typedef {(question: Api<"Question">) => Promise<string>} Ask */

/**
 * Makes `area` take cells from a spreadsheet. The server reads them, and may first ask how.
 * @param {HTMLElement} area
 * @param {string} path
 * @param {(target: EventTarget | null) => object} about the rest of the request
 * @param {(answer: any, target: EventTarget | null, ask: Ask) => string | Promise<string>} use takes what was read, and says what it did
 */
export function acceptPaste(area, path, about, use) {
  const outcome = h("div", { class: "stack", "aria-live": "polite", tabindex: -1 });

  /** @type {Ask} */
  const ask = (question) =>
    new Promise((answer) => fill(outcome, questionOf(question, answer)).querySelector("button")?.focus());

  /** @type {(text: string, options: object, target: EventTarget | null) => Promise<void>} */
  async function read(text, options, target) {
    try {
      /** @type {Api<"PastedCurve"> | Api<"PastedSeries">} */
      const answer = await post(path, { ...about(target), text, options });
      const { question, fault, findings } = answer;
      if (question) {
        const value = await ask(question);
        return read(text, { ...options, [question.option]: question.option === "columns" ? [value] : value }, target);
      }
      if (fault) fill(outcome, failure(`Nothing was pasted. ${fault}`));
      else fill(outcome, notice("good", await use(answer, target, ask)), findingList(findings));
    } catch (error) {
      fill(outcome, failure(error));
    }
    // What had the focus has been drawn anew.
    if (document.activeElement === document.body) outcome.focus({ preventScroll: true });
  }

  area.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const inBox = event.target instanceof HTMLTextAreaElement;
    if (!text.trim() || !(inBox || /[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    read(text, {}, event.target);
  });
  return outcome;
}

/** @param {string} label */
export function pasteBox(label) {
  const attributes = {
    class: "paste",
    rows: 1,
    "aria-label": `Paste cells: ${label}`,
    placeholder: "Paste cells from a spreadsheet here",
  };
  return h("textarea", { ...attributes, oninput: ({ target }) => Object.assign(target, { value: "" }) });
}

/**
 * @param {Api<"Question">} question
 * @param {(value: string) => unknown} answer
 */
function questionOf({ option, text, choices }, answer) {
  const typed = option === "start" ? monthInput("") : h("input");
  typed.ariaLabel = "Your answer";
  const free = option === "start" || choices.length === 0;
  return h(
    "div",
    { class: "notice info stack question" },
    h("p", {}, text),
    h(
      "div",
      { class: "row" },
      choices.map(({ value, label }) =>
        button(!label || label === value ? value : `${value}: ${label}`, () => answer(value)),
      ),
      free && [typed, button("Use this", () => typed.reportValidity() && answer(typed.value))],
    ),
  );
}

/**
 * A small plot that follows what is typed.
 * @param {AbortSignal} signal
 */
export function livePlot(signal) {
  const element = h("div", { class: "plot small", hidden: true });
  let turn = 0;

  /**
   * @param {{ x: Cell[], y: Cell[], colour: string, across: object, unit: string } | null} line
   */
  async function show(line) {
    const mine = ++turn;
    const y = line?.y.map((value) => (typeof value === "number" ? value : null)) ?? [];
    element.hidden = y.every((value) => value === null);
    if (!line || element.hidden) return;
    await loadPlotly().catch((error) => fill(element, failure(error)));
    await new Promise(requestAnimationFrame);
    if (mine !== turn || signal.aborted || !element.checkVisibility() || typeof Plotly === "undefined") return;
    const axis = { gridcolor: "#e6ebee", zerolinecolor: "#e6ebee", automargin: true, fixedrange: true };
    const trace = {
      x: line.x,
      y,
      mode: y.length > 36 ? "lines" : "lines+markers",
      line: { color: line.colour, width: 1.5 },
    };
    const layout = {
      font: { family: "system-ui, sans-serif", size: 11, color: "#5b6b77" },
      margin: { l: 48, r: 8, t: 8, b: 28 },
      xaxis: { ...axis, showgrid: false, ...line.across },
      yaxis: { ...axis, title: { text: line.unit, standoff: 6 } },
    };
    await draw(element, { data: [trace], layout }, signal);
  }

  return { element, show };
}
