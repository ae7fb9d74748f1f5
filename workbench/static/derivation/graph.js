// Draws the neighbourhood of a match.
import { counted, fill, html, svg } from "./dom.js";
import { layered } from "./layers.js";
import { neighbourhood } from "./neighbourhood.js";

// The style sheet's monospaced 12 pixels.
const CHARACTER = 7.25;
const LINE = 16;
const PADDING = 7;
const LEAST_SCALE = 0.7;
const ROLES = { matched: "matched", made: "created", deleted: "deleted", near: "nearby" };

export class GraphPane {
  #layouts = new Map();
  #wanted = null;
  #isBusy = false;

  constructor(history, source, onNode) {
    Object.assign(this, { history, source, onNode });
    this.canvas = html("div", { class: "dv-canvas" });
    this.note = html("span", { class: "dv-note" });
    const key = Object.entries(ROLES).map(([role, text]) => html("span", { class: `dv-key dv-${role}` }, text));
    this.element = html("section", { class: "dv-graph" }, this.canvas, html("footer", {}, key, this.note));
  }

  /** One layout is asked for at a time, so the steps that a slider passes meanwhile are skipped. */
  async show(step) {
    this.#wanted = step;
    if (this.#isBusy) return;
    this.#isBusy = true;
    try {
      for (let drawn = null; drawn !== this.#wanted;) {
        drawn = this.#wanted;
        const picture = neighbourhood(this.history, drawn);
        this.#draw(picture, await this.#layOut(picture), drawn.number);
      }
    } finally {
      this.#isBusy = false;
    }
  }

  async #layOut(picture) {
    const boxes = picture.boxes.map(sizeOf);
    const arrows = picture.arrows.map(({ from, to, label }) => [from, to, Math.ceil(label.length * 6.7) + 6, 14]);
    const key = JSON.stringify([boxes, arrows]);
    if (!this.#layouts.has(key)) {
      if (this.#layouts.size > 1000) this.#layouts.clear();
      const answer = await this.source.layout?.(boxes, arrows).catch(() => null);
      this.#layouts.set(key, answer?.boxes ? answer : layered(boxes, arrows));
    }
    return this.#layouts.get(key);
  }

  #draw({ boxes, arrows, hidden }, layout, number) {
    const [width, height] = [layout.width + 16, layout.height + 16];
    const picture = svg(
      "svg",
      { viewBox: `-8 -8 ${width} ${height}`, "aria-label": "The match in the graph", "data-step": number },
      arrows.map((arrow, index) => arrowShape(arrow, layout.arrows[index])),
      boxes.map((box, index) => boxShape(box, layout.boxes[index], () => this.onNode(box.node))),
    );
    // It shrinks to fit the pane while it stays legible, and scrolls beyond that.
    Object.assign(picture.style, {
      maxWidth: `${width}px`,
      maxHeight: `${height}px`,
      minWidth: `${width * LEAST_SCALE}px`,
      minHeight: `${height * LEAST_SCALE}px`,
    });
    fill(this.canvas, picture);
    fill(this.note, hidden > 0 && `${counted(hidden, "more neighbour")} not drawn`);
  }
}

function linesOf({ variable, title, rows }) {
  return [
    ...(variable ? [{ text: variable, style: "dv-variable" }] : []),
    { text: title, style: "dv-title" },
    ...rows.map(({ text, changed }) => ({ text, style: changed ? "dv-changed" : "dv-row" })),
  ];
}

function sizeOf(box) {
  const lines = linesOf(box);
  const longest = Math.max(...lines.map(({ text }) => text.length));
  return [Math.ceil(longest * CHARACTER) + 2 * PADDING, lines.length * LINE + 8];
}

function boxShape(box, [x, y], onclick) {
  const [width, height] = sizeOf(box);
  const transform = `translate(${x - width / 2} ${y - height / 2})`;
  return svg(
    "g",
    { class: `dv-box dv-${box.role}`, transform, "data-id": box.node.id, onclick },
    svg("rect", { width, height, rx: 5 }),
    linesOf(box).map(({ text, style }, line) => svg("text", { class: style, x: PADDING, y: (line + 1) * LINE }, text)),
  );
}

function arrowShape({ label, role }, { points, label: [x, y] }) {
  const [tipX, tipY] = points.at(-1);
  const [lastX, lastY] = points.findLast(([px, py]) => Math.hypot(tipX - px, tipY - py) > 2) ?? points[0];
  const angle = (Math.atan2(tipY - lastY, tipX - lastX) * 180) / Math.PI;
  return svg(
    "g",
    { class: `dv-arrow dv-${role}` },
    svg("path", { d: `M${points[0]} C${points.slice(1).join(" ")}` }),
    svg("polygon", { points: "0,0 -8,-3.5 -8,3.5", transform: `translate(${tipX} ${tipY}) rotate(${angle})` }),
    svg("text", { x, y: y + 3 }, label),
  );
}
