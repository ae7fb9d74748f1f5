"""Turns one file's document, which fits the schema, into elements."""

from __future__ import annotations

from pathlib import Path

from .diagnostics import Position
from .elements import DEFINITIONS, Element, Findings
from .reading import entries_of, items_of, may_define_names
from .salvage import Unreadable, is_damaged
from .schema import CONFLUENT_ORDERS, FORMALISMS
from .spaces import SpaceReader
from .structure import split_clauses, split_connection
from .text import Text, Value, excerpt, is_empty, located


def read_sections(document: Value, file: str, findings: Findings) -> Element:
    """The file's `Model` element. Its `import` link lists the imports."""
    return _Reader(findings).model(document, file)


class _Reader(SpaceReader):
    def model(self, document: Value, file: str) -> Element:
        keys = entries_of(document)
        model = self._element("Model", Position(file, 1, 1), document, doc="doc")
        model.broken = any(may_define_names(key, value) for key, value in keys.items())
        model.attributes["name"] = located(Path(file).stem, model.source)
        model.attributes["formalism"] = keys.get("formalism") or FORMALISMS[0]
        if "import" in keys and not is_empty(keys["import"]) and keys["import"] != []:
            model.links["import"] = self._names(keys, "import", model)
        code = self._text(keys, "code", model)
        if code:
            model.children.append(Element("Code", code.position, {"text": code}))
        readers = {"events": self._event, "atomic": self._atomic, "cells": self._space, "coupled": self._coupled}
        for section, read in readers.items():
            model.children += [read(name, body) for name, body in entries_of(keys.get(section)).items()]
        self._check_distinct(model.of_type("Event", *DEFINITIONS))
        if "experiment" in keys:
            model.children.append(self._experiment(keys["experiment"], keys.key("experiment")))
        return model

    def _event(self, name: Text, body: Value) -> Element:
        event = self._definition("Event", name, body)
        self._declare(event, "Field", {key: value for key, value in entries_of(body).items() if key != "doc"})
        self._check_distinct(event.children)
        return event

    def _atomic(self, name: Text, body: Value) -> Element:
        keys = entries_of(body)
        atomic = self._definition("Atomic", name, body, elapsed="elapsed")
        atomic.attributes["confluent"] = keys.get("confluent") or CONFLUENT_ORDERS[0]
        self._interface(atomic, keys)
        self._declare(atomic, "Variable", entries_of(keys.get("vars")))
        # With a name declared twice, there is no telling what its scripts mean.
        with self.findings.about(atomic):
            self._check_distinct(atomic.of_type("Parameter", "Variable"))
        atomic.children += [self._state(*entry) for entry in entries_of(keys.get("states")).items()]
        atomic.children += map(self._transition, items_of(keys.get("transitions")))
        if not atomic.broken and not atomic.of_type("State"):
            self.findings.error(f"'{name}' has no states", name.position, "add one, such as states: {idle: }")
            atomic.broken = True
        atomic.links["initial"] = self._names(keys, "initial", atomic)
        return atomic

    def _state(self, name: Text, body: Value) -> Element:
        state = self._element("State", name.position, body, doc="doc", after="after", at="at", output="output")
        state.attributes.update(name=name, initial=False)
        with self.findings.about(state):
            self._check_exclusive(entries_of(body), "after", "at", "a state")
            if not name:
                self.findings.error("a state needs a name", name.position)
        return state

    def _transition(self, body: Value) -> Element:
        keys = entries_of(body)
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

    def _coupled(self, name: Text, body: Value) -> Element:
        keys = entries_of(body)
        coupled = self._definition("Coupled", name, body, select="select", executive="executive")
        listed = "priority" in keys and not is_empty(keys["priority"])
        coupled.attributes["priority"] = (self._names(keys, "priority", coupled) or None) if listed else None
        self._interface(coupled, keys)
        self._check_distinct(coupled.of_type("Parameter"))
        coupled.children += [self._component(*entry) for entry in entries_of(keys.get("components")).items()]
        coupled.children += map(self._connection, items_of(keys.get("connections")))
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
        text = body if isinstance(body, Text) else entries_of(body)["connect"]
        parts: tuple[str | None, ...] = (None, None, None)
        if not isinstance(text, Unreadable):
            with self.findings.about(connection):
                parts = split_connection(text)
        connection.attributes.update(zip(("sender", "receiver", "clauses"), parts, strict=True))
        return connection

    def _experiment(self, body: Value, key: Text) -> Element:
        keys = entries_of(body)
        settings = {name: name for name in ("doc", "until", "warmup", "seed", "stop_when", "time_decimals")}
        experiment = self._element("Experiment", key.position, body, expression="model", **settings)
        inputs = keys.get("inputs")
        experiment.attributes["inputs_file"] = (
            inputs if isinstance(inputs, Text) and inputs and not is_empty(inputs) else None
        )
        for row in items_of(inputs):
            element = self._element("Input", row.position, row, time="time", port="port")
            if port := element.attributes["port"]:
                element.attributes["port"] = excerpt(port, 0)
            value = entries_of(row).get("value")
            # Empty text in quotes is a message like any other.
            element.attributes["value"] = (
                value if value == "" and value.style else self._text(entries_of(row), "value", element)
            )
            experiment.children.append(element)
        reports = entries_of(keys.get("report"))
        for name, text in reports.items():
            report = Element("Report", name.position, {"name": name, "expression": text}, broken=is_damaged(text))
            experiment.children.append(report)
        return experiment
