"""Finds every place in a document that refers to a declared name."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from ..diagnostics import DevsmithError
from ..scripts import script_name
from ..structure import parse_clauses, split_clauses, split_connection, target_names
from .changes import Route, entries, find
from .script_usages import Found, ScriptUsages, Setting
from .symbols import DEFINITION_SECTIONS, LOCAL, PORT_SECTIONS, Scope, Symbol, Symbols, name_in

# The keys whose value is a name or a list of names, and the section that declares those.
_NAMES = {"from": "states", "to": "states", "initial": "states", "on": "inputs", "on_any": "inputs"}
_NAMES_IN_COUPLED = {"priority": "components", "executive": "components"}
_NOT_PYTHON = ("doc", "confluent", "border", "timing", "grid", "file")
_ENDPOINT = re.compile(r"(?:(.*)\.\s*)?(\w+)\s*(?:\[.*\])?", re.DOTALL)
_INDEX = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]")


class Usage(NamedTuple):
    """`found` counts in the text at `route`, or in its key. Without its symbol, `dependant` means nothing."""

    route: Route
    found: Found
    dependant: Route | None = None
    in_key: bool = False


def usages_in(document: Any, imported: Collection[str], words: Collection[str]) -> list[Usage]:
    """Those in the texts that contain one of `words`, which spares parsing the rest."""
    return list(_Search(Symbols(document, imported), words))


class _Search:
    def __init__(self, symbols: Symbols, words: Collection[str]) -> None:
        self.symbols = symbols
        self.document = symbols.document
        self.words = words

    def __iter__(self) -> Iterator[Usage]:
        for route, text in self._texts(("code",)):
            yield from self._script(route, text, Setting({}))
        for name, _ in entries(find(self.document, ("events",))):
            yield from self._declarations(("events", name), {})
        for section in DEFINITION_SECTIONS:
            for name, _ in entries(find(self.document, (section,))):
                yield from self._definition((section, name))
        yield from self._experiment()

    def _concerns(self, text: Any) -> bool:
        # A state's name may be spelled with escapes in a string.
        return isinstance(text, str) and ("\\" in text or any(word in text for word in self.words))

    def _texts(self, route: Route) -> Iterator[tuple[Route, str]]:
        if self._concerns(value := find(self.document, route)):
            yield route, value
        for step, _ in entries(value):
            yield from self._texts((*route, step))

    def _script(
        self, route: Route, text: str, setting: Setting, start: int = 0, dependant: Route | None = None
    ) -> Iterator[Usage]:
        start += len(text) - len(text.lstrip(" "))
        for found in ScriptUsages(text.lstrip(" "), self.symbols, setting):
            yield Usage(route, found._replace(start=found.start + start, end=found.end + start), dependant)

    def _declarations(self, home: Route, scope: Scope) -> Iterator[Usage]:
        """Each sees only those before it, and is added to `scope`."""
        for symbol, route in self.symbols.declared(home).items():
            if self._concerns(text := find(self.document, route)):
                datatype, _, default = text.partition("=")
                yield from self._script(route, datatype, Setting({}))
                yield from self._script(route, default, Setting(scope), len(datatype) + 1)
            if home[0] != "events":
                scope[script_name(symbol.name)] = [symbol]

    def _definition(self, owner: Route) -> Iterator[Usage]:
        declared: Scope = {}
        for section in ("params", "vars"):
            yield from self._declarations((*owner, section), declared)
        ports = self.symbols.scope(owner, PORT_SECTIONS if owner[0] != "coupled" else ())
        scope = {name: [*declared.get(name, ()), *ports.get(name, ())] for name in [*declared, *ports]}
        for key, _ in entries(find(self.document, owner)):
            if key in PORT_SECTIONS:
                yield from self._ports((*owner, key), declared)
            elif key not in ("params", "vars"):
                for route, text in self._texts((*owner, key)):
                    yield from self._in_definition(route, text, Setting(scope, (owner,), self._messages(route)))

    def _messages(self, route: Route) -> tuple[Route, ...]:
        ports = find(self.document, (*route[:4], "on"))
        names = [name for name in (ports if isinstance(ports, list) else [ports]) if isinstance(name, str)]
        inputs = (port for name in names for port in self.symbols.members([route[:2]], ["inputs"], name))
        return tuple(self.symbols.kinds_of(inputs))

    def _ports(self, home: Route, scope: Scope) -> Iterator[Usage]:
        for route in self.symbols.declared(home).values():
            value, in_key = find(self.document, route), isinstance(route[-1], str)
            if self._concerns(key := str(route[-1]) if in_key else value):
                yield from (each._replace(in_key=in_key) for each in self._indexes(route, key, 0, Setting(scope)))
            if in_key and self._concerns(value):
                yield from self._script(route, value, Setting({}))

    def _in_definition(self, route: Route, text: str, setting: Setting) -> Iterator[Usage]:
        key = next(str(step) for step in reversed(route) if isinstance(step, str))
        names = {"coupled": _NAMES_IN_COUPLED, "atomic": _NAMES}.get(str(route[0]), {"on": "inputs"})
        if route[2] == "components":
            yield from self._component(route, text, setting)
        elif route[2] == "connections" and key not in ("doc", "map"):
            yield from self._connection(route, text, setting)
        elif key in names:
            for symbol in self.symbols.members([route[:2]], [names[key]], name_in((names[key],), text)):
                yield Usage(route, Found(0, len(symbol.name), symbol, "plain"), route)
            for symbol in self._components(route[:2], text) if key == "priority" and "[" in text else ():
                yield Usage(route, Found(0, len(symbol.name), symbol, "plain"), route)
        elif key == "map":
            yield from self._script(route, text, self._setting_of_map(route, setting))
        elif route[0] == "cells" and key == "at":
            yield from self._component(route, text, setting)
        elif key not in _NOT_PYTHON:
            yield from self._script(route, text, setting._replace(names_components=key == "select"))

    def _clauses(self, route: Route, text: str, clauses: str | None, setting: Setting) -> Iterator[Usage]:
        if clauses:
            opening = "[0 for _ in () " if clauses.startswith("if") else "[0 "
            yield from self._script(route, f"{opening}{clauses}]", setting, text.rindex(clauses) - len(opening))

    def _component(self, route: Route, text: str, setting: Setting) -> Iterator[Usage]:
        expression, clauses = split_clauses(text)
        yield from self._clauses(route, text, clauses, setting)
        for usage in self._script(route, expression, _within(clauses, setting), text.index(expression)):
            yield usage._replace(dependant=route) if _is_definition(usage.found.symbol) else usage

    def _connection(self, route: Route, text: str, setting: Setting) -> Iterator[Usage]:
        try:
            sender, receiver, clauses = split_connection(text)
        except DevsmithError:
            return
        yield from self._clauses(route, text, clauses, setting)
        first = text.index(sender)
        second = text.index(receiver, text.index("->", first + len(sender)) + 2)
        for start, end, is_sender in ((first, sender, True), (second, receiver, False)):
            for found in self._endpoint(route[:2], end, is_sender):
                yield Usage(route, found._replace(start=found.start + start, end=found.end + start), route[:4])
            yield from self._indexes(route, end, start, _within(clauses, setting))

    def _indexes(self, route: Route, text: str, start: int, setting: Setting) -> Iterator[Usage]:
        for index in _INDEX.finditer(text):
            yield from self._script(route, index[1], setting, start + index.start(1))

    def _components(self, owner: Route, path: str) -> list[Symbol]:
        """A component's name may be a whole path, as flattening writes them."""
        names = (path.strip(), re.sub(r"\s*\[[^.]*\]\s*$", "", path), path.partition("[")[0].strip())
        return next(filter(None, (self.symbols.members([owner], ["components"], name) for name in names)), [])

    def _endpoint(self, owner: Route, text: str, is_sender: bool) -> Iterator[Found]:
        # An index may hold dots of its own.
        if not (parts := _ENDPOINT.fullmatch(_INDEX.sub(lambda index: index[0].replace(".", " "), text))):
            return
        components = self._components(owner, parts[1]) if parts[1] else []
        yield from (Found(0, len(symbol.name), symbol, "plain") for symbol in components)
        hosts = self.symbols.kinds_of(components) if parts[1] else [owner]
        for symbol in self.symbols.members(hosts, ["outputs" if is_sender == bool(parts[1]) else "inputs"], parts[2]):
            yield Found(*parts.span(2), symbol, "plain")

    def _setting_of_map(self, route: Route, setting: Setting) -> Setting:
        try:
            sender, _, clauses = split_connection(str(find(self.document, (*route[:4], "connect"))))
        except DevsmithError:
            return setting
        ports = [found.symbol for found in self._endpoint(route[:2], sender, True)]
        messages = self.symbols.kinds_of(port for port in ports if port.home[-1] in PORT_SECTIONS)
        return _within(clauses, setting)._replace(messages=tuple(messages))

    def _experiment(self) -> Iterator[Usage]:
        roots = self.symbols.kinds_in(find(self.document, ("experiment", "model")))
        parts = _merged(
            self.symbols.scope(root, ("params", "vars", "components")) for root in roots if root[0] != "events"
        )
        for route, text in self._texts(("experiment",)):
            if route[1:2] in (("report",), ("stop_when",)):
                for usage in self._script(route, text, Setting(parts, tuple(roots))):
                    yield usage._replace(dependant=route if usage.found.symbol.home[-1] == "components" else None)
            elif route[1:] == ("model",):
                for usage in self._script(route, text, Setting({})):
                    yield usage._replace(dependant=route[:1] if _is_definition(usage.found.symbol) else None)
            elif route[1:2] == ("inputs",) and len(route) == 4:
                yield from self._input(route, text, roots)
            elif route[1:] not in (("doc",), ("inputs",)):
                yield from self._script(route, text, Setting({}))

    def _input(self, route: Route, text: str, roots: list[Route]) -> Iterator[Usage]:
        name = name_in(("inputs",), str(find(self.document, (*route[:3], "port"))))
        ports = self.symbols.members(roots, ["inputs"], name)
        is_text = any(find(self.document, self.symbols.declared(port.home)[port]) == "str" for port in ports)
        if route[3] == "port":
            start = text.index(name)
            yield from (Usage(route, Found(start, start + len(name), port, "plain"), route[:3]) for port in ports)
        elif route[3] != "value" or not is_text:
            yield from self._script(route, text, Setting({}))


def _is_definition(symbol: Symbol) -> bool:
    return len(symbol.home) == 1 and symbol.home[0] in DEFINITION_SECTIONS


def _merged(scopes: Iterable[Scope]) -> Scope:
    merged: Scope = {}
    for scope in scopes:
        for name, symbols in scope.items():
            merged.setdefault(name, []).extend(symbols)
    return merged


def _within(clauses: str | None, setting: Setting) -> Setting:
    """`setting` with the loop variables, which hide other names."""
    try:
        loop = target_names(parse_clauses(clauses)) if clauses else []
    except DevsmithError:
        return setting
    return setting._replace(scope=setting.scope | {name: [Symbol(LOCAL, name)] for name in loop})
