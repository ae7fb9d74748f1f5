// Shows errors and warnings.

import { button, byId, fill, html } from "./dom.js";

const NOTICE_MILLISECONDS = 10_000;
let timer;

/** With `onOpen`, one that has a place in the model leads there. */
export function message(finding, { withLine = true, onOpen } = {}) {
  const { severity, file, line, column, text, hint, route } = finding;
  const place = file && `${file}:${line}:${column}`;
  const canOpen = onOpen && route?.length > 0;
  return html(
    "div",
    { class: `message ${severity}` },
    place &&
      (canOpen ? button(place, () => onOpen(route), { class: "link" }) : html("span", { class: "quiet" }, place)),
    html("b", {}, ` ${severity}: `),
    finding.message,
    withLine && text?.trim() && html("pre", {}, `${line} | ${text}`),
    hint && html("span", { class: "quiet hint" }, ` ${hint}`),
  );
}

export function notify(findings) {
  const notice = byId("notice");
  const dismiss = () => (notice.hidden = true);
  fill(notice, button("×", dismiss, { class: "link", "aria-label": "Dismiss" }), findings.slice(0, 3).map(message));
  notice.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(dismiss, NOTICE_MILLISECONDS);
}
