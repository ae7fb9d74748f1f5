// The form for whatever is selected, made from the model's JSON Schema.

import { button, byId, fill, html } from "../dom.js";
import { notify } from "../messages.js";
import { edit, model, select } from "../model.js";
import { isRecord, isSame, schemaAt, valueAt } from "../routes.js";
import { addButton } from "./adding.js";
import { checkboxes, isLong, isScript, labelled, longLine, menu, saving, textArea, textInput } from "./fields.js";
import { choicesFor, nounIn, suggestionsFor, valueLabelIn } from "./vocabulary.js";

const FILE_KEYS = ["doc", "formalism", "import", "code"];
const WELCOME = "Begin with “+” beside Atomic, on the left. Each change is saved to the file at once.";

const inView = (route) => route.slice(model.view.route.length);
const dataAt = (route) => valueAt(model.view.data, inView(route));
const schemaOf = (route) => schemaAt(model.schema, [...model.view.schema, ...inView(route)]);
const isReadOnly = () => Boolean(model.view.importedFrom);
const set = (route, value, more) => edit({ action: "set", route, value, ...more });

let shown = { route: null, content: "" };

export function showPanel({ isFromOutside }) {
  const [panel, route] = [byId("panel"), model.selection];
  const content = JSON.stringify(dataAt(route));
  const isSameForm = isSame(shown.route, route);
  const fields = () => [...panel.querySelectorAll("input, textarea, select")];
  const [focused, place] = [document.activeElement, fields().indexOf(document.activeElement)];
  // Taking a field out of the page would count as leaving it.
  for (const field of fields()) field.dataset.isLeaving = true;
  fill(panel, heading(route), body(route));
  if (isReadOnly()) for (const field of fields()) field.disabled = true;
  if (!isSameForm) panel.scrollTop = 0;
  const isRenamed = !isFromOutside && content === shown.content && route.length === shown.route?.length;
  if (place >= 0 && (isSameForm || isRenamed))
    carryOver(focused, fields()[place], isFromOutside && content !== shown.content);
  shown = { route, content };
}

/** Keeps what is being typed, unless that would hide a change that a text editor has made to this entry. */
function carryOver(old, fresh, isOvertaken) {
  if (fresh?.type !== old.type) return;
  fresh.focus({ preventScroll: true });
  if (old.selectionStart == null) return;
  const isUnsaved = old.value !== old.defaultValue && old.value !== old.dataset.sent;
  if (isUnsaved && isOvertaken) {
    notify([
      {
        severity: "warning",
        message: "this entry was changed outside the workbench",
        hint: `You had typed: ${old.value}`,
      },
    ]);
  } else if (isUnsaved) {
    fresh.value = old.value;
  }
  fresh.setSelectionRange(old.selectionStart, old.selectionEnd);
}

function heading(route) {
  const top = model.view.route;
  if (route.length < 2) {
    const remove = route.length > 0 && model.view.data && action("Delete", { action: "delete", route });
    const isNew = !route.length && !model.outline.definitions.length;
    return [
      html("header", {}, html("h2", {}, route.length ? "Experiment" : "Imports and code"), remove),
      isNew && html("p", { class: "prompt" }, WELCOME),
    ];
  }
  const isTop = route.length === top.length;
  const noun = nounIn(isTop ? model.view.schema.slice(0, 1) : route.slice(0, -1));
  const element = Object.values(model.view.elements).find((each) => isSame(each.route, route));
  const actions = [
    !isTop && [
      action("↑", { action: "raise", route }, "Move up"),
      action("↓", { action: "lower", route }, "Move down"),
    ],
    action("Delete", { action: "delete", route, select: top }),
  ];
  return [
    !isTop && button(`‹ ${top.at(-1)}`, () => select(top), { class: "link" }),
    html(
      "header",
      {},
      html("h2", {}, noun, typeof route.at(-1) === "number" && ` ${route.at(-1) + 1}`),
      !isReadOnly() && actions,
    ),
    element?.models?.map((definition) => button(`Open ${definition[1]}`, () => select(definition))),
  ];
}

const action = (label, question, title) =>
  button(label, () => edit(question), { title, "aria-label": title, class: question.action === "delete" && "danger" });

