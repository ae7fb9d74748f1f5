// What the schema does not say: what an entry is called, and which of the model's names a key can take.

import { model } from "../model.js";
import { isRecord, valueAt } from "../routes.js";

const NOUNS = {
  ...{ atomic: "atomic model", coupled: "coupled model", cells: "cell space", params: "parameter", vars: "variable" },
  ...{ report: "figure", initial: "layer" },
};
const VALUE_LABELS = {
  inputs: "type",
  outputs: "type",
  components: "model",
  report: "expression",
  connections: "connect",
};
const NAMED_SECTIONS = { from: "states", to: "states", on: "inputs", on_any: "inputs", executive: "components" };
const TYPES = ["any", "int", "float", "bool", "str"];

/** `home` is the route of a list or a mapping. */
export const nounIn = (home) =>
  home[0] === "events" && home.length === 2
    ? "field"
    : (valueAt(NOUNS, home.slice(-1)) ?? String(home.at(-1)).replace(/s$/, ""));
export const valueLabelIn = (home) => (home[0] !== "events" && valueAt(VALUE_LABELS, home.slice(-1))) || "declaration";

function namesIn(section) {
  const holder = valueAt(model.view.data, [section]);
  const names = isRecord(holder) ? Object.keys(holder) : Array.isArray(holder) ? holder.map(String) : [];
  return section === "inputs" ? names.map((name) => name.split("[")[0]) : names;
}

/** All that the key at `route` may name, or null if it is free. */
export function choicesFor(route) {
  const sections = { ...NAMED_SECTIONS, ...(model.view.schema[0] === "atomic" && { initial: "states" }) };
  const section = valueAt(sections, route.slice(-1));
  return section ? namesIn(section) : null;
}

/** What the user may well want to type in a field with this label. */
export function suggestionsFor(label) {
  const { models, events } = model.outline;
  return label === "model" ? models : ["type", "declaration"].includes(label) ? [...TYPES, ...events] : null;
}
