"""The benchmark models as a SimPy user would write them: processes, with stores between them.

SimPy has no simultaneous events and no select, so DEVStone and the Classic ties are not among them.
"""

from collections.abc import Callable, Iterator
from time import process_time

import simpy

from .common import LENGTH, MARGIN, SERVICE, Car, Outcome, adapted, stream

Process = Iterator[simpy.Event]


def _timed(environment: simpy.Environment, until: float, figure: Callable[[], float]) -> Outcome:
    began = process_time()
    environment.run(until)
    seconds = process_time() - began
    return Outcome(figure(), seconds)


def tandem(until: float, n: int, depth: int = 0) -> Outcome:
    environment = simpy.Environment()
    stores = [simpy.Store(environment) for _ in range(n + 1)]
    count, total = 0, 0.0

    def source() -> Process:
        draw = stream("source").expovariate
        while True:
            yield environment.timeout(draw(1.0))
            stores[0].put(environment.now)

    def server(queue: simpy.Store, following: simpy.Store, draw: Callable[[float], float]) -> Process:
        while True:
            job = yield queue.get()
            yield environment.timeout(draw(1 / SERVICE))
            following.put(job)

    def sink() -> Process:
        nonlocal count, total
        while True:
            born = yield stores[n].get()
            count += 1
            total += environment.now - born

    environment.process(source())
    for i in range(n):
        environment.process(server(stores[i], stores[i + 1], stream(f"servers[{i}]" + ".inner" * depth).expovariate))
    environment.process(sink())
    return _timed(environment, until, lambda: count)


def ring(until: float, n: int, tokens: int) -> Outcome:
    environment = simpy.Environment()
    stores = [simpy.Store(environment) for _ in range(n)]
    passed = 0

    def node(own: simpy.Store, following: simpy.Store, draw: Callable[[float], float]) -> Process:
        nonlocal passed
        while True:
            token = yield own.get()
            yield environment.timeout(draw(1.0))
            following.put(token)
            passed += 1

    for i in range(n):
        environment.process(node(stores[i], stores[(i + 1) % n], stream(f"nodes[{i}]").expovariate))
    for store in stores[:: n // tokens]:
        store.put(1)
    return _timed(environment, until, lambda: passed)


def all_to_all(until: float, n: int) -> Outcome:
    environment = simpy.Environment()
    stores = [simpy.Store(environment) for _ in range(n)]
    heard = 0

    def talker(others: list[simpy.Store], draw: Callable[[float], float]) -> Process:
        while True:
            yield environment.timeout(draw(1.0))
            for store in others:
                store.put(1)

    def listener(own: simpy.Store) -> Process:
        nonlocal heard
        while True:
            message = yield own.get()
            heard += message

    for i, own in enumerate(stores):
        environment.process(talker(stores[:i] + stores[i + 1 :], stream(f"talkers[{i}]").expovariate))
        environment.process(listener(own))
    return _timed(environment, until, lambda: heard)


def road(until: float, n: int) -> Outcome:
    """A process for each car. It looks at the segment ahead, where a DEVS model must ask and be answered."""
    environment = simpy.Environment()
    drivers: list[simpy.Process | None] = [None] * (n + 1)
    leaves = [0.0] * n
    arrived, driving_time = 0, 0.0

    def wait_for(segment: int) -> float:
        return leaves[segment] - environment.now + MARGIN if drivers[segment] else 0.0

    def drive(car: Car) -> Process:
        nonlocal arrived, driving_time
        for segment in range(n):
            if other := drivers[segment]:
                other.interrupt()
                drivers[segment] = None
                return
            drivers[segment] = environment.active_process
            car = adapted(car, LENGTH, wait_for(segment + 1))
            leaves[segment] = environment.now + LENGTH / car.speed
            try:
                yield environment.timeout(LENGTH / car.speed)
            except simpy.Interrupt:
                return
            drivers[segment] = None
        arrived += 1
        driving_time += environment.now - car.started

    def entry() -> Process:
        draws = stream("entry")
        while True:
            yield environment.timeout(draws.uniform(0.5, 3.0))
            speed = draws.triangular(10.0, 35.0, 25.0)
            yield environment.timeout(wait_for(0))
            environment.process(drive(Car(speed, speed, environment.now)))

    environment.process(entry())
    return _timed(environment, until, lambda: arrived)
