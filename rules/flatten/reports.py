"""Rewrites a report or `stop_when` so that it no longer reads what went with the removed levels.

Paths to atomic models still work as they are. What is lost are a level's parameters, and the levels and arrays that
hold no atomic model. A loop over an array that lost something is written out, so that each path in it is known.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...grammars.graph import Node
from ...metamodel.diagnostics import DevsmithError, fault
from ...metamodel.scripts import COMPREHENSIONS, outer_names, parse_expression, scope_names, script_name
from ...metamodel.structure import parse_path
from ...metamodel.text import position_of
from ..expand.paths import unhidden
from ..expand.values import attributes_in, printed
from .scripts import fresh, renamed, words_in


@dataclass
class _Part:
    """A component, an array or a parameter of the hierarchy. `source` reads it in the flat model."""

    source: str
    members: dict[Hashable, _Part] = field(default_factory=dict)
    is_array: bool = False
    is_parameter: bool = False
    is_lossy: bool = False

    def descend(self, path: str) -> list[_Part]:
        """The parts along a path, which are made as needed."""
        parts = [self]
        for segment in parse_path(path):
            name = script_name(segment.name)
            parts.append(parts[-1].members.setdefault(name, _Part(f"{parts[-1].source}.{name}".lstrip("."))))
            if segment.index is not None:
                array, index = parts[-1], ast.literal_eval(segment.index)
                array.is_array = True
                parts.append(array.members.setdefault(index, _Part(f"{array.source}[{index!r}]")))
        return parts


class _Reach(NamedTuple):
    """What a path can lead to, by the values of those of its indexes that only the run knows."""

    node: ast.expr
    indexes: list[ast.expr]
    parts: dict[tuple[Hashable, ...], _Part]


# The names that stand for parts, and None for a variable of the script's own.
_Names = Mapping[str, _Part | None]


def observed(text: str | None, top: Node, parts: Sequence[Node]) -> str | None:
    """`top` is the root's level, and `parts` are all that lay below it, in declaration order."""
    text = renamed(text, unhidden(top.names, top.plan.elements))
    if text is None:
        return None
    read = set(attributes_in(text))
    if not any(part.is_empty or read & set(part.names or ()) for part in parts):
        return text
    root = _Part("")
    for part in parts:
        along = root.descend(part.path)
        along[-1].is_array |= bool(part.is_array)
        names = unhidden(part.names, part.plan.elements) if part.names else {}
        parameters = {name: _Part(new, is_parameter=True) for name, new in names.items() if name in read}
        along[-1].members.update(parameters.items())
        for each in along:
            each.is_lossy |= bool(parameters or part.is_empty)
    tree = parse_expression(text)
    result = _Rewriter(text).rewrite(tree, {str(name): part for name, part in root.members.items()})
    return text if ast.dump(result) == ast.dump(tree) else printed(result, text)


