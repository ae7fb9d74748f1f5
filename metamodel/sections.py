"""Turns one file's document, which fits the schema, into elements."""

from __future__ import annotations

import keyword
import re
from pathlib import Path
from typing import Any

from .declarations import split_declaration
from .diagnostics import Position
from .elements import Element, Findings
from .salvage import Unreadable, is_damaged
from .schema import CONFLUENT_ORDERS, FORMALISMS
from .scripts import script_name
from .structure import split_clauses, split_connection
from .text import Mapping, Sequence, Text, Value, excerpt, is_empty, located
from .traps import space_after_colon
from .types import TYPE_NAMES

_PORT_ARRAY = re.compile(r"([^\[\]]+)\[(\s*+.+)\]", re.DOTALL)
_SECTIONS = (
    *("import", "code", "events", "atomic", "coupled"),
    *("params", "inputs", "outputs", "vars", "states", "transitions", "components", "connections"),
)
_MAY_BE_EMPTY = ("doc", "code", "do", "output")


def read_sections(document: Value, file: str, findings: Findings) -> Element:
    """The file's `Model` element. Its `import` link lists the imports."""
    return _Reader(findings).model(document, file)


def _entries(value: Any) -> Any:
    """A mapping's entries; an empty or unreadable value has none."""
    return value if isinstance(value, Mapping) else {}


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, Sequence) else []


