// One lane for each atomic model: its states over time, with a tick wherever it sent.

import { byId, fill, html, svg } from "../dom.js";
import { formatTime } from "./instance.js";

const LANE = 24;
const NAMES = 170;
const RIGHT = 50;
const CHARACTER = 7;
const COLOURS = 8;

const colours = new Map();
const colourOf = (state) => colours.get(state) ?? colours.set(state, colours.size % COLOURS).get(state);
let latest;

new ResizeObserver(() => latest && showTimelines(latest)).observe(byId("timelines"));

export function showTimelines(frame) {
  latest = frame;
  const width = byId("timelines").clientWidth;
  if (width < NAMES + RIGHT) return;
  // The lanes remember only so much, and the window begins where all of them do.
  const start = Math.max(0, ...frame.lanes.filter(({ isCut }) => isCut).map(({ marks }) => marks[0][0]));
  // The present states reach a little past the present, so that one just entered is seen.
  const span = (frame.time - start || 1) * 1.08;
  const x = (time) => NAMES + (Math.min(Math.max(time - start, 0), span) / span) * (width - NAMES - RIGHT / 2);
  const height = frame.lanes.length * LANE;
  const lanes = frame.lanes.map((each, row) => lane(each, row * LANE, x));
  const now = svg("line", { class: "now", x1: x(frame.time), x2: x(frame.time), y1: 0, y2: height });
  const more = frame.hasMoreLanes && html("p", { class: "quiet" }, "Open a component to see the other models.");
  fill(
    byId("timelines"),
    svg("svg", { class: "axis", width, height: 22 }, axis(start, span, x)),
    svg("svg", { width, height }, lanes, now),
    more,
  );
}

function lane({ path, marks }, y, x) {
  const changes = marks.filter(([, state], index) => state !== marks[index - 1]?.[1]);
  const spell = ([time, state], index) => {
    const width = x(changes[index + 1]?.[0] ?? Infinity) - x(time);
    const bar = svg(
      "rect",
      { class: `colour-${colourOf(state)}`, x: x(time), y: y + 2, width, height: LANE - 5 },
      svg("title", {}, `${state} from ${formatTime(time)}`),
    );
    return (
      width > 0 && [bar, width > state.length * CHARACTER + 8 && svg("text", { x: x(time) + 5, y: y + 16 }, state)]
    );
  };
  const tick = ([time]) =>
    x(time) > NAMES &&
    svg("path", { class: "sent", d: `M${x(time) - 4} ${y}h8l-4 7z` }, svg("title", {}, `sent at ${formatTime(time)}`));
  const name = path.length > 22 ? `…${path.slice(-21)}` : path;
  return svg(
    "g",
    { class: "lane" },
    svg("text", { x: NAMES - 10, y: y + 16, "text-anchor": "end" }, name, svg("title", {}, path)),
    changes.map(spell),
    marks.filter(([, , hasSent]) => hasSent).map(tick),
  );
}

function axis(start, span, x) {
  const power = 10 ** Math.floor(Math.log10(span / 4));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((each) => span / each <= 10);
  const times = Array.from({ length: 11 }, (_, index) => (Math.ceil(start / step) + index) * step);
  const label = (time) => [
    svg("text", { x: x(time), y: 13, "text-anchor": "middle" }, formatTime(time)),
    svg("line", { x1: x(time), x2: x(time), y1: 16, y2: 22 }),
  ];
  return [
    svg("text", { x: NAMES - 30, y: 13, "text-anchor": "end" }, "time (▾ sent)"),
    times.filter((time) => time <= start + span).map(label),
  ];
}
