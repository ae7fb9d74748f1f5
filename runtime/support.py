"""What generated code imports besides the public classes. It belongs to the generator, and may change with it."""

from __future__ import annotations

import builtins
import sys
from collections.abc import Iterable
from typing import Any, NoReturn

from .arrays import Array, Group, input_port, limited, output_port
from .cells import CellSpace
from .changes import add_component, connect_ports, disconnect_ports, remove_component
from .clock import time_grid
from .errors import SimulationError
from .events import Computed, event, replace
from .experiment import Experiment
from .models import BaseDEVS
from .ports import Bags, arrivals, bag, peek, without
from .statistics import Level, Tally
from .streams import Dist, as_dist
from .values import as_bool, as_float, as_int, as_str, conform, isolate

__all__ = [
    "UNSET",
    "Array",
    "Bags",
    "CellSpace",
    "Computed",
    "Dist",
    "Experiment",
    "Group",
    "Level",
    "Tally",
    "add_component",
    "arrivals",
    "as_bool",
    "as_dist",
    "as_float",
    "as_int",
    "as_str",
    "bag",
    "conform",
    "connect_ports",
    "disconnect_ports",
    "event",
    "input_port",
    "isolate",
    "limited",
    "member",
    "output_port",
    "peek",
    "remove_component",
    "replace",
    "required",
    "sum",
    "time_grid",
    "without",
]

# The default of a parameter whose value is worked out in the constructor.
UNSET: Any = object()


def required(name: str) -> NoReturn:
    raise SimulationError(f"the parameter '{name}' needs a value")


def member(owner: Any, name: str, escaped: str) -> Any:
    """`owner.name` in a report, where a model keeps a name that its base class owns under another."""
    return getattr(owner, escaped if isinstance(owner, BaseDEVS | Group) and hasattr(owner, escaped) else name)


def _sum_in_order(values: Iterable[Any], /, start: Any = 0) -> Any:
    for value in values:
        start = start + value
    return start


# Python's own compensates for rounding from 3.12 on, which no other target does.
sum = builtins.sum if sys.version_info < (3, 12) else _sum_in_order
