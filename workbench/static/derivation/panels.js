// The view's panels of text: the list of rules, the rule of a step, its edits, and one node's attributes.
import { button, counted, fill, html } from "./dom.js";
import { countUpTo } from "./history.js";

export class RuleList {
  constructor(history, onRule) {
    this.rows = new Map();
    const hasPhases = new Set(history.rules.map(phaseOf)).size > 1;
    const entries = history.rules.map((rule, index) => {
      const title = `${rule.doc}\nClick for its next application, with Shift for the previous one.`.trim();
      const row = button([html("span", {}, rule.name), html("small")], title, (event) => onRule(rule, event.shiftKey));
      row.disabled = !rule.steps.length;
      this.rows.set(rule, row);
      const opensPhase = index === 0 || phaseOf(history.rules[index - 1]) !== phaseOf(rule);
      return [opensPhase && html("h3", {}, hasPhases ? phaseOf(rule) : rule.ruleSet), row];
    });
    this.element = html("nav", { class: "dv-rules", "aria-label": "Rules" }, entries);
  }

  show(step) {
    for (const [rule, row] of this.rows) {
      row.lastChild.textContent = rule.steps.length ? `${countUpTo(rule.steps, step.number)}/${rule.steps.length}` : "";
      row.ariaCurrent = rule === step.rule ? "step" : null;
    }
    const [row, list] = [this.rows.get(step.rule), this.element];
    const top = row.offsetTop - list.scrollTop;
    if (top < 0 || top + row.offsetHeight > list.clientHeight) list.scrollTop = row.offsetTop - list.clientHeight / 2;
  }
}

function phaseOf(rule) {
  return `${rule.ruleSet}: ${rule.phase}`;
}

export function ruleCard({ rule, number }) {
  const application = `application ${countUpTo(rule.steps, number)} of ${rule.steps.length}`;
  const facts = [`priority ${rule.priority}`, `phase ${rule.phase}`, application, rule.source];
  return [html("h2", {}, rule.name), html("div", { class: "dv-note" }, facts.join(" · ")), html("p", {}, rule.doc)];
}

export function editList(history, step) {
  const name = (node) => step.match.get(node) ?? history.title(node, step.number);
  const described = ({ kind, node, edge, name: attribute, value }) => {
    if (edge) return `${name(edge.source)} -${edge.label}-> ${name(edge.target)}`;
    if (!attribute) return history.title(node, step.number);
    const [target, text] = [`${name(node)}.${attribute}`, history.text(value, step.number, 80)];
    return kind === "set" ? `${target} = ${text}` : `${text} to ${target}`;
  };
  const rows = step.edits.map((edit) => [edit.kind.split("_")[0], described(edit)]);
  return [html("h3", {}, counted(rows.length, "edit")), definitions(rows)];
}

/** Lists come first, as they are what a collecting node is for, and empty ones last. */
export function nodeCard(history, node, step, placeLink) {
  const changed = new Set(step.edits.filter((edit) => edit.node === node).map(({ name }) => name));
  const rank = ([name, value]) => (changed.has(name) ? 0 : !Array.isArray(value) ? 2 : value[0] ? 1 : 3);
  const rows = history
    .attributes(node, step.number)
    .filter(([name]) => name !== "type")
    .sort((one, other) => rank(one) - rank(other))
    .map(([name, value]) => [name, history.text(value, step.number), changed.has(name)]);
  return [html("h3", {}, history.title(node, step.number)), node.place && placeLink(node.place), definitions(rows)];
}

function definitions(rows) {
  const list = html("dl");
  fill(
    list,
    rows.map(([term, text, changed]) => [html("dt", {}, term), html("dd", { class: changed && "dv-changed" }, text)]),
  );
  return list;
}
