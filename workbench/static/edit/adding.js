// Asks for what a new entry needs, as the schema has it.

import { button, byId, fill, html } from "../dom.js";
import { message } from "../messages.js";
import { attempt, model } from "../model.js";
import { schemaAt } from "../routes.js";
import { labelled, textInput } from "./fields.js";
import { nounIn, suggestionsFor, valueLabelIn } from "./vocabulary.js";

/** Adds to the list or mapping at `home`. */
export function addButton(home, label) {
  const noun = nounIn(home);
  return button(label ?? `+ ${noun[0].toUpperCase()}${noun.slice(1)}`, () => open(home), {
    class: label && "add",
    title: `Add ${noun}`,
    "aria-label": `Add ${noun}`,
  });
}

function open(home) {
  const holder = schemaAt(model.schema, home);
  const isNamed = Boolean(holder.additionalProperties);
  const entry = holder.additionalProperties || holder.items;
  const keys = entry.required ?? (isNamed ? [] : Object.keys(entry.properties).filter((key) => key !== "doc"));
  const isScalar = !entry.properties || (entry.type.includes("string") && keys.length === 1);
  const asked = entry.properties ? keys.map((key) => [key, entry.properties[key]]) : [[valueLabelIn(home), entry]];
  const inputs = new Map();
  const field = ([label, schema]) => {
    const [input, ...extras] = textInput("", suggestionsFor(label));
    inputs.set(label, input);
    return labelled(label, schema, input, extras);
  };
  const [dialog, errors] = [byId("dialog"), html("div")];

  async function submit(event) {
    event.preventDefault();
    const typed = asked.map(([label]) => [label, inputs.get(label).value.trim()]).filter(([, text]) => text);
    const isPort = isNamed && ["inputs", "outputs"].includes(home.at(-1));
    const value = !typed.length ? (isPort ? "any" : null) : isScalar ? typed[0][1] : Object.fromEntries(typed);
    const refusal = await attempt({ action: "add", route: home, name: inputs.get("name")?.value.trim(), value });
    if (refusal) fill(errors, refusal.map(message));
    else dialog.close();
  }

  const actions = html(
    "footer",
    {},
    button("Cancel", () => dialog.close()),
    html("button", { class: "primary" }, "Add"),
  );
  const fields = [...(isNamed ? [["name", {}]] : []), ...asked].map(field);
  fill(dialog, html("form", { onsubmit: submit }, html("h2", {}, `New ${nounIn(home)}`), fields, errors, actions));
  dialog.showModal();
}
