"""Types the scripts of an atomic model."""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, partial
from typing import Any

from ...metamodel.scripts import bound_names, parse_expression, parse_formula, parse_script, script_name
from ...metamodel.types import BOOL, FLOAT, INT, LEVEL, NONE, STR, TALLY, Type
from .arguments import bind
from .coercion import coerce, real
from .containers import subscript
from .form import Body, Effect, Expr, Formula, Refusal, assign, block, constant, expressions, operation, pure, walk
from .lattice import PORT, PORTS, can_be_none, is_event, is_fixed_tuple, list_of, or_none, with_holes
from .loops import Statements
from .program import Node, Program
from .script import Scope, Script
from .solver import Task, Variable
from .statements import Lowering
from .units import Unit

_NO_DELAY = "TypeError: '>=' not supported between instances of 'NoneType' and 'int'"
_NO_TIME = "TypeError: unsupported operand type(s) for +: 'NoneType' and 'float'"


class Behaviour(Unit):
    """`guards` and `actions` are by transition and port. The port is None unless each message is offered by itself."""

    def __init__(self, program: Program, definition: Node) -> None:
        super().__init__(program, definition)
        parts = definition.parts
        self._port_keys = {Type(f"<{at}>"): port for at, port in enumerate(self.ports)}
        self.variables = {script_name(node.name): program.declare(node) for node in parts.variables}
        for name, variable in self.variables.items():
            self.add_member(name, variable, is_assignable=True)
        ports = {script_name(port.name): partial(self._port, port) for port in _outputs_last(parts.ports)}
        self._names: dict[str, Callable[[], Expr]] = {**ports, **self.names}
        self._tasks: list[Task[Any]] = []
        self._type_behaviour()

    def _type_behaviour(self) -> None:
        definition, parts = self.definition, self.definition.parts
        initial = next(state for state in parts.states if state.initial)
        self.initial_values = [self._initial_value(node) for node in parts.variables if node.default is not None]
        for node in (node for node in parts.variables if node.default is None):
            variable = self.variables[script_name(node.name)]
            variable.widen(_empty(variable.declared))
        self.elapsed = definition.elapsed and self._formula(definition.elapsed, FLOAT, self._scope(state=initial))
        self.timers = {
            state: self._formula(state.after or state.at, FLOAT, self._scope(state=state), state.after)
            for state in parts.timed
        }
        self.outputs = {state: self._script(state.output, self._scope()) for state in parts.timed if state.output}
        self.guards: dict[tuple[Node, Node], Task[Formula]] = {}
        self.actions: dict[tuple[Node, Node], Task[Body]] = {}
        for transition in (transition for transition in parts.transitions if transition.sources):
            for port in transition.ports if transition.kind == "external" and not transition.on_any else [None]:
                scope = self._scope(transition, port)
                if transition.guard:
                    self.guards[transition, port] = self._formula(transition.guard, BOOL, scope)
                if transition.action:
                    self.actions[transition, port] = self._script(transition.action, scope)

    def has(self, name: str) -> bool:
        return name in self.members or name == "state"

    @property
    def signature(self) -> Hashable:
        kinds = [variable.type for variable in (*self.members.values(), *self.ports.values())]
        return self.definition, *kinds, *(parameter.is_optional for parameter in self.parameters.values())

    @cached_property
    def is_random(self) -> bool:
        return any(value.effects & Effect.DRAW for value in _values_in(self._tasks))

    @cached_property
    def reads_elapsed(self) -> bool:
        return any(value.op == "elapsed" for value in _values_in(self._tasks))

    def reads(self, op: str, port: Node) -> bool:
        """Whether a transition that is offered the messages on `port` uses "message" or "index"."""
        tasks: list[Task[Any]] = [
            task for it in (self.guards, self.actions) for key, task in it.items() if key[1] == port
        ]
        return any(value.op == op for value in _values_in(tasks))

    def _scope(self, transition: Node = None, port: Node = None, state: Node = None) -> Scope:
        built_in: dict[str, Callable[[], Expr]] = {
            "now": partial(pure, "now", FLOAT),
            "e": partial(pure, "elapsed", FLOAT),
            "remaining": partial(pure, "remaining", FLOAT),
            "state": partial(constant, state.name) if state else partial(pure, "state", STR),
        }
        functions = {"send": partial(self._send, "hold" if transition else "send")}
        if port:
            message = self.ports[port]
            built_in["msg"] = lambda: pure("message", message.type, widen=message.widen)
            built_in["index"] = partial(pure, "index", INT) if port.size else partial(constant, None)
        if transition and transition.kind == "external":
            functions |= {"bag": partial(self._read, "bag"), "peek": partial(self._read, "peek")}
        return Scope(self._names, built_in, self.variables, functions, may_draw=True)

    def _initial_value(self, element: Node) -> Task[Body]:
        variable, node = self.variables[script_name(element.name)], parse_expression(element.default)

        def work(script: Script) -> Statements:
            if variable.declared in (TALLY, LEVEL):
                return [assign(variable, pure("level", LEVEL, coerce(script.value(node), FLOAT)))]
            value = script.stored(node, variable.declared, initial=True)
            variable.widen(value.type)
            return [assign(variable, coerce(value, variable.type))]

        scope = self._scope()
        scope.built_in = {**scope.built_in, "state": partial(constant, None)}
        self._tasks.append(task := self.program.statements(element.default, scope, work))
        return task

    def _script(self, source: str, scope: Scope) -> Task[Body]:
        def work(script: Script) -> Statements:
            def result(node: ast.expr | None) -> None:
                if node is not None and not isinstance(node, ast.Constant):
                    raise Refusal("this script has no result to return", "use a bare `return`")

            return Lowering(script, tree, result).script_body()

        tree = parse_script(source)
        self._tasks.append(task := self.program.statements(source, scope, work))
        return task

    def _formula(self, source: str, kind: Type, scope: Scope, is_delay: object = False) -> Task[Formula]:
        def result(script: Script, node: ast.expr | None) -> Expr:
            if kind == BOOL:
                return script.test(node) if node else constant(False)
            return real(script.value(node) if node else constant(None), _NO_DELAY if is_delay else _NO_TIME)

        def work(script: Script) -> Expr:
            match tree.body:
                case [ast.Return(value)] if not bound_names(tree):
                    return result(script, value)
            return block(kind, Lowering(script, tree, partial(result, script)).script_body())

        tree = parse_formula(source)
        self._tasks.append(task := self.program.formula(source, scope, kind, work))
        return task

    def _port(self, port: Node) -> Expr:
        key = next(key for key, each in self._port_keys.items() if each == port)
        return pure("port", Type(PORTS if port.size else PORT, (key,)), detail=port)

    def _at_port(self, script: Script, node: ast.expr, direction: str, use: Callable[[Expr, Variable], Expr]) -> Expr:
        """Where a port is expected, it wins over a variable of the same name."""
        if isinstance(node, ast.IfExp):
            yes, no = (partial(self._at_port, script, branch, direction, use) for branch in (node.body, node.orelse))
            return script.choice(script.test(node.test), yes, no)
        name = node.value if isinstance(node, ast.Subscript) else node
        named = (
            it for it in self.ports if (script_name(it.name), it.direction) == (getattr(name, "id", ""), direction)
        )
        if (declared := next(named, None)) is None:
            port = script.anything(node)
        else:
            port = self._port(declared)
            port = subscript(port, script.value(node.slice)) if isinstance(node, ast.Subscript) else port
        kinds = (PORT, PORTS) if direction == "in" else (PORT,)
        if port.type.name not in kinds or self._port_keys[port.type.arguments[0]].direction != direction:
            raise Refusal(f"one {direction}put port is needed here", "name it, or choose with `a if test else b`")
        return use(port, self.ports[self._port_keys[port.type.arguments[0]]])

    def _send(self, op: str, script: Script, node: ast.Call) -> Expr:
        def send(port: Expr, carried: Variable) -> Expr:
            value = script.converted(given["value"], carried.declared)
            carried.widen(value.type)
            return operation(op, NONE, port, coerce(value, carried.type, may_copy=True), own=Effect.WRITE)

        given = bind(node, ("port", "value"))
        return self._at_port(script, given["port"], "out", send)

    def _read(self, op: str, script: Script, node: ast.Call) -> Expr:
        def fetch(port: Expr, carried: Variable) -> Expr:
            if op == "bag":
                return pure(op, list_of(carried.type), port, fresh=True)
            return pure(op, or_none(carried.type), port, detail=carried.type)

        return self._at_port(script, bind(node, ["port"])["port"], "in", fetch)


def _values_in(tasks: list[Task[Any]]) -> Iterator[Expr]:
    for result in (task.result for task in tasks):
        values = [result.value] if isinstance(result, Formula) else [each.value for each in walk(result.statements)]
        yield from (part for value in values if value for part in expressions(value))


def _outputs_last(ports: list[Node]) -> list[Node]:
    return sorted(ports, key=lambda port: bool(port.direction == "out"))


def _empty(declared: Type) -> Type:
    """The type of the value that a variable starts with by itself."""
    if is_fixed_tuple(declared):
        return Type("tuple", tuple(map(_empty, declared.arguments)))
    return NONE if can_be_none(declared) and not is_event(declared) else with_holes(declared)
