"""Event types: immutable records whose fields keep their declared types."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from .errors import SimulationError
from .values import Event, converter

E = TypeVar("E")


@dataclass(frozen=True)
class Computed:
    """A field's default that is evaluated for each event that leaves the field out."""

    compute: Callable[[], Any]


class _Record(Event):
    __slots__ = ()

    def __values__(self) -> tuple[Any, ...]:
        return tuple([getattr(self, attribute) for attribute in self.__fields__.values()])

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and self.__values__() == other.__values__()

    def __hash__(self) -> int:
        return hash(self.__values__())

    def __repr__(self) -> str:
        fields = (f"{attribute}={getattr(self, attribute)!r}" for attribute in self.__fields__.values())
        return f"{type(self).__name__}({', '.join(fields)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.__values__()

    def __setattr__(self, name: str, value: Any) -> None:
        raise SimulationError(f"an event cannot be changed: {self!r}", hint=f"use replace(event, {name}=...)")


def event(declaration: type[E]) -> type[E]:
    """Makes an event type of a class whose annotations are its fields. `__names__` renames fields in results."""
    annotations = dict(declaration.__annotations__)
    members = vars(declaration)
    names = dict(members.get("__names__", ()))
    module = sys._getframe(1).f_globals

    # Resolved on first use, so that a field may name an event that is declared further down.
    @cache
    def field_types() -> dict[str, Any]:
        return {name: eval(kind, module) if isinstance(kind, str) else kind for name, kind in annotations.items()}

    def first_init(self: Any, /, *values: Any, **named: Any) -> None:
        defaults = {name: members[name] for name in annotations if name in members}
        record.__init__ = _constructor(record, field_types(), defaults)
        record.__init__(self, *values, **named)

    namespace = {
        "__slots__": tuple(annotations),
        "__match_args__": tuple(annotations),
        "__fields__": {names.get(name, name): name for name in annotations},
        "__field_types__": staticmethod(field_types),
        "__init__": first_init,
        "__doc__": declaration.__doc__,
        "__module__": declaration.__module__,
    }
    record: Any = type(declaration.__name__, (_Record,), namespace)
    result: type[E] = record
    return result


def _constructor(record: type, types: dict[str, Any], defaults: dict[str, Any]) -> Any:
    """Compiles `__init__`, as dataclasses does: a loop over the fields would double the cost of each message."""

    def default_of(name: str) -> Any:
        if name not in defaults:
            raise SimulationError(f"{record.__name__} needs a value for its field '{name}'")
        return defaults[name].compute() if isinstance(defaults[name], Computed) else defaults[name]

    scope: dict[str, Any] = {"__unset": object(), "__default": default_of, "__type": type}
    lines = [f"def __init__(__self, {', '.join(f'{name}=__unset' for name in types)}):", " pass"]
    for number, (name, kind) in enumerate(types.items()):
        scope |= {
            f"__store{number}": vars(record)[name].__set__,
            f"__kind{number}": kind,
            f"__convert{number}": converter(kind),
        }
        lines += [
            f" if __type({name}) is not __kind{number}:",
            f"  {name} = __convert{number}(__default({name!r}) if {name} is __unset else {name})",
            f" __store{number}(__self, {name})",
        ]
    exec(compile("\n".join(lines), __file__, "exec"), scope)
    scope["__init__"].__qualname__ = record.__name__
    return scope["__init__"]


def replace(original: Any, /, **changes: Any) -> Any:
    """A copy of an event with some fields changed."""
    if not isinstance(original, Event):
        raise SimulationError(f"replace needs an event, not {original!r}")
    values = {attribute: getattr(original, attribute) for attribute in original.__fields__.values()}
    return type(original)(**(values | changes))
