"""A definition, specialised for the types that reach one of its uses."""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial

from ...metamodel.scripts import outer_names, parse_expression, script_name
from ...metamodel.types import ANY, DIST, FLOAT, INT, NONE, Type, parse_type
from ...metamodel.vocabulary import DRAWS
from .arguments import bind
from .coercion import coerce
from .form import Body, Expr, Formula, Statement, assign, pure, read
from .lattice import NEVER
from .loops import Statements
from .parts import Shape
from .program import Node, Program
from .script import Scope, Script, attempt
from .solver import Task, Variable


def is_generic(parts: Node) -> bool:
    """Whether the types in a definition depend on where it is used."""
    return any(ANY in parse_type(element.datatype).walk() for element in (*parts.parameters, *parts.ports))


class Parameter:
    def __init__(self, program: Program, node: Node, scope: Scope) -> None:
        self.node = node
        self.variable = program.declare(node)
        # A default that no use needs must not widen the parameter. This becomes None once one does.
        self._omitted = Variable("omitted", NEVER, solver=program.solver)
        self.default: Task[Body] | None = None
        if node.default is not None:
            self.default = program.statements(
                node.default, scope, partial(self._default, parse_expression(node.default))
            )

    @property
    def is_optional(self) -> bool:
        return self.default is not None and (self._omitted.type != NEVER or ANY not in self.variable.declared.walk())

    def omitted(self) -> Expr:
        self._omitted.widen(NONE)
        return pure("omitted", self.variable.type)

    def _default(self, node: ast.expr, script: Script) -> Statements:
        return [assign(self.variable, self.argument(script, node))] if self.is_optional else []

    def argument(self, script: Script, node: ast.expr) -> Expr:
        if self.variable.declared == DIST:
            return _distribution(script, node)
        value = script.converted(node, self.variable.declared)
        self.variable.widen(value.type)
        return coerce(value, self.variable.type, may_copy=True)


def _distribution(script: Script, node: ast.expr) -> Expr:
    """An argument that draws stays unevaluated."""
    called = {part.func for part in ast.walk(node) if isinstance(part, ast.Call)}
    is_random = any(
        script.built_in_name(name) in DRAWS or (script.is_value(name) and script.anything(name).type == DIST)
        for name in outer_names(node)
        if name in called
    )
    if not is_random:
        value = script.anything(node)
        return value if value.type == DIST else pure("constant_dist", DIST, coerce(value, FLOAT))
    outer = script.scope
    script.scope = Scope(outer.own, outer.built_in, may_draw=True)
    try:
        result = Statement("return", coerce(attempt(partial(script.value, node)), FLOAT), position=script.place(node))
    finally:
        script.scope = outer
    return Expr("closure", DIST, detail=Body([result]))


class Unit:
    # What a report can call on it, by way of `answer`.
    methods: Sequence[str] = ()

    def __init__(self, program: Program, definition: Node) -> None:
        self.program = program
        self.definition = definition
        self.shape = Shape()
        # What scripts and reports can read, by the name that they use.
        self.members: dict[str, Variable] = {}
        self.names: dict[str, Callable[[], Expr]] = {}
        self.parameters: dict[str, Parameter] = {}
        for node in definition.parts.parameters:
            # A default sees only the parameters before it.
            parameter = self.parameters[script_name(node.name)] = Parameter(program, node, Scope(dict(self.names)))
            self.add_member(script_name(node.name), parameter.variable, is_assignable=False)
        scope = Scope(self.names)
        self.ports = {port: program.declare(port) for port in definition.parts.ports}
        self.sizes: dict[Node, Task[Formula]] = {
            port: program.formula(port.size, scope, INT, partial(_value, parse_expression(port.size)))
            for port in self.ports
            if port.size
        }

    def __str__(self) -> str:
        return f"{self.definition.name}, typed"

    def add_member(self, name: str, variable: Variable, is_assignable: bool) -> None:
        self.members[name] = variable
        self.names[name] = partial(read, variable) if is_assignable else lambda: read(variable).but(declared=ANY)

    def has(self, name: str) -> bool:
        return name in self.members

    def answer(self, name: str, model: Expr, arguments: Sequence[Expr]) -> Expr:
        raise NotImplementedError

    @property
    def signature(self) -> Hashable:
        """The same for units whose code is the same."""
        return self

    def arguments(self, script: Script, node: ast.expr) -> dict[str, Expr]:
        """What `Model` or `Model(...)` passes, in the order typed."""
        given = bind(node, list(self.parameters), 0) if isinstance(node, ast.Call) else {}
        return {name: self.parameters[name].argument(script, value) for name, value in given.items()}

    def instance(self, values: Mapping[str, Expr]) -> Expr:
        places = {name: at for at, name in enumerate(values)}
        arrangement = tuple(places[name] for name in self.parameters)
        return pure("instance", Type("<model>"), *values.values(), detail=self, arrangement=arrangement)


def _value(node: ast.expr, script: Script) -> Expr:
    return script.value(node)
