// The Generate view: a choice of target, above the derivation.

import { mountDerivation, remoteSource } from "./derivation/view.js";
import { byId, fill, html } from "./dom.js";
import { message, notify } from "./messages.js";
import { model } from "./model.js";
import { ask, findingsOf } from "./server.js";

const FIRST_TARGET = "python";

export function mountGenerate(openElement) {
  const [picker, stage] = [byId("target"), byId("derivation")];
  let shown = { key: null };

  async function onElement(place) {
    await ask("element", place).then(
      ({ route }) => openElement(route),
      (error) => notify(findingsOf(error)),
    );
  }

  async function show() {
    if (!picker.options.length) {
      const { targets } = await ask("targets");
      fill(
        picker,
        targets.map((name) => html("option", { selected: name === FIRST_TARGET }, name)),
      );
    }
    const target = picker.value;
    const key = `${model.outline.revision} ${target}`;
    if (key === shown.key) return;
    shown.view?.destroy();
    const mine = (shown = { key });
    fill(stage, html("p", { class: "quiet" }, "Applying the rules…"));
    const source = remoteSource((question) => ask("derivation", { target, question }));
    try {
      const history = await source.history();
      if (mine === shown)
        mine.view = mountDerivation(stage, { ...source, history: async () => history }, { onElement });
    } catch (error) {
      if (mine === shown)
        fill(
          stage,
          findingsOf(error).map((finding) => message(finding, { onOpen: openElement })),
        );
    }
  }

  const update = () => show().catch((error) => notify(findingsOf(error)));
  picker.addEventListener("change", update);
  return { update };
}
