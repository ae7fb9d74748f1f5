// The controls of forms. Each saves its value when it is left.

import { html } from "../dom.js";

const SCRIPTS = ["code", "do", "output", "doc", "grid"];
const LINE_CHARACTERS = 36;
let count = 0;

export function labelled(label, schema, control, extras) {
  control.id = `field-${++count}`;
  const isGroup = control.matches("[role=group]");
  if (isGroup) control.setAttribute("aria-label", label);
  const help = schema.description && html("small", {}, schema.description.replaceAll("`", ""));
  return html("div", { class: "field" }, html("label", { for: !isGroup && control.id }, label), control, extras, help);
}

/** The input, and the list of its suggestions. */
export function textInput(value, suggestions) {
  const id = suggestions && `suggestions-${++count}`;
  const input = html("input", { value, list: id, autocomplete: "off", spellcheck: "false" });
  return [
    input,
    id &&
      html(
        "datalist",
        { id },
        suggestions.map((each) => html("option", { value: each })),
      ),
  ];
}

export function textArea(value) {
  const area = html("textarea", { spellcheck: "false", wrap: "off" }, value.replace(/\n$/, ""));
  const grow = () => (area.rows = Math.min(area.value.split("\n").length + 1, 24));
  area.addEventListener("input", grow);
  grow();
  return area;
}

/** For one line that is too long for an input. It wraps, and Enter still saves it. */
export function longLine(value) {
  const rows = Math.ceil(value.length / LINE_CHARACTERS) + 1;
  return html("textarea", { class: "line", spellcheck: "false", rows: Math.min(rows, 12) }, value);
}

export const isLong = (value) => value.length > LINE_CHARACTERS;
export const isScript = (key, value) => SCRIPTS.includes(key) || value.includes("\n");

/** Enter saves a line and Ctrl+Enter a script; Escape takes the typing back. A refused text stays, to be mended. */
export function saving(control, save) {
  let sent = null;
  const commit = async () => {
    if (control.dataset.isLeaving || control.value === control.defaultValue || control.value === sent) return;
    const text = (sent = control.dataset.sent = control.value);
    if (!(await save(text))) return;
    delete control.dataset.sent;
    control.setAttribute("aria-invalid", "true");
  };
  control.addEventListener("blur", () => document.hasFocus() && commit());
  control.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (control.matches("input, .line") || event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      commit();
    }
    if (event.key !== "Escape") return;
    control.value = control.defaultValue;
    control.removeAttribute("aria-invalid");
  });
  return control;
}

/** A value that is none of the choices is shown too, as the file has it. */
export function menu(value, choices, save) {
  const option = (each) => html("option", { value: each, selected: each === value }, each);
  return html(
    "select",
    { onchange: (event) => save(event.target.value || null) },
    [...new Set(["", ...choices, value])].map(option),
  );
}

export function checkboxes(values, choices, save) {
  let chosen = values;
  const toggle = (name, isOn) => save((chosen = isOn ? [...chosen, name] : chosen.filter((each) => each !== name)));
  const box = (name) =>
    html(
      "label",
      {},
      html("input", {
        type: "checkbox",
        checked: values.includes(name),
        onchange: (event) => toggle(name, event.target.checked),
      }),
      name,
    );
  const names = [...new Set([...choices, ...values])];
  return html(
    "div",
    { role: "group" },
    names.length ? names.map(box) : html("span", { class: "quiet" }, "There are none yet."),
  );
}
