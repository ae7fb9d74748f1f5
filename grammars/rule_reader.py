"""Turns one rule of a `grammar.yaml` that fits the schema into a Rule, and checks its meaning."""

from __future__ import annotations

import ast
import keyword
import re
from collections import Counter
from collections.abc import Collection
from typing import Any

from ..metamodel.diagnostics import Diagnostic, collected, fault, suggest
from ..metamodel.text import Text, is_empty
from .expressions import Expression, Scope, conjuncts, parse, place_of
from .rules import Assignment, EdgePattern, Emit, NodePattern, Pattern, Rule

_EDGE = re.compile(r"\s*(\w+)\s*-([^\s>]+)->\s*(\w+)\s*")
# The search recurses once for each node of a pattern.
_MOST_NODES = 200


def read_rule(name: Text, body: Any, global_names: Collection[str], problems: list[Diagnostic]) -> Rule:
    """The rule, which is complete only if nothing was added to `problems`."""
    return _RuleReader(name, body, global_names, problems).read()


def section(body: Any, key: str) -> Any:
    """The list or mapping under `key`; an empty one if it is absent or blank."""
    value = body.get(key)
    return {} if value is None or is_empty(value) else value


def listed(body: Any, key: str) -> list[Any]:
    """The entries under a key that takes one or a list."""
    value = section(body, key)
    return value if isinstance(value, list) else [value] if value else []


