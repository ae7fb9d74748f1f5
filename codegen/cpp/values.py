"""Evaluates a run's settings and inputs as the Python targets do, and spells them as the native program reads them."""

from __future__ import annotations

import ast
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ...metamodel.vocabulary import DRAWS
from ...runtime.arrays import input_port
from ...runtime.errors import SimulationError
from ...runtime.faults import located
from ...runtime.inputs import read_inputs
from ...runtime.models import BaseDEVS
from ...runtime.settings import Evaluator, configured
from ...runtime.streams import Dist
from ...runtime.values import Event
from ..program import Program, execute


class Values:
    """The generated module that it loads has the events, the `code`, and in `__root__` the root's declarations."""

    def __init__(self, program: Program) -> None:
        self._file = next(program.folder / name for name in program.files if name.endswith(".py"))

    @cached_property
    def _names(self) -> dict[str, Any]:
        try:
            return vars(execute(self._file, f"devsmith_model_{self._file.stem}"))
        except (Exception, SystemExit) as error:
            raise located(error) from error

    def settings(self, given: Mapping[str, str]) -> list[str]:
        if not given:
            return []
        made: Any = configured(self._names["__root__"][0], given, _Spelling(self._names))
        names = self._names["__root__"][1]
        return [f"{names[name]}={text}" for name, text in made.keywords.items()]

    def inputs(self, path: Path, ports: Sequence[tuple[str, int | None]]) -> Iterator[str]:
        """`ports` are the root's inputs, with the size of each array."""
        signature, _, declared = self._names["__root__"]
        root, spelling = BaseDEVS(signature.__name__), _Spelling(self._names)
        for name, size in ports:
            root.addInPort(name, declared[name]) if size is None else root.addInPorts(name, size, declared[name])
        by_name = {port.name: port for port in root.IPorts}
        for row in read_inputs(path):
            try:
                port = by_name.get(row.port) or input_port(root, row.port)
                value = spelling.value(row.value, port.declared, row.expression)
            except SimulationError as error:
                raise SimulationError(error.message, row.place, error.hint) from error
            yield f"{row.place.line}\t{row.time!r}\t{port.name}\t{value}"


class _Spelling(Evaluator):
    def value(self, text: str, declared: Any, expression: Any = None) -> str:
        value = super().value(text, declared, expression)
        return self._drawn(ast.parse(text.strip(), mode="eval").body) if declared is Dist else _spelled(value)

    def _drawn(self, node: ast.expr) -> str:
        """The expression of a `dist`, with all that does not draw worked out."""
        draws = DRAWS.keys() - self._own.keys()
        if not any(isinstance(part, ast.Name) and part.id in draws for part in ast.walk(node)):
            return f"({_spelled(super().value(ast.unparse(node), Any))})"
        match node:
            case ast.Call(ast.Name(name), arguments, keywords) if name not in self._own:
                named = {keyword.arg: keyword.value for keyword in keywords}
                later = [named.pop(it) for it in (DRAWS[name].parameters if name in DRAWS else ()) if it in named]
                if not named:
                    return f"{name}({', '.join(map(self._drawn, [*arguments, *later]))})"
            case ast.BinOp() | ast.UnaryOp() | ast.IfExp() | ast.List() | ast.Tuple() | ast.Compare(ops=[_]):
                for field, part in ast.iter_fields(node):
                    if isinstance(part, ast.expr):
                        setattr(node, field, ast.Name(self._drawn(part)))
                    elif field in ("elts", "comparators"):
                        setattr(node, field, [ast.Name(self._drawn(each)) for each in part])
                return f"({ast.unparse(node)})"
        hint = "a run can set draws, arithmetic on them, min, max and conditionals; write anything else in the model"
        raise SimulationError(f"the native target cannot take {ast.unparse(node)} at run time", hint=hint)


def _spelled(value: Any) -> str:
    if not _is_portable(value):
        raise SimulationError(f"the native target has no value such as {value!r}", hint="use the types of the language")
    return repr(value)


def _is_portable(value: Any) -> bool:
    if isinstance(value, Event):
        return all(_is_portable(getattr(value, name)) for name in value.__fields__.values())
    if type(value) in (list, tuple, deque, dict):
        return all(map(_is_portable, value.items() if isinstance(value, dict) else value))
    return value is None or type(value) in (bool, int, float, str)
