"""The classes of a file: what each extends, and the types that declarations name."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lark import Token

from ...codegen.modelica import TYPES
from ...metamodel.diagnostics import suggest
from ...metamodel.types import ELLIPSIS, FLOAT, STR, Type, optional
from .slots import OPEN, Lessons, Slot, python_name
from .syntax import Class, Element, Modifiers, Node, Source, modifiers_of

ATOMIC, COUPLED, EVENT, EXPERIMENT = ROLES = ("AtomicDEVS", "CoupledDEVS", "DevsEvent", "DevsExperiment")
_TYPES = {word: name for name, word in TYPES.items() if name != "none"}
_UNITS = ("Time", "Duration")


class Library:
    def __init__(self, package: Class, source: Source) -> None:
        self.package, self.source, self.lessons = package, source, Lessons()
        self.classes: dict[str, Class] = {}
        self.constants: list[Element] = []
        self.roles: dict[Class, tuple[str, Modifiers]] = {}
        self.is_parallel = False
        self._open(package)
        for each in self.classes.values():
            with source.going_on():
                self._inherit(each, ())

    def _open(self, package: Class) -> None:
        """A model has one set of names, so inner packages are merged."""
        self.constants += package.elements
        for base, _ in package.bases:
            self.is_parallel |= base == "ParallelDEVS"
            if base != "ParallelDEVS":
                self.source.warn(f"the package's base class '{base}' is left out", base)
        for name, inner in package.classes.items():
            with self.source.going_on():
                if inner.kind == "package":
                    self._open(inner)
                elif name in self.classes:
                    raise self.source.fault(f"'{name}' is declared in two packages", inner.name)
                elif name not in (*ROLES, "DevsPort", "DevsList"):
                    self.classes[name] = inner

    def _inherit(self, heir: Class, heirs: tuple[Class, ...]) -> None:
        bases, heir.bases = heir.bases, []
        for name, modifiers in reversed(bases):
            if name in ROLES:
                self.roles[heir] = name, modifiers
                continue
            base = self.classes.get(name)
            if base is None:
                raise self.source.fault(f"there is no class '{name}'", name, suggest(name, [*ROLES, *self.classes]))
            if base in (heir, *heirs):
                raise self.source.fault(f"'{name}' extends itself", name)
            self._inherit(base, (heir, *heirs))
            self.check_names(modifiers, [element.name for element in base.elements], name)
            own = {element.name for element in heir.elements}
            kept = [element for element in base.elements if element.name not in own]
            heir.elements[:0] = [replace(each, value=modifiers.named.get(each.name, each.value)) for each in kept]
            heir.classes = base.classes | heir.classes
            heir.equations[:0], heir.initial[:0], heir.algorithm[:0] = base.equations, base.initial, base.algorithm
            if base in self.roles:
                self.roles[heir] = self.roles[base]

    def check_names(self, modifiers: Modifiers, known: list[str] | list[Token], owner: str) -> None:
        for given in modifiers.positional[:1]:
            raise self.source.fault(f"an argument of '{owner}' needs its name here", given)
        for name in modifiers.named:
            if name not in known:
                raise self.source.fault(f"'{owner}' has no '{name}'", name, suggest(name, known))

    def role(self, each: Class | None) -> str | None:
        return self.roles[each][0] if each in self.roles and each else None

    def having(self, role: str) -> Iterator[Class]:
        return (each for each in self.classes.values() if self.role(each) == role)

    def find(self, names: list[Token], inside: Class | None) -> Class | None:
        """The class that a dotted name means. A state's class may name its model's enumeration without the model."""
        owner = self.classes.get(names[-2]) if len(names) > 1 else None
        for classes in (owner.classes if owner else {}, inside.classes if inside else {}, self.classes):
            if names[-1] in classes:
                return classes[names[-1]]
        return None

    def type_of(self, element: Element, inside: Class | None) -> Type:
        return self._type(element.type_name, len(element.sizes), element.modifiers, inside, 0)

    def held_type(self, modifiers: Modifiers, role: str, inside: Class | None, depth: int = 0) -> Type:
        return self._defined(modifiers.types[role], inside, depth) if role in modifiers.types else OPEN

    def _defined(self, node: Node, inside: Class | None, depth: int) -> Type:
        name, sizes, modifiers = node.children[2:5] if node.data == "alias" else node.children[1:]
        if depth > 30:
            raise self.source.fault("this type is defined by itself, or nested too deep", node)
        dimensions = len(sizes.children) if sizes else 0
        return self._type(name.children, dimensions, modifiers_of(modifiers, self.source), inside, depth + 1)

    def _type(
        self, names: list[Token], dimensions: int, modifiers: Modifiers, inside: Class | None, depth: int
    ) -> Type:
        if dimensions:
            return Type("list", (self._type(names, dimensions - 1, modifiers, inside, depth),))
        name, found = names[-1], self.find(names, inside)
        if found and found.alias:
            return self._defined(found.alias, inside, depth)
        if found and found.literals:
            return STR
        if self.role(found) == EVENT:
            return Type(python_name(name))
        if name == EVENT or (name in _UNITS and not found):
            return OPEN if name == EVENT else FLOAT
        if found:
            raise self.source.fault(f"'{name}' is no type of value", name, "a record must extend DevsEvent")
        if name not in _TYPES:
            raise self.source.fault(f"there is no type '{name}'", name, suggest(name, [*_TYPES, *self.classes]))

        def held(*roles: str) -> tuple[Type, ...]:
            return tuple(self.held_type(modifiers, role, inside, depth) for role in roles)

        match kind := _TYPES[name]:
            case "optional":
                return optional(*held("Element"))
            case "tuple":
                return Type(
                    kind, (*held("Element"), ELLIPSIS) if "Element" in modifiers.types else held(*modifiers.types)
                )
        return Type(kind, held(*{"list": ["Element"], "deque": ["Element"], "dict": ["Key", "Element"]}.get(kind, [])))

    def slot(self, name: str, element: Element, inside: Class | None) -> Slot:
        """One of an unknown type is still declared, so that the fault is reported once."""
        datatype = OPEN
        with self.source.going_on():
            if element.type_name[-1] == "DevsPort":
                datatype = self.held_type(element.modifiers, "Element", inside)
            else:
                datatype = self.type_of(element, inside)
        return Slot(name, datatype, element, self.lessons, bool(element.sizes))
