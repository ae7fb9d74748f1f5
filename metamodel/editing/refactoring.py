"""The changes that adding, setting, renaming or deleting an entry comes to."""

from __future__ import annotations

import json
import keyword
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import reduce
from typing import Any

from ..diagnostics import fault
from ..layout import Data, ShortList
from ..scripts import script_name
from .changes import Change, Put, Rekey, Remove, Route, changed, entries, find, has, schema_at, spelled
from .script_usages import Found
from .symbols import PORT_SECTIONS, TOP_SECTIONS, Symbol, name_in, routes_in, symbol_at
from .usages import Usage, usages_in

# Keys without which the entry that holds them would mean something else.
_ESSENTIAL = ("from", "to", "on", "on_any")


def assignment(document: Any, route: Route, value: Data) -> list[Change]:
    """Sets a key, or with None leaves it out. Short forms grow into long ones, and lists change little."""
    _check_place(document, route)
    holder, old = find(document, route[:-1]), find(document, route)
    if value is None:
        return [Remove(route)] if has(holder, route[-1]) else []
    if isinstance(holder, str) and (required := schema_at(route[:-1]).get("required", ())):
        whole = value if route[-1] == required[0] else {required[0]: holder, str(route[-1]): value}
        return [Put(route[:-1], whole)]
    if isinstance(value, list) and isinstance(old, list):
        kept = [each for each in old if each in value]
        if kept and value[: len(kept)] == kept:
            gone = [Remove((*route, index)) for index, each in reversed(entries(old)) if each not in value]
            return [*gone, *(Put((*route, index), each) for index, each in entries(value)[len(kept) :])]
    if isinstance(holder, list) and isinstance(route[-1], str) and route[-2] in PORT_SECTIONS:
        return [Put(route[:-1], dict.fromkeys(map(str, holder), "any") | {route[-1]: value})]
    is_short = isinstance(value, list) and all(isinstance(each, str) for each in value)
    return [Put(route, ShortList(value) if is_short else value)]


def addition(document: Any, home: Route, name: str | None, value: Data) -> list[Change]:
    """Appends to a list, or adds an entry called `name`."""
    holder = find(document, home)
    route = (*home, len(entries(holder)) if name is None else name)
    _check_place(document, route)
    if name is None:
        return [Put(route, value)]
    _check_name(document, route, name)
    if isinstance(holder, list) and home[-1] in PORT_SECTIONS:
        return [Put((*home, len(holder)), name)] if value in (None, "any") else assignment(document, route, value)
    return [Put(route, value)]


def renaming(document: Any, imported: Collection[str], route: Route, key: str) -> list[Change]:
    """Refused if any name in the file would come to mean something else."""
    old = symbol_at(document, route)
    if old is None or (name := name_in(old.home, key)) == old.name:
        return [_rekeyed(route, key)]
    words = (old.name, name)
    before = usages_in(document, imported, words)
    renamed = _namesakes(old, before)
    by_text: dict[tuple[Route, bool], list[Found]] = defaultdict(list)
    for usage in before:
        if usage.found.symbol in renamed:
            by_text[usage.route, usage.in_key].append(usage.found)
    changes: list[Change] = []
    # Keys last, as the routes of values pass through them.
    for (place, in_key), found in sorted(by_text.items(), key=lambda item: item[0][1]):
        text = _respelled(str(place[-1]) if in_key else find(document, place), found, name)
        changes.append(Rekey(place, text) if in_key else Put(place, text))
    for symbol in renamed:
        place = routes_in(document, symbol.home)[symbol]
        typed = place[-1] if isinstance(place[-1], str) else find(document, place)
        _check_name(document, place, key)
        changes.append(_rekeyed(place, key if symbol == old else typed.replace(old.name, name, 1)))
    _check_meanings(before, usages_in(reduce(changed, changes, document), imported, words), renamed, name)
    return changes


def _rekeyed(route: Route, key: str) -> Change:
    return Rekey(route, key) if isinstance(route[-1], str) else Put(route, key)


