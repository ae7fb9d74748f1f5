"""Unfolds loops and components for known parameter values, at a cost that does not grow with their size."""

from __future__ import annotations

import ast
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from ..evaluation import UNKNOWN, Evaluator, Values, bind, length
from ..structure import Clause, parse_clauses, target_names
from .arguments import is_unpacking, match_arguments
from .constants import definition_of, expression_of, quietly
from .elements import Element

# Short loops are followed round by round, until a model proves to have many of them.
_SHORT_LOOP = 1000
_THOROUGH_STEPS = 10_000
_MOST_SAMPLES = 250


class Round(NamedTuple):
    """`repeats` rounds of a loop that certainly happen. Where there are several, their loop values are unknown."""

    values: Values
    repeats: int


class Instance(NamedTuple):
    definition: Element
    values: Values

    def key(self) -> tuple[Element, str]:
        return self.definition, repr(self.values)

    def __str__(self) -> str:
        known = [f"{name}={value!r}" for name, value in self.values.items() if value is not UNKNOWN]
        arguments = ", ".join(known)
        shown = arguments if len(arguments) <= 100 else f"{arguments[:100]}..."
        return f"{self.definition.name}({shown})" if known else self.definition.name


class Expander:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self._clauses: dict[Element, list[Clause] | None] = {}
        self._index_names: dict[Element, list[str]] = {}

    def clauses(self, element: Element) -> list[Clause] | None:
        if element not in self._clauses:
            self._clauses[element] = [] if element["clauses"] is None else quietly(parse_clauses, element["clauses"])
        return self._clauses[element]

    def rounds(self, element: Element, values: Values) -> tuple[list[Round], int]:
        """The rounds of the element's clauses that are certain, and the most that its loops run through."""
        clauses = self.clauses(element)
        if clauses is None:
            return [], 0
        rounds, most = [Round(values, 1)], 1
        for target, iterable, conditions in clauses:
            if target is not None:
                rounds = [inner for outer in rounds for inner in self._loop(target, iterable, outer, len(rounds))]
                most = max(most, sum(inner.repeats for inner in rounds))
            rounds = [inner for inner in rounds if self._holds(conditions, inner.values) is True]
        return rounds, most

    def _loop(self, target: ast.expr, iterable: ast.expr | None, outer: Round, siblings: int) -> Iterator[Round]:
        items = self.evaluator.value(iterable, outer.values)
        count = length(items) or 0
        if isinstance(items, dict):
            self.evaluator.spent += count
            items = list(items)
        if count * siblings <= _SHORT_LOOP and self.evaluator.spent < _THOROUGH_STEPS:
            picked = list(items) if count else []
        else:
            picked = [items[0], items[-1]][:count] if count and siblings <= _MOST_SAMPLES else []
        self.evaluator.spent += (len(picked) + 1) * (1 + len(outer.values) // 8)
        for item in picked:
            yield Round({**outer.values, **bind(target, item)}, outer.repeats)
        if count > len(picked):
            yield Round({**outer.values, **bind(target, UNKNOWN)}, outer.repeats * (count - len(picked)))

    def _holds(self, conditions: list[ast.expr], values: Values) -> Any:
        for condition in conditions:
            result = self.evaluator.value(condition, values)
            if result is UNKNOWN or not result:
                return UNKNOWN if result is UNKNOWN else False
        return True

    def instance(
        self, component: Element, values: Values, wanted: Collection[Element] | None = None
    ) -> Instance | None:
        """What the component certainly is. Parameters that are not `wanted` are left unknown."""
        branch = expression_of(component, "expression")
        while isinstance(branch, ast.IfExp):
            holds = self._holds([branch.test], values)
            branch = None if holds is UNKNOWN else branch.body if holds else branch.orelse
        definition = definition_of(component, branch) if branch else None
        if branch is None or definition is None or not definition.is_whole("Parameter"):
            return None
        arguments = match_arguments(branch, definition.parameters)
        own: dict[str, Any] = {}
        for name, parameter in definition.parameters.items():
            if (wanted is not None and parameter not in wanted) or is_unpacking(branch):
                value = UNKNOWN
            elif name in arguments:
                value = self.evaluator.value(arguments[name], values)
            else:
                value = self.evaluator.value(expression_of(parameter, "default"), own)
            own[name] = self.evaluator.conform(value, parameter.datatype)
        return Instance(definition, own)

    def member(self, component: Element, index: Any, values: Values) -> Any:
        """The values inside the array's member `index`; None if there is no such member, or `UNKNOWN`."""
        clauses = self.clauses(component)
        if component not in self._index_names:
            self._index_names[component] = target_names(clauses or [])
        names = self._index_names[component]
        parts = index if len(names) > 1 else (index,)
        if not clauses or index is UNKNOWN or len(set(names)) < len(names):
            return UNKNOWN
        if not isinstance(parts, tuple) or len(parts) != len(names):
            return UNKNOWN
        given = dict(zip(names, parts, strict=True))
        for target, iterable, conditions in clauses:
            found = True
            if target is not None:
                own = {name: given[name] for name in bind(target, UNKNOWN)}
                found = self._yields(target, self.evaluator.value(iterable, values), own)
                values = {**values, **own}
            found = self._holds(conditions, values) if found is True else found
            if found is not True:
                return UNKNOWN if found is UNKNOWN else None
        return values

    def _yields(self, target: ast.expr, items: Any, wanted: Values) -> Any:
        """Whether a loop over `items` ever gives its target the wanted values."""
        if isinstance(target, ast.Name):
            return self.evaluator.contains(items, wanted[target.id])
        if not isinstance(items, list | tuple):
            return UNKNOWN
        self.evaluator.spent += len(items)
        bound = [bind(target, item) for item in items]
        return wanted in bound or (UNKNOWN if any(UNKNOWN in values.values() for values in bound) else False)


def unknown_instance(definition: Element) -> Instance:
    """Stands for every instance of `definition`: what is certain of this one is certain of all."""
    return Instance(definition, dict.fromkeys(definition.parameters, UNKNOWN))
