"""Writes a higraph back as a model file."""

from __future__ import annotations

import ast
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx

from .declarations import bare_type
from .diagnostics import DevsmithError, fault
from .layout import Data, ShortList, ShortMapping, lay_out
from .members import dotted
from .schema import CONFLUENT_ORDERS, FORMALISMS, FORMAT_VERSION
from .scripts import parse_expression
from .structure import parse_endpoint, parse_path

_FUTURE_IMPORT = re.compile(r"^from __future__ import [\w, ]+$\n?", re.MULTILINE)


def dump_model(graph: nx.MultiDiGraph[Any], folder: str | Path | None = None) -> str:
    """The model as one self-contained file. A relative path to an input file is made relative to `folder`."""
    return lay_out(_Writer(graph, folder).document(), spaced=("atomic", "cells", "coupled"))


def _present(entries: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value not in (None, [], {})}


def _one_or_list(names: list[str]) -> Data:
    return names[0] if len(names) == 1 else ShortList(names)


class _Writer:
    def __init__(self, graph: nx.MultiDiGraph[Any], folder: str | Path | None) -> None:
        self.graph = graph
        self.folder = folder
        self.age = {node: index for index, node in enumerate(graph)}

    def document(self) -> dict[str, Any]:
        model = next(iter(self._all("Model")), None)
        formalism = None if model is None else self._get(model, "formalism")
        experiments = [self._experiment(node) for node in self._all("Experiment")]
        sections = {
            "devsmith": str(FORMAT_VERSION),
            "doc": None if model is None else self._get(model, "doc"),
            "formalism": None if formalism == FORMALISMS[0] else formalism,
            "events": self._named(self._all("Event"), self._event),
            "code": self._code(),
            "atomic": self._named(self._all("Atomic"), self._atomic),
            "cells": self._named(self._all("Space"), self._space),
            "coupled": self._named(self._all("Coupled"), self._coupled),
            "experiment": experiments[0] if experiments else None,
        }
        return _present(sections)

    def _all(self, type: str) -> list[Any]:
        return [node for node, attributes in self.graph.nodes.items() if attributes.get("type") == type]

    def _linked(self, node: Any, label: str, type: str | None = None) -> list[Any]:
        """The ends of a node's edges with that label, in the order of the edges."""
        ends = dict.fromkeys(
            end for _, end, edge in self.graph.out_edges(node, data=True) if edge.get("label") == label
        )
        return [end for end in ends if type in (None, self.graph.nodes[end].get("type"))]

    def _children(self, node: Any, type: str) -> list[Any]:
        return sorted(self._linked(node, "contains", type), key=self.age.__getitem__)

    def _get(self, node: Any, attribute: str) -> str | None:
        value = self.graph.nodes[node].get(attribute)
        return None if value is None else str(value)

    def _need(self, node: Any, attribute: str) -> str:
        value = self._get(node, attribute)
        if value is None:
            raise self._unwritable(node, f"it has no '{attribute}'")
        return value

    def _unwritable(self, node: Any, reason: str) -> DevsmithError:
        attributes = self.graph.nodes[node]
        return fault(f"cannot write the {attributes.get('type')} node {node}: {reason}", attributes.get("source"))

    def _keys(self, node: Any, *same: str, **renamed: str) -> dict[str, Any]:
        return {key: self._get(node, attribute) for key, attribute in [*zip(same, same, strict=True), *renamed.items()]}

    def _named(self, nodes: list[Any], write: Callable[[Any], Data]) -> dict[str, Any]:
        entries = {}
        for node in nodes:
            name, size = self._need(node, "name"), self._get(node, "size")
            key = f"{name}[{size}]" if size and self._get(node, "type") == "Port" else name
            if key in entries:
                raise self._unwritable(node, f"another is also named '{name}'")
            entries[key] = write(node)
        return entries

    def _code(self) -> str | None:
        texts = [text for node in self._all("Code") if (text := self._get(node, "text"))]
        if len(texts) < 2:
            return next(iter(texts), None)
        joined = "\n\n".join(text.rstrip("\n") for text in texts) + "\n"
        futures = dict.fromkeys(line.rstrip() + "\n" for line in _FUTURE_IMPORT.findall(joined))
        return "".join(futures) + _FUTURE_IMPORT.sub("", joined)

    def _event(self, node: Any) -> Data:
        return _present({**self._keys(node, "doc"), **self._named(self._children(node, "Field"), self._declaration)})

    def _declaration(self, node: Any) -> str:
        datatype, default = self._get(node, "datatype"), self._get(node, "default")
        if default is None:
            return datatype or "any"
        inferred = bare_type(default)
        return default if inferred and datatype in (None, inferred) else f"{datatype or 'any'} = {default}"

    def _interface(self, node: Any) -> dict[str, Any]:
        return {
            **self._keys(node, "doc"),
            "params": self._named(self._children(node, "Parameter"), self._declaration),
            "inputs": self._ports(node, "in"),
            "outputs": self._ports(node, "out"),
        }

    def _ports(self, node: Any, direction: str) -> Data:
        nodes = [port for port in self._children(node, "Port") if self._need(port, "direction") == direction]
        ports = self._named(nodes, lambda port: self._get(port, "datatype") or "any")
        return ShortList(ports) if set(ports.values()) == {"any"} else ShortMapping(ports)

    def _atomic(self, node: Any) -> Data:
        states = self._children(node, "State")
        initial = [self._need(state, "name") for state in states[1:] if self.graph.nodes[state].get("initial")]
        confluent = self._get(node, "confluent")
        transitions = [self._transition(each, states) for each in self._children(node, "Transition")]
        keys = {
            **self._interface(node),
            "vars": self._named(self._children(node, "Variable"), self._declaration),
            "initial": next(iter(initial), None),
            **self._keys(node, "elapsed"),
            "confluent": None if confluent == CONFLUENT_ORDERS[0] else confluent,
            "states": self._named(states, lambda state: _present(self._keys(state, "doc", "after", "at", "output"))),
            "transitions": list(filter(None, transitions)),
        }
        return _present(keys)

    def _transition(self, node: Any, states: list[Any]) -> Data:
        """None for one that can no longer be taken, because its states or its ports are gone."""
        attributes = self.graph.nodes[node]
        sources, targets, triggers = (
            [self._need(end, "name") for end in self._linked(node, label)] for label in ("source", "target", "trigger")
        )
        from_all = attributes.get("from_all") and len(sources) in (0, len(states))
        if not (sources or from_all) or (attributes.get("kind") == "external" and not triggers):
            return None
        if len(targets) > 1:
            raise self._unwritable(node, "it has more than one target")
        keys = {
            **self._keys(node, "doc"),
            "from": None if from_all else _one_or_list(sources),
            "on_any" if attributes.get("on_any") else "on": _one_or_list(triggers),
            **self._keys(node, **{"if": "guard", "do": "action"}),
            "to": next(iter(targets), None),
        }
        return ShortMapping(_present(keys) or {"do": None})

    def _space(self, node: Any) -> Data:
        kind, radius = self._get(node, "neighbourhood"), self._get(node, "radius")
        inlets = [
            {**self._keys(inlet, "doc"), "on": self._need(port, "name"), **self._ruled(node, inlet, "at")}
            for inlet in self._children(node, "Inlet")
            for port in self._linked(inlet, "trigger")
        ]
        keys = {
            **self._interface(node),
            "size": self._need(node, "size"),
            **self._keys(node, "border", "outside", type="datatype"),
            "neighbours": self._get(node, "offsets") or (f"{kind}({radius})" if radius else kind),
            **self._keys(node, "timing", "delay", "tolerance"),
            "initial": [
                _present(self._keys(each, "doc", "at", "value", "grid")) for each in self._children(node, "Initial")
            ],
            **self._ruled(node, None),
            "zones": self._named(self._children(node, "Zone"), lambda zone: self._ruled(node, zone, "doc", "where")),
            "inlets": list(map(_present, inlets)),
            **self._keys(node, "output"),
        }
        return _present(keys)

    def _ruled(self, space: Any, owner: Any, *keys: str) -> dict[str, Any]:
        """Those keys of a zone or an inlet, and its rules. With no `owner`, the space's own rules."""
        rules = [
            ShortMapping(_present(self._keys(rule, doc="doc", **{"if": "guard"}, value="value", delay="delay")))
            for rule in self._children(space, "Rule")
            if next(iter(self._linked(rule, "within")), None) == owner
        ]
        return _present({**self._keys(owner, *keys), "rules": rules})

    def _coupled(self, node: Any) -> Data:
        priority = self.graph.nodes[node].get("priority") or ()
        keys = {
            **self._interface(node),
            "components": self._named(self._children(node, "Component"), self._component),
            "connections": list(map(self._connection, self._children(node, "Connection"))),
            "priority": ShortList(map(str, priority)),
            **self._keys(node, "select", "executive"),
        }
        return _present(keys)

    def _instance(self, node: Any) -> str:
        """The expression as typed, unless an edge now leads to a model that it does not name."""
        expression = self._get(node, "expression")
        models = [self._need(model, "name") for model in self._linked(node, "instance_of")]
        if len(models) != 1:
            return self._need(node, "expression")
        return _with_model(expression, models[0])

    def _component(self, node: Any) -> str:
        return " ".join(filter(None, [self._instance(node), self._get(node, "clauses")]))

    def _endpoint(self, node: Any, attribute: str, label: str) -> str:
        ports = {self._need(port, "name") for port in self._linked(node, label)}
        components = [self._need(each, "name") for each in self._linked(node, f"{label}_component")]
        typed = self._get(node, attribute)
        if typed is None and len(ports) != 1:
            raise self._unwritable(node, f"it has neither a '{attribute}' nor one '{label}' port")
        return _with_ends(typed, components, ports.pop() if len(ports) == 1 else None)

    def _connection(self, node: Any) -> Data:
        ends = [self._endpoint(node, "sender", "source"), "->", self._endpoint(node, "receiver", "target")]
        arrow = " ".join(filter(None, [*ends, self._get(node, "clauses")]))
        extras = _present(self._keys(node, "map", "doc"))
        return {"connect": arrow, **extras} if extras else arrow

    def _experiment(self, node: Any) -> Data:
        rows = [
            ShortMapping(
                time=self._need(row, "time"), port=self._endpoint(row, "port", "target"), value=self._need(row, "value")
            )
            for row in self._children(node, "Input")
        ]
        keys = {
            **self._keys(node, "doc"),
            "model": self._instance(node),
            **self._keys(node, "until", "warmup", "seed", "stop_when", "time_decimals"),
            "inputs": rows or self._inputs_file(node),
            "report": self._named(self._children(node, "Report"), lambda each: self._need(each, "expression")),
        }
        return _present(keys)

    def _inputs_file(self, node: Any) -> str | None:
        name, source = self._get(node, "inputs_file"), self.graph.nodes[node].get("source")
        if name is None or self.folder is None or not source or Path(name).is_absolute():
            return name
        path = (Path(source[0]).parent / name).resolve()
        try:
            return Path(os.path.relpath(path, Path(self.folder).resolve())).as_posix()
        except ValueError:  # On another drive.
            return path.as_posix()


