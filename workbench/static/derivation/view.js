// The derivation view: steps through the rules that turned a model into code.
import { CodePane } from "./code.js";
import { Controls, adjacent } from "./controls.js";
import { button, fill, html } from "./dom.js";
import { GraphPane } from "./graph.js";
import { StepHistory } from "./history.js";
import { RuleList, editList, nodeCard, ruleCard } from "./panels.js";

/** A source for `mountDerivation`, given an async `ask(question)` that reaches `DerivationView.answer`. */
export function remoteSource(ask) {
  return {
    history: async () => ask({ ask: "history" }),
    layout: async (boxes, arrows) => ask({ ask: "layout", boxes, arrows }),
  };
}

/**
 * Fills `element`, which needs a height of its own, with the view, and links the view's style sheet.
 *
 * `source.history()` gives the derivation, once; `source.layout(boxes, arrows)`, which may be missing, places a graph.
 * `options.onElement({file, line, column})` is called when the user asks for an element of the model.
 * Returns `{ready, goTo(step), destroy()}`. `ready` resolves once the view, or the reason why there is none, is shown.
 */
export function mountDerivation(element, source, options = {}) {
  const root = html("div", { class: "dv" }, html("p", { class: "dv-note" }, "Reading the derivation…"));
  const life = new AbortController();
  let stepper = null;
  fill(element, root);
  const ready = Promise.all([source.history(), linkStyleSheet()])
    .then(([data]) => {
      if (life.signal.aborted) return;
      const history = new StepHistory(data);
      fill(root, history.error && failure(`The derivation stopped early: ${history.error}`));
      if (history.length) stepper = new Stepper(root, history, source, options, life.signal);
      else root.append(html("p", { class: "dv-note" }, "No rule was applied."));
    })
    .catch((error) => fill(root, failure(error.message ?? String(error))));
  const destroy = () => {
    life.abort();
    root.remove();
  };
  return { ready, goTo: (step) => stepper?.goTo(step), destroy };
}

function failure(message) {
  return html("pre", { class: "dv-error", role: "alert" }, message);
}

function linkStyleSheet() {
  if (document.getElementById("derivation-style")) return null;
  return new Promise((done) => {
    const href = new URL("view.css", import.meta.url);
    document.head.append(
      html("link", { id: "derivation-style", rel: "stylesheet", href, onload: done, onerror: done }),
    );
  });
}

class Stepper {
  constructor(root, history, source, { onElement }, signal) {
    Object.assign(this, { history, onElement });
    this.rules = new RuleList(history, (rule, backwards) => {
      this.goTo(adjacent(rule.steps, this.step.number, backwards) ?? rule.steps.at(backwards ? -1 : 0));
    });
    this.graph = new GraphPane(history, source, this.inspect);
    this.code = history.files.length ? new CodePane(history, this.goTo, this.placeLink) : null;
    this.controls = new Controls(history.length, this.code?.writingSteps ?? [], this.goTo);
    this.rule = html("header", { class: "dv-rule" });
    this.edits = html("section", { class: "dv-edits" });
    this.node = html("section", { class: "dv-node" });
    const details = html("div", { class: "dv-details" }, this.edits, this.node);
    const middle = html("div", { class: "dv-step" }, this.rule, this.graph.element, details);
    root.append(
      this.controls.element,
      html("div", { class: "dv-panes" }, this.rules.element, middle, this.code?.element),
    );
    document.addEventListener("keydown", (event) => this.controls.press(event), { signal });
    signal.addEventListener("abort", () => this.controls.stop());
    this.goTo(1);
  }

  goTo = (wanted) => {
    const number = Number.isFinite(wanted) ? Math.round(wanted) : this.step.number;
    const step = (this.step = this.history.step(Math.max(1, Math.min(this.history.length, number))));
    fill(this.rule, ruleCard(step));
    fill(this.edits, editList(this.history, step));
    const edited = step.edits.find(({ kind }) => kind === "append") ?? step.edits.find(({ node }) => node);
    this.inspect(edited?.node ?? [...step.match.keys()][0]);
    for (const part of [this.controls, this.rules, this.graph]) part.show(step);
    this.code?.show(step.number);
  };

  inspect = (node) => fill(this.node, node && nodeCard(this.history, node, this.step, this.placeLink));

  placeLink = ({ file, line, column, text }) => {
    const name = `${file.split(/[/\\]/).at(-1)}:${line}`;
    const show = this.onElement && button("Show in the model", name, () => this.onElement({ file, line, column }));
    return html("div", { class: "dv-place" }, html("span", {}, name), html("code", { title: text }, text), show);
  };
}
