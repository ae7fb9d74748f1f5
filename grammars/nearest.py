"""The nearest that a rule comes to matching.

A rule's demands are put in order: nodes with their edges, attributes, `if`, `forbid`. The nearest match is the oldest
that meets the longest run of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..metamodel.diagnostics import DevsmithError, Position, suggest
from .expressions import CodeError, Expression
from .graph import Graph, Match, Vertex
from .matcher import Absent
from .rules import EdgePattern, NodePattern, Pattern, Rule
from .search import Search


class Obstacle(NamedTuple):
    # "node", "edge", "attribute", "condition", "forbid" or "error".
    kind: str
    message: str
    position: Position


class _Demand(NamedTuple):
    # All that is demanded up to and including this.
    pattern: Pattern
    forbid: tuple[Pattern, ...]
    explain: Callable[[Match], Obstacle]


def nearest_match(rule: Rule, graph: Graph, namespace: dict[str, Any]) -> tuple[list[Vertex], Obstacle | None]:
    """The nodes chosen so far, in the pattern's order, and the first demand that fails: None for a whole match."""
    match: list[Vertex] = []
    broken = None
    for demand in _Demands(rule, graph, namespace):
        graph.forget_searches()
        search = Search(demand.pattern, graph, namespace)
        search.conditions += [Absent(each, graph, namespace, len(rule.match.nodes)) for each in demand.forbid]
        try:
            if not search.run():
                return match, broken or demand.explain(match)
            broken = None
        except CodeError as error:
            broken = Obstacle("error", f"this raises {error.message}", error.position)
        except DevsmithError as error:
            broken = Obstacle(
                "error", error.diagnostics[0].message, error.diagnostics[0].position or rule.name.position
            )
        match = search.match
    return match, broken


class _Demands:
    def __init__(self, rule: Rule, graph: Graph, namespace: dict[str, Any]) -> None:
        self.rule = rule
        self.graph = graph
        self.namespace = namespace
        self.names = [node.name for node in rule.match.nodes]

    def __iter__(self) -> Iterator[_Demand]:
        whole = self.rule.match
        pattern = Pattern((), (), (), whole.position)
        for node in whole.nodes:
            pattern = replace(pattern, nodes=(*pattern.nodes, replace(node, attributes={})))
            yield _Demand(pattern, (), partial(self._no_node, node))
            for edge in whole.edges:
                if max(edge.source, edge.target) == node.slot:
                    pattern = replace(pattern, edges=(*pattern.edges, edge))
                    yield _Demand(pattern, (), partial(self._no_edge, edge))
        for node in whole.nodes:
            for name, value in node.attributes.items():
                nodes = list(pattern.nodes)
                nodes[node.slot] = replace(node, attributes={**nodes[node.slot].attributes, name: value})
                pattern = replace(pattern, nodes=tuple(nodes))
                yield _Demand(pattern, (), partial(self._wrong_attribute, node, name))
        for condition in whole.conditions:
            pattern = replace(pattern, conditions=(*pattern.conditions, condition))
            yield _Demand(pattern, (), partial(self._false, condition))
        for count, negative in enumerate(self.rule.forbid, 1):
            yield _Demand(pattern, self.rule.forbid[:count], partial(self._forbidden, negative))

    def _no_node(self, node: NodePattern, match: Match) -> Obstacle:
        kinds = f" of type {' or '.join(sorted(node.types))}" if node.types else ""
        taken = any(not node.types or vertex.attributes["type"] in node.types for vertex in match)
        message = f"there is no {'other ' if taken else ''}node{kinds} for '{node.name}'"
        present = [kind for kind, ages in self.graph.by_type.items() if ages]
        if node.types and not taken and (hint := suggest(min(node.types), present)):
            message += f"; {hint}"
        return Obstacle("node", message, node.name.position)

    def _no_edge(self, edge: EdgePattern, match: Match) -> Obstacle:
        further = "further " if match[edge.source].edges_to(edge.label, match[edge.target]) else ""
        return Obstacle("edge", f"there is no {further}edge {edge.text}", edge.text.position)

    def _wrong_attribute(self, node: NodePattern, name: str, match: Match) -> Obstacle:
        held, wanted = match[node.slot].attributes.get(name), node.attributes[name]
        value = _shown(wanted.bind(self.namespace)(match))
        message = f"{node.name}.{name} is {'missing' if held is None else _shown(held)}, not {value}"
        return Obstacle("attribute", message + (f" ({wanted.text})" if wanted.slots else ""), wanted.position)

    def _false(self, condition: Expression, match: Match) -> Obstacle:
        values = [
            f"{self.names[slot]}.{name} is {_shown(match[slot].attributes.get(name))}" for slot, name in condition.reads
        ]
        message = f"the condition `{condition.text}` is false" + (f": {', '.join(values)}" if values else "")
        return Obstacle("condition", message, condition.position)

    def _forbidden(self, negative: Pattern, match: Match) -> Obstacle:
        absent = Absent(negative, self.graph, self.namespace, len(match))
        absent.fails(match)
        found = [f"{node.name} = {absent.search.match[node.slot].node!r}" for node in negative.nodes]
        found += [str(edge.text) for edge in negative.edges] + [each.text for each in negative.conditions]
        return Obstacle("forbid", f"a negative condition forbids it: {', '.join(found)}", negative.position)


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:77]}..."
