"""Which transitions and connections can be drawn, and how each is written."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..diagnostics import DevsmithError, fault
from ..layout import Data
from ..structure import parse_clauses, target_names
from ..types import fits, parse_type
from .draft import Draft


class End(NamedTuple):
    """A state or an own port, by its node; or a component's node with the node of its port."""

    node: int
    port: int | None = None


class Links:
    """For one definition. `kind` is "timeout" or "input" for a transition, and "connection" otherwise."""

    def __init__(self, draft: Draft, definition: int, kind: str) -> None:
        self.draft = draft
        self.nodes = draft.graph.nodes
        self.definition = definition
        self.kind = kind

    def sources(self) -> list[End]:
        if self.kind == "connection":
            return self._ends(own="in", of_components="out")
        states = self._parts(self.definition, "State")
        if self.kind == "timeout":
            return [End(state) for state in states if self.nodes[state]["after"] or self.nodes[state]["at"]]
        return [End(state) for state in states] if self._ports(self.definition, "in") else []

    def targets(self, source: End) -> list[End]:
        if source not in self.sources():
            return []
        if self.kind != "connection":
            return [End(state) for state in self._parts(self.definition, "State")]
        written = (self.nodes[each] for each in self._parts(self.definition, "Connection"))
        present = {(each["sender"], each["receiver"]) for each in written}
        return [
            target
            for target in self._ends(own="out", of_components="in")
            if target.node != source.node
            and (source.port, target.port) != (None, None)
            and self._fits(source, target)
            and self._spelled(source, target)[:2] not in present
        ]

    def entry(self, source: End, target: End) -> tuple[str, Data]:
        """The list that gets the new entry, and that entry."""
        if target not in self.targets(source):
            raise fault("these two cannot be joined")
        if self.kind == "connection":
            sender, receiver, clauses = self._spelled(source, target)
            return "connections", f"{sender} -> {receiver} {clauses}".strip()
        trigger = {"on": self._name(self._ports(self.definition, "in")[0])} if self.kind == "input" else {}
        return "transitions", {"from": self._name(source.node), **trigger, "to": self._name(target.node)}

    def _name(self, node: int) -> str:
        return str(self.nodes[node]["name"])

    def _parts(self, node: int, type: str) -> list[int]:
        return [part for part in self.draft.parts(node) if self.nodes[part]["type"] == type]

    def _ports(self, definition: int, direction: str) -> list[int]:
        return [port for port in self._parts(definition, "Port") if self.nodes[port]["direction"] == direction]

    def _ends(self, own: str, of_components: str) -> list[End]:
        return [End(port) for port in self._ports(self.definition, own)] + [
            End(component, port)
            for component in self._parts(self.definition, "Component")
            for model in self.draft.targets(component, "instance_of")
            for port in self._ports(model, of_components)
        ]

    def _fits(self, source: End, target: End) -> bool:
        try:
            return fits(*(parse_type(self.nodes[end.port or end.node]["datatype"]) for end in (source, target)))
        except DevsmithError:
            return True

    def _spelled(self, source: End, target: End) -> tuple[str, str, str]:
        """Arrays over the same loop are joined member by member, and other arrays each with each."""
        (first, names), (second, others) = self._loop(source), self._loop(target)
        if first == second:
            second = ""
        else:
            fresh = {name: f"{name}2" for name in others if name in names}
            second = re.sub(r"(?<![\w.])\w+", lambda word: fresh.get(word[0], word[0]), second)
            others = [fresh.get(name, name) for name in others]
        return self._endpoint(source, names, others), self._endpoint(target, others, names), f"{first} {second}".strip()

    def _loop(self, end: End) -> tuple[str, list[str]]:
        clauses = self.nodes[end.node].get("clauses") or ""
        try:
            return str(clauses), target_names(parse_clauses(clauses)) if clauses else []
        except DevsmithError:
            return "", []

    def _endpoint(self, end: End, loop: list[str], other_loop: list[str]) -> str:
        """A port array is indexed by the array at the other end, if that has one index, and else begins at 0."""
        port = end.port or end.node
        text = self._name(port)
        if self.nodes[port]["size"]:
            text += f"[{other_loop[0] if len(other_loop) == 1 else 0}]"
        index = f"[{', '.join(loop)}]" if loop else ""
        return f"{self._name(end.node)}{index}.{text}" if end.port else text
