import { h } from "../dom.js";
import { count, monthLabel, monthNumber } from "../format.js";

const SPANS_IN_MONTHS = [120, 36, 12, 3];
const LEAST_PIXELS_A_MONTH = 1.5;
const SLOW_POINTS = 3000;

/** The months on show, which every chart over time shares. */
export class Period {
  /** @type {Plot[]} */
  #plots = [];
  #turn = 0;
  #slow = false;

  /**
   * @param {[string, string]} whole the date range of the horizon
   * @param {number} least the fewest months that can be shown
   * @param {boolean} showAll at first, even if single months are then too narrow to see
   */
  constructor(whole, least, showAll) {
    this.whole = whole;
    this.least = least;
    this.origin = monthNumber(whole[0]);
    // Short steps may begin and end within a month.
    this.months = monthNumber(whole[1]) - this.origin + (whole[1].slice(8) === "01" ? 0 : 1);
    const spans = [this.months, ...SPANS_IN_MONTHS.filter((span) => least <= span && span < this.months)];
    this.first = 0;
    this.length = spans.find((span) => showAll || span * LEAST_PIXELS_A_MONTH < Math.min(innerWidth, 1200) - 100) ?? 12;
    this.buttons = spans.map((span, index) => {
      const onclick = () => this.show(Math.round(this.first + (this.length - span) / 2), span);
      const length = span < 12 ? count(span, "month") : count(span / 12, "year");
      return h("button", { type: "button", value: span, onclick }, index ? length : "All");
    });
    this.slider = h("input", { type: "range", min: 0, "aria-label": "First month shown" });
    this.slider.addEventListener("input", () => this.#describe(this.slider.valueAsNumber));
    this.slider.addEventListener("change", () => this.show(this.slider.valueAsNumber, this.length));
    this.caption = h("output", { class: "small" });
    this.element = h(
      "div",
      { class: "period row", role: "group", "aria-label": "Period shown" },
      this.buttons,
      this.slider,
      this.caption,
    );
    this.show(0, this.length);
  }

  get range() {
    const end = this.first + this.length;
    return [
      this.first ? `${monthLabel(this.origin + this.first)}-01` : this.whole[0],
      end < this.months ? `${monthLabel(this.origin + end)}-01` : this.whole[1],
    ];
  }

  /**
   * @param {Plot} plot
   * @param {number} points in one of its lines
   */
  follow(plot, points) {
    this.#slow ||= points > SLOW_POINTS;
    this.#plots = [...this.#plots.filter((each) => each.isConnected), plot];
    plot.on("plotly_relayout", (change) => {
      // Only a user's drag sets the ends one by one.
      const [from, to] = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
      if (from && to) this.show(this.#edge(from), this.#edge(to) - this.#edge(from));
    });
    plot.on("plotly_doubleclick", () => this.show(0, this.months));
  }

  /**
   * @param {number} first counted from the horizon's first month
   * @param {number} length
   */
  show(first, length) {
    this.length = Math.min(Math.max(length, this.least), this.months);
    this.first = Math.min(Math.max(first, 0), this.months - this.length);
    this.slider.max = String(this.months - this.length);
    this.slider.value = String(this.first);
    this.slider.disabled = this.length === this.months;
    for (const button of this.buttons) button.ariaPressed = String(Number(button.value) === this.length);
    this.#describe(this.first);
    this.#redraw();
  }

  /** Charts of a long daily record are slow, so those in sight go first, and the page answers between the others. */
  async #redraw() {
    const turn = ++this.#turn;
    const distance = (/** @type {Plot} */ plot) => Math.abs(plot.getBoundingClientRect().top - innerHeight / 2);
    for (const plot of this.#plots.toSorted((a, b) => distance(a) - distance(b))) {
      if (this.#slow) await new Promise((resume) => setTimeout(resume, 20));
      if (turn !== this.#turn) return;
      if (plot.isConnected) Plotly.relayout(plot, { "xaxis.range": this.range });
    }
  }

  /** @param {number} first */
  #describe(first) {
    this.caption.value = `${monthLabel(this.origin + first)} to ${monthLabel(this.origin + first + this.length - 1)}`;
    this.slider.ariaValueText = this.caption.value;
  }

  /**
   * The nearest edge between months.
   * @param {string} date
   */
  #edge(date) {
    return monthNumber(date) - this.origin + (Number(date.slice(8, 10)) > 15 ? 1 : 0);
  }
}
