"""Types the components and connections of a coupled model."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from ...metamodel.scripts import free_names, outer_names, parse_expression, parse_formula, script_name
from ...metamodel.structure import Clause, Endpoint, parse_clauses, parse_endpoint, parse_path, target_names
from ...metamodel.text import position_of
from ...metamodel.types import ANY, BOOL, FLOAT, NONE, STR, Type
from ..python.structure import path_name
from .coercion import coerce, integer, real
from .containers import length
from .form import Body, Expr, Formula, Refusal, Statement, assign, block, constant, evaluate, operation, pure, stand_in
from .lattice import NEVER, list_of
from .loops import Statements, clauses
from .parts import Shape, key
from .program import Node, Program
from .script import Scope, Script, attempt
from .solver import Task, Variable
from .statements import Lowering
from .units import Unit

_COMPONENT, _PORT, _ARRAY, _STEP = (Type(f"<{name}>") for name in ("component", "end", "array", "step"))


class Structure(Unit):
    def __init__(self, program: Program, definition: Node) -> None:
        super().__init__(program, definition)
        self.components: dict[Node, Task[Body]] = {}
        self.connections: dict[Node, Task[Body]] = {}
        self.select: Task[Formula] | None = None
        self._inner: dict[Node, dict[str, Unit]] = {}

    def compose(self, children: Sequence[tuple[Node, Unit]]) -> bool:
        """Types the rest, given the unit for each definition that a component can be."""
        for component, unit in children:
            self._inner.setdefault(component, {})[script_name(unit.definition.name)] = unit
        parts, timed = self.definition.parts, Scope(self.names, {"now": partial(pure, "now", FLOAT)})
        for component in parts.components:
            self._shape_of(component).units += self._inner[component].values()
            work = partial(self._component, component, parse_expression(component.expression))
            self.components[component] = self._looped(component.expression, component.clauses, Scope(self.names), work)
        for connection in parts.connections:
            ends = parse_endpoint(connection.sender), parse_endpoint(connection.receiver)
            work = partial(self._connection, connection, ends, connection.map and parse_expression(connection.map))
            self.connections[connection] = self._looped(connection.sender, connection.clauses, timed, work)
        if source := self.definition.select:
            scope = Scope({**self.names, "imminent": partial(pure, "imminent", list_of(STR))}, timed.built_in)
            self.select = self.program.formula(source, scope, ANY, partial(_selection, parse_formula(source)))
        return True

    def _shape_of(self, component: Node) -> Shape:
        shape = self.shape
        segments = parse_path(component.name)
        for segment in segments:
            shape = shape.members.setdefault(script_name(segment.name), Shape())
            for _ in range((segment.index is not None) + bool(segment is segments[-1] and component.clauses)):
                shape.items = shape.items or Shape()
                shape = shape.items
        return shape

    def _looped(
        self, source: str, text: str | None, scope: Scope, work: Callable[[Script, list[str]], Statements]
    ) -> Task[Body]:
        loops = parse_clauses(text) if text else []

        def run(script: Script) -> Statements:
            def innermost() -> Statements:
                with script.reading(source):
                    return work(script, list(dict.fromkeys(target_names(loops))))

            with script.reading(text or source):
                return clauses(script, loops, innermost, partial(_bound, script))

        return self.program.statements(source, scope, run)

    def _component(self, component: Node, node: ast.expr, script: Script, variables: list[str]) -> Statements:
        if isinstance(node, ast.IfExp):
            yes, no = (self._component(component, it, script, variables) for it in (node.body, node.orelse))
            return [Statement("if", script.test(node.test), body=yes, otherwise=no)]
        unit = self._inner[component].get(ast.unparse(node.func if isinstance(node, ast.Call) else node))
        if unit is None:
            raise Refusal("a hand-written class cannot be a component", "define it under `atomic` or `coupled`")
        values = unit.arguments(script, node)
        for name, parameter in unit.parameters.items():
            if name not in values and parameter.default is None:
                raise Refusal(f"the parameter '{parameter.node.name}' needs a value", "give it one, or a default")
            values[name] = values.get(name) or parameter.omitted()
        model, path = unit.instance(values), path_name(component.name)
        if not variables:
            return [evaluate(operation("add_component", NONE, model, detail=path))]
        index = pure("key", Type("<key>"), *(script.checked(script.inner[name], node) for name in variables))
        return [evaluate(operation("add_member", NONE, index, model, detail=path))]

    def _end(self, script: Script, source: str, endpoint: Endpoint, is_sender: bool) -> Expr:
        with script.reading(source):
            owner = pure("self", _COMPONENT)
            for segment in endpoint.component:
                owner = pure("component", _COMPONENT, owner, detail=script_name(segment.name))
                if segment.index is not None:
                    owner = operation("component_at", _COMPONENT, owner, key(script.value(segment.index)))
            index = [integer(script.value(endpoint.port.index))] if endpoint.port.index else []
        op = "output" if is_sender == bool(endpoint.component) else "input"
        return operation(op, _PORT, owner, *index, detail=endpoint.port.name)

    def _carried(self, endpoint: Endpoint, ports: Sequence[Node], components: Sequence[Node]) -> list[Variable]:
        units = [unit for each in components for unit in self._inner[each].values()] if endpoint.component else [self]
        return [unit.ports[port] for unit in units for port in ports if port in unit.ports]

    def _connection(
        self, connection: Node, ends: tuple[Endpoint, Endpoint], node: ast.expr | None, script: Script, _: list[str]
    ) -> Statements:
        sender = self._end(script, connection.sender, ends[0], is_sender=True)
        receiver = self._end(script, connection.receiver, ends[1], is_sender=False)
        sources = dict.fromkeys(it.type for it in self._carried(ends[0], connection.sources, connection.senders))
        targets = self._carried(ends[1], connection.targets, connection.receivers)
        steps = {}
        for source in sources:
            variable, value = stand_in(Expr("message", source), "msg")
            variable.storage = "local"
            if node is not None:
                value = self._mapped(script, connection.map, node, value, targets)
            for target in targets:
                target.widen(value.type)
            for kind in dict.fromkeys(target.type for target in targets):
                position = position_of(connection.map) if node else connection.source
                result = Statement("return", coerce(value, kind, may_copy=True), position=position)
                is_needed = source != NEVER and (node is not None or source != kind)
                steps[source, kind] = [Expr("closure", _STEP, detail=Body([result], [variable]))] * is_needed
        statements = _connected(sender, receiver, steps)
        for statement in statements:
            statement.position = connection.source
        return statements

    def _mapped(self, script: Script, source: str, node: ast.expr, message: Expr, targets: list[Variable]) -> Expr:
        with script.reading(source), script.nested():
            if "msg" not in script.inner and "msg" not in self.names and "msg" not in self.program:
                script.inner["msg"] = message
            return attempt(partial(script.converted, node, targets[0].declared if targets else ANY))


def _connected(sender: Expr, receiver: Expr, steps: dict[tuple[Type, Type], list[Expr]]) -> Statements:
    """Where an end can be of several types, the ports themselves say which step is needed."""
    if len(steps) < 2 or not any(steps.values()):
        return [evaluate(operation("connect", NONE, sender, receiver, *next(iter(steps.values()), [])))]
    (first, source), (second, target) = stand_in(sender, "source"), stand_in(receiver, "target")
    statements = [assign(first, sender), assign(second, receiver)]
    for kinds, step in steps.items():
        tests = [pure("carries", BOOL, port, detail=kind) for port, kind in zip((source, target), kinds, strict=True)]
        link = evaluate(operation("connect", NONE, source, target, *step))
        statements.append(Statement("if", pure("and", BOOL, *tests), body=[link]))
    return statements


def _bound(script: Script, loops: Sequence[Clause]) -> Statements:
    """Counts the rounds of the leading loops over ranges that do not depend on each other."""
    bound: set[str] = set()
    rounds: list[Expr] = []
    for target, source, conditions in loops:
        is_range = isinstance(source, ast.Call) and script.built_in_name(source.func) == "range"
        if not is_range or not target or not source or free_names(source) & bound:
            break
        if free_names(source) != {"range"} or rounds:
            rounds.append(real(length(script.value(source))))
        bound |= {name.id for name in outer_names(target)}
        if conditions:
            break
    total = rounds[0] if len(rounds) == 1 else pure("multiply", FLOAT, *rounds)
    return [evaluate(operation("limit_rounds", NONE, total))] if rounds else []


def _selection(tree: ast.Module, script: Script) -> Expr:
    def result(node: ast.expr | None) -> Expr:
        return coerce(script.value(node) if node else constant(None), ANY)

    return block(ANY, Lowering(script, tree, result).script_body())
