"""Turns a class that extends CoupledDEVS into components and connections."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import Any

from lark import Token

from ...codegen.modelica import shifted
from ...metamodel.diagnostics import suggest
from ...metamodel.layout import ShortList
from ...metamodel.text import Text
from ...metamodel.types import INT, STR, Type
from .expressions import PATH, call, expression, joint_index, loops, negated
from .library import ATOMIC, COUPLED
from .package import Package
from .scope import Scope
from .scripts import substituted
from .slots import Slot, declared_name, python_name
from .statements import Function
from .syntax import Class, Element, Node, described, modifiers_of, plain, statements


def component_name(name: str) -> str:
    return plain(name) if PATH.fullmatch(plain(name)) else declared_name(name)


def instantiation(element: Element, scope: Scope) -> tuple[Text, list[Class]]:
    """A component's text, and the models that it can be."""
    library, inner = scope.library, scope.inner()
    is_listed = element.value and [size.data for size in element.sizes] == ["colon"]
    sizes = [] if is_listed else [expression(size, scope) for size in element.sizes]
    counters = [inner.bind("ijk"[place % 3] + "_" * (place // 3), INT).name for place in range(len(sizes))]

    def for_member(node: Node) -> ast.expr:
        value = expression(node, scope)
        for counter, size in zip(counters, sizes, strict=True):
            value = _member(value, counter, size)
        return value

    found = library.find(element.type_name, scope.owner)
    if element.value:
        made = for_member(element.value)
    elif found and library.role(found) in (ATOMIC, COUPLED):
        given = element.modifiers
        keywords = {
            name: expression(each, scope) if name in given.each else for_member(each)
            for name, each in given.named.items()
        }
        arguments = [expression(each, scope) for each in given.positional]
        for each in [each for each in found.elements if each.is_parameter][len(arguments) :]:
            if each.name == "name" and each.type_name == ["String"] and not (each.value or each.name in keywords):
                keywords[each.name] = ast.Constant(plain(element.name))
        made = scope.package.constructed(found, arguments, keywords, element.type_name[-1], inner)
    else:
        name, known = element.type_name[-1], [each.name for role in (ATOMIC, COUPLED) for each in library.having(role)]
        raise scope.source.fault(
            f"'{name}' is no class that extends AtomicDEVS or CoupledDEVS", name, suggest(name, known)
        )
    used = {ast.unparse(node.func) for node in ast.walk(made) if isinstance(node, ast.Call)}
    models = [each for role in (ATOMIC, COUPLED) for each in library.having(role) if python_name(each.name) in used]
    clauses = "".join(
        f" for {name} in {ast.unparse(call('range', size))}" for name, size in zip(counters, sizes, strict=True)
    )
    if is_listed:
        made, clauses = _listed_members(made, element, scope)
    text = ast.unparse(made)
    return scope.source.text(
        (text[:-2] if text[:-2].isidentifier() and text.endswith("()") else text) + clauses, element.name
    ), models


def _listed_members(members: ast.expr, element: Element, scope: Scope) -> tuple[ast.expr, str]:
    match members:
        case ast.ListComp(ast.Tuple([made, *subscripts]), clauses):
            if [ast.unparse(shifted(each, -1)) for each in subscripts] == [
                ast.unparse(each.target) for each in clauses
            ]:
                return made, "".join(map(ast.unparse, clauses))
    hint = "give its size, or write {DevsMember(MODEL, i + 1) for i in ...}"
    raise scope.source.fault(f"cannot tell the subscripts of '{element.name}'", element.name, hint)


def _member(values: ast.expr, counter: str, size: ast.expr) -> ast.expr:
    """What one member of an array gets of a value that is given for them all."""
    match values:
        case ast.ListComp(element, [ast.comprehension(ast.Name(name), ast.Call(ast.Name("range"), bounds), [])]):
            for first, wanted in enumerate(([size], [ast.Constant(1), shifted(size, 1)])):
                if list(map(ast.unparse, bounds)) == list(map(ast.unparse, wanted)):
                    # Inner loops may use the counter's name, so theirs are set aside first.
                    clash = {counter: ast.Name(f"{counter}_inner")} if name != counter else {}
                    return substituted(element, clash | {name: shifted(ast.Name(counter), first)})
        case ast.Constant() | ast.BinOp(op=ast.Add() | ast.Sub() | ast.Div()):
            return values
    return ast.Subscript(values, ast.Name(counter))


class Coupled:
    def __init__(self, model: Class, package: Package) -> None:
        self.model, self.package, self.source = model, package, package.source
        self.scope = package.scope_of(model)
        self.members: dict[str, list[Class]] = {}

    def definition(self) -> dict[str, Any]:
        for node in [*self.model.algorithm, *self.model.initial][:1]:
            raise self.source.fault("a coupled model has no algorithm", node)
        components = {}
        for element in self.model.elements:
            if not element.is_parameter and element.type_name[-1] != "DevsPort":
                self.members[element.name] = []
                with self.source.going_on():
                    text, self.members[element.name] = instantiation(element, self.scope)
                    components[self.source.text(component_name(element.name), element.name)] = text
        self.scope.words = {"time": "now"}
        connections = list(self._equations(self.model.equations, self.scope, ""))
        return (
            self.package.interface(self.scope) | {"components": components, "connections": connections} | self._ties()
        )

    def _equations(self, nodes: list[Node], scope: Scope, clauses: str) -> Iterator[Any]:
        for node in nodes:
            with self.source.going_on():
                match node.data, node.children:
                    case "connect", [one, other, comment]:
                        yield self._connection(one, other, comment, scope, clauses)
                    case "for_equation", [iterators, block, _]:
                        inner = scope.inner()
                        more = "".join(map(ast.unparse, loops(iterators, inner)))
                        yield from self._equations(statements(block), inner, clauses + more)
                    case "if_equation", [*parts, _]:
                        yield from self._branches(parts, scope, clauses)
                    case _:
                        raise self.source.fault("the only equation of a coupled model is `connect`", node)

    def _branches(self, parts: list[Node], scope: Scope, clauses: str) -> Iterator[Any]:
        while parts[1:]:
            test = expression(parts[0], scope)
            text = f"({ast.unparse(test)})" if isinstance(test, ast.IfExp) else ast.unparse(test)
            yield from self._equations(statements(parts[1]), scope, f"{clauses} if {text}")
            parts, clauses = parts[2:], f"{clauses} if {ast.unparse(negated(test))}"
        for otherwise in parts:
            yield from self._equations(statements(otherwise), scope, clauses)

    def _connection(self, one: Node, other: Node, comment: Node, scope: Scope, clauses: str) -> Any:
        """Modelica's `connect` has no direction: the ports give it."""
        ends = sorted((self._end(one, scope), self._end(other, scope)), key=lambda end: not end[1])
        (sender, _, sources), (receiver, _, targets) = ends
        entry = {"connect": self.source.text(f"{sender} -> {receiver}{clauses}", one)}
        carried = [slot.type for slot in sources]
        notes = modifiers_of(comment.children[1].children[0], self.source).named if comment.children[1] else {}
        for node in (node for name, node in notes.items() if name == "map"):
            inner = scope.inner()
            inner.slots["msg",] = Slot(
                "msg", carried[0] if len(set(carried)) == 1 else Type("any"), None, scope.library.lessons
            )
            value = expression(node, inner)
            entry["map"], carried = self.source.text(ast.unparse(value), node), [inner.type_of(value)]
        for slot in targets:
            for datatype in carried:
                slot.learn(datatype)
        entry |= {"doc": self.source.text(doc, one)} if (doc := described(comment)) else {}
        return entry if len(entry) > 1 else entry["connect"]

    def _end(self, node: Node, scope: Scope) -> tuple[str, bool, list[Slot]]:
        """Its text, whether it sends, and its port in each model that it can belong to."""
        *owner, port = [part for part in node.children if isinstance(part, Token)]
        if owner[1:] or (owner and owner[0] not in self.members):
            problem = (
                "a connection reaches only a component's own ports"
                if owner[1:]
                else f"there is no component '{owner[0]}'"
            )
            raise self.source.fault(problem, node, None if owner[1:] else suggest(owner[0], self.members))
        models = self.members[owner[0]] if owner else [self.model]
        ports = [(way, name, slot) for each in models for (way, name), slot in self.package.ports[each].items()]
        found = [(way, slot) for way, name, slot in ports if name == port]
        if models and not found:
            raise self.source.fault(
                f"'{models[0].name}' has no port '{port}'", port, suggest(port, [each[1] for each in ports])
            )
        text = ""
        for part in node.children:
            if isinstance(part, Token):
                text += "." * bool(text) + (declared_name(part) if part is port else component_name(part))
            else:
                text += ast.unparse(ast.Subscript(ast.Name(""), joint_index(part, scope)))
        return text, any((way == "output") == bool(owner) for way, _ in found), [slot for _, slot in found]

    def _ties(self) -> dict[str, Any]:
        ties: dict[str, Any] = {}
        modifiers = self.package.library.roles[self.model][1]
        self.package.library.check_names(modifiers, ["priority"], COUPLED)
        for node in modifiers.named.values():
            if node.data != "array" or any(each.data != "string" for each in node.children):
                raise self.source.fault('expected the names of components, such as {"first", "second"}', node)
            texts = [(ast.literal_eval(expression(each, self.scope)), each) for each in node.children]
            ties["priority"] = ShortList(self.source.text(*each) for each in texts)
        if definition := self.model.classes.get("select"):
            ties["select"] = self.source.text(ast.unparse(self._select(definition)), definition.name)
        return ties

    def _select(self, definition: Class) -> ast.expr:
        """It takes the names of the imminent components, and gives one. A component's name stands for that text."""
        scope = self.scope.inner()
        scope.words = scope.words | {name: repr(component_name(name)) for name in self.members}
        function = Function(definition, scope)
        for element in definition.elements:
            if element.prefixes & {"input", "output"}:
                wanted = Type("list", (STR,)) if "input" in element.prefixes else STR
                self.package.library.lessons.types[element] = wanted
        if len(function.read().inputs) != 1 or len(function.outputs) != 1:
            raise self.source.fault(
                "select has one input, the imminent components' names, and one output", definition.name
            )
        match function.finished():
            case [ast.Return(ast.expr() as value)]:
                return substituted(value, {slot.name: ast.Name("imminent") for slot in function.inputs.values()})
        return self.package.function(definition, scope).called([ast.Name("imminent")], {}, definition.name, scope)
