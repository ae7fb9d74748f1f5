"""What a package's classes share: its constants, functions and events, and each model's interface."""

from __future__ import annotations

import ast
from dataclasses import replace

from lark import Token

from ...metamodel.layout import ShortMapping
from ...metamodel.text import Text, located
from ...metamodel.types import ANY, FLOAT, INT, STR, Type
from .calls import translate_call
from .declarations import annotation, bound, start_value
from .expressions import PATH, expression
from .library import ATOMIC, COUPLED, EVENT, Library
from .scope import Path, Scope
from .scripts import script
from .slots import NEEDED, Slot, declared_name, python_name, unused, zero
from .statements import Function
from .syntax import Class, Element, Node, plain


class Package:
    """One reading of the file. A constant or function is translated when first used, so it follows what it needs."""

    translate_call = staticmethod(translate_call)

    def __init__(self, library: Library) -> None:
        self.library, self.source = library, library.source
        self.code: list[ast.stmt] = []
        self.constant_types: dict[str, Type] = {}
        self.result_types: dict[str, Type] = {}
        # By a variable's path in its model, its names in scripts.
        self.variable_names: dict[Path, set[str]] = {}
        self._constants = {element.name: element for element in library.constants}
        self._started: set[Element] = set()
        self._functions: dict[tuple[Class, Class | None], Function] = {}
        self._names = {name: unused(python_name(name), NEEDED) for name in (*self._constants, *library.classes)}
        self.taken = set(self._names.values())
        self.parameters = {
            each: self._parameters(each) for each in library.roles if library.role(each) in (EVENT, ATOMIC, COUPLED)
        }
        self.ports = {each: self._ports(each) for each in self.parameters}
        self._fields = {python_name(each.name): self.parameters[each] for each in library.having(EVENT)}
        self.event_types = {
            name: {slot.name: slot.type for slot in slots.values()} for name, slots in self._fields.items()
        }

    def _parameters(self, owner: Class) -> dict[str, Slot]:
        is_event = self.library.role(owner) == EVENT
        return {
            each.name: self.library.slot(unused(python_name(each.name), () if is_event else NEEDED), each, owner)
            for each in owner.elements
            if each.is_parameter or is_event
        }

    def _ports(self, owner: Class) -> dict[tuple[str, str], Slot]:
        ports = {}
        for element in owner.elements:
            with self.source.going_on():
                if element.type_name[-1] == "DevsPort":
                    if len(directions := element.prefixes & {"input", "output"}) != 1:
                        raise self.source.fault("a port is either `input` or `output`", element.name)
                    ports[directions.pop(), str(element.name)] = self.library.slot(
                        python_name(element.name), element, owner
                    )
        return ports

    def scope_of(self, owner: Class) -> Scope:
        scope = Scope(self, owner)
        scope.slots = {(name,): slot for name, slot in self.parameters[owner].items()}
        scope.ports, scope.members = self.ports[owner], {slot.name for slot in scope.slots.values()}
        return scope

    def constant(self, name: Node | Token) -> str | None:
        if not isinstance(name, Token) or name not in self._constants:
            return None
        element, spelled = self._constants[name], self._names[name]
        if element not in self._started:
            self._started.add(element)
            with self.source.going_on():
                scope, slot = Scope(self), self.library.slot(spelled, element, None)
                if not (value := start_value(element, scope)):
                    raise self.source.fault(f"the constant '{name}' needs a value", element.name)
                slot.learn(scope.type_of(value))
                self.constant_types[spelled] = slot.type
                written = annotation(slot.type) if ANY not in slot.type.walk() else None
                target = ast.Name(spelled)
                self._define(
                    ast.AnnAssign(target, written, value, 1) if written else ast.Assign([target], value), element.name
                )
        return spelled

    def function(self, definition: Class, caller: Scope) -> Function:
        is_shared = self.library.classes.get(definition.name) is definition
        key = definition, None if is_shared else caller.owner
        if key not in self._functions:
            name = self._names[definition.name] if is_shared else caller.fresh(definition.name)
            self.taken.add(name)
            scope = Scope(self) if is_shared else caller.inner()
            scope.slots = {path: slot for path, slot in scope.slots.items() if slot.name in scope.members}
            function = self._functions[key] = Function(definition, scope, name)
            if not function.read().needs_instance() or function.recurs:
                self._define(function.as_python(), definition.name)
        return self._functions[key]

    def _define(self, statement: ast.stmt, place: Token) -> None:
        _, statement.lineno, statement.col_offset = self.source.place(place)
        self.code.append(statement)

    def shared_code(self) -> Text | None:
        if not self.code:
            return None
        text = script(self.code, self.source.place(self.library.package.name))
        return located(text.rstrip("\n") + "\n", text.position, text.starts)

    def constructed(
        self, made: Class, arguments: list[ast.expr], keywords: dict[Token, ast.expr], place: Token, scope: Scope
    ) -> ast.Call:
        slots = self.parameters[made]
        given = bound(slots, arguments, keywords, place, scope)
        self.library.lessons.marks |= {slot.key for slot in slots.values() if slot.name not in given}
        named = [ast.keyword(slots[name].name, value) for name, value in keywords.items()]
        return ast.Call(ast.Name(python_name(made.name)), arguments, named)

    def learn_field(self, event: Type, name: str, given: Type) -> None:
        for slot in self._fields.get(event.required.name, {}).values():
            if slot.name == name:
                slot.learn(given)

    def observed(self, parts: list[Node | Token]) -> tuple[str, int]:
        """A report's name for the member that `parts` begin with, and how many of them make it."""
        for length in range(len(parts), 0, -1):
            path = tuple(part for part in parts[:length] if isinstance(part, Token))
            if len(path) == length and (known := self.variable_names.get(path)):
                if len(known) > 1:
                    raise self.source.fault("several models use this name in different ways; rename one", parts[0])
                return next(iter(known)), length
        name = str(parts[0])
        if any(name in slots for each, slots in self.parameters.items() if self.library.role(each) != EVENT):
            return unused(python_name(name), NEEDED), 1
        return (plain(name) if "." in plain(name) or "[" in name else python_name(name)) if PATH.fullmatch(
            plain(name)
        ) else python_name(name), 1

    def declaration(self, datatype: Type, value: ast.expr | None, place: Token) -> Text:
        text = str(datatype) if value is None else f"{datatype} = {ast.unparse(value)}"
        if isinstance(value, ast.Constant) and {int: INT, float: FLOAT}.get(type(value.value)) == datatype:
            text = ast.unparse(value) if ast.unparse(value).replace(".", "").isdigit() else text
        return self.source.text(text, place)

    def declared_parameters(self, scope: Scope) -> dict[str, Text]:
        """A field that some constructor leaves out starts at zero, and a text that has no value is empty."""
        assert scope.owner
        declared: dict[str, Text] = {}
        for element in scope.owner.elements:
            with self.source.going_on():
                if slot := self.parameters[scope.owner].get(element.name):
                    value = start_value(element if element.value else replace(element, sizes=[]), scope)
                    if value:
                        slot.learn(scope.type_of(value))
                    may_be_empty = slot.type == STR or self.library.role(scope.owner) == EVENT
                    if not value and may_be_empty and slot.key in self.library.lessons.marks:
                        value = zero(slot.type)
                    name = declared_name(element.name) if slot.name == python_name(element.name) else slot.name
                    declared[self.source.text(name, element.name)] = self.declaration(slot.type, value, element.name)
        return declared

    def declared_ports(self, scope: Scope, direction: str) -> ShortMapping:
        assert scope.owner
        declared = ShortMapping()
        for element in scope.owner.elements:
            with self.source.going_on():
                if slot := scope.ports.get((direction, element.name)):
                    if element.sizes[1:]:
                        raise self.source.fault("an array of ports has one dimension", element.name)
                    size = "".join(f"[{ast.unparse(expression(each, scope))}]" for each in element.sizes)
                    declared[self.source.text(declared_name(element.name) + size, element.name)] = str(slot.type)
        return declared

    def interface(self, scope: Scope) -> dict[str, object]:
        assert scope.owner
        return {
            "doc": scope.owner.doc,
            "params": self.declared_parameters(scope),
            "inputs": self.declared_ports(scope, "input"),
            "outputs": self.declared_ports(scope, "output"),
        }
