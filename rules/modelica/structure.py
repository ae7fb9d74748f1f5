"""Translates components, connections and the experiment's expressions."""

from __future__ import annotations

import ast
from copy import copy
from typing import Any, Self

from ...codegen.modelica import shifted
from ...metamodel.scripts import free_names, parse_expression, script_name
from ...metamodel.structure import Segment, parse_clauses, parse_endpoint
from ...metamodel.types import ANY, FLOAT, INT, STR, Type
from .expressions import OR, PRIMARY, SUM, Code, Expressions
from .names import identifier, member, string
from .scopes import Scope, spelled, types_of


class Structure(Scope):
    def __init__(self, outer: Scope, parameters: list[Any], definitions: list[Any]) -> None:
        self.script = copy(outer.script)
        self.definitions = {definition.name: definition for definition in definitions}
        self.see({name: Code(text) for name, text in _SEEN.items() if name not in self.script.names}, {})
        self.see(spelled(definitions), {})
        self.see(spelled(parameters), types_of(parameters))

    def component(self, name: str, source: str, clauses: str | None = None) -> str:
        """`name` is already spelled."""
        ranges = self._ranges(clauses) if clauses else {}
        if clauses and not ranges:
            return f"DevsModel {name}[:] = {self._members(source, clauses)};"
        script = self.reading(source)
        script = script.binding(ranges, script.typing.having(dict.fromkeys(ranges, INT)))
        sizes = f"[{', '.join(size for size, _ in ranges.values())}]" if ranges else ""

        def for_all(text: str) -> str:
            for variable, (_, last) in reversed(ranges.items()):
                text = f"{{{text} for {member(variable)} in 0:{last}}}"
            return text

        node = _called(parse_expression(source))
        if not isinstance(node, ast.Call) or ast.unparse(node.func) not in self.definitions:
            return f"DevsModel {name}{sizes} = {for_all(script.text(node, OR if ranges else 0))};"
        definition = self.definitions[ast.unparse(node.func)]
        given = [(each.name, value) for each, value in zip(definition.parts.parameters, node.args, strict=False)]
        for keyword in node.keywords:
            if keyword.arg is None:
                raise script.refusal(keyword)
            given.append((keyword.arg, keyword.value))
        modifiers = [
            f"{member(key)} = {for_all(script.text(value, OR))}"
            if free_names(value) & set(ranges)
            else f"{'each ' * bool(ranges)}{member(key)} = {script.text(value)}"
            for key, value in given
        ]
        return f"{identifier(definition.name)} {name}{sizes}({', '.join(modifiers)});"

    def _ranges(self, source: str) -> dict[str, tuple[str, str]]:
        """By loop variable, the size of its dimension and its last value. Empty unless all are a `range(n)`."""
        script = self.reading(source)
        ranges: dict[str, tuple[str, str]] = {}
        for clause in parse_clauses(source):
            match clause:
                case ast.Name(name), ast.Call(ast.Name("range"), [size] | [ast.Constant(0), size]), [] if not (
                    free_names(size) & set(ranges)
                ):
                    ranges[name] = script.text(size), script.text(shifted(size, -1), SUM)
                case _:
                    return {}
        return ranges

    def _members(self, source: str, clauses: str) -> str:
        """An array with gaps, or that starts elsewhere, lists each member with its subscripts."""
        script = self.reading(clauses)
        loops = [
            ast.comprehension(name, values, tests, 0)
            for name, values, tests in parse_clauses(clauses)
            if name and values
        ]
        inner = script.binding(ast.unparse(loop.target) for loop in loops)
        for loop in loops:
            if script.typing.inside(loops).type_of(loop.target) not in (INT, ANY):
                raise script.refusal(loop.iter, "an array whose indexes are not whole numbers")
        inner.source = source
        subscripts = inner.subscripts(ast.Tuple([loop.target for loop in loops]))
        made = f"DevsMember({inner.text(_called(parse_expression(source)))}, {subscripts})"
        script.names = {**script.names, "<member>": Code(made)}
        return script.text(ast.ListComp(ast.Name("<member>"), loops))

    def connection(self, connection: Any, doc: str) -> list[str]:
        script = self.reading(connection.clauses or "")
        blocks = []
        for target, iterable, conditions in parse_clauses(connection.clauses) if connection.clauses else []:
            if target and iterable:
                if not isinstance(target, ast.Name):
                    raise script.refusal(target, "a loop over connections that unpacks")
                blocks.append((f"for {member(target.id)} in {script.text(iterable)} loop", "end for;"))
                script = script.looping(ast.comprehension(target, iterable, [], 0))
            blocks += [(f"if {script.condition(test).at(OR)} then", "end if;") for test in conditions]
        sender = _end(script, connection.sender, connection.senders, connection.sources)
        receiver = _end(script, connection.receiver, connection.receivers, connection.targets)
        script.source = connection.map
        mapping = f" annotation(map = {script.text(parse_expression(connection.map))})" if connection.map else ""
        lines = [f"connect({sender}, {receiver}){doc}{mapping};"]
        for opening, closing in reversed(blocks):
            lines = [opening, *(f"  {line}" for line in lines), closing]
        return lines


