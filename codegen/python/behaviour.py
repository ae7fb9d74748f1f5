"""Translates the scripts of an atomic model."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import ClassVar, NamedTuple, TypeVar

from ...grammars.origins import origin, strip_origins
from ...metamodel.diagnostics import Position
from ...metamodel.scripts import (
    bound_names,
    free_names,
    locate,
    name_bound_by,
    outer_names,
    parse_expression,
    parse_formula,
    parse_script,
    scope_nodes,
    script_name,
)
from ...metamodel.text import position_of
from ...metamodel.types import ANY, DIST, FLOAT, INT, STATISTICS, STR, Type, parse_type
from ...runtime.streams import DRAWS
from .conversions import Conversions, Verbatim, call
from .module import Module, Node
from .names import argument_name, literal, unused
from .printing import print_expression, print_statements
from .renaming import CallRewrite, renamed
from .scope import Scope, closure

T = TypeVar("T", bound=ast.AST)

_CLOCK_TYPES = {"now": FLOAT, "e": FLOAT, "remaining": FLOAT, "state": STR}
_CHANGES = {
    "add": "add_component",
    "remove": "remove_component",
    "connect": "connect_ports",
    "disconnect": "disconnect_ports",
}
_EMPTY = {"int": "0", "float": "0.0", "bool": "False", "str": '""', "list": "[]", "dict": "{}"}
# Python's parser gives up on a much longer chain of `elif`.
_LONGEST_CHAIN = 50


class Send(NamedTuple):
    port: str
    value: str
    position: Position | None


class Behaviour(Scope):
    """`port` is the input whose message a script reads, and `state` the state that it is known to run in."""

    # The locals of the methods that scripts are inlined into.
    reserved = frozenset({"self", "inputs", "unread"})
    now = "self.now"
    # What a script's own method is passed, by name and type, to tell the time.
    clock_arguments: ClassVar[list[tuple[str, str]]] = []
    time_method = "time_in"

    def __init__(
        self,
        module: Module,
        parameters: Sequence[Node],
        variables: Sequence[Node],
        ports: Sequence[Node],
        scripts: Iterable[Sequence[str | None]],
        owner: str = "self",
    ) -> None:
        super().__init__(module, parameters, [variable.name for variable in variables], owner)
        self.variables = {script_name(variable.name): parse_type(variable.datatype) for variable in variables}
        self.types |= self.variables
        self.visible = self.attributes
        self._ports = {(script_name(port.name), port.direction): port for port in ports}
        self._translated: dict[object, str] = {}
        self._port_names = {name for name, _ in self._ports}
        read = {name for group in scripts for script in group if script for name in _names_in(script)}
        self.reads_elapsed = "e" in read and self._is_built_in("e")
        self.is_random = any(
            self.types.get(name) == DIST or (name in DRAWS and self._is_built_in(name)) for name in read
        )

    def _is_built_in(self, name: str) -> bool:
        return name not in self.types and name not in self._port_names and name not in self.module

    def built_in(self, port: Node | None, state: str | None) -> dict[str, str]:
        """The code for each built-in name of scripts."""
        return self.draws(f"{self.owner}.random") | {
            "now": self.now,
            "e": f"{self.now} - {self.owner}.lastTransition",
            "remaining": f"{self.owner}.remainingTime()",
            "state": f"{self.owner}.state" if state is None else literal(state),
            "send": f"{self.owner}.send",
            "index": "index" if port is None or port.size is not None else "None",
        }

    def reads(self, name: str, *scripts: str | None) -> bool:
        """Whether any of `scripts` uses the built-in `name`."""
        return self._is_built_in(name) and any(script and name in _names_in(script) for script in scripts)

    def port_reads(self, name: str, port: Node) -> bool:
        """Whether a transition that is offered the messages on `port` uses the built-in `name`."""
        return any(self.reads(name, each.guard, each.action) for each in port.transitions if not each.on_any)

    def is_expression(self, formula: str) -> bool:
        """Whether an `if`, `after` or `at` can be inlined."""
        match parse_formula(formula).body:
            case [ast.Return(ast.expr() as value)]:
                return not bound_names(value)
        return False

    def needs_method(self, script: str) -> bool:
        """Whether a `do` or `output` cannot be inlined, as it may end early."""
        return "return" in script and any(isinstance(node, ast.Return) for node in scope_nodes([parse_script(script)]))

    def initial_value(self, variable: Node) -> str:
        wanted = self.variables[script_name(variable.name)]
        if wanted in STATISTICS:
            start = "" if variable.default is None else f", {self._initial(variable.default, FLOAT)}"
            return f"{self.module.annotation(wanted)}({self.owner}{start})"
        if variable.default is None:
            return self._empty(wanted)
        return self._initial(variable.default, wanted)

    def _initial(self, text: str, wanted: Type) -> str:
        node = parse_expression(text)
        node = self._conversions(node, None).stored(node, wanted, initial=True)
        return print_expression(self._renamed(node, None, None))

    def _empty(self, kind: Type) -> str:
        if kind.name == "deque":
            return f"{self.module.ref('deque')}()"
        if kind.name == "tuple":
            parts = [] if kind.is_variadic else [self._empty(part) for part in kind.arguments]
            return f"({', '.join(parts)}{',' * (len(parts) == 1)})"
        return _EMPTY.get(kind.name, "None")

    def expression(self, text: str, port: Node | None = None, state: str | None = None, operand: bool = False) -> str:
        """An `if`, `after` or `at` that is one expression. As an `operand` it can stand beside `and`."""
        statement = parse_formula(text).body[0]
        assert isinstance(statement, ast.Return) and statement.value
        node = self._renamed(statement.value, port, state)
        code = print_expression(node)
        loose = isinstance(node, ast.IfExp | ast.Lambda) or (
            isinstance(node, ast.BoolOp) and isinstance(node.op, ast.Or)
        )
        return (f"({code})" if operand and loose else code) + origin(text)

    def formula(self, text: str, state: str | None = None) -> str:
        """An `if`, `after` or `at` as the body of a method."""
        return self._statements(parse_formula(text), text, None, state)

    def statements(self, text: str, port: Node | None = None, state: str | None = None) -> str:
        # A script is often written out more than once: for each of its ports, and in each of the flat target's loops.
        key = text, position_of(text), port, state
        if key not in self._translated:
            self._translated[key] = self._statements(parse_script(text), text, port, state)
        return self._translated[key]

    def _statements(self, tree: ast.Module, text: str, port: Node | None, state: str | None) -> str:
        tree.body[:0] = [
            ast.copy_location(ast.Assign([ast.Name(name.id, ast.Store())], ast.Name(f"<{name.id}>", ast.Load())), name)
            for name in _read_before_assigned(tree)
            if name.id in _CLOCK_TYPES and self._is_built_in(name.id)
        ]
        self._prepare_instantiations(tree)
        tree = self._renamed(self._conversions(tree, port).visit(tree), port, state)
        return print_statements(tree.body or [ast.Pass(lineno=1, col_offset=0)], text)

    def _prepare_instantiations(self, tree: ast.Module) -> None:
        """In a model that an executive makes, an argument for a `dist` parameter must not be drawn yet."""
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id not in self.types:
                parameters = self.module.definitions.get(node.func.id, {})
                for at, kind in enumerate(list(parameters.values())[: len(node.args)]):
                    node.args[at] = self._unevaluated(node.args[at]) if kind == DIST else node.args[at]
                for keyword in (keyword for keyword in node.keywords if keyword.arg in parameters):
                    if parameters[str(keyword.arg)] == DIST:
                        keyword.value = self._unevaluated(keyword.value)
                    keyword.arg = argument_name(str(keyword.arg))

    def _unevaluated(self, node: ast.expr) -> ast.expr:
        """A function of the stream to draw from, which keeps the present values of the other names in `node`."""
        names = free_names(node)
        stream = unused("stream", names)
        draws = {name: code for name, code in self.draws(stream).items() if self._is_built_in(name)}
        calls = self.dist_calls(stream)
        if isinstance(node, ast.Name | ast.Starred) or not names & {*draws, *calls}:
            return node
        kept = sorted(name for name in names - draws.keys() if name in self.types or not self.module.is_global(name))
        function = closure(stream, renamed(node, draws, calls), kept)
        function.args.defaults = [ast.Name(name, ast.Load()) for name in kept]
        return function

    def sends(self, text: str) -> list[Send] | None:
        """The lines of an output that does nothing but send, once to each port; None for any other."""
        found: dict[Node, Send] = {}
        for statement in parse_script(text).body:
            match statement:
                case ast.Expr(ast.Call(ast.Name("send"), [target, value], [])) if self._is_built_in("send"):
                    name = target.value if isinstance(target, ast.Subscript) else target
                    port = self._ports.get((getattr(name, "id", ""), "out"))
                    if port is None or port in found or (port.size is None) != (name is target) or bound_names(value):
                        return None
                    value = self._conversions(value, None).converted(value, parse_type(port.datatype))
                    sent = self._renamed(ast.Tuple([self._as_port(target, "out"), value], ast.Load()), None, None)
                    found[port] = Send(
                        print_expression(sent.elts[0]), print_expression(sent.elts[1]), locate(text, statement)
                    )
                case _:
                    return None
        return None if "#" in text else list(found.values())

    def _conversions(self, tree: ast.AST, port: Node | None) -> Conversions:
        built_in = _CLOCK_TYPES | {"msg": parse_type(port.datatype) if port else ANY}
        built_in["index"] = INT if port and port.size is not None else ANY
        types = {name: kind for name, kind in built_in.items() if name not in self.module}
        return Conversions(tree, self.module, types | dict.fromkeys(self._port_names, ANY) | self.types, self.variables)

    def _renamed(self, tree: T, port: Node | None, state: str | None) -> T:
        built_in = self.built_in(port, state)
        bindings = self.bindings(built_in) | {f"<{name}>": built_in[name] for name in _CLOCK_TYPES}
        names = {name.id for name in outer_names(tree)}
        for name in names & (self._port_names - self.types.keys()):
            bindings[name] = self._port_code(self._ports.get((name, "out")) or self._ports[name, "in"])
        calls = self.dist_calls(f"{self.owner}.random") | self.built_in_calls(tree, port)
        # Scripts share their method, so a local must not hide what another script reads.
        fixed = {name_bound_by(node) for node in scope_nodes([tree]) if not isinstance(node, ast.Name)}
        for name in sorted(bound_names(tree) - self.variables.keys()):
            calls.pop(name, None)
            bindings.pop(name, None)
            if name not in fixed and (name in self.reserved or self.module.is_global(name)):
                bindings[name] = unused(f"{name}_", names, self.module)
        return renamed(tree, bindings, calls)

    def built_in_calls(self, tree: ast.AST, port: Node | None) -> dict[str, CallRewrite]:
        """How the calls of built-in names in `tree` are rewritten, beyond their names."""

        def send(node: ast.Call) -> ast.expr:
            return ast.Call(node.func, [self._as_port(node.args[0], "out"), *node.args[1:]], node.keywords)

        def read(node: ast.Call) -> ast.expr:
            inputs = Verbatim(self.module.ref("inputs"))
            return call(self.module.ref(ast.unparse(node.func)), inputs, self._as_port(node.args[0], "in"))

        def change(node: ast.Call) -> ast.expr:
            function = Verbatim(self.module.ref(_CHANGES[ast.unparse(node.func)]))
            return ast.Call(function, [Verbatim(self.owner), *node.args], node.keywords)

        rewrites: dict[str, CallRewrite] = {"send": send, "bag": read, "peek": read}
        rewrites |= dict.fromkeys(_CHANGES, change)
        return {
            name: rewrite for name, rewrite in rewrites.items() if name not in self.types and name not in self.module
        }

    def _as_port(self, node: ast.expr, direction: str) -> ast.expr:
        """Where a port is expected, it wins over a variable of the same name."""
        match node:
            case ast.Name(name) if (name, direction) in self._ports:
                return Verbatim(self._port_code(self._ports[name, direction]))
            case ast.Subscript(array, index):
                return ast.Subscript(self._as_port(array, direction), index, ast.Load())
            case ast.IfExp(test, body, orelse):
                return ast.IfExp(test, self._as_port(body, direction), self._as_port(orelse, direction))
        return node

    def _port_code(self, port: Node) -> str:
        return f"{self.owner}.{port.attribute}"


def chains_well(bodies: Sequence[str]) -> bool:
    """Whether branches read well joined by `elif`: not too many, no twins, and no lone `if` inside the last."""
    plain = [strip_origins(body).strip() for body in bodies]
    last = ast.parse(plain[-1]).body
    nested = len(last) == 1 and isinstance(last[0], ast.If) and not last[0].orelse
    return len(plain) <= _LONGEST_CHAIN and len(set(plain)) == len(plain) and not nested


@lru_cache(maxsize=1024)
def _names_in(script: str) -> frozenset[str]:
    tree = parse_formula(script)
    return frozenset(free_names(tree) | {name.id for name in _read_before_assigned(tree)})


def _read_before_assigned(tree: ast.Module) -> list[ast.Name]:
    """The names that a script reads no later than the line that first assigns them, as in `e = e + 1`."""
    updated = {node.target for node in ast.walk(tree) if isinstance(node, ast.AugAssign)}
    names = outer_names(tree)
    assigned = {name.id: name.lineno for name in reversed(names) if isinstance(name.ctx, ast.Store)}
    early = (name for name in names if name.lineno <= assigned.get(name.id, 0))
    return list({name.id: name for name in early if isinstance(name.ctx, ast.Load) or name in updated}.values())
