"""Lets xdevs run an experiment. In a generated program this stands in place of the runtime's simulator."""

from __future__ import annotations

from typing import Any

from xdevs import models, sim  # type: ignore[import-untyped]

from ...peers.common.bridge.frame import Framing, Sink, Source
from .host import Assembly, Machine


class _Source(Source, Machine, models.Atomic):  # type: ignore[misc]
    pass


class _Sink(Sink, Machine, models.Atomic):  # type: ignore[misc]
    pass


class _Frame(Assembly, models.Coupled):  # type: ignore[misc]
    pass


class Simulator(Framing):
    frame_class, source_class, sink_class = _Frame, _Source, _Sink

    def peer(self) -> Any:
        """xdevs's own coordinator of the frame, ready to `initialize`."""
        return sim.Coordinator(self.frame)

    def _simulate(self) -> None:
        coordinator = self.peer()
        coordinator.initialize()
        # Its `simulate_time` leaves out the events at the end time.
        while self.steps.reach(float(coordinator.time_next)):
            coordinator.simulate(1)
        coordinator.exit()
