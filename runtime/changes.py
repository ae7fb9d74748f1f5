"""What an executive's scripts call to change the structure. A request waits until the step's transitions are done."""

from __future__ import annotations

import sys
from typing import Any, NamedTuple

from .atomic import Actor
from .errors import SimulationError
from .values import as_str


class Change(NamedTuple):
    """`file` and `line` are the call's, where a bad change is reported."""

    kind: str
    executive: Actor
    text: str
    model: Any
    file: str
    line: int


def _request(kind: str, executive: Actor, text: str, model: Any = None) -> None:
    parent = executive.parent
    if parent is None or parent.executiveName != executive.name:
        raise SimulationError(f"only the executive of a coupled model may call {kind}")
    caller = sys._getframe(2)
    executive._clock.changes.append(
        Change(kind, executive, as_str(text), model, caller.f_code.co_filename, caller.f_lineno)
    )


def add_component(executive: Actor, /, name: str, model: Any) -> None:
    _request("add", executive, name, model() if isinstance(model, type) else model)


def remove_component(executive: Actor, /, name: str) -> None:
    _request("remove", executive, name)


def connect_ports(executive: Actor, /, connection: str) -> None:
    _request("connect", executive, connection)


def disconnect_ports(executive: Actor, /, connection: str) -> None:
    _request("disconnect", executive, connection)
