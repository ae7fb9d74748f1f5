"""The benchmarks' atomic models as a PythonPDEVS user would write them."""

import runpy
from collections import deque
from collections.abc import Sequence
from math import inf
from pathlib import Path
from time import process_time
from typing import Any

from .common import LENGTH, MARGIN, SERVICE, Car, Outcome, adapted, stream
from .networks import Network

_LOADER = runpy.run_path(str(Path(__file__).parents[2] / "tests" / "pythonpdevs.py"))
_LOADER["install"]()

from pypdevs.DEVS import AtomicDEVS, CoupledDEVS  # noqa: E402

Bags = dict[Any, Any]


def simulate(network: Network, until: float | None) -> Outcome:
    stopwatch = Stopwatch("a_stopwatch")
    simulator = _LOADER["simulator"](Root(stopwatch, network))
    if any(model.is_classic for model in network.models):
        simulator.setClassicDEVS()
    if until is not None:
        simulator.setTerminationTime(until)
    simulator.simulate()
    seconds = process_time() - stopwatch.began
    return Outcome(network.figure(), seconds)


class Root(CoupledDEVS):
    def __init__(self, stopwatch: AtomicDEVS, network: Network) -> None:
        super().__init__("root")
        for model in (stopwatch, *network.models):
            self.addSubModel(model)
        for sender, receiver in network.links:
            self.connectPorts(sender, receiver)


class Model(AtomicDEVS):
    """Its state lies in its attributes, which is enough for a sequential run. `sigma` is the time advance."""

    is_classic = False

    def __init__(self, name: str, inputs: Sequence[str] = ("in",), outputs: Sequence[str] = ("out",)) -> None:
        super().__init__(name)
        self.inputs = {port: self.addInPort(port) for port in inputs}
        self.outputs = {port: self.addOutPort(port) for port in outputs}
        self.input, self.output = self.inputs.get("in"), self.outputs.get("out")
        self.sigma = inf

    def timeAdvance(self) -> float:
        return self.sigma


class Stopwatch(Model):
    """`simulate` also builds the routes, which is set-up. This model is due first, and notes when that is over."""

    def __init__(self, name: str) -> None:
        super().__init__(name, (), ())
        self.sigma = self.began = 0.0

    def outputFnc(self) -> Bags:
        self.began = process_time()
        return {}

    def intTransition(self) -> None:
        self.sigma = inf


class Source(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, inputs=())
        self.draw = stream(name).expovariate
        self.now, self.sigma = 0.0, self.draw(1.0)

    def outputFnc(self) -> Bags:
        return {self.output: [self.now + self.sigma]}

    def intTransition(self) -> None:
        self.now += self.sigma
        self.sigma = self.draw(1.0)


