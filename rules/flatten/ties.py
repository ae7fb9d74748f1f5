"""Turns the priorities and selections of all levels into those of one."""

from __future__ import annotations

import ast
import re
from collections.abc import Mapping, Sequence

from ...codegen.python.structure import path_name
from ...grammars.graph import Node
from ...metamodel.scripts import parse_expression
from ..expand.values import printed
from .scripts import assigns, chained, fresh


def places(priority: Sequence[str] | None) -> dict[str, int]:
    return {_compact(name): place for place, name in reversed(list(enumerate(priority or ())))}


def place_of(name: str, listed: Mapping[str, int]) -> tuple[bool, int]:
    """Sorts a component by its own entry in `priority`, else by its array's, else last."""
    name = _compact(name) if listed else name
    enclosing = [name, *(name[: mark.start()] for mark in reversed(list(re.finditer(r"[\[.]", name))))]
    return next(((False, listed[each]) for each in enclosing if each in listed), (True, 0))


def _compact(name: str) -> str:
    return path_name(name).replace(" ", "")


def by_rank(leaves: Sequence[Node]) -> list[str] | None:
    """The paths in the order of the priorities, unless that is the order of declaration."""
    ranked = sorted(leaves, key=lambda leaf: leaf.rank)
    return None if ranked == list(leaves) else [leaf.path for leaf in ranked]


def can_be_moved(select: str) -> bool:
    return not assigns(parse_expression(select))


def narrowing(select: str, level: Node, leaves: Sequence[Node], survey: Node) -> str:
    """If the first of the tied models lies in `level`, keeps those in the component that its `select` picks."""
    tied, owners, name, pick = (fresh(each, survey.taken) for each in ("tied", "owners", "name", "pick"))
    table = {path_name(leaf.path): path_name(leaf.trail[len(level.trail)]) for leaf in leaves}
    kept = (
        f"[{name} for {owners} in [{table!r}]"
        f" for imminent in [list({{{owners}[{name}]: 0 for {name} in {tied} if {name} in {owners}}})]"
        f" for {pick} in [({ast.unparse(parse_expression(select))}) if len(imminent) > 1 else imminent[0]]"
        f" for {name} in {tied} if {name} in {owners} and {owners}[{name}] == {pick}]"
    )
    if not level.path:
        return kept
    return f"{kept} if {tied}[0].startswith({path_name(level.path) + '.'!r}) else {tied}"


def selection(narrowings: Sequence[str], order: Sequence[str] | None, survey: Node, original: str) -> str:
    """Sorts the tied models by priority, lets each level's `select` narrow them from the root down, takes the first."""
    tied, name = (fresh(each, survey.taken) for each in ("tied", "name"))
    start = f"[{name} for {name} in {list(map(path_name, order))!r} if {name} in imminent]" if order else "imminent"
    steps = [parse_expression(step) for step in (start, *narrowings, f"{tied}[0]")]
    return printed(chained(steps, tied), original)
