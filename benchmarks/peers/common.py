"""What the peers' models share: their random streams, and the rules of the road."""

import random
from typing import NamedTuple

from devsmith.runtime.streams import stream_key

SERVICE = 0.8
LENGTH, LIMIT, MARGIN = 20.0, 30.0, 0.1
ACCELERATION, BRAKING, CRAWL = 5.0, 12.0, 1.0


class Outcome(NamedTuple):
    """A figure that shows what a run did, such as the jobs done, and the CPU seconds that it took without set-up."""

    figure: float
    seconds: float


class Car(NamedTuple):
    preferred: float
    speed: float
    started: float


def stream(path: str) -> random.Random:
    """The numbers that the instance at `path` draws in the YAML model, so that a peer does the very same work."""
    return random.Random(stream_key(1, path))


def adapted(car: Car, distance: float, wait: float) -> Car:
    wanted = min(car.preferred, LIMIT, car.speed + ACCELERATION)
    if wait > 0:
        wanted = min(wanted, distance / wait)
    return Car(car.preferred, max(wanted, car.speed - BRAKING, CRAWL), car.started)
