"""Finds the components of a coupled model that an endpoint can name."""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Hashable

from .diagnostics import fault
from .elements import Element
from .scripts import locate
from .structure import Segment, parse_path

# Stands for an index that is not known before the run.
_VARIES = object()
# The names along a path, and how many indexes each has; None for any number.
_Shape = tuple[tuple[str, int | None], ...]
_Indexes = tuple[Hashable, ...]


class Members:
    """An index, since a flattened model declares tens of thousands of components one by one."""

    def __init__(self) -> None:
        self._by_shape: dict[_Shape, dict[_Indexes, Element]] = defaultdict(dict)
        self._by_known: dict[tuple[_Shape, tuple[bool, ...]], dict[_Indexes, list[Element]]] = {}
        # The first component under each dotted name, whatever its indexes.
        self.by_name: dict[str, Element] = {}

    def add(self, component: Element) -> None:
        name = component.name
        path = parse_path(name)
        is_array = bool(component.attributes["clauses"])
        self.by_name.setdefault(dotted(path), component)
        for index in (index for segment in path for index in _indexes(segment)):
            if _constant(index) is _VARIES:
                hint = "for an array, leave the index out and end the value with a clause: for i in range(n)"
                raise fault("an index in a component's name must be a constant", locate(name, index), hint)
        if is_array and path[-1].index:
            raise fault(
                f"'{name}' has 'for' clauses, which give it its index",
                name.position,
                f"name it {name.rpartition('[')[0]}",
            )
        shape, indexes = _key(path, is_array)
        first = self._by_shape[shape].setdefault(indexes, component)
        if first is not component:
            raise fault(f"'{name}' is already defined", name.position, f"'{first.name}' is on line {first.source.line}")

    def find(self, path: tuple[Segment, ...]) -> list[Element]:
        return [*self._matching(*_key(path, is_array=True)), *self._matching(*_key(path, is_array=False))]

    def _matching(self, shape: _Shape, indexes: _Indexes) -> list[Element]:
        known = tuple(index is not _VARIES for index in indexes)
        if (shape, known) not in self._by_known:
            table = self._by_known[shape, known] = defaultdict(list)
            for declared, component in self._by_shape.get(shape, {}).items():
                table[tuple(index if fixed else _VARIES for index, fixed in zip(declared, known, strict=True))].append(
                    component
                )
        return self._by_known[shape, known].get(indexes, [])


def dotted(path: tuple[Segment, ...]) -> str:
    return ".".join(segment.name for segment in path)


def _key(path: tuple[Segment, ...], is_array: bool) -> tuple[_Shape, _Indexes]:
    fixed = path[:-1] if is_array else path
    shape: _Shape = tuple((segment.name, len(_indexes(segment))) for segment in fixed)
    indexes = tuple(_constant(index) for segment in fixed for index in _indexes(segment))
    return (*shape, (path[-1].name, None)) if is_array else shape, indexes


def _indexes(segment: Segment) -> list[ast.expr]:
    if segment.index is None:
        return []
    return segment.index.elts if isinstance(segment.index, ast.Tuple) else [segment.index]


def _constant(index: ast.expr) -> Hashable:
    match index:
        case ast.Constant(value):
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number)):
            return -number
    return _VARIES
