// Looks up the state of a derivation after any step, in the data of derivation_history.py.
// Steps count from 1. A value is a node's index, a text, or a list as [length, last items...].

const KEPT_ITEMS = 40;

/** How many of the ascending `numbers` are at most `limit`. */
export function countUpTo(numbers, limit) {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (numbers[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether a step finds or leaves this node or edge in the graph. */
export function isThere({ made, deleted }, step) {
  return made <= step && (!deleted || deleted >= step);
}

export class StepHistory {
  constructor(data) {
    this.name = data.name;
    this.error = data.error;
    this.length = data.steps.length;
    this.steps = data.steps;
    this.files = data.files;
    this.places = data.places.map(([file, line, column, text]) => ({ file, line, column, text }));
    this.rules = data.rules.map((rule) => ({ ...rule, steps: [] }));
    this.nodes = data.nodes.map(([id, place, made, deleted, initial], index) => {
      return { index, id, place: this.places[place], made, deleted, initial, edges: [], changes: new Map() };
    });
    this.edges = data.edges.map(([source, label, target, made, deleted]) => {
      const edge = { source: this.nodes[source], label, target: this.nodes[target], made, deleted };
      for (const end of new Set([edge.source, edge.target])) end.edges.push(edge);
      return edge;
    });
    data.steps.forEach(([rule, , edits], index) => {
      this.rules[rule].steps.push(index + 1);
      for (const edit of edits) if (edit.length === 4) this.#noteChange(index + 1, ...edit);
    });
  }

  // `bases` gives, for each change, the latest `set` up to it, or -1: the changes after that are all appends.
  #noteChange(step, kind, index, name, value) {
    const { changes } = this.nodes[index];
    if (!changes.has(name)) changes.set(name, { steps: [], values: [], bases: [] });
    const { steps, values, bases } = changes.get(name);
    bases.push(kind === "set" ? steps.length : (bases.at(-1) ?? -1));
    steps.push(step);
    values.push(value);
  }

  step(number) {
    const [ruleIndex, matched, recorded] = this.steps[number - 1];
    const rule = this.rules[ruleIndex];
    const match = new Map(matched.map((index, slot) => [this.nodes[index], rule.variables[slot]]));
    const edits = recorded.map(([kind, index, name, value]) => {
      return kind.endsWith("edge") ? { kind, edge: this.edges[index] } : { kind, node: this.nodes[index], name, value };
    });
    return { number, rule, match, edits };
  }

  attribute(node, name, step) {
    const initial = Object.hasOwn(node.initial, name) ? node.initial[name] : undefined;
    const { steps = [], values, bases } = node.changes.get(name) ?? {};
    const count = countUpTo(steps, step);
    if (!count) return initial;
    const base = bases[count - 1];
    const start = base < 0 ? initial : values[base];
    if (base === count - 1) return start;
    const [length, ...items] = Array.isArray(start) ? start : [0];
    const appended = values.slice(Math.max(base + 1, count - KEPT_ITEMS), count);
    return [length + count - base - 1, ...[...items, ...appended].slice(-KEPT_ITEMS)];
  }

  /** The [name, value] of each attribute that the node has after this step. */
  attributes(node, step) {
    const names = new Set([...Object.keys(node.initial), ...node.changes.keys()]);
    return [...names]
      .map((name) => [name, this.attribute(node, name, step)])
      .filter(([, value]) => value !== undefined);
  }

  /** A node as "State green", or as "Transition #12" if it has no name; `short` leaves out the type before a name. */
  title(node, step, short = false) {
    const [type, name] = ["type", "name"].map((key) => {
      const value = this.attribute(node, key, step);
      return typeof value === "string" && value !== "None" ? value.replace(/^(['"])(.*)\1$/s, "$2") : "";
    });
    return name && short ? name : `${type} ${name || `#${node.id}`}`;
  }

  /** A value as text. Of a list, only as much of the end as fits in `room` characters. */
  text(value, step, room = Infinity) {
    if (typeof value === "number") return this.title(this.nodes[value], step, true);
    if (!Array.isArray(value)) return value;
    const items = value.slice(1).map((item) => this.text(item, step, room));
    while (items.length > 1 && items.join(", ").length > room - 5) items.shift();
    return `[${(items.length < value[0] ? ["…", ...items] : items).join(", ")}]`;
  }
}
