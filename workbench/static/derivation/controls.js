// The buttons, the slider and the keys that choose a step.
import { button, html } from "./dom.js";
import { countUpTo } from "./history.js";

const PLAYING_PAUSE = 600;

/** The first of the ascending `steps` after `number`, or the last before it; undefined if there is none. */
export function adjacent(steps, number, backwards) {
  return backwards ? steps[countUpTo(steps, number - 1) - 1] : steps[countUpTo(steps, number)];
}

export class Controls {
  #step = null;
  #timer = null;

  constructor(length, writingSteps, goTo) {
    Object.assign(this, { length, goTo });
    const within = (number) => (number >= 1 && number <= length ? number : undefined);
    // Each move gives the step that it leads to, if any.
    this.moves = [
      ["First", "The first step", "Home", ({ number }) => (number > 1 ? 1 : undefined)],
      ["‹ Back", "The step before", "ArrowLeft", ({ number }) => within(number - 1)],
      ["Next ›", "The next step", "ArrowRight", ({ number }) => within(number + 1)],
      ["Last", "The last step", "End", ({ number }) => (number < length ? length : undefined)],
      [
        "‹ Same rule",
        "This rule's previous application",
        "p",
        ({ rule, number }) => adjacent(rule.steps, number, true),
      ],
      ["Same rule ›", "This rule's next application", "n", ({ rule, number }) => adjacent(rule.steps, number)],
      ["Next code ›", "The next step that writes", "c", ({ number }) => adjacent(writingSteps, number)],
    ].map(([text, title, key, target]) => {
      const move = () => target(this.#step) && goTo(target(this.#step));
      return { key, target, move, element: button(text, `${title} (${key})`, move) };
    });
    this.play = button("Play", "Step by itself (Space)", () => this.#togglePlaying());
    const range = { min: 1, max: length };
    const follow = ({ target }) => goTo(target.valueAsNumber);
    this.slider = html("input", {
      type: "range",
      ...range,
      "aria-label": "Position in the derivation",
      oninput: follow,
    });
    this.number = html("input", { type: "number", ...range, onchange: follow });
    const buttons = this.moves.map(({ element }) => element);
    const position = html("label", {}, "Step", this.number, `of ${length.toLocaleString("en")}`);
    const parts = [buttons.slice(0, 4), this.play, this.slider, position, buttons.slice(4)];
    this.element = html("header", { class: "dv-controls" }, parts);
  }

  show(step) {
    this.#step = step;
    this.slider.value = this.number.value = step.number;
    for (const { element, target } of this.moves) element.disabled = !target(step);
    if (step.number === this.length) this.stop();
  }

  /** Keys count anywhere in the page while the view is in sight, except where they have a meaning of their own. */
  press(event) {
    const { key, target } = event;
    const isTaken = target.closest?.(`select, textarea, dialog, [contenteditable], input:not(.dv-code input)`);
    if (!this.element.offsetParent || event.ctrlKey || event.metaKey || event.altKey) return;
    if (isTaken && target !== this.slider) return;
    const toggle =
      key === " " && !target.closest?.("button, a, summary, [type=checkbox]") && (() => this.#togglePlaying());
    const action = toggle || this.moves.find((move) => move.key === key)?.move;
    if (!action) return;
    event.preventDefault();
    action();
  }

  stop() {
    clearInterval(this.#timer);
    this.#timer = null;
    this.play.textContent = "Play";
  }

  #togglePlaying() {
    if (this.#timer) return this.stop();
    if (this.#step.number === this.length) this.goTo(1);
    const advance = () => (this.element.offsetParent ? this.goTo(this.#step.number + 1) : this.stop());
    this.#timer = setInterval(advance, PLAYING_PAUSE);
    this.play.textContent = "Pause";
  }
}
