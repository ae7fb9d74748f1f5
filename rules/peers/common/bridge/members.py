"""What generated classes mix into a peer's classes, whichever the peer."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from functools import wraps
from inspect import unwrap
from typing import Any, ClassVar, TypeVar

from .....runtime.atomic import Actor
from .....runtime.coupled import Composite
from .....runtime.errors import SimulationError
from .....runtime.models import BaseDEVS
from .....runtime.ports import Port, PortArray
from .....runtime.values import Converter
from .steps import Deliveries, Parcel, Steps

M = TypeVar("M", bound=BaseDEVS)


class Member(BaseDEVS):
    """Comes before the peer's class among the bases."""

    def __init__(self, name: str | None = None) -> None:
        self._peer.__init__(name)
        super().__init__(name)

    @property
    def _peer(self) -> Any:
        """This model as the peer's class has it, without the methods that the mixins replace."""
        return super(BaseDEVS, self)

    def getPath(self) -> str:
        # The outermost model is the frame, whose component is the root.
        return super().getPath().partition(".")[2]

    def getModelFullName(self) -> str:
        return super().getPath()


class AtomicMember(Member, Actor):
    """The peer's calls of a model's functions go through `Steps`, which calls those same functions as they are due."""

    # For each function that the peer calls, the method that answers it.
    _answers: ClassVar[Mapping[str, str]] = {}
    _steps: Steps

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for function, answer in cls._answers.items():
            setattr(cls, function, _answered(unwrap(getattr(cls, function)), answer))

    def _send(self) -> Mapping[Port, Parcel]:
        return self._steps.send(self)

    def _receive(self, deliveries: Deliveries) -> None:
        self._steps.transit(self, deliveries)

    def _due(self) -> float:
        return self._next


def _answered(function: Callable[..., Any], answer: str) -> Callable[..., Any]:
    @wraps(function)
    def call(self: AtomicMember, *arguments: Any) -> Any:
        return function(self, *arguments) if self._steps.is_acting else getattr(self, answer)(*arguments)

    return call


class CoupledMember(Member, Composite):
    def __init__(self, name: str | None = None) -> None:
        super().__init__(name)
        # For each port of a hand-written component, that of its stand-in.
        self._twins: dict[Any, Port] = {}

    def addSubModel(self, model: M, name: str | None = None) -> M:
        member: Any = model
        if not isinstance(model, Member):
            _check_guest(model)
            model.name = model.name if name is None else name
            member = self._stand_in(model)
            self._twins |= member.twins
        self._include(self.adopt(member, name))
        return model

    def connectPorts(self, p1: Port, p2: Port, z: Converter | None = None) -> None:
        caller = sys._getframe(1)
        source, target = self._twin(p1), self._twin(p2)
        self._connect(source, target, self.checkedMap(source, target, z, caller.f_code.co_filename, caller.f_lineno))

    def _connect(self, source: Port, target: Port, translate: Converter | None) -> None:
        self._twin(source).link(self._twin(target), translate)
        self._couple(self._twin(source), self._twin(target))

    def _twin(self, port: Port) -> Port:
        return port if isinstance(port, PortArray) else self._twins.get(port, port)

    def _stand_in(self, original: Any) -> Member:
        """A guest of the peer's classes for a hand-written model."""
        raise NotImplementedError

    def _include(self, model: BaseDEVS) -> None:
        """Adds a component for the peer, and to `component_set`."""
        raise NotImplementedError

    def _couple(self, source: Port, target: Port) -> None:
        """Makes the peer's coupling, which has no map."""
        raise NotImplementedError


def _check_guest(model: Any) -> None:
    if not hasattr(model, "IPorts"):
        raise SimulationError(f"a component must be an initialised AtomicDEVS or CoupledDEVS, not {model!r}")
    own = (kind for kind in type(model).__mro__ if not kind.__module__.startswith("devsmith.runtime"))
    if any({"enterInitialState", "addComponents"} & vars(kind).keys() for kind in own):
        message = f"{type(model).__name__} was generated for another target"
        raise SimulationError(message, hint="import the model file that it was generated from")
