"""What a name means at one place in the file."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

from ...metamodel.inference import Typing
from ...metamodel.types import FLOAT, NUMBERS, Type
from ...metamodel.vocabulary import LANGUAGE_NAMES, PYTHON_NAMES
from .slots import Slot, python_name, unused
from .syntax import Class

if TYPE_CHECKING:
    from .package import Package

Path = tuple[str, ...]


@dataclass(frozen=True)
class _Typing(Typing):
    """Also knows what the file's functions return."""

    results: Mapping[str, Type] = field(default_factory=dict)

    def _call(self, name: str, call: ast.Call) -> Type:
        return self.results.get(name) or super()._call(name, call)


class Scope:
    def __init__(self, package: Package, owner: Class | None = None) -> None:
        self.package, self.owner = package, owner
        self.library, self.source = package.library, package.library.source
        self.slots: dict[Path, Slot] = {}
        # By direction and name.
        self.ports: dict[tuple[str, str], Slot] = {}
        # The dialect's words that have a meaning here, such as `time`, and their names in scripts.
        self.words: dict[str, str] = {}
        # The names in scripts of what belongs to an instance, and of those among them that may change.
        self.members: set[str] = set()
        self.variables: set[str] = set()
        # The function that starts the timer, in a model that keeps its own.
        self.timer: Class | None = None
        self.observes = False

    def inner(self) -> Self:
        scope = copy(self)
        scope.slots = dict(self.slots)
        return scope

    def fresh(self, name: str) -> str:
        """A name for scripts that hides nothing."""
        own = [slot.name for slot in (*self.slots.values(), *self.ports.values())]
        return unused(python_name(name), own, self.package.taken, LANGUAGE_NAMES, PYTHON_NAMES)

    def bind(self, name: str, datatype: Type) -> Slot:
        slot = self.slots[name,] = Slot(self.fresh(name), datatype, None, self.library.lessons)
        return slot

    def slot_named(self, node: ast.expr) -> Slot | None:
        name = node.id if isinstance(node, ast.Name) else None
        return next((slot for slot in self.slots.values() if slot.name == name), None)

    def typing(self) -> Typing:
        names = dict.fromkeys(("now", "e", "remaining"), FLOAT) | self.package.constant_types
        names |= {slot.name: slot.type for slot in self.slots.values()}
        ports = {slot.name: slot.type for (direction, _), slot in self.ports.items() if direction == "input"}
        return _Typing(names, self.package.event_types, ports, self.package.result_types)

    def type_of(self, node: ast.expr) -> Type:
        """In Modelica a choice between an Integer and a Real is a Real. A model that keeps a timer was exported."""
        match node:
            case ast.IfExp(_, one, other) | ast.Call(ast.Name("min" | "max"), [one, other]) if not self.timer:
                types = [self.type_of(one), self.type_of(other)]
                if all(each in NUMBERS for each in types):
                    return max(types, key=NUMBERS.index)
        return self.typing().type_of(node)
