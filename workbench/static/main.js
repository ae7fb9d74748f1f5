// The page's shell: its tabs, undo and redo.

import { byId } from "./dom.js";
import { mountEdit } from "./edit/edit.js";
import { mountGenerate } from "./generate.js";
import { notify } from "./messages.js";
import { edit, model, on, select, start } from "./model.js";
import { findingsOf } from "./server.js";
import { mountSimulate } from "./simulate/simulate.js";

const tabs = [...document.querySelectorAll("#top [role=tab]")];
const views = { edit: mountEdit(), generate: mountGenerate(openElement), simulate: mountSimulate(openElement) };
let current = "edit";

function showTab(name) {
  views[current].leave?.();
  current = name;
  for (const tab of tabs) {
    const id = tab.getAttribute("aria-controls");
    tab.setAttribute("aria-selected", id === name);
    byId(id).hidden = id !== name;
  }
  if (model.outline) views[name].update?.();
}

function openElement(route) {
  showTab("edit");
  select(route);
}

function onKey(event) {
  const isTyping = event.target.closest("input, textarea, select, dialog");
  if (isTyping || current !== "edit" || !(event.ctrlKey || event.metaKey)) return;
  const action = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  byId(action).click();
}

on("change", () => {
  const { file, canUndo, canRedo } = model.outline;
  document.title = `${file} · devsmith`;
  byId("file").textContent = file;
  byId("undo").disabled = !canUndo;
  byId("redo").disabled = !canRedo;
  views[current].update?.();
});
for (const tab of tabs) tab.addEventListener("click", () => showTab(tab.getAttribute("aria-controls")));
for (const action of ["undo", "redo"]) byId(action).addEventListener("click", () => edit({ action }));
document.addEventListener("keydown", onKey);
showTab(current);
start().catch((error) => notify(findingsOf(error)));