def _namesakes(symbol: Symbol, usages: list[Usage]) -> list[Symbol]:
    """`symbol` and those that must keep its name: a connection to `A if c else B` names a port of both."""
    together: dict[tuple[Route, int], list[Symbol]] = defaultdict(list)
    for usage in usages:
        home, name = usage.found.symbol
        if name == symbol.name and len(home) == 3 and home[-1] == symbol.home[-1]:
            together[usage.route, usage.found.start].append(usage.found.symbol)
    found = [symbol]
    for each in found:
        found += dict.fromkeys(
            other for group in together.values() if each in group for other in group if other not in found
        )
    return found


def _check_place(document: Any, route: Route) -> None:
    """A section is made when it is first needed, but an entry that has been renamed or deleted must not come back."""
    if not schema_at(route):
        raise fault(f"a model has no place for {spelled(route)}")
    for depth, step in enumerate(route[:-1]):
        is_section = step in schema_at(route[:depth]).get("properties", ())
        if not is_section and not has(find(document, route[:depth]), step):
            raise fault(f"the model has no {spelled(route[: depth + 1])}")


def _check_name(document: Any, route: Route, key: str) -> None:
    home, name = route[:-1], name_in(route[:-1], key)
    is_top = len(home) == 1 and home[0] in TOP_SECTIONS
    if not name.strip():
        raise fault("a name cannot be empty")
    if home[-1:] not in (("states",), ("report",)) and (
        not name.isidentifier() or (is_top and keyword.iskeyword(name))
    ):
        hint = "a name has letters, digits and underscores, does not begin with a digit, and is no word of Python's"
        raise fault(f"'{name}' is not a valid name", hint=hint if is_top else hint.rpartition(",")[0])
    rivals = TOP_SECTIONS if is_top else ("params", "vars") if home[-1] in ("params", "vars") else home[-1:]
    taken = {symbol.name for section in rivals for symbol in routes_in(document, (*home[:-1], section))}
    if name in taken or has(find(document, home), key) or (home[0] == "events" and name == "doc"):
        raise fault(f"the name '{name}' is taken")


def _respelled(text: str, found: list[Found], name: str) -> str:
    for start, end, spelling in sorted({(each.start, each.end, each.spelling) for each in found}, reverse=True):
        literal = repr(name) if text[start] == "'" else json.dumps(name, ensure_ascii=False)
        text = text[:start] + {"script": script_name(name), "string": literal, "plain": name}[spelling] + text[end:]
    return text


def _check_meanings(before: list[Usage], after: list[Usage], renamed: list[Symbol], name: str) -> None:
    """Each symbol must keep its usages. One that gains some has only mended a name that meant nothing."""
    old = renamed[0]

    def moved(route: Route) -> Route:
        inside = (*old.home, old.name)
        return (*old.home, name, *route[len(inside) :]) if route[: len(inside)] == inside else route

    counts = Counter(usage.found.symbol for usage in after)
    for usage in before:
        symbol = usage.found.symbol
        symbol = Symbol(moved(symbol.home), name if symbol in renamed else symbol.name)
        counts[symbol] -= 1
        if counts[symbol] < 0:
            message = f"with '{old.name}' called '{name}', a name in {spelled(usage.route)} would mean something else"
            raise fault(message, hint="choose another name, or change that text first")


def deletion(document: Any, imported: Collection[str], route: Route) -> list[Change]:
    """Removes an entry and whatever means nothing without it. Scripts stay, for the checker to mark."""
    gone = {route}
    latest = [route]
    while symbols := {symbol for each in latest if (symbol := symbol_at(document, each))}:
        usages = usages_in(document, imported, {symbol.name for symbol in symbols})
        dependants = {usage.dependant for usage in usages if usage.dependant and usage.found.symbol in symbols}
        latest = list(dependants - gone)
        gone |= dependants
    for each in sorted(gone - {route}, key=len, reverse=True):
        if isinstance(each[-1], int) and each[-2] in (*_ESSENTIAL, "priority"):
            if not all((*each[:-1], index) in gone for index, _ in entries(find(document, each[:-1]))):
                continue
            gone.add(each := each[:-1])
        if each[-1] in _ESSENTIAL and isinstance(each[-2], int):
            gone.add(each[:-1])
    outermost = [each for each in gone if not any(each[:length] in gone for length in range(len(each)))]
    # From the end of each list, so that the indexes of the others hold.
    return [Remove(each) for each in sorted(outermost, key=_sortable, reverse=True)]


def _sortable(route: Route) -> list[tuple[int, str]]:
    return [(step, "") if isinstance(step, int) else (0, step) for step in route]
