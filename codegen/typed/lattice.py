"""The types that inference adds to the language's own, and the least type that holds two others."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from ...metamodel.types import ANY, BOOL, ELLIPSIS, FLOAT, INT, NONE, Type

# What has no value: an item of a list that stays empty, or a message on a port that nothing reaches.
NEVER = Type("<never>")
# An int at some times and a float at others. It remembers which, so `max(0, x)` stays exact.
NUMBER = Type("<number>")
RANGE = Type("<range>")
# With the type of the items; with the key of a port; and with the keys of what a component can be.
ITERATOR, PORT, PORTS, PART = "<iterator>", "<port>", "<ports>", "<part>"

NUMERIC = (BOOL, INT, FLOAT, NUMBER)
MUTABLE = ("list", "deque", "dict")
# What can be used on the spot, but neither shown nor kept.
_FLEETING = {ITERATOR: "an iterator", PORT: "a port", PORTS: "a port array", "dist": "a dist"}
_SPOKEN = {NEVER.name: "nothing", NUMBER.name: "a number", RANGE.name: "range", PART: "a component", **_FLEETING}
# A model that wraps its own output again and again would otherwise have no finite type.
_DEEPEST = 8


def is_event(kind: Type) -> bool:
    return kind.is_event and not kind.name.startswith("<")


def list_of(item: Type) -> Type:
    return Type("list", (item,))


def series_of(item: Type) -> Type:
    return Type("tuple", (item, ELLIPSIS))


def tuple_of(*items: Type) -> Type:
    return Type("tuple", items)


def is_sequence(kind: Type) -> bool:
    """Whether it holds any number of items of one type."""
    return kind.name in ("list", "deque") or kind.is_variadic


def is_fixed_tuple(kind: Type) -> bool:
    return kind.name == "tuple" and not kind.is_variadic


def with_item(kind: Type, item: Type) -> Type:
    return Type(kind.name, (item, *kind.arguments[1:]))


def can_be_none(kind: Type) -> bool:
    return kind.name in ("optional", "none", "any") or is_event(kind)


def or_none(kind: Type) -> Type:
    return NONE if kind == NEVER else kind if can_be_none(kind) else Type("optional", (kind,))


def fleeting_part(kind: Type) -> str | None:
    return next((_FLEETING[part.name] for part in kind.walk() if part.name in _FLEETING), None)


def spoken(kind: Type) -> str:
    """For messages."""
    if kind.name in _SPOKEN:
        return _SPOKEN[kind.name]
    return str(kind).replace(NUMBER.name, "int or float").replace(f"[{NEVER.name}]", "").replace(NEVER.name, "any")


def python_name(kind: Type) -> str:
    """What Python calls a value of this type, if it is not None."""
    names = {NONE: "NoneType", NUMBER: "float", RANGE: "range"}
    return names.get(kind.required, kind.required.name)


def join(first: Type, second: Type) -> Type:
    """The least type that holds the values of both, each as it is."""
    if second in (first, NEVER):
        return first
    if first == NEVER:
        return second
    if first == NONE or second == NONE:
        return or_none(second if first == NONE else first)
    if "optional" in (first.name, second.name):
        return or_none(join(first.required, second.required))
    if first in NUMERIC and second in NUMERIC:
        return NUMBER
    if first.name != second.name or first.name in (PORT, PORTS):
        return ANY
    if first.name == PART:
        return Type(PART, tuple(sorted({*first.arguments, *second.arguments}, key=str)))
    if first.is_variadic or second.is_variadic or len(first.arguments) != len(second.arguments):
        return series_of(join_all(part for part in first.arguments + second.arguments if part != ELLIPSIS))
    return Type(first.name, tuple(map(join, first.arguments, second.arguments)))


def join_all(kinds: Iterable[Type]) -> Type:
    return reduce(join, kinds, NEVER)


def bounded(kind: Type, depth: int = _DEEPEST) -> Type:
    if not kind.arguments or kind.name in (PART, PORT, PORTS):
        return kind
    if depth == 0:
        return ANY
    return _rebuilt(kind, [bounded(part, depth - 1) for part in kind.arguments])


def _rebuilt(kind: Type, arguments: list[Type]) -> Type:
    return or_none(arguments[0]) if kind.name == "optional" else Type(kind.name, tuple(arguments))


def with_holes(declared: Type, filling: Type = NEVER) -> Type:
    """A declared type before anything has reached its `any`s."""
    if declared == ANY:
        return filling
    return _rebuilt(declared, [with_holes(part, filling) for part in declared.arguments])


def filled(declared: Type, current: Type, arriving: Type) -> Type:
    """`current`, with each part that is declared `any` widened to hold the same part of `arriving`."""
    if declared == ANY:
        return bounded(join(current, arriving))
    arriving = arriving.required
    if ANY not in declared.walk() or arriving in (NEVER, NONE):
        return current
    if declared.name == "optional":
        return or_none(filled(declared.required, current.required, arriving))
    items = [part for part in arriving.arguments if part != ELLIPSIS] or [INT if arriving == RANGE else NEVER]
    if arriving == ANY:
        items = [ANY] * len(declared.arguments)
    elif is_sequence(declared) or is_sequence(arriving):
        items = [join_all(items)] * len(declared.arguments)
    if len(items) != len(declared.arguments):
        return current
    return Type(declared.name, tuple(map(filled, declared.arguments, current.arguments, items)))


def loosened(kind: Type) -> Type:
    """`kind` with room for a float wherever it has an int, and the other way round."""
    return NUMBER if kind in NUMERIC else _rebuilt(kind, list(map(loosened, kind.arguments)))


def needs_copy(source: Type, target: Type) -> bool:
    """Whether a value would lose the identity of a container in it by changing to the wider type `target`."""
    source, target = source.required, target.required
    if target in (source, ANY):
        return False
    if source.name in MUTABLE:
        return True
    parts = [target.arguments[0]] * len(source.arguments) if target.is_variadic else target.arguments
    return any(map(needs_copy, source.arguments, parts))
