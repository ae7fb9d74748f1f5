"""The separate tests that a pattern puts to a match. A test that fails says what would have to change."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ..metamodel.diagnostics import Position
from .expressions import Evaluate, Expression, attribute_expression, failure
from .graph import Graph, Match, edge_key
from .pools import Reason
from .rules import EdgePattern, NodePattern, Pattern, matches


def mask_of(slots: Iterable[int]) -> int:
    """Sets of slots are bit masks throughout the search."""
    return sum(1 << slot for slot in set(slots))


def slots_of(mask: int) -> list[int]:
    return [slot for slot in range(mask.bit_length()) if mask >> slot & 1]


class Condition:
    mask: int
    position: Position
    # Whether it runs users' code, and so may be slow or raise.
    runs_code = False

    def fails(self, match: Match) -> list[Reason] | None:
        """None if it holds; otherwise the changes after which it might."""
        raise NotImplementedError

    def supports(self, match: Match) -> list[Reason]:
        """Given that it holds, the changes after which it might not."""
        raise NotImplementedError


class HasType(Condition):
    def __init__(self, node: NodePattern, types: frozenset[str]) -> None:
        self.slot = node.slot
        self.types = types
        self.mask = 1 << node.slot
        self.position = node.name.position

    def fails(self, match: Match) -> list[Reason] | None:
        return None if match[self.slot].attributes["type"] in self.types else self.supports(match)

    def supports(self, match: Match) -> list[Reason]:
        return [(match[self.slot], "type")]


class HasEdges(Condition):
    """`count` parallel edges."""

    def __init__(self, edge: EdgePattern, count: int) -> None:
        self.source, self.label, self.target, self.text = edge
        self.count = count
        self.mask = mask_of((edge.source, edge.target))
        self.position = edge.text.position

    def fails(self, match: Match) -> list[Reason] | None:
        found = match[self.source].edges_to(self.label, match[self.target])
        return None if len(found) >= self.count else self.supports(match)

    def supports(self, match: Match) -> list[Reason]:
        return [(match[self.source], edge_key(self.label, match[self.target]))]


class DistinctEdges(Condition):
    """Two edges of a negative condition stay two when one of its nodes coincides with a matched one."""

    def __init__(self, edges: Sequence[EdgePattern]) -> None:
        self.edges = edges
        self.mask = mask_of(slot for edge in edges for slot in (edge.source, edge.target))
        self.position = edges[0].text.position

    def fails(self, match: Match) -> list[Reason] | None:
        wanted = Counter((match[edge.source], edge.label, match[edge.target]) for edge in self.edges)
        for (source, label, target), count in wanted.items():
            if len(source.edges_to(label, target)) < count:
                return [(source, edge_key(label, target))]
        return None

    def supports(self, match: Match) -> list[Reason]:
        return [(match[edge.source], edge_key(edge.label, match[edge.target])) for edge in self.edges]


class Tracked:
    """An expression that reports the attributes it reads, whether by name or through helpers and lists of nodes."""

    def __init__(self, expression: Expression, graph: Graph, namespace: dict[str, Any]) -> None:
        self.expression = expression
        self.mask = mask_of(expression.slots)
        self._graph = graph
        self._function: Evaluate = expression.bind(namespace)

    def evaluate(self, match: Match, reads: list[Reason]) -> Any:
        """Adds to `reads` those that `named_reads` does not know."""
        self._graph.reads = reads
        try:
            return self._function(match)
        except Exception as error:
            raise failure(error, self.expression.position) from error
        finally:
            self._graph.reads = None

    def named_reads(self, match: Match) -> list[Reason]:
        return [(match[slot], name) for slot, name in self.expression.reads]


class Holds(Condition):
    """A part of an `if`; or, with `attribute`, a test of a node pattern."""

    runs_code = True

    def __init__(self, value: Tracked, attribute: tuple[int, str] | None = None) -> None:
        self.value = value
        self.attribute = attribute
        self.mask = value.mask | (1 << attribute[0] if attribute else 0)
        self.position = value.expression.position

    def fails(self, match: Match) -> list[Reason] | None:
        reads: list[Reason] = []
        value = self.value.evaluate(match, reads)
        try:
            if matches(match[self.attribute[0]].attributes.get(self.attribute[1]), value) if self.attribute else value:
                return None
        except Exception as error:
            raise failure(error, self.position) from error
        return reads + self._named_reads(match)

    def supports(self, match: Match) -> list[Reason]:
        reads = self._named_reads(match)
        self.value.evaluate(match, reads)
        return reads

    def _named_reads(self, match: Match) -> list[Reason]:
        reads = self.value.named_reads(match)
        if self.attribute:
            reads.append((match[self.attribute[0]], self.attribute[1]))
        return reads


class Join(NamedTuple):
    """An attribute that must equal a value computed from other nodes, so that an index can supply candidates."""

    slot: int
    attribute: str
    value: Tracked


def conditions_of(pattern: Pattern, graph: Graph, namespace: dict[str, Any], outer: int = 0) -> list[Condition]:
    """Cheap ones first. `outer` is the number of nodes in the match that a negative condition extends."""
    conditions: list[Condition] = [HasType(node, node.types) for node in pattern.nodes if node.types]
    counts = Counter(edge[:3] for edge in pattern.edges)
    conditions += [HasEdges(edge, counts[key]) for key, edge in {edge[:3]: edge for edge in pattern.edges}.items()]
    for label in dict.fromkeys(edge.label for edge in pattern.edges):
        alike = [edge for edge in pattern.edges if edge.label == label]
        if any(_may_coincide(one, other, outer) for one in alike for other in alike if one[:3] != other[:3]):
            conditions.append(DistinctEdges(alike))
    for node in pattern.nodes:
        for name, value in node.attributes.items():
            conditions.append(Holds(Tracked(value, graph, namespace), (node.slot, name)))
    return conditions + [Holds(Tracked(each, graph, namespace)) for each in pattern.conditions]


def joins_of(pattern: Pattern, graph: Graph, namespace: dict[str, Any]) -> Iterator[Join]:
    equalities = [
        (each.sides[side].attribute, each.sides[1 - side])
        for each in pattern.conditions
        if each.sides
        for side in (0, 1)
    ]
    for node in pattern.nodes:
        for name, value in node.attributes.items():
            equalities.append(((node.slot, name), value))
            if value.attribute:
                equalities.append((value.attribute, attribute_expression(node.slot, name, value.position)))
    for attribute, value in equalities:
        if attribute and value.slots and attribute[0] not in value.slots:
            yield Join(*attribute, Tracked(value, graph, namespace))


def _may_coincide(one: EdgePattern, other: EdgePattern, outer: int) -> bool:
    ends = (one.source, other.source), (one.target, other.target)
    return all(first == second or (first < outer) != (second < outer) for first, second in ends)
