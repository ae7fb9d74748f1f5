// The Edit view: the diagram with its tools, and the checker's messages.

import { Diagram } from "../diagram.js";
import { button, byId, fill, html } from "../dom.js";
import { message } from "../messages.js";
import { edit, model, on, select } from "../model.js";
import { isSame, isWithin } from "../routes.js";
import { addButton } from "./adding.js";
import { showContents } from "./contents.js";
import { Linker } from "./linking.js";
import { showPanel } from "./panel.js";

const ADDABLE = {
  atomic: ["states", "inputs", "outputs"],
  coupled: ["components", "inputs", "outputs"],
  cells: ["inputs", "outputs"],
};
const LINKS = {
  atomic: { timeout: "Timeout transition", input: "Input transition" },
  coupled: { connection: "Connection" },
};

let diagram;
let linker;

export function mountEdit() {
  diagram = new Diagram(byId("edit-diagram"), { onClick, onOpen });
  linker = new Linker(diagram, showTools);
  on("change", (cause) => afterClick(() => show(cause)));
  on("findings", () => afterClick(showFindings));
  document.addEventListener("keydown", onKey);
  return { leave: () => linker.cancel() };
}

// Leaving a field saves it. Were the page redrawn while the mouse is still down, that click would be lost.
let held = null;
document.addEventListener(
  "pointerdown",
  (event) => (held ??= event.target.closest("select") || event.button ? null : []),
);
for (const name of ["pointerup", "pointercancel"]) {
  document.addEventListener(name, () => {
    const tasks = held ?? [];
    held = null;
    setTimeout(() => tasks.forEach((task) => task()));
  });
}
const afterClick = (task) => (held ? held.push(task) : task());

const elementAt = (end) => end && model.view.elements[end[0]];

function onClick(end) {
  if (linker.kind) linker.click(end);
  else select(elementAt(end)?.route ?? model.view.route);
}

function onOpen(end) {
  const [definition] = elementAt(end)?.models ?? [];
  if (definition && !linker.kind) select(definition);
}

function onKey(event) {
  if (byId("edit").hidden || event.target.closest("input, textarea, select, dialog")) return;
  if (event.key === "Escape") linker.cancel();
  const isElement = model.selection.length > model.view.route.length && !model.view.importedFrom;
  if (event.key === "Delete" && isElement) edit({ action: "delete", route: model.selection, select: model.view.route });
}

function show(cause) {
  const { view, outline, selection } = model;
  byId("edit").dataset.layout = outline.obstacles.length ? "unreadable" : view.svg ? "diagram" : "form";
  diagram.show(view.svg, JSON.stringify(view.route));
  diagram.mark(
    "selected",
    endsWhere((route) => isWithin(selection, route)),
  );
  if (!cause.isFromOutside) {
    diagram.picture?.querySelector(".selected")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  linker.keepIfValid();
  showContents();
  showTools();
  showPanel(cause);
  showFindings();
}

function endsWhere(test) {
  const parts = Object.entries(model.view.elements).filter(([, { route }]) => !isSame(route, model.view.route));
  return parts.filter(([, { route }]) => test(route)).map(([node]) => [node]);
}

function showTools() {
  const { route, importedFrom } = model.view;
  const link = ([kind, label]) =>
    button(label, () => (linker.kind === kind ? linker.cancel() : linker.begin(kind)), {
      "aria-pressed": String(linker.kind === kind),
    });
  fill(
    byId("edit-tools"),
    importedFrom && html("span", { class: "quiet" }, `Imported from ${importedFrom}, and read-only here.`),
    (ADDABLE[route[0]] ?? []).map((key) => addButton([...route, key])),
    Object.entries(LINKS[route[0]] ?? {}).map(link),
    linker.kind && html("span", { class: "prompt", role: "status" }, linker.prompt),
  );
}

function showFindings() {
  const { outline } = model;
  const isUnreadable = outline.obstacles.length > 0;
  const findings = isUnreadable ? outline.obstacles : model.findings;
  const options = isUnreadable ? {} : { withLine: false, onOpen: select };
  fill(
    byId("findings"),
    isUnreadable && html("h2", {}, `${outline.file} cannot be read. Mend it in a text editor; this page will follow.`),
    findings?.length
      ? findings.map((each) => message(each, options))
      : html("span", { class: "quiet" }, findings ? "No errors or warnings." : "Checking…"),
  );
  for (const severity of ["warning", "error"]) {
    const found = (findings ?? []).filter((finding) => finding.severity === severity);
    const concerns = (route) => found.some((finding) => isWithin(finding.route, route));
    diagram.mark(severity, endsWhere(concerns));
    for (const element of document.querySelectorAll("#edit [data-route]")) {
      element.classList.toggle(severity, concerns(JSON.parse(element.dataset.route)));
    }
  }
}