class _RuleReader:
    def __init__(self, name: Text, body: Any, global_names: Collection[str], problems: list[Diagnostic]) -> None:
        self.name = name
        self.body = body
        self.global_names = global_names
        self.problems = problems
        self.deleted: dict[str, int] = {}

    def read(self) -> Rule:
        body = self.body
        matched = self._declare(section(body, "match"), {})
        match = self._pattern(section(body, "match"), matched, body.get("if"))
        forbid = [self._pattern(each, self._declare(each, matched), each.get("if")) for each in listed(body, "forbid")]
        for name in listed(section(body, "delete"), "nodes"):
            with collected(self.problems):
                self.deleted[name] = self._slot(name, name, matched)
        slots = self._declare(section(body, "create"), matched)
        return Rule(
            name=self.name,
            doc=str(body.get("doc", "")).strip(),
            priority=float(body.get("priority", 0)),
            match=match,
            forbid=tuple(forbid),
            refuse=body.get("refuse"),
            emit=tuple(
                Emit(e["template"], e["to"], e.get("prepend") in ("true", "True")) for e in listed(body, "emit")
            ),
            delete_nodes=tuple(self.deleted.values()),
            delete_edges=self._deleted_edges(match, matched),
            create=self._creation(section(body, "create"), slots),
            set=self._assignments("set", slots),
            append=self._assignments("append", slots),
        )

    def _declare(self, body: Any, outer: dict[str, int]) -> dict[str, int]:
        slots = dict(outer)
        for name in section(body, "nodes"):
            with collected(self.problems):
                if name in outer:
                    raise fault(f"'{name}' already names a matched node", name.position, "give this one another name")
                slots[name] = len(slots)
                if not name.isidentifier() or keyword.iskeyword(name):
                    raise fault(f"'{name}' cannot name a node", name.position, "use a name that Python would accept")
                if len(slots) == _MOST_NODES + 1:
                    raise fault(f"a pattern can have at most {_MOST_NODES} nodes", name.position)
        return slots

    def _pattern(self, body: Any, slots: dict[str, int], condition: Text | None) -> Pattern:
        scope = Scope(slots, self.global_names)
        nodes = []
        for name, text in section(body, "nodes").items():
            with collected(self.problems):
                nodes.append(self._node(name, text, slots[name], scope))
        conditions: list[Expression] = []
        with collected(self.problems):
            for part in conjuncts(parse(condition)) if condition is not None else ():
                with collected(self.problems):
                    conditions.append(scope.compile_part(part, condition or self.name))
        position = getattr(body, "position", self.name.position)
        return Pattern(tuple(nodes), self._edges(body, slots), tuple(conditions), position)

    def _creation(self, body: Any, slots: dict[str, int]) -> Pattern:
        nodes = []
        for name, text in section(body, "nodes").items():
            with collected(self.problems):
                earlier = {other: slot for other, slot in slots.items() if slot < slots[name]}
                node = self._node(name, text, slots[name], Scope(earlier, self.global_names))
                if node.types is None or len(node.types) > 1:
                    raise fault("a new node needs exactly one type", text.position)
                if reserved := sorted({"id", "type"} & set(node.attributes)):
                    raise fault(f"a new node's '{reserved[0]}' cannot be given as an attribute", text.position)
                nodes.append(node)
        edges = self._edges(body, slots)
        for edge in edges:
            for name, slot in self.deleted.items():
                if slot in (edge.source, edge.target):
                    self.problems.append(
                        Diagnostic(f"this edge joins '{name}', which the rule deletes", edge.text.position)
                    )
        return Pattern(tuple(nodes), edges, (), self.name.position)

    def _node(self, name: Text, text: Text, slot: int, scope: Scope) -> NodePattern:
        types, calls = set(), []
        pending = [parse(text, "node pattern")]
        while pending:
            match pending.pop():
                case ast.Name(kind):
                    types.add(kind)
                case ast.BinOp(left, ast.BitOr(), right):
                    pending += [right, left]
                case ast.Call(function, [], keywords) if all(each.arg for each in keywords):
                    calls.append(keywords)
                    pending.append(function)
                case other:
                    hint = "write Type, Type(attribute=VALUE, ...) or Type | Type"
                    raise fault("this is not a node pattern", place_of(other, text), hint)
        attributes = [self._attributes(keywords, text, scope) for keywords in calls]
        if len({frozenset((key, value.text) for key, value in each.items()) for each in attributes}) > 1:
            hint = "write them once, as in Atomic | Coupled(done=False), or use `if`"
            raise fault("the attributes of a node pattern hold for all of its types", text.position, hint)
        return NodePattern(name, slot, None if "Any" in types else frozenset(types), attributes[0] if calls else {})

    def _attributes(self, keywords: list[ast.keyword], text: Text, scope: Scope) -> dict[str, Expression]:
        attributes: dict[str, Expression] = {}
        for each in keywords:
            with collected(self.problems):
                if each.arg in attributes:
                    raise fault(f"the attribute '{each.arg}' is given twice", place_of(each, text))
                attributes[str(each.arg)] = scope.compile_part(each.value, text)
        return attributes

    def _edges(self, body: Any, slots: dict[str, int]) -> tuple[EdgePattern, ...]:
        edges = []
        for text in listed(body, "edges"):
            with collected(self.problems):
                parts = _EDGE.fullmatch(text)
                if not parts:
                    raise fault("this is not an edge", text.position, "write it as: source -label-> target")
                source = self._slot(parts[1], text, slots, parts.start(1))
                edges.append(EdgePattern(source, parts[2], self._slot(parts[3], text, slots, parts.start(3)), text))
        return tuple(edges)

    def _deleted_edges(self, match: Pattern, slots: dict[str, int]) -> tuple[EdgePattern, ...]:
        edges = self._edges(section(self.body, "delete"), slots)
        available = Counter(edge[:3] for edge in match.edges)
        for edge in edges:
            available[edge[:3]] -= 1
            if available[edge[:3]] < 0:
                hint = "list it under `match` too, once for each edge to delete"
                self.problems.append(Diagnostic("only a matched edge can be deleted", edge.text.position, hint))
        return edges

    def _assignments(self, key: str, slots: dict[str, int]) -> tuple[Assignment, ...]:
        assignments = []
        for target, value in section(self.body, key).items():
            with collected(self.problems):
                name, _, attribute = target.partition(".")
                if not attribute.isidentifier():
                    raise fault(f"'{target}' is not an attribute of a node", target.position, "write node.attribute")
                if name in self.deleted:
                    raise fault(f"this changes '{name}', which the rule deletes", target.position)
                if attribute == "id" or (attribute, key) == ("type", "append"):
                    raise fault(f"`{key}` cannot change the '{attribute}' of a node", target.position)
                slot = self._slot(name, target, slots)
                expression = Scope(slots, self.global_names).compile(value)
                assignments.append(Assignment(slot, attribute, expression, target.position))
        return tuple(assignments)

    def _slot(self, name: str, text: Text, slots: dict[str, int], offset: int = 0) -> int:
        if name not in slots:
            hint = suggest(name, slots) or (f"the nodes here are {', '.join(slots)}" if slots else None)
            raise fault(f"unknown node '{name}'", text.position_of_index(offset), hint)
        return slots[name]
