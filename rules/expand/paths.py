"""Evaluates the clauses and the indexes of one component or connection."""

from __future__ import annotations

import ast
import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import count, islice
from typing import Any, TypeVar

from ...grammars.bounds import STEPS
from ...grammars.graph import Node
from ...metamodel.diagnostics import fault
from ...metamodel.evaluation import bind, length
from ...metamodel.scripts import locate, script_name
from ...metamodel.structure import Clause, Segment, parse_clauses, parse_endpoint, parse_path, target_names
from ...metamodel.text import located, position_of
from ...runtime.limits import INSTANCES
from .values import SCALARS, Scope, fill_in, required, source

T = TypeVar("T")


def loop_names(clauses: str) -> list[str]:
    return list(dict.fromkeys(target_names(parse_clauses(clauses))))


def rounds(clauses: str | None, scope: Scope) -> list[Scope]:
    """The loop variables' values in each round. Without clauses there is one round."""
    if not clauses:
        return [{}]
    most = STEPS.value()
    found = list(islice(_rounds(parse_clauses(clauses), scope, {}, clauses, count(1)), most + 1))
    if len(found) > most:
        raise fault(f"this loop has more than {most:,} rounds, and each takes a step", position_of(clauses), STEPS.hint)
    return found


def _rounds(clauses: list[Clause], scope: Scope, loop: Scope, text: str, tried: Iterator[int]) -> Iterator[Scope]:
    if not clauses:
        yield loop
        return
    for bound in _bindings(clauses[0], {**scope, **loop}, text, tried):
        inner = {**loop, **bound}
        if all(required(condition, {**scope, **inner}, text) for condition in clauses[0].conditions):
            yield from _rounds(clauses[1:], scope, inner, text, tried)


def _bindings(clause: Clause, scope: Scope, text: str, tried: Iterator[int]) -> Iterator[Scope]:
    if clause.target is None or clause.iterable is None:
        yield {}
        return
    items, most = required(clause.iterable, scope, text), INSTANCES.value()
    if (size := length(items)) is None:
        raise fault(f"cannot loop over {items!r}", locate(text, clause.iterable))
    for item in items:
        if max(size, next(tried)) > most:
            raise fault(f"this loop has more than {most:,} rounds", position_of(text), INSTANCES.hint)
        bound = {name: source(value) for name, value in bind(clause.target, item).items()}
        if None in bound.values():
            raise fault(f"cannot give {ast.unparse(clause.target)} the value {item!r:.40}", locate(text, clause.target))
        yield bound


def member_name(name: str, clauses: str | None, loop: Scope) -> str:
    """`cells[1,2]`, for the round of `cells` in which the loop variables are 1 and 2."""
    if not clauses:
        return name
    return name + _index([required(ast.Name(each), loop, clauses) for each in loop], clauses)


def endpoint(text: str, scope: Scope, constants: Scope) -> str:
    """One end of a connection with its indexes worked out. That of a port may wait for the run."""
    path, port = parse_endpoint(text)
    known = {**constants, **scope}
    owners = [each.name + _index(_indexes(each, known, text), text) for each in path]
    index = f"[{ast.unparse(fill_in(port.index, scope))}]" if port.index else ""
    result, position = ".".join([*owners, port.name + index]), position_of(text)
    return located(result, position) if position else result


def end_of(text: str) -> dict[str, Any]:
    """The port that an endpoint names, and its component's key, which is empty for the model's own port."""
    path, port = parse_endpoint(text)
    return {"component": _key(path, text), "port": str(port.name)}


def unhidden(parameters: Mapping[str, T], elements: Iterable[Node]) -> dict[str, T]:
    """The parameters that a report can read. Where a component has the same name, it means the component."""
    components = {script_name(parse_path(each.name)[0].name) for each in elements if each.type == "Component"}
    return {name: value for name, value in parameters.items() if name not in components}


def member_key(name: str) -> tuple[Any, ...]:
    """Equal for all spellings of one member, such as `cells[1, 2]` and `cells[1,2.0]`."""
    return _key(parse_path(name), name)


def _key(path: Iterable[Segment], text: str) -> tuple[Any, ...]:
    return tuple((str(each.name), *_indexes(each, {}, text)) for each in path)


def _indexes(segment: Segment, scope: Scope, text: str) -> tuple[Any, ...]:
    if segment.index is None:
        return ()
    value = required(segment.index, scope, text)
    return value if isinstance(value, tuple) else (value,)


def _index(values: Iterable[Any], text: str) -> str:
    parts = []
    for value in values:
        if not isinstance(value, SCALARS) or (isinstance(value, float) and not math.isfinite(value)):
            hint = "loop over finite numbers or text, or unpack the value: for i, j in pairs"
            raise fault(f"cannot expand this: a component's name cannot hold {value!r:.40}", position_of(text), hint)
        parts.append(repr(value))
    return f"[{','.join(parts)}]" if parts else ""
