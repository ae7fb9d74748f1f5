"""The graph's nodes as objects, with the look-ups that several checks share."""

from __future__ import annotations

import ast
from collections import defaultdict
from functools import cached_property
from typing import Any

import networkx as nx

from ..diagnostics import Position
from ..scripts import script_name
from ..text import position_of
from ..types import ANY, Type


class Element:
    """One node. An attribute that was left out reads as None."""

    def __init__(self, attributes: dict[str, Any]) -> None:
        self._attributes = attributes
        self.kind: str = attributes["type"]
        self.name: str = attributes.get("name") or ""
        self.spelling = script_name(self.name)
        self.broken = bool(attributes.get("broken"))
        self.source = Position(*attributes["source"]) if attributes.get("source") else None
        # Set when the declared type has been checked.
        self.datatype = ANY
        self.expressions: dict[str, ast.expr | None] = {}
        self.linked: defaultdict[str, list[Element]] = defaultdict(list)
        self.parts: defaultdict[str, list[Element]] = defaultdict(list)

    def __getitem__(self, key: str) -> Any:
        return self._attributes.get(key)

    def place(self, key: str) -> Position | None:
        """Where the attribute `key` was typed, or else the element."""
        return position_of(self[key]) or self.source

    def sound(self, kind: str) -> list[Element]:
        """The parts of one kind that were built without fault."""
        return [part for part in self.parts[kind] if not part.broken]

    def is_whole(self, *kinds: str) -> bool:
        return not self.broken and not any(part.broken for kind in kinds for part in self.parts[kind])

    @cached_property
    def parameters(self) -> dict[str, Element]:
        """What a call of this definition or event takes, by script spelling."""
        return {part.spelling: part for part in self.parts["Field" if self.kind == "Event" else "Parameter"]}

    @cached_property
    def ports(self) -> frozenset[Element]:
        return frozenset(self.parts["Port"])

    @cached_property
    def inputs(self) -> dict[str, Element]:
        return {port.spelling: port for port in self.parts["Port"] if port["direction"] == "in"}

    @cached_property
    def outputs(self) -> dict[str, Element]:
        return {port.spelling: port for port in self.parts["Port"] if port["direction"] == "out"}

    @cached_property
    def input_types(self) -> dict[str, Type]:
        return {name: port.datatype for name, port in self.inputs.items()}

    @cached_property
    def state_names(self) -> frozenset[str]:
        return frozenset(state.name for state in self.parts["State"])


def model_of(graph: nx.MultiDiGraph[int]) -> Element | None:
    """The `Model` node, with everything else reachable from it."""
    elements = {node: Element(attributes) for node, attributes in graph.nodes(data=True)}
    for start, end, edge in sorted(graph.edges(data=True), key=lambda edge: edge[1]):
        if edge["label"] == "contains":
            elements[start].parts[elements[end].kind].append(elements[end])
        else:
            elements[start].linked[edge["label"]].append(elements[end])
    return next((element for element in elements.values() if element.kind == "Model"), None)
