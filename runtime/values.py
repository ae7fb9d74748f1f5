"""Holds values to their declared types, and keeps a message's receivers apart."""

from __future__ import annotations

import copy
import numbers
import reprlib
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from .errors import SimulationError

Converter = Callable[[Any], Any]

_SHARED = frozenset({int, float, bool, str, bytes, complex, NoneType})


class Event:
    """The base of every event type: an immutable record."""

    __slots__ = ()
    # Attribute by field name; they differ where the name is a Python keyword.
    __fields__: Mapping[str, str]

    @classmethod
    def __field_types__(cls) -> dict[str, Any]:
        raise NotImplementedError


def _mismatch(value: Any, declared: str) -> SimulationError:
    hint = "use int(...), round(...) or //" if declared == "int" and isinstance(value, float) else None
    kind = "None" if value is None else f"the {type(value).__name__} {reprlib.repr(value)}"
    return SimulationError(f"got {kind} where {declared} is declared", hint=hint)


def as_float(value: Any) -> float:
    if type(value) is float:
        return value
    if type(value) is int or isinstance(value, numbers.Real):
        return float(value)
    raise _mismatch(value, "float")


def as_int(value: Any) -> int:
    if type(value) is int:
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    raise _mismatch(value, "int")


def as_bool(value: Any) -> bool:
    if type(value) is bool:
        return value
    # NumPy's boolean is no subclass of Python's.
    if type(value).__name__ in ("bool", "bool_"):
        return bool(value)
    raise _mismatch(value, "bool")


def as_str(value: Any) -> str:
    if isinstance(value, str):
        return value
    raise _mismatch(value, "str")


def _unchanged(value: Any) -> Any:
    return value


def conform(value: Any, declared: Any) -> Any:
    """`value` as the declared type: the very same object unless a part of it has to be converted."""
    return converter(declared)(value)


@cache
def converter(declared: Any) -> Converter:
    scalars: dict[Any, Converter] = {float: as_float, int: as_int, bool: as_bool, str: as_str}
    if declared in scalars:
        return scalars[declared]
    origin, arguments = get_origin(declared), get_args(declared)
    if origin in (UnionType, Union):
        present = converter(next(argument for argument in arguments if argument is not NoneType))
        return lambda value: None if value is None else present(value)
    if origin is dict:
        return _dict_converter(converter(arguments[0]), converter(arguments[1]))
    if origin is tuple and arguments[-1:] != (...,):
        return _tuple_converter([converter(argument) for argument in arguments])
    if origin in (list, deque, tuple):
        return _sequence_converter(origin, converter(arguments[0]))
    if isinstance(declared, type) and issubclass(declared, Event):
        return _event_converter(declared)
    return _unchanged


def _event_converter(kind: type[Event]) -> Converter:
    def convert(value: Any) -> Any:
        # A variable of an event type starts as None, so None must be able to go wherever an event can.
        if type(value) is kind or value is None:
            return value
        raise _mismatch(value, kind.__name__)

    return convert


def _sequence_converter(kind: Any, element: Converter) -> Converter:
    def convert(value: Any) -> Any:
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
            raise _mismatch(value, kind.__name__)
        items = [element(item) for item in value]
        if type(value) is kind and all(new is old for new, old in zip(items, value, strict=True)):
            return value
        return deque(items, value.maxlen) if kind is deque and isinstance(value, deque) else kind(items)

    return convert


def _tuple_converter(elements: list[Converter]) -> Converter:
    def convert(value: Any) -> Any:
        if not isinstance(value, tuple | list) or len(value) != len(elements):
            raise _mismatch(value, f"a tuple of {len(elements)}")
        return tuple([element(item) for element, item in zip(elements, value, strict=True)])

    return convert


def _dict_converter(key: Converter, element: Converter) -> Converter:
    def convert(value: Any) -> Any:
        if not isinstance(value, dict):
            raise _mismatch(value, "dict")
        if all(key(name) is name and element(item) is item for name, item in value.items()):
            return value
        return {key(name): element(item) for name, item in value.items()}

    return convert


@cache
def is_immutable(declared: Any) -> bool:
    """Whether every value of the declared type can be shared."""
    seen: set[Any] = set()
    pending = [declared]
    while pending:
        kind = pending.pop()
        if kind in _SHARED or kind in seen or kind is ...:
            continue
        seen.add(kind)
        if get_origin(kind) in (tuple, UnionType, Union):
            pending += get_args(kind)
        elif isinstance(kind, type) and issubclass(kind, Event):
            pending += kind.__field_types__().values()
        else:
            return False
    return True


def isolate(value: Any) -> Any:
    """`value` itself if nothing in it can change, else a deep copy."""
    kind: Any = type(value)
    if kind in _SHARED or (isinstance(value, Event) and is_immutable(kind)):
        return value
    if kind is list or kind is tuple:
        return kind([isolate(item) for item in value])
    return copy.deepcopy(value)