class _Reader:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings

    def model(self, document: Value, file: str) -> Element:
        keys = _entries(document)
        model = self._element("Model", Position(file, 1, 1), document, doc="doc")
        model.broken = any(_may_define_names(key, value) for key, value in keys.items())
        model.attributes["name"] = located(Path(file).stem, model.source)
        model.attributes["formalism"] = keys.get("formalism") or FORMALISMS[0]
        if "import" in keys and not is_empty(keys["import"]) and keys["import"] != []:
            model.links["import"] = self._names(keys, "import", model)
        code = self._text(keys, "code", model)
        if code:
            model.children.append(Element("Code", code.position, {"text": code}))
        for section, read in (("events", self._event), ("atomic", self._atomic), ("coupled", self._coupled)):
            model.children += [read(name, body) for name, body in _entries(keys.get(section)).items()]
        self._check_distinct(model.of_type("Event", "Atomic", "Coupled"))
        if "experiment" in keys:
            model.children.append(self._experiment(keys["experiment"], keys.key("experiment")))
        return model

    def _element(self, type: str, source: Position, body: Value, **keys: str) -> Element:
        """An element with an attribute for each of `keys`, which name the YAML keys that hold them."""
        element = Element(type, source, broken=is_damaged(body))
        element.attributes = {name: self._text(_entries(body), key, element) for name, key in keys.items()}
        return element

    def _text(self, keys: Any, key: str, owner: Element) -> Text | None:
        value: Text | None = keys.get(key)
        if value is None or isinstance(value, Unreadable):
            return None
        if key in _MAY_BE_EMPTY:
            return value if value.strip() and not is_empty(value) else None
        if not value.strip():
            self.findings.error(f"'{key}' is empty", keys.key(key).position, "give it a value or leave it out")
            owner.broken = True
            return None
        return value

    def _names(self, keys: Any, key: str, owner: Element) -> list[Text]:
        value = keys.get(key)
        if not isinstance(value, Sequence):
            name = self._text(keys, key, owner)
            return [name] if name else []
        owner.broken |= is_damaged(value)
        if not value and key != "priority":
            self.findings.error(f"'{key}' is an empty list", value.position, "give it a name or leave it out")
            owner.broken = True
        return [name for name in _items(value) if not isinstance(name, Unreadable)]

    def _definition(self, type: str, name: Text, body: Value, **keys: str) -> Element:
        definition = self._element(type, name.position, body, doc="doc", **keys)
        definition.attributes["name"] = name
        if isinstance(body, Mapping):
            definition.broken = any(_may_define_names(key, value) for key, value in body.items())
        if keyword.iskeyword(name) or (type == "Event" and name in TYPE_NAMES):
            self.findings.error(f"'{name}' is a reserved word", name.position, f"name it {name.title()}{type}")
        self._check_name(name)
        return definition

    def _check_name(self, name: Text) -> None:
        if name.isidentifier():
            return
        corrected = re.sub(r"\W+", "_", name).strip("_")
        hint = "a name has letters, digits and underscores, and does not begin with a digit"
        if correction := space_after_colon(name):
            hint = correction.hint
        elif corrected.isidentifier():
            hint = f"write {corrected}"
        self.findings.error(f"'{name}' is not a valid name", name.position, hint)

    def _check_distinct(self, elements: list[Element]) -> None:
        first: dict[str, Element] = {}
        for element in sorted(elements, key=lambda each: each.source):
            known = first.setdefault(script_name(element.name), element)
            if known is not element:
                hint = f"the {known.type.lower()} '{known.name}' is on line {known.source.line}"
                self.findings.error(f"'{element.name}' is already defined", element.source, hint)
                element.broken = known.broken = True

    def _event(self, name: Text, body: Value) -> Element:
        event = self._definition("Event", name, body)
        self._declare(event, "Field", {key: value for key, value in _entries(body).items() if key != "doc"})
        self._check_distinct(event.children)
        return event

    def _declare(self, owner: Element, type: str, declarations: Any) -> None:
        earlier: dict[str, str] = {each.name: each.attributes["datatype"] for each in owner.of_type("Parameter")}
        for name, text in declarations.items():
            attributes: dict[str, Any] = {"name": name, "datatype": located("any", name.position), "default": None}
            element = Element(type, name.position, attributes, broken=is_damaged(text))
            with self.findings.about(element):
                self._check_name(name)
                if name.isidentifier():
                    attributes["datatype"], attributes["default"] = split_declaration(name, text, earlier)
            if element.broken:
                # So that it is not also missed as an argument.
                attributes["default"] = attributes["default"] or located("None", name.position)
            earlier[name] = attributes["datatype"]
            owner.children.append(element)

    def _interface(self, definition: Element, keys: Any) -> None:
        self._declare(definition, "Parameter", _entries(keys.get("params")))
        for direction, section in (("in", keys.get("inputs")), ("out", keys.get("outputs"))):
            definition.broken |= isinstance(section, Sequence) and is_damaged(section)
            listed = [(name, None) for name in _items(section) if not isinstance(name, Unreadable)]
            ports = [self._port(direction, *entry) for entry in listed or _entries(section).items()]
            self._check_distinct(ports)
            definition.children += ports

    def _port(self, direction: str, name: Text, datatype: Text | None) -> Element:
        size = None
        if array := _PORT_ARRAY.fullmatch(name):
            name, size = excerpt(name, *array.span(1)), excerpt(name, *array.span(2))
        self._check_name(name)
        if datatype is None or is_empty(datatype) or not datatype:
            datatype = located("any", name.position)
        return Element(
            "Port", name.position, {"name": name, "direction": direction, "datatype": datatype, "size": size}
        )

    def _atomic(self, name: Text, body: Value) -> Element:
        keys = _entries(body)
        atomic = self._definition("Atomic", name, body, elapsed="elapsed")
        atomic.attributes["confluent"] = keys.get("confluent") or CONFLUENT_ORDERS[0]
        self._interface(atomic, keys)
        self._declare(atomic, "Variable", _entries(keys.get("vars")))
        # With a name declared twice, there is no telling what its scripts mean.
        with self.findings.about(atomic):
            self._check_distinct(atomic.of_type("Parameter", "Variable"))
        atomic.children += [self._state(*entry) for entry in _entries(keys.get("states")).items()]
        atomic.children += map(self._transition, _items(keys.get("transitions")))
        if not atomic.broken and not atomic.of_type("State"):
            self.findings.error(f"'{name}' has no states", name.position, "add one, such as states: {idle: }")
            atomic.broken = True
        atomic.links["initial"] = self._names(keys, "initial", atomic)
        return atomic

    def _state(self, name: Text, body: Value) -> Element:
        state = self._element("State", name.position, body, doc="doc", after="after", at="at", output="output")
        state.attributes.update(name=name, initial=False)
        with self.findings.about(state):
            self._check_exclusive(_entries(body), "after", "at", "a state")
            if not name:
                self.findings.error("a state needs a name", name.position)
        return state

    def _transition(self, body: Value) -> Element:
        keys = _entries(body)
        transition = self._element("Transition", body.position, body, doc="doc", guard="if", action="do")
        kind = "external" if "on" in keys or "on_any" in keys else "internal"
        transition.attributes.update(kind=kind, on_any="on_any" in keys, from_all="from" not in keys)
        with self.findings.about(transition):
            self._check_exclusive(keys, "on", "on_any", "a transition")
            if is_empty(body) and not transition.broken:
                self.findings.error("this transition is empty", body.position, "give it a 'from', 'on', 'do' or 'to'")
        transition.links = {
            "source": self._names(keys, "from", transition),
            "target": self._names(keys, "to", transition),
            "trigger": self._names(keys, "on", transition) + self._names(keys, "on_any", transition),
        }
        return transition

    def _check_exclusive(self, keys: Any, one: str, other: str, owner: str) -> None:
        if one in keys and other in keys:
            later = max(keys.key(one).position, keys.key(other).position)
            self.findings.error(f"{owner} cannot have both '{one}' and '{other}'", later)

    def _coupled(self, name: Text, body: Value) -> Element:
        keys = _entries(body)
        coupled = self._definition("Coupled", name, body, select="select", executive="executive")
        listed = "priority" in keys and not is_empty(keys["priority"])
        coupled.attributes["priority"] = (self._names(keys, "priority", coupled) or None) if listed else None
        self._interface(coupled, keys)
        self._check_distinct(coupled.of_type("Parameter"))
        coupled.children += [self._component(*entry) for entry in _entries(keys.get("components")).items()]
        coupled.children += map(self._connection, _items(keys.get("connections")))
        return coupled

    def _component(self, name: Text, text: Text) -> Element:
        expression, clauses = split_clauses(text)
        attributes = {"name": name, "expression": expression, "clauses": clauses}
        component = Element("Component", name.position, attributes, broken=is_damaged(text))
        if not expression and not component.broken:
            self.findings.error(f"the component '{name}' needs a model", name.position)
            component.broken = True
        return component

    def _connection(self, body: Value) -> Element:
        connection = self._element("Connection", body.position, body, map="map", doc="doc")
        text = body if isinstance(body, Text) else _entries(body)["connect"]
        parts: tuple[str | None, ...] = (None, None, None)
        if not isinstance(text, Unreadable):
            with self.findings.about(connection):
                parts = split_connection(text)
        connection.attributes.update(zip(("sender", "receiver", "clauses"), parts, strict=True))
        return connection

    def _experiment(self, body: Value, key: Text) -> Element:
        keys = _entries(body)
        settings = {name: name for name in ("doc", "until", "warmup", "seed", "stop_when", "time_decimals")}
        experiment = self._element("Experiment", key.position, body, expression="model", **settings)
        inputs = keys.get("inputs")
        experiment.attributes["inputs_file"] = (
            inputs if isinstance(inputs, Text) and inputs and not is_empty(inputs) else None
        )
        for row in _items(inputs):
            element = self._element("Input", row.position, row, time="time", port="port")
            if port := element.attributes["port"]:
                element.attributes["port"] = excerpt(port, 0)
            value = _entries(row).get("value")
            # Empty text in quotes is a message like any other.
            element.attributes["value"] = (
                value if value == "" and value.style else self._text(_entries(row), "value", element)
            )
            experiment.children.append(element)
        reports = _entries(keys.get("report"))
        for name, text in reports.items():
            report = Element("Report", name.position, {"name": name, "expression": text}, broken=is_damaged(text))
            experiment.children.append(report)
        return experiment


def _may_define_names(key: str, value: Value) -> bool:
    """Whether an entry is unreadable and may hold something that the rest of the file refers to."""
    if not isinstance(value, Unreadable) or key in ("experiment", "doc"):
        return False
    return key in _SECTIONS or not isinstance(value.original, Text)
