"""Lets PythonPDEVS run an experiment. In a generated program this stands in place of the runtime's simulator."""

from __future__ import annotations

from typing import Any

from pypdevs import DEVS, simulator  # type: ignore[import-not-found]

from ....runtime.models import BaseDEVS
from ...peers.common.bridge.frame import Framing, Sink, Source
from .host import Assembly, Machine


class _Source(Source, Machine, DEVS.AtomicDEVS):  # type: ignore[misc]
    pass


class _Sink(Sink, Machine, DEVS.AtomicDEVS):  # type: ignore[misc]
    pass


class _Frame(Assembly, DEVS.CoupledDEVS):  # type: ignore[misc]
    def select(self, imminent: list[BaseDEVS]) -> BaseDEVS:
        # PythonPDEVS replaces the components of the outermost model by its atomic ones, so they tell no order.
        return min(imminent, key=lambda component: not isinstance(component, Source))


class Simulator(Framing):
    frame_class, source_class, sink_class = _Frame, _Source, _Sink

    def peer(self) -> Any:
        """PythonPDEVS's own simulator of the frame, ready to `simulate`."""
        peer = simulator.Simulator(self.frame)
        # Else it opens a syslog handler.
        peer.loglevel = None
        # A parcel holds copies already.
        peer.setMessageCopy("none")
        peer.setClassicDEVS(self.steps.classic)
        peer.setTerminationCondition(lambda clock, model: self.steps.is_over)
        return peer

    def _simulate(self) -> None:
        self.peer().simulate()
