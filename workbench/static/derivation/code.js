// The generated files as they grow. Only the lines in sight are in the document.
import { button, fill, html } from "./dom.js";

const LINE_HEIGHT = 18;
const LONGEST_LINE = 2000;

export class CodePane {
  #step = 0;
  #file = 0;
  // The indexes of the file's lines that are listed, and of the one that was clicked.
  #listed = [];
  #chosen = null;
  // For each step that wrote, the first file that it wrote to.
  #writers = new Map();

  /** `placeLink(place)` makes the element that leads to a place in the model. */
  constructor(history, goTo, placeLink) {
    Object.assign(this, { history, goTo, placeLink });
    history.files.forEach(({ lines }, file) => {
      for (const [, step] of lines) if (!this.#writers.has(step)) this.#writers.set(step, file);
    });
    this.writingSteps = [...this.#writers.keys()].sort((one, other) => one - other);
    this.files = html(
      "select",
      { "aria-label": "Generated file", onchange: () => this.#list(this.files.selectedIndex) },
      history.files.map(({ name }) => html("option", {}, name)),
    );
    this.ahead = html("input", { type: "checkbox", onchange: () => this.#list(this.#file) });
    this.rows = html("div", { class: "dv-lines" });
    this.sheet = html("div", { class: "dv-sheet" }, this.rows);
    this.scroller = html("div", { class: "dv-scroller", onscroll: () => this.#paint() }, this.sheet);
    this.origin = html("footer", { class: "dv-origin" });
    const header = html("header", {}, this.files, html("label", {}, this.ahead, "Lines to come"));
    this.element = html("section", { class: "dv-code" }, header, this.scroller, this.origin);
    new ResizeObserver(() => this.#paint()).observe(this.scroller);
  }

  get #lines() {
    return this.history.files[this.#file].lines;
  }

  show(step) {
    this.#step = step;
    if (this.#chosen !== null && this.#lines[this.#chosen][1] === step) return this.#list(this.#file);
    this.#chosen = null;
    const writesHere = this.#writers.has(step) && this.#lines.some((line) => line[1] === step);
    this.#list(writesHere ? this.#file : (this.#writers.get(step) ?? this.#file));
    const first = this.#listed.findIndex((index) => this.#lines[index][1] === step);
    const top = first * LINE_HEIGHT - this.scroller.scrollTop;
    if (first >= 0 && (top < 0 || top > this.scroller.clientHeight / 2)) {
      this.scroller.scrollTop = (first - 3) * LINE_HEIGHT;
      this.#paint();
    }
  }

  #list(file) {
    if (file !== this.#file) this.#chosen = null;
    this.#file = this.files.selectedIndex = file;
    const [lines, last] = [this.#lines, this.ahead.checked ? Infinity : this.#step];
    this.#listed = [...lines.keys()].filter((index) => lines[index][1] <= last);
    this.sheet.style.height = `${this.#listed.length * LINE_HEIGHT}px`;
    this.#paint();
    this.#describe();
  }

  #paint() {
    const first = Math.max(0, Math.floor(this.scroller.scrollTop / LINE_HEIGHT) - 5);
    const count = Math.ceil(this.scroller.clientHeight / LINE_HEIGHT) + 10;
    this.rows.style.top = `${first * LINE_HEIGHT}px`;
    fill(this.rows, this.#listed.length ? this.#listed.slice(first, first + count).map(this.#row) : this.#emptyNote());
  }

  #row = (index) => {
    const [text, step] = this.#lines[index];
    const age = step === this.#step ? "dv-fresh" : step > this.#step ? "dv-ahead" : "";
    return html(
      "div",
      {
        class: `dv-line ${age} ${index === this.#chosen ? "dv-chosen" : ""}`,
        "data-line": index + 1,
        // Scrolling replaces the rows, and a click is lost if that happens while the button is down.
        onmouseup: (event) => event.button === 0 && this.#choose(index),
      },
      text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text,
    );
  };

  #emptyNote() {
    const first = this.#lines.reduce((least, [, step]) => Math.min(least, step), Infinity);
    if (first === Infinity) return html("p", { class: "dv-note" }, "This file stays empty.");
    const jump = button(`Go to step ${first}`, "The step that writes its first line", () => this.goTo(first));
    return html("p", { class: "dv-note" }, "Nothing is written to this file yet. ", jump);
  }

  // Later lines stay in sight, so that the text does not move from under the pointer.
  #choose(index) {
    if (!getSelection().isCollapsed) return;
    const offset = this.#listed.indexOf(index) * LINE_HEIGHT - this.scroller.scrollTop;
    this.#chosen = index;
    this.ahead.checked = true;
    this.goTo(this.#lines[index][1]);
    this.scroller.scrollTop = index * LINE_HEIGHT - offset;
    this.#paint();
  }

  #describe() {
    if (this.#chosen === null) {
      return fill(
        this.origin,
        html("span", { class: "dv-note" }, "Click a line to reach its step and its model element."),
      );
    }
    const [, step, template, place] = this.#lines[this.#chosen];
    const origin = this.history.places[place];
    fill(
      this.origin,
      html("div", {}, `Line ${this.#chosen + 1}: step ${step}, by ${template}`),
      origin ? this.placeLink(origin) : html("span", { class: "dv-note" }, "It has no place in the model."),
    );
  }
}
