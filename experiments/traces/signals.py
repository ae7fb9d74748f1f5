"""Fits values of any type to the signals of a Value Change Dump, whose types are fixed."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Callable
from math import nan
from typing import IO, Any, TypeAlias

from vcd.writer import VCDWriter

Scope: TypeAlias = tuple[str, ...]
# Given the tick and a value from the trace, writes the change.
Change: TypeAlias = Callable[[int, Any], None]

# More than this is a dict of data, not a record.
_MOST_FIELDS = 32
_LARGEST_INTEGER = 2**63 - 1
_LARGEST_REAL = 10**308
_NOT_FINITE = ("inf", "-inf", "nan")
_UNFIT = re.compile(r"[^A-Za-z0-9_]")
_ARRAY_MEMBER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*\[[0-9]+\]")


class Shape:
    """The types that one variable or port has held. None is no type: it fits them all."""

    def __init__(self) -> None:
        self.kinds: set[type] = set()
        self.fields: defaultdict[str, Shape] = defaultdict(Shape)

    def learn(self, value: Any) -> None:
        kind = type(value)
        if kind is int and abs(value) > _LARGEST_INTEGER:
            kind = str if abs(value) > _LARGEST_REAL else float
        elif kind is str and value in _NOT_FINITE:
            kind = float
        elif kind is dict and str not in self.kinds:
            for name, part in value.items():
                self.fields[name].learn(part)
            if len(self.fields) > _MOST_FIELDS:
                kind = str
        if value is not None:
            self.kinds.add(kind)


class Dump:
    """Declares signals under names that viewers can read, each distinct in its scope."""

    def __init__(self, file: IO[str], timescale: str, comment: str) -> None:
        self.writer = VCDWriter(file, timescale, date="", comment=comment, version="devsmith")
        self._scopes: dict[tuple[Scope, str], Scope] = {}
        self._taken: set[tuple[Scope, str]] = set()

    def scope(self, parent: Scope, name: str) -> Scope:
        if (parent, name) not in self._scopes:
            spelled = name if _ARRAY_MEMBER.fullmatch(name) else _identifier(name)
            self._scopes[parent, name] = (*parent, self._claim(parent, spelled))
        return self._scopes[parent, name]

    def declare(self, scope: Scope, name: str, shape: Shape, by_length: bool = False) -> Change:
        if shape.kinds == {dict} and shape.fields:
            inner = (*scope, self._claim(scope, _identifier(name)))
            return _by_fields({key: self.declare(inner, key, part, by_length) for key, part in shape.fields.items()})
        if shape.kinds == {bool}:
            return self._signal(scope, name, "wire", 1, "x", bool)
        if shape.kinds == {list} and by_length:
            return self._signal(scope, name, "integer", 64, "x", len)
        if shape.kinds <= {int, bool}:
            return self._signal(scope, name, "integer", 64, "x", int)
        if shape.kinds <= {float, int, bool}:
            return self._signal(scope, name, "real", 64, nan, float)
        return self.text(scope, name)

    def counter(self, scope: Scope, name: str) -> Change:
        return self._signal(scope, name, "integer", 64, 0, int)

    def text(self, scope: Scope, name: str) -> Change:
        return self._signal(scope, name, "string", 1, "", _text)

    def _signal(self, scope: Scope, name: str, kind: str, size: int, unknown: Any, fit: Callable[[Any], Any]) -> Change:
        writer = self.writer
        variable = writer.register_var(scope, self._claim(scope, _identifier(name)), kind, size, unknown)

        def change(tick: int, value: Any) -> None:
            fitted = unknown if value is None else fit(value)
            # NaN differs from itself, and would be written again and again.
            if fitted == fitted or variable.value == variable.value:
                writer.change(variable, tick, fitted)

        return change

    def _claim(self, scope: Scope, name: str) -> str:
        claimed, number = name, 1
        while (scope, claimed) in self._taken:
            number += 1
            claimed = f"{_identifier(name)}_{number}"
        self._taken.add((scope, claimed))
        return claimed


def _by_fields(changes: dict[str, Change]) -> Change:
    def change(tick: int, value: Any) -> None:
        for name, change_field in changes.items():
            change_field(tick, None if value is None else value.get(name))

    return change


def _identifier(name: str) -> str:
    """Viewers read brackets in a signal's name as a choice of bits, and nothing but ASCII."""
    spelled = _UNFIT.sub(lambda found: "_" if found[0].isascii() else f"u{ord(found[0]):04x}", name.removesuffix("]"))
    return spelled if spelled[:1].isidentifier() else f"_{spelled}"


def _text(value: Any) -> str:
    if not isinstance(value, str):
        return json.dumps(value, separators=(",", ":"))
    return "".join(character if " " <= character <= "~" else ascii(character)[1:-1] for character in value)