class _Rewriter:
    def __init__(self, text: str) -> None:
        self._text = text
        self._item = fresh("item", words_in(text))

    def rewrite(self, node: Any, names: _Names) -> Any:
        if isinstance(node, list):
            return [self.rewrite(each, names) for each in node]
        if not isinstance(node, ast.AST):
            return node
        if reach := self._follow(node, names):
            is_lost = any(part.is_parameter or part.is_lossy for part in reach.parts.values())
            return _looked_up(reach, lambda part: self._value(part, node, names)) if is_lost else reach.node
        match node:
            case ast.Call(ast.Name("len"), [argument], []) if reach := self._lossy_arrays(argument, names):
                return _looked_up(reach, lambda part: ast.Constant(len(part.members)))
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                return self._comprehension(node, names)
            case ast.Lambda():
                names = {**names, **dict.fromkeys(scope_names(node))}
        result = copy(node)
        for name, value in ast.iter_fields(node):
            setattr(result, name, self.rewrite(value, names))
        return result

    def _follow(self, node: ast.AST, names: _Names) -> _Reach | None:
        if isinstance(node, ast.Name) and (part := names.get(node.id)):
            return _Reach(self._source(part, node, names), [], {(): part})
        if not isinstance(node, ast.Attribute | ast.Subscript):
            return None
        base = self._follow(node.value, names)
        if base is None or not any(part.is_lossy for part in base.parts.values()):
            return None
        if isinstance(node, ast.Attribute):
            return _member(base, node.attr, ast.Attribute(base.node, node.attr, ast.Load()), f".{node.attr}")
        if isinstance(node.slice, ast.Slice):
            raise self._refusal(node.value)
        index = self.rewrite(node.slice, names)
        result = ast.Subscript(base.node, index, ast.Load())
        with suppress(ValueError, TypeError):
            return _member(base, (key := ast.literal_eval(index)), result, f"[{key!r}]")
        parts = {(*keys, key): each for keys, part in base.parts.items() for key, each in part.members.items()}
        return _Reach(result, [*base.indexes, index], parts)

    def _lossy_arrays(self, node: ast.expr, names: _Names) -> _Reach | None:
        reach = self._follow(node, names)
        parts = reach.parts.values() if reach else []
        return reach if all(part.is_array for part in parts) and any(part.is_lossy for part in parts) else None

    def _value(self, part: _Part, node: ast.AST, names: _Names) -> ast.expr:
        if part.is_array and not part.members:
            return ast.List([], ast.Load())
        if part.is_lossy:
            raise self._refusal(node)
        return self._source(part, node, names)

    def _source(self, part: _Part, node: ast.AST, names: _Names) -> ast.expr:
        source = parse_expression(part.source)
        if any(name.id in names and names[name.id] is None for name in outer_names(source)):
            message = f"cannot flatten this: a loop variable hides the beginning of {part.source}"
            raise fault(message, position_of(self._text), "rename the variable")
        return source

    def _comprehension(self, node: Any, names: _Names) -> ast.expr:
        assert isinstance(node, COMPREHENSIONS)
        is_dict = isinstance(node, ast.DictComp)
        element = ast.Tuple([node.key, node.value], ast.Load()) if isinstance(node, ast.DictComp) else node.elt
        items = self._items(element, node.generators, names)
        if isinstance(node, ast.ListComp):
            return items
        generators = items.generators if isinstance(items, ast.ListComp) else [self._loop_over(items)]
        value: Any = items.elt if isinstance(items, ast.ListComp) else ast.Name(self._item, ast.Load())
        if not is_dict:
            return (ast.SetComp if isinstance(node, ast.SetComp) else ast.GeneratorExp)(value, generators)
        if isinstance(value, ast.Tuple):
            return ast.DictComp(value.elts[0], value.elts[1], generators)
        return ast.Call(ast.Name("dict", ast.Load()), [items], [])

    def _items(self, element: ast.expr, clauses: Sequence[ast.comprehension], names: _Names) -> ast.expr:
        """The list of a comprehension's items."""
        if not clauses:
            return ast.List([self.rewrite(element, names)], ast.Load())
        clause, *rest = clauses
        reach = self._lossy_arrays(clause.iter, names)
        if reach and not reach.indexes and isinstance(clause.target, ast.Name):
            rounds = [{**names, clause.target.id: member} for member in reach.parts[()].members.values()]
            return _concatenated([self._round(element, clause.ifs, rest, inner) for inner in rounds])
        inner = {**names, **dict.fromkeys(name.id for name in outer_names(clause.target))}
        loop = ast.comprehension(clause.target, self.rewrite(clause.iter, names), self.rewrite(clause.ifs, inner), 0)
        items = self._items(element, rest, inner)
        if isinstance(items, ast.ListComp):
            return ast.ListComp(items.elt, [loop, *items.generators])
        if not rest and isinstance(items, ast.List):
            return ast.ListComp(items.elts[0], [loop])
        return ast.ListComp(ast.Name(self._item, ast.Load()), [loop, self._loop_over(items)])

    def _round(
        self, element: ast.expr, conditions: list[ast.expr], rest: Sequence[ast.comprehension], names: _Names
    ) -> ast.expr:
        items = self._items(element, rest, names)
        for condition in reversed(conditions):
            items = ast.IfExp(self.rewrite(condition, names), items, ast.List([], ast.Load()))
        return items

    def _loop_over(self, items: ast.expr) -> ast.comprehension:
        return ast.comprehension(ast.Name(self._item, ast.Store()), items, [], 0)

    def _refusal(self, node: ast.AST) -> DevsmithError:
        message = f"cannot flatten this: {ast.unparse(node)} is used as a whole, and its levels will be gone"
        return fault(message, position_of(self._text), "index it, take its len, or loop over it in a comprehension")


def _member(base: _Reach, key: Hashable, node: ast.expr, suffix: str) -> _Reach:
    """What is not known here, such as a variable of an atomic model, is read as it was."""
    parts = {keys: part.members.get(key) or _Part(part.source + suffix) for keys, part in base.parts.items()}
    known = {
        keys: part for keys, part in parts.items() if key in base.parts[keys].members or not base.parts[keys].members
    }
    return _Reach(node, base.indexes, known or parts)


def _looked_up(reach: _Reach, value: Callable[[_Part], ast.expr]) -> ast.expr:
    if not reach.indexes:
        return value(reach.parts[()])
    is_single = len(reach.indexes) == 1
    keys: list[ast.expr | None] = [parse_expression(repr(each[0] if is_single else each)) for each in reach.parts]
    index = reach.indexes[0] if is_single else ast.Tuple(reach.indexes, ast.Load())
    return ast.Subscript(ast.Dict(keys, list(map(value, reach.parts.values()))), index, ast.Load())


def _concatenated(lists: Sequence[ast.expr]) -> ast.expr:
    parts = (each.elts if isinstance(each, ast.List) else [ast.Starred(each, ast.Load())] for each in lists)
    return ast.List([item for part in parts for item in part], ast.Load())
