"""What the scripts of a package and of an atomic model see. Each method translates one script."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from copy import copy
from typing import Any

from ...codegen.modelica import FUNCTIONS, shifted
from ...metamodel.diagnostics import DevsmithError
from ...metamodel.inference import Typing, common
from ...metamodel.scripts import bound_names, free_names, parse_expression, parse_formula, parse_script, script_name
from ...metamodel.types import ANY, FLOAT, INT, STR, Type, parse_type
from .expressions import AND, CONSTANTS, PRIMARY, PRODUCT, SUM, Code, Expressions
from .names import bracketed, declaration, description, identifier, member, redeclaration
from .statements import Statements, annotated, as_expression, local_types, without_early_returns


def types_of(elements: list[Any]) -> dict[str, Type]:
    return {script_name(element.name): parse_type(element.datatype) for element in elements}


def spelled(elements: list[Any], prefix: str = "") -> dict[str, Code]:
    return {script_name(element.name): Code(prefix + identifier(element.name)) for element in elements}


class Scope:
    def __init__(self, outer: Scope, parameters: list[Any]) -> None:
        self.script: Expressions = copy(outer.script)
        self.see(spelled(parameters), types_of(parameters))

    def see(self, names: dict[str, Code], types: dict[str, Type]) -> None:
        self.script.names, self.script.typing = {**self.script.names, **names}, self.script.typing.having(types)

    def reading(self, source: str) -> Expressions:
        script = copy(self.script)
        script.source = source
        return script

    def value(self, source: str) -> str:
        return self.reading(source).text(parse_expression(source))

    def parameter(self, element: Any) -> str:
        binding = f" = {self.value(element.default)}" if element.default else ""
        return f"parameter {declaration(identifier(element.name), parse_type(element.datatype))}{binding};"

    def port(self, port: Any) -> str:
        datatype = parse_type(port.datatype)
        size = f"[{self.value(port.size)}]" if port.size else ""
        modifiers = bracketed([redeclaration("Element", datatype)])
        return f"{port.direction}put DevsPort {port.spelling}{size}{modifiers};"


class Package(Scope):
    def __init__(self, code: list[Any], events: list[Any]) -> None:
        fields = {event.name: types_of(event.fields) for event in events}
        constants = {name: Code(text, PRIMARY) for name, text in CONSTANTS.items()}
        self.script = Expressions(constants | spelled(events), Typing({}, fields))
        for block in code:
            names = bound_names(parse_script(block.text))
            self.see({name: Code(member(name)) for name in names}, dict.fromkeys(names, ANY))

    def code(self, source: str) -> str:
        script = self.reading(source)
        body, seen = parse_script(source).body, set[str]()
        for node in body:
            if seen & (names := bound_names(ast.Module([node], []))):
                raise script.refusal(node, f"a second definition of '{min(seen & names)}'")
            seen |= names
        return "\n\n".join("\n".join(self._definition(node, script)) for node in body).strip()

    def _definition(self, node: ast.stmt, script: Expressions) -> Iterator[str]:
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Assign([ast.Name(name)], value):
                yield f"constant {declaration(member(name), script.typing.type_of(value))} = {script.text(value)};"
            case ast.AnnAssign(ast.Name(name), annotation, ast.expr() as value):
                yield f"constant {declaration(member(name), _annotation(annotation, script))} = {script.text(value)};"
            case ast.FunctionDef(args=ast.arguments([], _, None, [], _, None), decorator_list=[]):
                yield from _function(node, script)
            case _:
                raise script.refusal(node)


def _annotation(node: ast.expr | None, script: Expressions) -> Type:
    try:
        datatype = annotated(node)
    except DevsmithError:
        return ANY
    return ANY if any(part.is_event and part.name not in script.typing.events for part in datatype.walk()) else datatype


def _function(node: ast.FunctionDef, outer: Expressions) -> Iterator[str]:
    inputs = {argument.arg: _annotation(argument.annotation, outer) for argument in node.args.args}
    local = local_types(node.body, outer.typing.having(inputs), set(inputs))
    script = outer.binding(inputs | local, outer.typing.having(inputs | local))
    defaults = dict(zip(reversed(inputs), reversed(node.args.defaults), strict=False))
    gives = any(isinstance(part, ast.Return) and part.value for part in ast.walk(node))
    yield f"function {member(node.name)}{description(ast.get_docstring(node))}"
    for name, datatype in inputs.items():
        default = f" = {outer.text(defaults[name])}" if name in defaults else ""
        yield f"  input {declaration(member(name), datatype)}{default};"
    if gives:
        yield f"  output {declaration('result', _annotation(node.returns, outer))};"
    yield from _protected({member(name): datatype for name, datatype in local.items()})
    yield "algorithm"
    statements = Statements(script, (lambda value: f"result := {script.text(value)};") if gives else None)
    yield from (f"  {line}" for line in statements.lines(node.body))
    yield f"end {member(node.name)};"


def _protected(local: dict[str, Type]) -> list[str]:
    return ["protected"] * bool(local) + [f"  {declaration(name, kind)};" for name, kind in local.items()]


class Behaviour(Scope):
    """The dialect has no `remaining` and no `e`: they are counted from the fields `due` and `since`."""

    def __init__(self, package: Package, parts: Any) -> None:
        self.script = copy(package.script)
        instance = {
            "state": Code("String(state.seqState)", PRIMARY),
            "now": Code("time"),
            "e": Code("time - state.since", SUM),
            "remaining": Code("state.due - time", SUM),
            "msg": Code("msg"),
            "index": Code("index"),
        }
        instance = {name: code for name, code in instance.items() if name not in self.script.names}
        self.see(instance, {name: {"state": STR, "msg": ANY, "index": INT}.get(name, FLOAT) for name in instance})
        self.see(spelled(parts.parameters), types_of(parts.parameters))
        self.see(spelled(parts.variables, "state."), types_of(parts.variables))
        self.variables = set(types_of(parts.variables))
        self.script.states = [state.name for state in parts.states]
        self.ports = parts.ports
        scripts = [parse_formula(text) for texts in parts.scripts for text in texts if text]
        self.counts_since = self.script.names["e"] == instance.get("e") and any(
            "e" in free_names(each) for each in scripts
        )

    def variable(self, element: Any) -> str:
        """The state's class stands outside the model's, so the model gives the start values."""
        datatype = parse_type(element.datatype)
        return (
            f"{declaration(identifier(element.name), datatype.required if datatype.required.is_event else datatype)};"
        )

    def _in(self, source: str, transition: Any = None) -> tuple[Expressions, list[ast.stmt], dict[str, Type]]:
        script = self.reading(source)
        inputs = [port for port in self.ports if port.direction == "in"]
        messages = {}
        if transition and transition.ports and script.names["msg"].text == "msg":
            messages["msg"] = common(parse_type(port.datatype) for port in transition.ports)
        typing = Typing(script.typing.names, script.typing.events, types_of(inputs)).having(messages)
        script.ports = {f"{port.direction} {script_name(port.name)}": port.spelling for port in self.ports}
        body = _statements(source)
        local = local_types(body, typing, self.variables | set(messages))
        spellings = {name: self._local_name(name) for name in local}
        script.names = {**script.names, **{name: Code(text) for name, text in spellings.items()}}
        script.typing = typing.having(local)
        return script, body, {spellings[name]: datatype for name, datatype in local.items()}

    def _local_name(self, name: str) -> str:
        """Several scripts share a function, so one's local name must not hide what another reads."""
        return identifier(f"{name} ") if name in self.script.names or name in FUNCTIONS else member(name)

    def protected(self, sources: list[str | None], transitions: list[Any] | None = None) -> list[str]:
        """The declarations of the local names of the scripts that share a function."""
        merged: dict[str, Type] = {}
        for source, transition in zip(sources, transitions or [None] * len(sources), strict=True):
            for name, datatype in (self._in(source, transition)[2] if source else {}).items():
                merged[name] = common((merged.get(name, datatype), datatype))
        return _protected(merged)

    def guard(self, transition: Any) -> str:
        script = self._in(transition.guard, transition)[0]
        return script.condition(as_expression(parse_formula(transition.guard).body, script)).at(AND)

    def action(self, transition: Any) -> list[str]:
        script = self._in(transition.action, transition)[0]
        return list(Statements(script, sender="hold").lines(without_early_returns(_statements(transition.action))))

    def output(self, source: str) -> list[str]:
        return list(Statements(self._in(source)[0]).lines(_statements(source)))

    def timer(self, state: Any) -> list[str]:
        source = state.after or state.at
        script = self._in(source)[0]

        def give(value: ast.expr) -> str:
            if state.after:
                return f"state.due := time + {script.text(value, PRODUCT)};"
            # Without the call, `time + x` would read as a delay, which `elapsed` shortens at the start.
            is_sum = isinstance(value, ast.BinOp) and script.text(value.left) == "time"
            return f"state.due := {script.applied('toReal', value).text if is_sum else script.text(value)};"

        return list(Statements(script, give).lines(parse_formula(source).body))

    def last_index(self, port: Any) -> str:
        return self.reading(port.size).text(shifted(parse_expression(port.size), -1), SUM)


def _statements(source: str) -> list[ast.stmt]:
    try:
        return parse_script(source).body
    except DevsmithError:
        # An expression may span lines without brackets.
        return parse_formula(source).body
