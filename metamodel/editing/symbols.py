"""The names that a document declares, and the scopes in which scripts look them up."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from ..references import code_names
from ..scripts import script_name
from ..vocabulary import LANGUAGE_NAMES, PYTHON_NAMES
from .changes import Route, entries, find

DEFINITION_SECTIONS = ("atomic", "cells", "coupled")
TOP_SECTIONS = ("events", *DEFINITION_SECTIONS)
PORT_SECTIONS = ("inputs", "outputs")
MEMBER_SECTIONS = ("params", "vars", *PORT_SECTIONS, "states", "components")


class Symbol(NamedTuple):
    """`home` is the route of the mapping or list that declares it; a name declared in none has `OUTSIDE` or `LOCAL`."""

    home: Route
    name: str


OUTSIDE: Route = ("outside",)
LOCAL: Route = ("local",)
# By their spelling in scripts. A port and a variable, say, may share one.
Scope: TypeAlias = dict[str, list[Symbol]]


def name_in(home: Route, key: str) -> str:
    """The name without a port array's size."""
    return key.partition("[")[0].strip() if home[-1] in PORT_SECTIONS else key


def symbol_at(document: Any, route: Route) -> Symbol | None:
    """What the entry at `route` declares, if others can refer to it."""
    home, step = route[:-1], route[-1]
    is_top = len(route) == 2 and route[0] in TOP_SECTIONS
    is_field = len(route) == 3 and route[0] == "events" and step != "doc"
    is_member = len(route) == 4 and route[0] in DEFINITION_SECTIONS and route[2] in MEMBER_SECTIONS
    key = step if isinstance(step, str) else find(document, route)
    return Symbol(home, name_in(home, key)) if (is_top or is_field or is_member) and isinstance(key, str) else None


def routes_in(document: Any, home: Route) -> dict[Symbol, Route]:
    routes = ((*home, step) for step, _ in entries(find(document, home)))
    return {symbol: route for route in routes if (symbol := symbol_at(document, route))}


class Symbols:
    """`imported` are the names that the document's imports bring."""

    def __init__(self, document: Any, imported: Collection[str]) -> None:
        self.document = document
        self.declared = cache(lambda home: routes_in(document, home))
        code = find(document, ("code",))
        outside = [*PYTHON_NAMES, *LANGUAGE_NAMES, *imported, *(code_names(code) if isinstance(code, str) else ())]
        self.top: Scope = {name: [Symbol(OUTSIDE, name)] for name in outside} | self.scope((), TOP_SECTIONS)

    def scope(self, owner: Route, sections: Iterable[str]) -> Scope:
        scope: Scope = {}
        for section in sections:
            for symbol in self.declared((*owner, section)):
                scope.setdefault(script_name(symbol.name), []).append(symbol)
        return scope

    def members(self, owners: Iterable[Route], sections: Iterable[str], name: str) -> list[Symbol]:
        """What each of `owners` declares as `name`, or as the keyword that scripts spell so."""
        names = {name, *[name[:-1]] * (script_name(name[:-1]) == name)}
        wanted = (Symbol((*owner, section), each) for owner in owners for section in sections for each in names)
        return [symbol for symbol in wanted if symbol in self.declared(symbol.home)]

    def fields(self, events: Iterable[Route], name: str) -> list[Symbol]:
        return [
            each
            for event in events
            if event[0] == "events"
            for each in self.members([event[:1]], [str(event[1])], name)
        ]

    def kinds_in(self, text: Any) -> list[Route]:
        """The events and definitions that a type or a component's expression names."""
        words = re.findall(r"(?<![\w.])\w+", text) if isinstance(text, str) else []
        found = (symbol for word in words for symbol in self.top.get(word, ()))
        return list(dict.fromkeys((*home, name) for home, name in found if home != OUTSIDE))

    def kinds_of(self, symbols: Iterable[Symbol]) -> list[Route]:
        """The events and definitions of which these are, or hold, instances."""
        kinds: list[Route] = []
        for symbol in symbols:
            if len(symbol.home) > 1:
                kinds += self.kinds_in(find(self.document, self.declared(symbol.home)[symbol]))
            elif symbol.home[0] in TOP_SECTIONS:
                kinds.append((*symbol.home, symbol.name))
        return kinds
