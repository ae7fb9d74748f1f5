"""The places that hold values, and the types that their use shows them to have."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field

from ...metamodel.scripts import script_name
from ...metamodel.types import ANY, BOOL, FLOAT, INT, NONE, STR, Type
from ...metamodel.vocabulary import INSTANCE_NAMES, MESSAGE_NAMES
from .syntax import plain

# The type of what is declared without one: a bare port, `DevsEvent`, the elements of a bare `DevsList`.
OPEN = Type("<open>")
# Translated scripts use these in their built-in meaning, so no name of the user's may hide them.
NEEDED = {*INSTANCE_NAMES, *MESSAGE_NAMES, "send", "inf", "pi", "len", "range", "str", "int", "float", "list", "floor"}
_ZEROS: dict[Type, int | float | str] = {INT: 0, FLOAT: 0.0, BOOL: False, STR: ""}


def python_name(name: str) -> str:
    spelled = script_name("".join(letter if f"_{letter}".isidentifier() else "_" for letter in plain(name).rstrip(" ")))
    return re.sub("^__+", "_", spelled if spelled.isidentifier() else f"_{spelled}")


def declared_name(name: str) -> str:
    """As `python_name`, but a keyword stays as it is."""
    text = plain(name).rstrip(" ")
    return text if text.isidentifier() and not text.startswith("__") else python_name(name)


def unused(name: str, *taken: Collection[str]) -> str:
    while any(name in names for names in taken):
        name += "_"
    return name


def closed(datatype: Type) -> Type:
    return ANY if datatype == OPEN else Type(datatype.name, tuple(map(closed, datatype.arguments)))


def zero(datatype: Type) -> ast.expr:
    empty = {"list": "[]", "deque": "deque()", "dict": "{}"}.get(datatype.name)
    return ast.parse(empty, mode="eval").body if empty else ast.Constant(_ZEROS.get(datatype))


@dataclass
class Lessons:
    """What the last readings of the file showed. It is read again until that no longer changes."""

    types: dict[Hashable, Type] = field(default_factory=dict)
    # The fields and parameters that some constructor leaves out, and the models whose phase must be a variable.
    marks: set[Hashable] = field(default_factory=set)
    # At first a value of unknown type may only be one whose type is yet to be learned.
    unknown_is_final: bool = False


@dataclass(eq=False)
class Slot:
    """`name` is the one in scripts. `key` finds it again in the next reading; one without learns nothing."""

    name: str
    declared: Type
    key: Hashable
    lessons: Lessons
    is_array: bool = False

    @property
    def type(self) -> Type:
        return closed(self.lessons.types.get(self.key, self.declared))

    def learn(self, given: Type) -> None:
        known = self.lessons.types.get(self.key, self.declared)
        if self.key and (merged := self._merged(self.declared, known, given)) != known:
            self.lessons.types[self.key] = merged

    def _merged(self, declared: Type, known: Type, given: Type) -> Type:
        given = given if declared.name == "optional" else given.required
        if (known, given) == (INT, FLOAT):
            return FLOAT
        if declared == OPEN:
            if given == NONE or (ANY in given.walk() and not self.lessons.unknown_is_final):
                return known
            return given if known == OPEN else known if known == given or (known, given) == (FLOAT, INT) else ANY
        if {known.name, given.name} <= {"list", "deque"} and (
            given.arguments[0] != ANY or declared.arguments[0] != OPEN
        ):
            return Type(known.name, (self._merged(declared.arguments[0], known.arguments[0], given.arguments[0]),))
        return known

    def learn_element(self, given: Type) -> None:
        known = self.lessons.types.get(self.key, self.declared)
        if self.key and self.declared.name in ("list", "deque"):
            element = self._merged(self.declared.arguments[0], known.arguments[0], given)
            if element != known.arguments[0]:
                self.lessons.types[self.key] = Type(known.name, (element,))
