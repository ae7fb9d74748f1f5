"""The world outside the root, as one more sender."""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Any

from .atomic import Actor, Rank
from .ports import Bags, Port


class Environment(Actor):
    """Sends each outside input on the root's own input port. Its rank puts it before every model."""

    def __init__(self, rank: Rank) -> None:
        super().__init__("the outside input")
        self._rank = rank
        self.steps = 0
        self._rows: list[tuple[float, int, Port, Any]] = []
        self._numbers = count()

    def add(self, time: float, port: Port, value: Any) -> None:
        heappush(self._rows, (time, next(self._numbers), port, value))
        self._deadline = self._rows[0][0]

    def outputFnc(self) -> Bags:
        outputs: Bags = {}
        while self._rows and self._rows[0][0] == self.now:
            _, _, port, value = heappop(self._rows)
            outputs.setdefault(port, []).append(value)
        return outputs

    def intTransition(self) -> None:
        self.steps += 1
        self._deadline = self._rows[0][0] if self._rows else inf
