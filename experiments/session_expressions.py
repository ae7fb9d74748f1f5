"""Evaluates a typed expression on a running model, with the names that a report has."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..codegen.python.names import attribute_name
from ..metamodel.diagnostics import DevsmithError, suggest
from ..metamodel.scripts import outer_names, parse_expression
from ..runtime.errors import SimulationError
from ..runtime.settings import Evaluator
from ..runtime.simulator import Simulator
from ..runtime.support import member

_ROOT, _MEMBER = "__root", "__member"


class Observer:
    def __init__(self, simulator: Simulator, namespace: Mapping[str, Any]) -> None:
        self._simulator = simulator
        self._namespace = namespace
        self._evaluator = Evaluator({**namespace, _ROOT: simulator.model, _MEMBER: member})

    def translate(self, text: str) -> str:
        """`text` as Python, for `value`."""
        try:
            tree = parse_expression(text)
        except DevsmithError as error:
            raise SimulationError(f"{text!r} is not an expression: {error.diagnostics[0].message}") from error
        code = {name: found for name in outer_names(tree) if (found := self._code_for(name.id))}
        return ast.unparse(_Translator(code).visit(tree))

    def value(self, code: str) -> Any:
        try:
            with self.at_time_reached():
                return self._evaluator.value(code, Any)
        except SimulationError as error:
            if isinstance(cause := error.__cause__, NameError | AttributeError) and cause.name:
                owner = cause.obj if isinstance(cause, AttributeError) else self._simulator.model
                error.hint = suggest(cause.name, (name for name in dir(owner) if not name.startswith("_")))
            raise

    @contextmanager
    def at_time_reached(self) -> Iterator[None]:
        """Levels are averaged up to the clock's time, which otherwise stays at the last step."""
        clock = self._simulator.model._clock
        last_step, clock.now = clock.now, self._simulator.time
        try:
            yield
        finally:
            clock.now = last_step

    def _code_for(self, name: str) -> str | None:
        if hasattr(self._simulator.model, attribute_name(name)):
            return f"{_ROOT}.{attribute_name(name)}"
        if name in self._namespace:
            return None
        return {"now": f"{_ROOT}.currentTime()", "state": f"{_ROOT}.state"}.get(name)


class _Translator(ast.NodeTransformer):
    def __init__(self, code: Mapping[ast.Name, str]) -> None:
        self._code = code

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.parse(self._code[node], mode="eval").body if node in self._code else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        escaped = attribute_name(node.attr)
        if escaped == node.attr:
            return node
        return ast.Call(ast.Name(_MEMBER), [node.value, ast.Constant(node.attr), ast.Constant(escaped)], [])
