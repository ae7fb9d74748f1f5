// The list of the model's parts.

import { button, byId, fill, html } from "../dom.js";
import { model, select } from "../model.js";
import { isSame } from "../routes.js";
import { addButton } from "./adding.js";

const SECTIONS = { coupled: "Coupled", atomic: "Atomic", cells: "Cell spaces", events: "Events", imported: "Imported" };
const FILTER_FROM = 15;

const list = html("div");
const filter = html("input", { type: "search", placeholder: "Filter", "aria-label": "Filter", oninput: applyFilter });

function applyFilter() {
  const wanted = filter.hidden ? "" : filter.value.toLowerCase();
  for (const row of list.querySelectorAll("section .row")) row.hidden = !row.textContent.toLowerCase().includes(wanted);
}

function row(name, route) {
  const attributes = { class: "row", title: name, "aria-current": String(isSame(route, model.view.route)) };
  return button(name, () => select(route), { ...attributes, "data-route": route.length > 0 && JSON.stringify(route) });
}

export function showContents() {
  const { definitions, events } = model.outline;
  const parts = [...definitions, ...events.map((name) => ({ name, route: ["events", name] }))];
  const section = ([key, title]) => {
    const rows = parts.filter(({ route }) => route[0] === key).map(({ name, route }) => row(name, route));
    if (key === "imported" && !rows.length) return null;
    return html("section", {}, html("h3", {}, title, key !== "imported" && addButton([key], "+")), rows);
  };
  if (!list.isConnected) fill(byId("contents"), filter, list);
  fill(list, row("Imports and code", []), row("Experiment", ["experiment"]), Object.entries(SECTIONS).map(section));
  filter.hidden = parts.length < FILTER_FROM;
  applyFilter();
}
