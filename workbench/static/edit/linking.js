// Makes a transition or a connection by a click on its source and one on its target.

import { notify } from "../messages.js";
import { edit, model } from "../model.js";
import { isSame } from "../routes.js";
import { ask, findingsOf } from "../server.js";

const NO_SOURCE = {
  timeout: "No state has a timer. Give one an “after” first.",
  input: "This needs a state and an input.",
  connection: "Nothing here can send yet.",
};

export class Linker {
  kind = null;
  prompt = "";
  #source;
  #ends = [];
  #view;

  constructor(diagram, onChange) {
    this.diagram = diagram;
    this.onChange = onChange;
  }

  begin(kind, source) {
    Object.assign(this, { kind, prompt: "" });
    this.#source = source;
    this.#view = model.view;
    this.#offer([]);
    this.#askForEnds().catch((error) => notify(findingsOf(error)));
  }

  cancel() {
    if (!this.kind) return;
    this.kind = this.#source = undefined;
    this.#offer([]);
  }

  /** Nodes are numbered afresh in each version of the model, so a source cannot be kept. */
  keepIfValid() {
    if (!this.kind || this.#view === model.view) return;
    if (isSame(this.#view.route, model.view.route)) this.begin(this.kind);
    else this.cancel();
  }

  click(end) {
    if (!this.#ends.some((each) => isSame(end, each))) return;
    if (!this.#source) return this.begin(this.kind, end);
    edit({ action: "link", route: model.view.route, kind: this.kind, source: this.#source, target: end });
    this.cancel();
  }

  async #askForEnds() {
    const [kind, source, view] = [this.kind, this.#source, this.#view];
    const { ends } = await ask("ends", { route: view.route, kind, source });
    if (kind !== this.kind || source !== this.#source || view !== this.#view) return;
    const none = source ? "Nothing can take this." : NO_SOURCE[kind];
    this.prompt = `${ends.length ? `Click the ${source ? "target" : "source"}.` : none} Esc cancels.`;
    this.#offer(ends);
  }

  #offer(ends) {
    this.#ends = ends;
    this.diagram.mark("offered", ends);
    this.diagram.mark("chosen", this.#source ? [this.#source] : []);
    this.diagram.picture?.classList.toggle("linking", Boolean(this.kind));
    this.onChange();
  }
}