function body(route) {
  const [schema, data, home, step] = [schemaOf(route), dataAt(route), route.slice(0, -1), route.at(-1)];
  const isListedPort = typeof step === "number" && !schema.properties;
  const isNamed =
    route.length > 1 &&
    (route.length === model.view.route.length || (typeof step === "string" && schemaOf(home).additionalProperties));
  const rename = (name) => edit({ action: "rename", route, name: name.trim() });
  const name =
    (isNamed || isListedPort) && labelled("name", {}, saving(textInput(isListedPort ? data : step)[0], rename));
  if (isListedPort)
    return [name, text("type", {}, "any", (type) => set([...home, data], type ?? "any", { select: [...home, data] }))];
  if (!schema.properties)
    return [name, scalar(valueLabelIn(home), route, schema, data, (value) => set(route, value ?? ""))];
  const values =
    typeof data === "string" && schema.required ? { [schema.required[0]]: data } : isRecord(data) ? data : {};
  const keys = route.length ? Object.keys(schema.properties) : FILE_KEYS;
  const unknown = Object.keys(values).filter((key) => !Object.hasOwn(schema.properties, key));
  return [
    name,
    [...keys.filter((key) => key !== "doc"), "doc"]
      .filter((key) => keys.includes(key))
      .map((key) => property([...route, key], values[key])),
    schema.additionalProperties
      ? collection(
          "fields",
          route,
          schema,
          unknown.map((key) => [key, values[key]]),
        )
      : unknown.map((key) =>
          html(
            "p",
            { class: "message error" },
            `Unknown key “${key}” `,
            action("Delete", { action: "delete", route: [...route, key] }),
          ),
        ),
  ];
}

function property(route, value) {
  const [key, schema] = [route.at(-1), schemaOf(route)];
  const save = (changed) => set(route, changed);
  if (schema.enum) return labelled(key, schema, menu(value ?? "", schema.enum.map(String), save));
  if (schema.properties && isRecord(value))
    return labelled(
      key,
      schema,
      button("Edit", () => select(route)),
    );
  if (schema.additionalProperties || schema.items?.properties) {
    const mayBeText = schema.type.includes("string") && !value?.length;
    if (typeof value === "string") return scalar(key, route, schema, value, save);
    const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value ?? {});
    return [
      collection(key, route, schema, entries),
      mayBeText && scalar(key === "inputs" ? "inputs file" : `${key} value`, route, {}, "", save),
    ];
  }
  if (schema.items) return names(route, schema, value == null ? [] : [value].flat(), Array.isArray(value));
  const choices = choicesFor(route);
  return choices
    ? labelled(key, schema, menu(String(value ?? ""), choices, save))
    : scalar(key, route, schema, value, save);
}

function names(route, schema, values, wasList) {
  const [key, choices] = [route.at(-1), choicesFor(route)];
  const save = (chosen) => set(route, !chosen.length ? null : chosen.length === 1 && !wasList ? chosen[0] : chosen);
  if (choices) return labelled(key, schema, checkboxes(values.map(String), choices, save));
  const lines = values.map((each) => (Array.isArray(each) ? `[${each.join(", ")}]` : each)).join("\n");
  const entry = (line) =>
    schema.items.items && /^\[[^[\]()]*\]$/.test(line)
      ? line
          .slice(1, -1)
          .split(",")
          .map((each) => each.trim())
      : line;
  const area = saving(textArea(lines), (typed) =>
    save(
      typed
        .split("\n")
        .map((line) => line.trim())
        .filter(Boolean)
        .map(entry),
    ),
  );
  const bundled = key === "import" ? ` Bundled: ${model.outline.libraries.join(", ")}.` : "";
  return labelled(key, { description: `${schema.description} One on each line.${bundled}` }, area);
}

function scalar(label, route, schema, value, save) {
  const field = text(label, schema, typeof value === "object" && value ? JSON.stringify(value) : (value ?? ""), save);
  field.dataset.route = JSON.stringify(route);
  return field;
}

function text(label, schema, value, save) {
  const area = isScript(label, value) ? textArea(value) : isLong(value) && longLine(value);
  const [control, ...extras] = area ? [area] : textInput(value, suggestionsFor(label));
  if (label === "doc") control.wrap = "soft";
  const tidy = (typed) => (typed.trim().includes("\n") ? `${typed.trimEnd()}\n` : typed.trim() || null);
  return labelled(
    label,
    schema,
    saving(control, (typed) => save(tidy(typed))),
    extras,
  );
}

function collection(label, home, schema, entries) {
  const row = ([step, value]) =>
    button([typeof step === "string" && html("b", {}, `${step} `), summary(value)], () => select([...home, step]), {
      class: "row",
      "data-route": JSON.stringify([...home, step]),
    });
  const title = html("h3", { title: schema.description }, label, !isReadOnly() && addButton(home, "+"));
  return html("section", {}, title, entries.map(row));
}

function summary(value) {
  if (!isRecord(value)) return [value ?? ""].flat().join(", ");
  const said = Object.entries(value).filter(([key]) => key !== "doc");
  const isBrief = ([key]) => !["do", "output", "if"].includes(key);
  return [...said.filter(isBrief), ...said.filter((each) => !isBrief(each))]
    .map(([key, each]) => `${key} ${summary(each)}`)
    .join(" · ");
}
