"""Refuses a structure that is certainly too deep or too large, before anything is built."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx

from ...runtime.limits import DEPTH, INSTANCES
from ..diagnostics import DevsmithError, fault
from ..scripts import free_names
from ..structure import branches
from .arguments import match_arguments
from .constants import definition_of, expression_of
from .elements import Element
from .expansion import Expander, Instance, unknown_instance
from .findings import Findings


@dataclass
class _Size:
    """Lower bounds for an instance and all that it contains."""

    instances: int = 1
    depth: int = 0


@dataclass
class _Visit:
    key: object
    children: Iterator[tuple[Element, Instance | None, int]]
    size: _Size
    # The component of the parent that this instance is, and how many of it there are.
    component: Element
    repeats: int


def check_sizes(findings: Findings, expander: Expander, experiments: list[Element], coupled: list[Element]) -> None:
    """Only the first excess is reported: others follow from it."""
    measurer = _Measurer(expander, _structural_parameters(expander, coupled))
    roots = [expander.instance(experiment, {}, measurer.structural) for experiment in experiments]
    try:
        for root in [*filter(None, roots), *map(unknown_instance, coupled)]:
            measurer.measure(root)
    except DevsmithError as error:
        findings.record(error)


class _Measurer:
    def __init__(self, expander: Expander, structural: set[Element]) -> None:
        self.structural = structural
        self._expander = expander
        self._max_depth, self._max_instances = DEPTH.value(), INSTANCES.value()
        # None while an instance is being measured.
        self._sizes: dict[object, _Size | None] = {}

    def measure(self, root: Instance) -> None:
        if root.key() in self._sizes:
            return
        path = [self._enter(root, root.key(), root.definition, 1)]
        while path:
            visit = path[-1]
            for component, child, repeats in visit.children:
                key = child.key() if child and child.definition.kind == "Coupled" else None
                size = self._sizes.get(key, _Size())
                if child and size is None:
                    hint = "end the recursion with a condition: Tree(depth - 1) if depth > 1 else Leaf"
                    raise fault(f"{child} contains itself without end", component.source, hint)
                if child and key and key not in self._sizes:
                    self._check_depth(len(path) + 1, component)
                    path.append(self._enter(child, key, component, repeats))
                    break
                self._add(path, size or _Size(), component, repeats)
            else:
                self._sizes[path.pop().key] = visit.size
                if path:
                    self._add(path, visit.size, visit.component, visit.repeats)

    def _enter(self, instance: Instance, key: object, component: Element, repeats: int) -> _Visit:
        self._sizes[key] = None
        self._expander.evaluator.spent += len(str(key)) // 16
        return _Visit(key, self._children(instance), _Size(depth=1), component, repeats)

    def _children(self, instance: Instance) -> Iterator[tuple[Element, Instance | None, int]]:
        for component in instance.definition.sound("Component"):
            self._expander.evaluator.spent += 1
            if self._expander.evaluator.exhausted:
                return
            rounds, most = self._expander.rounds(component, instance.values)
            if most > self._max_instances:
                raise fault(too_long(most, self._max_instances), component.source, INSTANCES.hint)
            for values, repeats in rounds:
                yield component, self._expander.instance(component, values, self.structural), repeats

    def _add(self, path: list[_Visit], child: _Size, component: Element, repeats: int) -> None:
        size = path[-1].size
        size.instances += child.instances * repeats
        size.depth = max(size.depth, child.depth + 1)
        self._check_depth(len(path) + child.depth, component)
        if size.instances > self._max_instances:
            message = f"with '{component.name}' the model has more than {self._max_instances:,} instances"
            raise fault(message, component.source, INSTANCES.hint)

    def _check_depth(self, depth: int, component: Element) -> None:
        if depth > self._max_depth:
            message = f"with '{component.name}' models nest more than {self._max_depth:,} deep"
            raise fault(message, component.source, DEPTH.hint)


def too_long(rounds: int, limit: int) -> str:
    count = f"{rounds:,}" if rounds < 10**24 else "countless"
    return f"this loop has {count} rounds, and the limit on instances is {limit:,}"


def _structural_parameters(expander: Expander, coupled: list[Element]) -> set[Element]:
    """The parameters that bear on how many instances there are.

    Leaving the others unknown makes the nodes of a tree alike even if each has its own label.
    """
    structure = Element({"type": "Structure"})
    uses: nx.DiGraph[Element] = nx.DiGraph()
    uses.add_node(structure)

    def note(user: Element, tree: ast.expr | None, definition: Element) -> None:
        names = free_names(tree) if tree else ()
        uses.add_edges_from((user, definition.parameters[name]) for name in names if name in definition.parameters)

    for definition in coupled:
        for parameter in definition.parameters.values():
            note(parameter, expression_of(parameter, "default"), definition)
        for component in definition.sound("Component"):
            expression = expression_of(component, "expression")
            clauses = expander.clauses(component) or []
            tests = [node.test for node in ast.walk(expression) if isinstance(node, ast.IfExp)] if expression else []
            for tree in [*tests, *(part for clause in clauses for part in (clause.iterable, *clause.conditions))]:
                note(structure, tree, definition)
            for branch in branches(expression) if expression else ():
                child = definition_of(component, branch)
                for name, argument in match_arguments(branch, child.parameters).items() if child else ():
                    if child and name in child.parameters:
                        note(child.parameters[name], argument, definition)
    return nx.descendants(uses, structure)
