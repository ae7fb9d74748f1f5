"""Random streams. Every draw is defined on `random()` alone, so that each target can repeat it bit for bit."""

from __future__ import annotations

from _random import Random
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import cos, exp, floor, log, pi, sqrt
from typing import Any, TypeAlias, TypeVar

from .errors import SimulationError
from .values import as_float, as_int

T = TypeVar("T")


def stream_key(seed: int, path: str) -> int:
    """The 64-bit FNV-1a hash of `SEED/PATH`."""
    text = f"{seed}/{path}".encode()
    # The members of a large array differ in their last few characters only.
    return _hashed(text[-3:], _hashed_once(text[:-3]))


def _hashed(text: bytes, key: int = 0xCBF29CE484222325) -> int:
    for byte in text:
        key = ((key ^ byte) * 0x100000001B3) & 0xFFFFFFFFFFFFFFFF
    return key


_hashed_once = lru_cache(maxsize=4096)(_hashed)


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise SimulationError(message)


class Stream:
    """One instance's draws. Its generator, which takes 2.5 kB, is made on first use."""

    __slots__ = ("_path", "_seed", "random")

    def __init__(self, seed: int, path: Callable[[], str]) -> None:
        self._seed = seed
        self._path = path
        self.random: Callable[[], float] = self._first_draw

    def _first_draw(self) -> float:
        if self.random == self._first_draw:
            # The generator under `random.Random`, which gives the same numbers and is quicker to make.
            self.random = Random(stream_key(self._seed, self._path())).random
        return self.random()

    def uniform(self, a: float, b: float) -> float:
        return a + (b - a) * self.random()

    def exponential(self, mean: float) -> float:
        return -mean * log(1.0 - self.random())

    def randint(self, a: int, b: int) -> int:
        _require(as_int(a) <= as_int(b), "randint(a, b) needs a <= b")
        return min(a + floor(self.random() * (b - a + 1)), b)

    def choice(self, items: Sequence[T]) -> T:
        _require(len(items) > 0, "choice needs at least one item")
        return items[floor(self.random() * len(items))]

    def bernoulli(self, p: float) -> bool:
        _require(0 <= p <= 1, "bernoulli(p) needs p between 0 and 1")
        return self.random() < p

    def normal(self, mean: float, sd: float) -> float:
        """Box and Muller's method, from two draws."""
        _require(sd >= 0, "a standard deviation cannot be negative")
        radius = sqrt(-2.0 * log(1.0 - self.random()))
        return mean + sd * (radius * cos(2.0 * pi * self.random()))

    def lognormal(self, mu: float, sigma: float) -> float:
        return exp(self.normal(mu, sigma))

    def triangular(self, low: float, high: float, mode: float) -> float:
        _require(low <= mode <= high, "triangular(low, high, mode) needs low <= mode <= high")
        u = self.random()
        if u * (high - low) < mode - low:
            return low + sqrt(u * (high - low) * (mode - low))
        return high - sqrt((1.0 - u) * (high - low) * (high - mode))

    def gamma(self, shape: float, scale: float) -> float:
        """Marsaglia and Tsang's method."""
        _require(shape > 0 and scale > 0, "gamma(shape, scale) needs positive arguments")
        if shape < 1:
            return self.gamma(shape + 1.0, scale) * exp(log(1.0 - self.random()) / shape)
        d = shape - 1.0 / 3.0
        c = 1.0 / sqrt(9.0 * d)
        while True:
            x = self.normal(0.0, 1.0)
            root = 1.0 + c * x
            v = root * root * root
            if v > 0 and log(1.0 - self.random()) < 0.5 * x * x + d - d * v + d * log(v):
                return d * v * scale

    def weibull(self, scale: float, shape: float) -> float:
        _require(scale > 0 and shape > 0, "weibull(scale, shape) needs positive arguments")
        return float(scale * self.exponential(1.0) ** (1.0 / shape))

    def poisson(self, mean: float) -> int:
        """Counts the arrivals of a unit-rate process up to `mean`, skipping ahead by gamma draws while it is far."""
        _require(0 <= mean < 1e18, "poisson(mean) needs a mean from 0 to 1e18")
        count = 0
        while mean > 400.0:
            # The skip overshoots only beyond 12 standard deviations.
            skipped = floor(mean - 12.0 * sqrt(mean))
            mean -= self.gamma(float(skipped), 1.0)
            count += skipped
        while (mean := mean - self.exponential(1.0)) > 0:
            count += 1
        return count


DRAWS = frozenset(name for name in vars(Stream) if not name.startswith("_"))

Dist: TypeAlias = Callable[[Stream], float]


def as_dist(value: Any) -> Dist:
    """What a `dist` parameter holds: a function of the stream to draw from. A number is a constant one."""
    if callable(value):
        return lambda stream: as_float(value(stream))
    constant = as_float(value)
    return lambda stream: constant
