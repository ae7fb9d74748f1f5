// The Simulate view's controls. The run goes on only while the page asks for steps.

import { byId, fill, html } from "../dom.js";
import { message, notify } from "../messages.js";
import { model } from "../model.js";
import { ask, findingsOf } from "../server.js";
import { Instance, formatTime } from "./instance.js";
import { showTimelines } from "./timelines.js";

const PATIENCE_MILLISECONDS = 1500;
const ENDINGS = { end: "the experiment has ended", stop_when: "stop_when holds", idle: "nothing is scheduled" };

const run = { revision: null, frame: null, faults: [], scope: [], playing: null, resets: 0, waiting: 0, isSlow: false };
let instance;
let openElement;
let patience;

export function mountSimulate(onOpen) {
  openElement = onOpen;
  instance = new Instance((scope) => command({ command: "look", scope: (run.scope = scope) }));
  byId("run").addEventListener("click", () => (run.playing ? pause() : play()));
  byId("step").addEventListener("click", () => command({ command: "advance", steps: 1 }));
  byId("reset").addEventListener("click", reset);
  byId("interrupt").addEventListener("click", () => ask("simulation", { command: "interrupt" }).catch(findingsOf));
  byId("inject").addEventListener("submit", (event) => {
    event.preventDefault();
    command({ command: "inject", ...Object.fromEntries(new FormData(event.target)) });
  });
  return { update: () => run.revision !== model.outline.revision && reset(), leave: pause };
}

function reset() {
  Object.assign(run, {
    revision: model.outline.revision,
    frame: null,
    faults: [],
    playing: null,
    resets: run.resets + 1,
  });
  command({ command: "reset" });
}

async function play() {
  const playing = (run.playing = {});
  while (run.playing === playing) {
    const delay = Number(byId("speed").value);
    await command({ command: "advance", steps: delay ? 1 : 1e9 });
    if (run.frame?.ended || run.faults.length) pause();
    await new Promise((resolve) => setTimeout(resolve, delay));
  }
}

function pause() {
  run.playing = null;
  showControls();
}

async function command(question) {
  const resets = run.resets;
  setWaiting(+1);
  try {
    const frame = await ask("simulation", { scope: run.scope, ...question });
    if (resets !== run.resets) return;
    run.frame = frame;
    await instance.show(frame);
    showTimelines(frame);
    showInputs(frame.inputs);
  } catch (error) {
    // A mistyped message leaves the run as it was.
    const findings = findingsOf(error);
    if (question.command === "inject" && !findings.some((finding) => finding.file)) notify(findings);
    else if (resets === run.resets && !run.faults.length) run.faults = findings;
  } finally {
    setWaiting(-1);
  }
}

function setWaiting(change) {
  run.waiting += change;
  run.isSlow = false;
  clearTimeout(patience);
  if (run.waiting) patience = setTimeout(() => showControls((run.isSlow = true)), PATIENCE_MILLISECONDS);
  showControls();
}

function showInputs(ports) {
  const menu = byId("inject").elements.port;
  if (String([...menu.options].map((option) => option.value)) !== String(ports))
    fill(
      menu,
      ports.map((port) => html("option", {}, port)),
    );
  byId("inject").hidden = !ports.length;
}

function showControls() {
  const { frame, faults, playing } = run;
  const isStuck = !frame || faults.length > 0 || Boolean(frame.ended && frame.ended !== "idle");
  byId("run").textContent = playing ? "Pause" : "Run";
  byId("run").disabled = isStuck && !playing;
  byId("step").disabled = isStuck || Boolean(playing);
  byId("inject").querySelector("button").disabled = isStuck;
  byId("interrupt").hidden = !run.isSlow;
  byId("simulate").classList.toggle("unstarted", !frame);
  fill(
    byId("run-faults"),
    faults.map((fault) => message(fault, { onOpen: openElement })),
  );
  if (!frame) return fill(byId("clock"), !faults.length && "Starting…");
  const outlook = ENDINGS[frame.ended] ?? (frame.next === "inf" ? ENDINGS.idle : `next at ${formatTime(frame.next)}`);
  fill(
    byId("clock"),
    html("b", {}, `t = ${formatTime(frame.time)}`),
    ` · step ${frame.steps.toLocaleString("en")} · ${outlook}`,
  );
}
