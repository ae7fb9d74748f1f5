"""The benchmark models as a SimPy user would write them."""

import random
from collections.abc import Iterator
from time import process_time

import simpy
from measuring import Work


def tandem(n: int, until: float, service: float = 0.8) -> Work:
    """A process for each server, with stores between them. One movement of a job counts as two transitions."""
    environment = simpy.Environment()
    stores = [simpy.Store(environment) for _ in range(n + 1)]
    draw = random.Random(1).expovariate
    moves = 0

    def source() -> Iterator[simpy.Event]:
        nonlocal moves
        while True:
            yield environment.timeout(draw(1.0))
            stores[0].put(environment.now)
            moves += 1

    def server(queue: simpy.Store, following: simpy.Store) -> Iterator[simpy.Event]:
        nonlocal moves
        while True:
            job = yield queue.get()
            yield environment.timeout(draw(1 / service))
            following.put(job)
            moves += 1

    environment.process(source())
    for index in range(n):
        environment.process(server(stores[index], stores[index + 1]))
    began = process_time()
    environment.run(until)
    return Work(2 * moves, process_time() - began)