class Server(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.draw = stream(name).expovariate
        self.queue: deque[float] = deque()

    def outputFnc(self) -> Bags:
        return {self.output: [self.queue[0]]}

    def intTransition(self) -> None:
        self.queue.popleft()
        self.sigma = self.draw(1 / SERVICE) if self.queue else inf

    def extTransition(self, inputs: Bags) -> None:
        self.sigma = self.sigma - self.elapsed if self.queue else self.draw(1 / SERVICE)
        self.queue.extend(inputs[self.input])


class Sink(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, outputs=())
        self.now, self.count, self.total = 0.0, 0, 0.0

    def extTransition(self, inputs: Bags) -> None:
        self.now += self.elapsed
        for born in inputs[self.input]:
            self.count += 1
            self.total += self.now - born


class Stone(Model):
    """Counts its transitions, a confluent one once."""

    def __init__(self, name: str, armed: bool = False) -> None:
        super().__init__(name)
        self.transitions = 0
        self.sigma = 0.0 if armed else inf

    def outputFnc(self) -> Bags:
        return {self.output: [0]}

    def intTransition(self) -> None:
        self.transitions += 1
        self.sigma = inf

    def extTransition(self, inputs: Bags) -> None:
        self.transitions += 1
        self.sigma = 0.0

    confTransition = extTransition


class Node(Model):
    def __init__(self, name: str, starts: bool) -> None:
        super().__init__(name)
        self.draw = stream(name).expovariate
        self.held, self.passed = int(starts), 0
        self.sigma = self.draw(1.0) if starts else inf

    def outputFnc(self) -> Bags:
        return {self.output: [1]}

    def intTransition(self) -> None:
        self.held -= 1
        self.passed += 1
        self.sigma = self.draw(1.0) if self.held else inf

    def extTransition(self, inputs: Bags) -> None:
        self.sigma = self.sigma - self.elapsed if self.held else self.draw(1.0)
        self.held += len(inputs[self.input])


class Talker(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.draw = stream(name).expovariate
        self.heard, self.sigma = 0, self.draw(1.0)

    def outputFnc(self) -> Bags:
        return {self.output: [1]}

    def intTransition(self) -> None:
        self.sigma = self.draw(1.0)

    def extTransition(self, inputs: Bags) -> None:
        self.sigma -= self.elapsed
        self.heard += sum(inputs[self.input])


class Ticker(Model):
    is_classic = True

    def __init__(self, name: str) -> None:
        super().__init__(name, inputs=())
        self.sigma = 1.0

    def outputFnc(self) -> Bags:
        return {self.output: 1}

    def intTransition(self) -> None:
        pass


class Counter(Model):
    is_classic = True

    def __init__(self, name: str) -> None:
        super().__init__(name, outputs=())
        self.count = 0

    def extTransition(self, inputs: Bags) -> None:
        self.count += inputs[self.input]


class Entry(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, ["answer"], ["car_out", "ask"])
        self.draws = stream(name)
        self.now = self.speed = 0.0
        self.phase, self.sigma = "between_cars", self.draws.uniform(0.5, 3.0)

    def outputFnc(self) -> Bags:
        if self.phase == "between_cars":
            return {self.outputs["ask"]: [True]}
        return {self.outputs["car_out"]: [Car(self.speed, self.speed, self.now + self.sigma)]}

    def intTransition(self) -> None:
        self.now += self.sigma
        if self.phase == "between_cars":
            self.phase, self.sigma = "asking", inf
        else:
            self.phase, self.sigma = "between_cars", self.draws.uniform(0.5, 3.0)

    def extTransition(self, inputs: Bags) -> None:
        self.now += self.elapsed
        self.speed = self.draws.triangular(10.0, 35.0, 25.0)
        self.phase, self.sigma = "waiting", inputs[self.inputs["answer"]][0]


class Segment(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, ["car_in", "answer", "question"], ["car_out", "ask", "reply"])
        self.car: Car | None = None
        self.outbox: Bags = {}

    def timeAdvance(self) -> float:
        return 0.0 if self.outbox else self.sigma

    def outputFnc(self) -> Bags:
        return self.outbox or {self.outputs["car_out"]: [self.car]}

    def intTransition(self) -> None:
        if not self.outbox:
            self.car, self.sigma = None, inf
        self.outbox = {}

    def extTransition(self, inputs: Bags) -> None:
        self.sigma -= self.elapsed
        for car in inputs.get(self.inputs["car_in"], ()):
            if self.car:
                self.car, self.sigma = None, inf
            else:
                self.car, self.sigma = car, LENGTH / car.speed
                self.outbox[self.outputs["ask"]] = [True]
        if self.car and (answers := inputs.get(self.inputs["answer"])):
            distance = self.sigma * self.car.speed
            self.car = adapted(self.car, distance, answers[0])
            self.sigma = distance / self.car.speed
        if self.inputs["question"] in inputs:
            self.outbox[self.outputs["reply"]] = [self.sigma + MARGIN if self.car else 0.0]


class Exit(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, ["car_in", "question"], ["reply"])
        self.now, self.arrived, self.driving_time = 0.0, 0, 0.0

    def outputFnc(self) -> Bags:
        return {self.outputs["reply"]: [0.0]}

    def intTransition(self) -> None:
        self.sigma = inf

    def extTransition(self, inputs: Bags) -> None:
        self.now += self.elapsed
        for car in inputs.get(self.inputs["car_in"], ()):
            self.arrived += 1
            self.driving_time += self.now - car.started
        if self.inputs["question"] in inputs:
            self.sigma = 0.0
