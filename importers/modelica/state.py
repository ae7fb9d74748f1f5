"""Finds an atomic model's variables in the classes of its state."""

from __future__ import annotations

import ast
from dataclasses import replace

from lark import Token

from ...metamodel.text import Text
from ...metamodel.types import STR, optional
from .declarations import assigned_paths, start_value
from .expressions import expression
from .scope import Path, Scope
from .slots import OPEN, Slot, declared_name, python_name
from .syntax import Class, Element, Modifiers, Node, names_in, plain, read_modifiers


class State:
    """The phase is the field whose enumeration gives the model's states. Its name in scripts is `state`."""

    def __init__(self, model: Class, scope: Scope, has_phase: bool) -> None:
        self.model, self.scope, self.library, self.source = model, scope, scope.library, scope.source
        self.fields: dict[Path, Element] = {}
        self.holders: dict[Path, Class] = {}
        for element in model.elements:
            with self.source.going_on():
                if not element.is_parameter and element.type_name[-1] != "DevsPort":
                    self._open(element, (), model)
        self.phase, self.enumeration = self._find_phase() if has_phase else (None, None)
        for path, element in self.fields.items():
            holder = self.holders.get(path[:-1])
            inside = holder if holder and element.type_name[-1] in holder.classes else model
            slot = self.library.slot("state" if path == self.phase else scope.fresh(path[-1]), element, inside)
            self._add(path, replace(slot, key=(model, path)))
        for function in model.classes.values():
            for path in assigned_paths(function.algorithm):
                if path[:-1] in self.holders and path not in (*scope.slots, *self.holders):
                    name = "state" if path == self.phase else scope.fresh(path[-1])
                    self._add(
                        path, Slot(name, STR if path == self.phase else OPEN, (model, path), self.library.lessons)
                    )

    def _add(self, path: Path, slot: Slot) -> None:
        self.scope.slots[path] = slot
        self.scope.members.add(slot.name)
        self.scope.variables.add(slot.name)
        self.scope.package.variable_names.setdefault(path, set()).add(slot.name)

    def _open(self, element: Element, prefix: Path, inside: Class) -> None:
        path, found = (*prefix, element.name), self.library.find(element.type_name, inside)
        if not found or found.literals or found.alias or self.library.role(found) or found.kind == "function":
            self.fields[path] = element
            return
        if element.sizes or element.value or found in (self.holders.get(path[:length]) for length in range(len(path))):
            raise self.source.fault(
                "a class of state cannot be an array, be given a value or contain itself", element.name
            )
        self.holders[path] = found
        for inner in self._modified(found, element.modifiers, element.name):
            with self.source.going_on():
                self._open(inner, path, found)

    def _modified(self, holder: Class, modifiers: Modifiers, place: Token) -> list[Element]:
        """Its fields, as `state(1, count = 2, total(start = 3))` changes them."""
        fields = {str(element.name): element for element in holder.elements}
        order = [name for name, each in fields.items() if each.is_parameter] or list(fields)
        values: list[Node] = []
        for given in modifiers.positional:
            name = ".".join(names_in(given.children[0])) if given.data == "call" else ""
            if name in fields and given.children[1:] and given.children[1].data != "comprehension":
                more, old = read_modifiers(given.children[1:], self.source), fields[name].modifiers
                merged = Modifiers(more.positional, old.named | more.named, more.each, old.types)
                fields[name] = replace(fields[name], modifiers=merged, value=None)
            else:
                values.append(given)
        if len(values) > len(order):
            raise self.source.fault(f"'{holder.name}' takes {len(order)} arguments at most", place)
        self.library.check_names(
            Modifiers(named=modifiers.named), [*fields, *(f"{each}.start" for each in fields)], holder.name
        )
        for name, value in (*zip(order, values, strict=False), *modifiers.named.items()):
            name = name.removesuffix(".start")
            fields[name] = replace(fields[name], value=value)
        return list(fields.values())

    def _find_phase(self) -> tuple[Path | None, Class | None]:
        candidates = []
        for path, element in self.fields.items():
            for inside in (self.holders.get(path[:-1]), self.model):
                if (found := self.library.find(element.type_name, inside)) and found.literals and not element.sizes:
                    candidates.append((path, found))
        if (found := self.model.classes.get("SeqStates")) and found.literals:
            paths = [path for each in self.model.classes.values() for path in assigned_paths(each.algorithm)]
            candidates += [(path, found) for path in paths if path[-1] == "seqState" and path[:-1] in self.holders]
        return min(candidates, key=lambda each: each[0][-1] != "seqState") if candidates else (None, None)

    def states(self) -> dict[str, str]:
        """With their descriptions."""
        if not self.enumeration:
            return {"running": ""}
        return {self.source.text(plain(name), name): doc for name, doc in self.enumeration.literals.items()}

    def starts(self) -> dict[Path, ast.expr]:
        """A field's start value sees the fields before it, and `initial algorithm` may give one too."""
        found = {}
        for path, element in self.fields.items():
            scope = self.scope.inner()
            scope.slots = {
                other[-1:]: slot for other, slot in scope.slots.items() if other[:-1] == path[:-1]
            } | scope.slots
            with self.source.going_on():
                if value := start_value(element, scope) or self._first_literal(element):
                    found[path] = value
        for node in [] if self.scope.timer else self.model.initial:
            with self.source.going_on():
                path = tuple(names_in(node.children[0])) if node.data == "assignment" else ()
                if path not in self.fields or any(
                    each.data == "reference" and (each.children[0],) in (*self.holders, *self.fields)
                    for each in node.children[1].iter_subtrees()
                ):
                    raise self.source.fault(
                        "an initial algorithm can only give fields values that read no other field", node
                    )
                found[path] = expression(node.children[1], self.scope)
        for path, value in found.items():
            self.scope.slots[path].learn(self.scope.type_of(value))
        return found

    def _first_literal(self, element: Element) -> ast.expr | None:
        found = self.library.find(element.type_name, self.model)
        return (
            ast.Constant(plain(next(iter(found.literals)))) if found and found.literals and not element.sizes else None
        )

    def declared(self, starts: dict[Path, ast.expr], left_out: Path | None) -> dict[str, Text]:
        variables: dict[str, Text] = {}
        for path, slot in self.scope.slots.items():
            if slot.name in self.scope.variables and path not in (self.phase, left_out):
                place = path[-1] if isinstance(path[-1], Token) else self.model.name
                name = declared_name(place) if slot.name == python_name(place) else slot.name
                datatype = optional(slot.type) if slot.type.is_event else slot.type
                variables[self.source.text(name, place)] = self.scope.package.declaration(
                    datatype, starts.get(path), place
                )
        return variables
