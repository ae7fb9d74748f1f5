"""Splits a transition function, as it runs in one state, into guarded transitions."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ...codegen.modelica import has_effects, shifted
from .scripts import CONSUME, RESTART, draws, folded, names, settled, substituted, written

_MOST_WAYS = 200
_LARGEST_VALUE = 200
_GROWTH = {"append": 1, "appendleft": 1, "insert": 1, "pop": -1, "popleft": -1}


class Entangled(Exception):
    """The next state depends on something that a guard, which is tested first, cannot know."""

    def __init__(self, statement: ast.stmt) -> None:
        self.statement = statement


@dataclass(frozen=True)
class Way:
    """One way through the function. Ways are tried in order, so each lists only the tests that held."""

    state: str
    tests: tuple[ast.expr, ...] = ()
    action: tuple[ast.stmt, ...] = ()
    restarts: bool = False
    consumed: tuple[str, ...] = ()
    # What the action has done so far, in terms of the values before it: new values, changes of length, and the rest.
    values: dict[str, ast.expr] = field(default_factory=dict)
    growth: dict[str, int] = field(default_factory=dict)
    unknown: frozenset[str] = frozenset()


class _Earlier(ast.NodeTransformer):
    """Says an expression in terms of the values before the action."""

    def __init__(self, way: Way) -> None:
        self.way, self.is_known = way, True

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node:
            case ast.Call(ast.Name("len"), [ast.Name(name)]) if name in self.way.growth:
                return shifted(node, self.way.growth[name])
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        self.is_known &= node.id not in self.way.unknown
        return self.way.values.get(node.id, node)


class Splitter:
    """`containers` are the names whose values can be changed in place. Of those, `arrays` never share a value."""

    def __init__(self, containers: set[str], arrays: set[str]) -> None:
        self.containers, self.arrays = containers, arrays

    def ways(self, body: list[ast.stmt], state: str) -> list[Way]:
        found = []
        for way in self._from(Way(state), body):
            found.append(way)
            if len(found) > _MOST_WAYS:
                raise Entangled(body[0])
        return found

    def _from(self, way: Way, body: list[ast.stmt]) -> Iterator[Way]:
        for place, statement in enumerate(body):
            rest = body[place + 1 :]
            match statement:
                case ast.Return():
                    break
                case ast.Expr(ast.Call(ast.Name(name), ports)) if name == CONSUME:
                    way = replace(way, consumed=(*way.consumed, *map(ast.unparse, ports)))
                case ast.If() if _steers(statement) or not (way.tests or way.action or way.restarts or rest):
                    yield from self._branches(way, statement, rest)
                    return
                case _ if way.restarts:
                    raise Entangled(statement)
                case ast.Expr(ast.Call(ast.Name(name))) if name == RESTART:
                    way = replace(way, restarts=True)
                case ast.Assign([ast.Name("state")], value):
                    yield from self._entering(way, value, statement, rest)
                    return
                case _ if _steers(statement):
                    raise Entangled(statement)
                case _:
                    for remaining in settled([statement], way.state):
                        way = self._after(way, remaining)
        yield way

    def _entering(self, way: Way, value: ast.expr, statement: ast.stmt, rest: list[ast.stmt]) -> Iterator[Way]:
        if isinstance(value, ast.IfExp):
            yes, no = (
                ast.copy_location(ast.Assign([ast.Name("state")], each), statement)
                for each in (value.body, value.orelse)
            )
            return self._branches(way, ast.copy_location(ast.If(value.test, [yes], [no]), statement), rest)
        if not isinstance(known := self._earlier(way, value), ast.Constant) or not isinstance(known.value, str):
            raise Entangled(statement)
        return self._from(replace(way, state=known.value), rest)

    def _branches(self, way: Way, branch: ast.If, rest: list[ast.stmt]) -> Iterator[Way]:
        test = self._earlier(way, branch.test)
        if test is None or way.restarts or (draws(test) and draws(*way.action)):
            raise Entangled(branch)
        if isinstance(test, ast.Constant):
            yield from self._from(way, (branch.body if test.value else branch.orelse) + rest)
            return
        for count, taken in enumerate(self._from(replace(way, tests=(*way.tests, test)), branch.body + rest)):
            # Each way would repeat the draw.
            if count and draws(test):
                raise Entangled(branch)
            yield taken
        yield from self._from(way, branch.orelse + rest)

    def _earlier(self, way: Way, value: ast.expr) -> ast.expr | None:
        if written([ast.Expr(value)]):
            return None
        earlier = _Earlier(way)
        result = earlier.visit(substituted(value, {"state": ast.Constant(way.state)}))
        is_small = not way.values or sum(1 for _ in ast.walk(result)) < _LARGEST_VALUE
        return folded(substituted(result, {})) if earlier.is_known and is_small else None

    def _after(self, way: Way, statement: ast.stmt) -> Way:
        changed, growth = written([statement]), dict(way.growth)
        values = {name: value for name, value in way.values.items() if name not in changed}
        way = replace(way, action=(*way.action, statement))
        match statement:
            case ast.Assign([ast.Name(name)], value) if name not in self.containers and not has_effects(value):
                if known := self._earlier(way, value):
                    return replace(way, values=values | {name: known}, unknown=way.unknown - {name})
        touched = names(statement) & self.containers
        only_reads = isinstance(statement, ast.Assign) and not has_effects(statement) and not changed & touched
        if touched <= self.arrays:
            changed |= set() if only_reads else touched
        elif not only_reads:
            # Another name may stand for the same list.
            changed |= self.containers
            growth = self._growth(way, statement, touched)
        else:
            growth = {name: step for name, step in growth.items() if name not in changed}
        return replace(way, values=values, growth=growth, unknown=way.unknown | changed)

    def _growth(self, way: Way, statement: ast.stmt, touched: set[str]) -> dict[str, int]:
        match statement:
            case ast.Expr(call) | ast.Assign([ast.Name()], call):
                match call:
                    case ast.Call(ast.Attribute(ast.Name(name), method), given) if method in _GROWTH and touched == {
                        name
                    }:
                        if (
                            name not in names(*given)
                            and (name in way.growth or name not in way.unknown)
                            and not given[1:]
                        ):
                            return {name: way.growth.get(name, 0) + _GROWTH[method]}
        return {}


def _steers(statement: ast.stmt) -> bool:
    has_return = any(isinstance(node, ast.Return) for node in ast.walk(statement))
    return has_return or "state" in written([statement]) or bool(names(statement) & {RESTART, CONSUME})
