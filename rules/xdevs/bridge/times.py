"""Times that come through xdevs's arithmetic unchanged.

It adds each time advance to its clock, and at each level of the hierarchy subtracts the clock and adds it again. Any of
these may round, so that a timer drifts or a collision is missed.
"""

from __future__ import annotations


class Instant(float):
    def __sub__(self, start: float) -> Span:
        return Span(start, self)


class Span(Instant):
    """The time from `start` to `end`. As a subclass it is asked first when it is added to a float or an `Instant`."""

    end: Instant

    def __new__(cls, start: float, end: float) -> Span:
        span = super().__new__(cls, float(end) - float(start))
        span.end = Instant(end)
        return span

    def __radd__(self, start: float) -> Instant:
        return self.end
