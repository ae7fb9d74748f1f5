// Shows a picture from Graphviz, with zoom, and tells which of its elements is clicked.

import { SVG, button, fill, html, svg } from "./dom.js";

const SHAPES = new Set(["svg", "g", "path", "polygon", "polyline", "ellipse", "rect", "text", "tspan"]);
const LOOKS =
  /^(viewBox|class|transform|d|points|[cr]?[xy]|width|height|pointer-events|(fill|stroke|font|text|data|xml)([-:].+)?)$/;
// A fitted picture is kept readable, and scrolls if it must.
const SMALLEST_FIT = 0.85;
const LARGEST_FIT = 1.6;
const MARGIN = 48;

/** A copy with shapes and text alone, whatever the original holds. */
function inert(node) {
  if (node.nodeType === Node.TEXT_NODE) return node.data;
  if (node.namespaceURI !== SVG || !SHAPES.has(node.localName)) return null;
  const kept = [...node.attributes].filter(({ name }) => LOOKS.test(name)).map(({ name, value }) => [name, value]);
  return svg(node.localName, Object.fromEntries(kept), [...node.childNodes].map(inert));
}

function endAt(element) {
  const group = element.closest("[data-node]");
  return group && [Number(group.dataset.node), group.dataset.port ? Number(group.dataset.port) : null];
}

function placeBeside(group) {
  const line = group.querySelector("path.grip");
  const [middle, box] = [line?.getPointAtLength(line.getTotalLength() / 2), group.getBBox()];
  if (middle) return { x: middle.x, y: middle.y + 15 };
  return { x: box.x + box.width / 2, y: box.y - 3 };
}

export class Diagram {
  #source;
  #zoom = null;
  #sheet = html("div", { class: "sheet" });

  /** The listeners get [node, port], or null for the background. */
  constructor(element, { onClick, onOpen }) {
    const zoom = (label, title, factor) => button(label, () => this.#zoomBy(factor), { title });
    const tools = [zoom("−", "Zoom out", 0.8), zoom("Fit", "Show it all", null), zoom("+", "Zoom in", 1.25)];
    fill(element, this.#sheet, html("div", { class: "zoom" }, tools));
    this.#sheet.addEventListener("click", (event) => onClick?.(endAt(event.target)));
    this.#sheet.addEventListener("dblclick", (event) => onOpen?.(endAt(event.target)));
    new ResizeObserver(() => this.#resize()).observe(element);
  }

  /** The zoom stays for as long as `name` does. */
  show(source, name) {
    if (name !== this.name) this.#zoom = null;
    this.name = name;
    if (source === this.#source) return;
    this.#source = source;
    this.picture = source && inert(new DOMParser().parseFromString(source, "image/svg+xml").documentElement);
    fill(this.#sheet, this.picture);
    this.#resize();
  }

  groups([node, port]) {
    const ofPort = port == null ? ":not([data-port])" : `[data-port="${Number(port)}"]`;
    return [...this.#sheet.querySelectorAll(`[data-node="${Number(node)}"]${ofPort}`)];
  }

  /** Gives the class `name` to these ends, and to no others. */
  mark(name, ends) {
    for (const group of this.#sheet.querySelectorAll(`g.${name}`)) group.classList.remove(name);
    for (const group of ends.flatMap((end) => this.groups(end))) group.classList.add(name);
  }

  /** Replaces the labels. Each is {end, text, kind}, and stands above its element, or below it if that is an arrow. */
  label(labels) {
    this.picture?.querySelector(".labels")?.remove();
    const drawing = this.picture?.querySelector("g");
    if (!drawing) return;
    const layer = drawing.appendChild(svg("g", { class: "labels" }));
    for (const { end, text, kind } of labels) {
      const [group] = this.groups(end);
      if (!group) continue;
      const { x, y } = placeBeside(group);
      const words = svg(
        "text",
        { x, y: y + 3, "text-anchor": "middle" },
        text.length > 36 ? `${text.slice(0, 35)}…` : text,
      );
      const tag = layer.appendChild(svg("g", { class: `label ${kind}` }, words));
      const width = words.getComputedTextLength() + 10;
      tag.prepend(svg("rect", { x: x - width / 2, y: y - 7, width, height: 14, rx: 7 }));
    }
  }

  #fit() {
    const { width, height } = this.picture.viewBox.baseVal;
    const room = this.#sheet.parentElement;
    return Math.min((room.clientWidth - MARGIN) / width, (room.clientHeight - MARGIN) / height, LARGEST_FIT);
  }

  #scale = () => this.#zoom ?? Math.max(this.#fit(), SMALLEST_FIT);

  #zoomBy(factor) {
    if (!this.picture) return;
    this.#zoom = factor ? this.#scale() * factor : this.#fit();
    this.#resize();
  }

  #resize() {
    if (!this.picture) return;
    const { width, height } = this.picture.viewBox.baseVal;
    this.picture.setAttribute("width", width * this.#scale());
    this.picture.setAttribute("height", height * this.#scale());
  }
}
