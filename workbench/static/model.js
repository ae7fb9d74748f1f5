// What the page knows of the model. Its changes take turns, and each is shown whole.

import { notify } from "./messages.js";
import { isSame, topOf, valueAt } from "./routes.js";
import { ask, findingsOf } from "./server.js";

const POLL_MILLISECONDS = 700;

export const model = { schema: null, outline: null, view: null, selection: [], findings: null };

const listeners = { change: [], findings: [] };
export const on = (event, listener) => listeners[event].push(listener);
const tell = (event, detail) => listeners[event].forEach((listener) => listener(detail));

let queue = Promise.resolve();
let waiting = 0;
let outsideChanges = 0;
let isChecking = false;

function inTurn(task) {
  document.body.setAttribute("aria-busy", ++waiting > 0);
  const result = queue.then(task).finally(() => document.body.setAttribute("aria-busy", --waiting > 0));
  queue = result.catch(() => {});
  return result;
}

export async function start() {
  [model.schema, model.outline] = await Promise.all([ask("schema"), ask("outline")]);
  await inTurn(() => show(model.outline, model.outline.root ?? model.outline.definitions[0]?.route ?? []));
  setTimeout(poll, POLL_MILLISECONDS);
}

async function poll() {
  try {
    const { revision } = await ask("outline", { revision: model.outline.revision });
    if (revision !== model.outline.revision) await inTurn(catchUp);
  } catch (error) {
    findingsOf(error);
  } finally {
    setTimeout(poll, POLL_MILLISECONDS);
  }
}

async function catchUp() {
  const outline = await ask("outline", { revision: model.outline.revision });
  if (outline.revision === model.outline.revision) return;
  outsideChanges += 1;
  await show(outline, model.selection, true);
}

async function show(outline, selection, isFromOutside = false) {
  const exists = (route) =>
    route.length < 2 ||
    (route[0] === "events" && outline.events.includes(route[1])) ||
    outline.definitions.some((definition) => isSame(definition.route, route));
  // While the file cannot be read, the selection waits for it.
  if (!exists(topOf(selection)) && !outline.obstacles.length) selection = outline.definitions[0]?.route ?? [];
  const top = topOf(selection);
  const isCurrent = outline === model.outline && isSame(model.view?.route, top);
  const view = isCurrent ? model.view : await ask("view", { route: top });
  if (view.version !== outline.version) return catchUp();
  while (selection.length > top.length && valueAt(view.data, selection.slice(top.length)) === undefined) {
    selection = selection.slice(0, Math.max(top.length, selection.length - 2));
  }
  if (outline !== model.outline) model.findings = null;
  Object.assign(model, { outline, view, selection });
  tell("change", { isFromOutside });
  check();
}

/** The checker is slow on a large model, so its findings follow the picture. */
async function check() {
  if (isChecking || model.findings) return;
  isChecking = true;
  const asked = model.outline;
  const findings = await ask("findings").then((answer) => answer.findings, findingsOf);
  isChecking = false;
  if (asked !== model.outline) return check();
  model.findings = findings;
  tell("findings");
}

export const select = (route) => inTurn(() => show(model.outline, route)).catch((error) => notify(findingsOf(error)));

/** Resolves to the reasons for a refusal, or to null. `question.select` overrides what is selected afterwards. */
export function attempt(question) {
  const seen = outsideChanges;
  return inTurn(async () => {
    if (seen !== outsideChanges) return [{ severity: "error", message: "the file changed before this edit was made" }];
    try {
      const outline = await ask("edit", { ...question, version: model.outline.version });
      await show(outline, question.select ?? outline.made ?? model.selection);
      return null;
    } catch (error) {
      await catchUp().catch(findingsOf);
      return findingsOf(error);
    }
  });
}

export async function edit(question) {
  const refusal = await attempt(question);
  if (refusal) notify(refusal);
  return refusal;
}
