// Chooses what to draw of the graph at one step: the match, what the step makes, and a few neighbours.
import { isThere } from "./history.js";

const MOST_BOXES = 9;
const MOST_ARROWS = 120;
const MOST_ROWS = 7;
const ROW_LENGTH = 32;

export function clipped(text, length = ROW_LENGTH) {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** `boxes` are {node, role, variable, title, rows}, `arrows` {from, to, label, role}; `hidden` counts neighbours. */
export function neighbourhood(history, step) {
  const made = step.edits.filter(({ kind }) => kind === "create_node").map(({ node }) => node);
  const core = [...step.match.keys(), ...made];
  const { chosen, hidden } = withNeighbours(core, step.number);
  const nodes = [...chosen].sort((one, other) => one.index - other.index);
  const numbers = new Map(nodes.map((node, number) => [node, number]));
  const arrows = arrowsBetween(core, numbers, step);
  const boxes = nodes.map((node, number) => {
    const loops = arrows.filter(({ from, to }) => from === number && to === number);
    const rows = core.includes(node) ? rowsOf(history, node, step) : [];
    return {
      node,
      role: roleOf(node, step.number, step.match.has(node)),
      variable: clipped(step.match.get(node) ?? (made.includes(node) ? "new" : "")),
      title: clipped(history.title(node, step.number), 26),
      rows: [...rows, ...loops.map(({ label, role }) => ({ text: `↻ ${label}`, changed: role !== "near" }))],
    };
  });
  return { boxes, arrows: arrows.filter(({ from, to }) => from !== to), hidden };
}

function roleOf({ made, deleted }, number, isMatched) {
  if (deleted === number) return "deleted";
  if (made === number) return "made";
  return isMatched ? "matched" : "near";
}

// Each node of the core in turn brings in one more neighbour, those first that were declared closest to the core.
function withNeighbours(core, number) {
  const chosen = new Set(core);
  const all = new Set(core);
  const distance = (node) => Math.min(...core.slice(0, 8).map(({ index }) => Math.abs(index - node.index)));
  const queues = core.map((node) => {
    const nearest = new Map();
    for (const edge of node.edges) {
      const other = edge.source === node ? edge.target : edge.source;
      if (!isThere(edge, number) || all.has(other)) continue;
      all.add(other);
      nearest.set(other, distance(other));
    }
    return [...nearest.keys()].sort((one, other) => nearest.get(other) - nearest.get(one));
  });
  while (chosen.size < Math.min(MOST_BOXES, all.size)) {
    for (const queue of queues) if (queue.length && chosen.size < MOST_BOXES) chosen.add(queue.pop());
  }
  return { chosen, hidden: all.size - chosen.size };
}

// Parallel edges in the same role share an arrow.
function arrowsBetween(core, numbers, step) {
  const pattern = new Set(step.rule.edges.map((edge) => JSON.stringify(edge)));
  const isMatched = ({ source, label, target }) =>
    pattern.has(JSON.stringify([step.match.get(source), label, step.match.get(target)]));
  const isShown = (edge) => numbers.has(edge.source) && numbers.has(edge.target) && isThere(edge, step.number);
  const arrows = new Map();
  for (const edge of new Set(core.flatMap((node) => node.edges.filter(isShown)))) {
    const [from, to] = [numbers.get(edge.source), numbers.get(edge.target)];
    const role = roleOf(edge, step.number, isMatched(edge));
    const key = `${from} ${to} ${role}`;
    if (!arrows.has(key)) arrows.set(key, { from, to, role, labels: new Set() });
    arrows.get(key).labels.add(edge.label);
  }
  return [...arrows.values()]
    .sort((one, other) => (one.role === "near") - (other.role === "near"))
    .slice(0, MOST_ARROWS)
    .map(({ labels, ...arrow }) => ({ ...arrow, label: clipped([...labels].join(", "), 20) }));
}

// What this step changes, and the lists that the node has collected so far.
function rowsOf(history, node, step) {
  const changed = new Set(step.edits.filter((edit) => edit.node === node).map(({ name }) => name));
  const rows = history
    .attributes(node, step.number)
    .filter(([name, value]) => changed.has(name) || (Array.isArray(value) && value[0] > 0))
    .map(([name, value]) => {
      const start = Array.isArray(value) && value[0] > 0 ? `${name} (${value[0]}) ` : `${name} = `;
      const text = clipped(start + history.text(value, step.number, ROW_LENGTH - start.length));
      return { text, changed: changed.has(name) };
    });
  const kept = rows.toSorted((one, other) => other.changed - one.changed).slice(0, MOST_ROWS);
  return rows.filter((row) => kept.includes(row));
}