def _with_model(expression: str | None, model: str) -> str:
    """`expression`, made to name `model`. A conditional is left as it is."""
    if not expression:
        return model
    match parse_expression(expression):
        case ast.Name(name) | ast.Call(ast.Name(name)):
            return expression.replace(name, model, 1)
    return expression


def _with_ends(typed: str | None, components: list[str], port: str | None) -> str:
    """The endpoint as typed, with its indexes, but with the names that the edges lead to."""
    if not typed:
        return ".".join([*components[:1], port or ""])
    end = parse_endpoint(typed)
    cut = _last_dot(typed) + 1
    owner, own = typed[:cut], typed[cut:].replace(end.port.name, port or end.port.name, 1)
    if len(components) == 1:
        path = parse_path(components[0])
        if dotted(path) != dotted(end.component):
            indexed = end.component and end.component[-1].index and not path[-1].index
            index = owner[owner.index("[", _last_dot(owner[:-1]) + 1) : -1] if indexed else ""
            owner = f"{components[0]}{index}."
    return owner + own


def _last_dot(path: str) -> int:
    """The place of the last dot outside brackets, or -1."""
    depth = 0
    for at in reversed(range(len(path))):
        depth += (path[at] == "]") - (path[at] == "[")
        if path[at] == "." and depth == 0:
            return at
    return -1
