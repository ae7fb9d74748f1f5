// Shows one instance of the running model: its states and messages on its diagram, and its figures beside that.

import { Diagram } from "../diagram.js";
import { button, byId, fill, html } from "../dom.js";
import { model } from "../model.js";
import { ask } from "../server.js";

export const formatTime = (time) => (typeof time === "number" ? String(Number(time.toPrecision(8))) : "never");

/** Whether `name` is `declared`, or a member of that array. */
const isOf = (name, declared) => name === declared || name?.startsWith(`${declared}[`);
const endsOf = (elements) => elements.map(({ end }) => end);
const valuesOf = (messages) => (messages.length > 1 ? `${messages.length} messages` : messages[0].value);
const statesOf = ({ states }) =>
  states.length === 1 && states[0][1] === 1
    ? states[0][0]
    : states.map(([state, count]) => `${count} ${state}`).join(", ");

export class Instance {
  #views = new Map();
  #revision;
  #frame;
  #elements = [];
  #drawn = new Map();

  /** `onScope` gets the names that lead to the instance that the user wants to see. */
  constructor(onScope) {
    this.onScope = onScope;
    this.diagram = new Diagram(byId("run-diagram"), { onClick: (end) => this.#enter(end) });
  }

  async show(frame) {
    const view = await this.#viewOf(frame.definition);
    this.#frame = frame;
    this.#elements = Object.entries(view?.elements ?? {}).map(([node, element]) => ({
      ...element,
      end: [Number(node)],
    }));
    this.diagram.show(view?.svg ?? null, frame.definition);
    this.#decorate(frame);
    this.#showScope(frame);
    this.#inspect(frame);
  }

  /** A class that `code` imports has no view. A generated class may have had to take an underscore. */
  #viewOf(className) {
    if (this.#revision !== model.outline.revision) this.#views.clear();
    this.#revision = model.outline.revision;
    const named = (wanted) => model.outline.definitions.find(({ name }) => name.normalize("NFKC") === wanted);
    const definition = named(className) ?? named(className.replace(/_+$/, ""));
    if (definition && !this.#views.has(className)) this.#views.set(className, ask("view", { route: definition.route }));
    return this.#views.get(className);
  }

  #ofType = (type) => this.#elements.filter((element) => element.type === type);
  #running = (element) =>
    this.#frame.components.find(
      ({ name, members }) => name === element.name || members.some((each) => each.name === element.name),
    );

  #enter(end) {
    const element = this.#ofType("Component").find((each) => each.end[0] === end?.[0]);
    const members = (element && this.#running(element)?.members) ?? [];
    const member = members.find(({ name }) => name === element.name) ?? members[0];
    if (member) this.onScope([...this.#frame.scope, member.name]);
  }

  #decorate({ atomic, messages }) {
    const reaches = (connection, side, end) =>
      connection[side].some((port) => isOf(end.port, port)) &&
      (end.component === null
        ? !connection[`${side}_component`].length
        : connection[`${side}_component`].some((name) => isOf(end.component, name)));
    const carried = (connection) =>
      messages.filter((each) => reaches(connection, "source", each.from) && reaches(connection, "target", each.to));
    const isBusy = ({ name, direction }) =>
      Object.keys(atomic?.[`${direction}puts`] ?? {}).some((port) => isOf(port, name));
    const connections = this.#ofType("Connection").filter((each) => carried(each).length);
    const components = this.#ofType("Component").filter((each) => this.#running(each)?.states.length);
    const current = this.#ofType("State").filter(({ name }) => name === atomic?.state);
    this.diagram.mark("current", endsOf(current));
    this.diagram.mark("carrying", endsOf([...connections, ...this.#ofType("Port").filter(isBusy)]));
    this.diagram.label([
      ...components.map((each) => ({ end: each.end, text: statesOf(this.#running(each)), kind: "now" })),
      ...connections.map((each) => ({ end: each.end, text: valuesOf(carried(each)), kind: "sent" })),
    ]);
  }

  /** Keeps an element while what it shows stays the same, so that it can be clicked during a run. */
  #kept(key, make) {
    const element = this.#drawn.get(key) ?? make();
    this.#drawn.set(key, element);
    return element;
  }

  #showScope({ root, scope }) {
    const key = JSON.stringify([this.#revision, root, scope]);
    if (byId("scope").dataset.key === key) return;
    byId("scope").dataset.key = key;
    this.#drawn.clear();
    const crumb = (name, depth) => [
      depth > 0 && " › ",
      button(name, () => this.onScope(scope.slice(0, depth)), { class: "link", disabled: depth === scope.length }),
    ];
    fill(byId("scope"), [root, ...scope].map(crumb));
    fill(byId("inspector"), html("div"), html("div"), html("div"));
  }

  #inspect(frame) {
    const [first, parts, rest] = byId("inspector").children;
    const { atomic, messages } = frame;
    const end = ({ component, port }) => [component, port].filter(Boolean).join(".");
    fill(
      first,
      table("Report", Object.entries(frame.report)),
      atomic &&
        table("State", [["state", atomic.state], ["due", formatTime(atomic.next)], ...Object.entries(atomic.vars)]),
    );
    this.#listMembers(parts, frame);
    fill(
      rest,
      atomic && [table("Received", Object.entries(atomic.inputs)), table("Sent", Object.entries(atomic.outputs))],
      table(
        "Messages",
        messages.slice(0, 20).map((each) => [`${end(each.from)} → ${end(each.to)}`, each.value]),
      ),
      table(
        "Outputs",
        frame.outputs.toReversed().map(({ time, port, value }) => [`${formatTime(time)} ${port}`, value]),
      ),
      frame.printed && html("section", {}, html("h3", {}, "Printed"), html("pre", {}, frame.printed)),
    );
  }

  #listMembers(list, { components, scope }) {
    const rows = components
      .flatMap(({ name, size, members }) => [
        ...members.map((member) => {
          const row = this.#kept(member.name, () =>
            button([html("b", {}, member.name), html("span")], () => this.onScope([...scope, member.name]), {
              class: "row",
            }),
          );
          row.lastChild.textContent = ` ${member.state ?? "›"}`;
          return row;
        }),
        size > members.length && this.#kept(`${name} ${size}`, () => this.#indexField(name, size, scope)),
      ])
      .filter(Boolean);
    const all = rows.length ? [this.#kept("", () => html("h3", {}, "Components")), ...rows] : [];
    if (all.length !== list.children.length || all.some((row, index) => row !== list.children[index])) fill(list, all);
  }

  #indexField(name, size, scope) {
    const onchange = (event) => this.onScope([...scope, `${name}[${event.target.value.replaceAll(" ", "")}]`]);
    return html("input", {
      placeholder: `Index of another of the ${size.toLocaleString("en")}`,
      "aria-label": `Index in ${name}`,
      onchange,
    });
  }
}

function table(title, rows) {
  const row = ([name, value]) => html("tr", {}, html("th", {}, name), html("td", {}, value));
  return (
    rows.length > 0 && html("section", {}, html("h3", {}, title), html("table", { "aria-label": title }, rows.map(row)))
  );
}