_SEEN = {"now": "time", "msg": "msg", "imminent": "imminent"}


def _called(node: ast.expr) -> ast.expr:
    match node:
        case ast.IfExp(test, body, orelse):
            return ast.IfExp(test, _called(body), _called(orelse))
        case ast.Name():
            return ast.copy_location(ast.Call(node, [], []), node)
    return node


def _end(script: Expressions, source: str, components: list[Any], ports: list[Any]) -> str:
    script.source = source
    path, port = parse_endpoint(source)

    def indexed(name: str, segment: Segment) -> str:
        return f"{name}[{script.subscripts(segment.index)}]" if segment.index else name

    if not path:
        return indexed(ports[0].spelling, port)
    if len(components) != 1 or (path[-1].index and not components[0].clauses and free_names(path[-1].index)):
        raise script.refusal(ast.Pass(), "a computed index into components that are declared one by one")
    owner = components[0].spelling
    return f"{indexed(owner, path[-1]) if components[0].clauses else owner}.{indexed(ports[0].spelling, port)}"


class _Observations(Expressions):
    """Puts `state` between a model and its variables."""

    models: frozenset[str]
    components: frozenset[str]
    variables: frozenset[str]

    def _is_model(self, node: ast.expr) -> bool:
        match node:
            case ast.Name(name):
                return name in self.models
            case ast.Subscript(owner):
                return self._is_model(owner)
            case ast.Attribute(owner, name):
                return name in self.components and self._is_model(owner)
        return False

    def code(self, node: ast.expr) -> Code:
        # A component's name may be a path.
        return self.names.get(ast.unparse(node).replace(" ", "")) or super().code(node)

    def is_keyed(self, owner: ast.expr, index: ast.expr) -> bool:
        return not self._is_model(owner) and super().is_keyed(owner, index)

    def attribute(self, owner: ast.expr, name: str) -> Code:
        if self._is_model(owner) and name not in self.components and self.code(owner).level > PRIMARY:
            if name in self.variables:
                return Code(f"{self.text(owner)}.state.{member(name)}")
            if name == "state":
                return Code(f"String({self.text(owner)}.state.seqState)", PRIMARY)
        return super().attribute(owner, name)

    def looping(self, generator: ast.comprehension) -> Self:
        inner, name = super().looping(generator), {ast.unparse(generator.target)}
        inner.models = self.models | name if self._is_model(generator.iter) else self.models - name
        return inner


class Observer(Scope):
    """What reports and `stop_when` see."""

    def __init__(self, package: Scope, root: Any, components: list[str], variables: list[str]) -> None:
        self.script = script = _Observations(package.script.names, package.script.typing)
        script.models = frozenset(script_name(each.name) for each in root.components)
        script.components, script.variables = frozenset(components), frozenset(variables)
        own: dict[str, Type] = {"now": FLOAT, "state": STR}
        self.see({"now": Code("time"), "state": Code("String(rootModel.state.seqState)", PRIMARY)}, own)
        self.see(spelled(root.parameters, "rootModel."), types_of(root.parameters))
        self.see(spelled(root.variables, "rootModel.state."), types_of(root.variables))
        self.see(spelled(root.components, "rootModel."), dict.fromkeys(script.models, ANY))
        self.package = package

    def outside_input(self, row: Any) -> str:
        port = _end(self.package.reading(row.port), row.port, [], [row.receiver])
        value = string(row.value) if row.datatype == "str" else self.package.value(row.value)
        return f"DevsInput({self.package.value(row.time)}, rootModel.{port}, {value})"
