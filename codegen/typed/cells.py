"""Types the scripts of a cell space."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from ...metamodel.positions import parse_positions, parse_size
from ...metamodel.scripts import bound_names, parse_formula
from ...metamodel.tables import table_lines
from ...metamodel.types import ANY, BOOL, FLOAT, INT, NONE, Type, parse_type
from ...metamodel.vocabulary import axis_names
from ...runtime.cells import REPORTED
from ...runtime.grid import offsets_within
from .behaviour import Behaviour
from .coercion import coerce
from .containers import list_display, tuple_display
from .form import Effect, Expr, Formula, Refusal, block, constant, operation, pure
from .lattice import NUMBER, list_of, series_of, spoken, tuple_of
from .program import Node
from .script import Scope, Script
from .solver import Task
from .statements import Lowering


class Space(Behaviour):
    """`formulas` are by element and by the attribute that holds their text."""

    methods = REPORTED

    def _type_behaviour(self) -> None:
        space, parts = self.definition, self.definition.parts
        self.datatype = parse_type(space.datatype)
        self.formulas: dict[tuple[Node, str], Task[Formula]] = {}
        layout, rules = self._cell_scope(), self._cell_scope()
        self._add(space, "size", layout, None, partial(_size, parse_size(space.size)))
        self._add_positions(space, "offsets", layout)
        for key, kind in {"radius": INT, "tolerance": FLOAT, "outside": self.datatype, "delay": FLOAT}.items():
            self._add_formula(space, key, rules if key == "delay" else layout, kind)
        for initial in parts.initials:
            self._add_positions(initial, "at", rules)
            self._add_formula(initial, "value", rules, self.datatype)
        for zone in parts.zones:
            self._add_formula(zone, "where", rules, None)
        for owner in (space, *parts.zones, *parts.inlets):
            scope = self._cell_scope(owner.port)
            self._add_positions(owner, "at", scope)
            for rule in owner.rules or ():
                for key, wanted in {"guard": None, "value": self.datatype, "delay": FLOAT}.items():
                    self._add_formula(rule, key, scope, wanted)
            if owner.port and not owner.rules:
                self._add(owner, "at", scope, self.datatype, lambda script: script.scope.built_in["msg"](), "value")
        self.output = space.output and self._script(space.output, self._cell_scope(value="cells.new_value"))

    def has(self, name: str) -> bool:
        return name in self.members

    @property
    def known_neighbours(self) -> int:
        """Their number, if it is small and the same in every instance; else 0."""
        space = self.definition
        if space.offsets:
            offsets = self.formulas[space, "offsets"].result.value
            return len(offsets.operands) if offsets.op == "display" else 0
        if (space.radius or "1") not in ("1", "2") or space.dimensions > 3:
            return 0
        return len(offsets_within(int(space.radius or 1), space.dimensions, space.neighbourhood == "moore"))

    def table(self, text: str) -> list[str]:
        return table_lines(text, self.definition.dimensions, self.datatype)

    def answer(self, name: str, model: Expr, arguments: Sequence[Expr]) -> Expr:
        wanted = {"cell": self.definition.dimensions, "count": 1, "values": 0}[name]
        if len(arguments) != wanted:
            raise Refusal(f"{name} takes {wanted} argument{'s' * (wanted != 1)} here", "see the space's dimensions")
        given = [self._comparable(each) if name == "count" else coerce(each, INT) for each in arguments]
        kind = {"cell": self.datatype, "count": INT, "values": list_of(self.datatype)}[name]
        return operation("ask_space", kind, model, *given, detail=(self, name), fresh=True)

    def _cell_scope(self, port: Node = None, value: str = "cells.value") -> Scope:
        """The checks have seen to it that each script keeps to the names of its own place."""
        scope = self._scope(port=port)
        axes = enumerate(axis_names(self.definition.dimensions))
        scope.built_in = {
            **{name: scope.built_in[name] for name in ("now", "msg", "index") if name in scope.built_in},
            **{name: partial(pure, "cells.coordinate", INT, constant(axis)) for axis, name in axes},
            "cell": partial(pure, value, self.datatype),
            "neighbours": partial(pure, "cells.neighbours", series_of(self.datatype), fresh=True),
        }
        scope.functions = {**scope.functions, "near": self._near, "count": self._count}
        return scope

    def _near(self, script: Script, node: ast.Call) -> Expr:
        offset = [script.value(distance) for distance in node.args]
        if any(distance.type not in (INT, BOOL) for distance in offset):
            raise Refusal("an offset is made of ints", "convert it with int(...)")
        return operation("cells.near", self.datatype, *(coerce(each, INT) for each in offset), own=Effect.FAULT)

    def _count(self, script: Script, node: ast.Call) -> Expr:
        return pure("cells.count", INT, self._comparable(script.value(node.args[0])))

    def _comparable(self, value: Expr) -> Expr:
        """Python would compare any value with the cells', where a conversion might fail."""
        plain = {BOOL: (BOOL,), INT: (BOOL, INT)}.get(self.datatype.required)
        is_number = value.type.required in (plain or (BOOL, INT, FLOAT, NUMBER))
        may_be_none = value.type == NONE or value.type.name == "optional"
        if not (is_number or value.type == NONE) or (may_be_none and self.datatype.name != "optional"):
            raise Refusal(f"cells of type {self.datatype} are compared with {spoken(value.type)}", "convert the value")
        return coerce(value, self.datatype)

    def _add(
        self, element: Node, key: str, scope: Scope, kind: Type | None, work: Callable[[Script], Expr], name: str = ""
    ) -> None:
        task = self.formulas[element, name or key] = self.program.formula(getattr(element, key), scope, kind, work)
        self._tasks.append(task)

    def _add_formula(self, element: Node, key: str, scope: Scope, kind: Type | None) -> None:
        """Without a `kind`, it is a condition."""

        def result(script: Script, node: ast.expr | None) -> Expr:
            if kind is None:
                return script.test(node) if node else constant(False)
            return coerce(script.value(node) if node else constant(None), kind)

        def work(script: Script) -> Expr:
            match tree.body:
                case [ast.Return(value)] if not bound_names(tree):
                    return result(script, value)
            return block(kind or BOOL, Lowering(script, tree, partial(result, script)).script_body())

        if source := getattr(element, key):
            tree = parse_formula(source)
            self._add(element, key, scope, kind or BOOL, work)

    def _add_positions(self, element: Node, key: str, scope: Scope) -> None:
        """Always as a list."""

        def work(script: Script) -> Expr:
            value = script.value(tree)
            if value.type == ANY or value.type.name == "optional":
                raise Refusal(
                    f"positions cannot be given by {spoken(value.type)}", "declare a tuple, or a list of them"
                )
            value = value if value.type.name == "list" else list_display([value])
            is_bare = dimensions == 1 and value.type.arguments[0].name != "tuple"
            return coerce(value, list_of(INT if is_bare else tuple_of(*[INT] * dimensions)), may_copy=True)

        dimensions = self.definition.dimensions
        if source := getattr(element, key):
            tree = parse_positions(source, dimensions)
            self._add(element, key, scope, None, work)


def _size(lengths: list[ast.expr], script: Script) -> Expr:
    return tuple_display([coerce(script.value(length), INT) for length in lengths])
