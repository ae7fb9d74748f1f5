"""The benchmarks' atomic models as an xdevs user would write them. xdevs has no Classic DEVS."""

from collections import deque
from collections.abc import Sequence
from math import inf
from time import process_time

from xdevs.models import Atomic, Coupled, Port
from xdevs.sim import Coordinator

from .common import LENGTH, MARGIN, SERVICE, Car, Outcome, adapted, stream
from .networks import Network


def simulate(network: Network, until: float | None) -> Outcome:
    root = Coupled("root")
    for model in network.models:
        root.add_component(model)
    for sender, receiver in network.links:
        root.add_coupling(sender, receiver)
    coordinator = Coordinator(root)
    coordinator.initialize()
    began = process_time()
    # The span counts from the first event.
    coordinator.simulate_time(inf if until is None else until - coordinator.time_next)
    seconds = process_time() - began
    return Outcome(network.figure(), seconds)


class Model(Atomic):
    """Passive until told otherwise."""

    def __init__(self, name: str, inputs: Sequence[str] = ("in",), outputs: Sequence[str] = ("out",)) -> None:
        super().__init__(name)
        self.inputs, self.outputs = ({port: Port(None, port) for port in ports} for ports in (inputs, outputs))
        for port in self.inputs.values():
            self.add_in_port(port)
        for port in self.outputs.values():
            self.add_out_port(port)
        self.input, self.output = self.inputs.get("in"), self.outputs.get("out")

    def initialize(self) -> None:
        pass

    def exit(self) -> None:
        pass

    def lambdaf(self) -> None:
        pass

    def deltint(self) -> None:
        self.passivate()

    def deltext(self, e: float) -> None:
        self.continuef(e)


class Source(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, inputs=())
        self.draw = stream(name).expovariate
        self.now = 0.0
        self.hold_in("waiting", self.draw(1.0))

    def lambdaf(self) -> None:
        self.output.add(self.now + self.sigma)

    def deltint(self) -> None:
        self.now += self.sigma
        self.hold_in("waiting", self.draw(1.0))


class Server(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.draw = stream(name).expovariate
        self.queue: deque[float] = deque()

    def lambdaf(self) -> None:
        self.output.add(self.queue[0])

    def deltint(self) -> None:
        self.queue.popleft()
        self.hold_in("busy", self.draw(1 / SERVICE)) if self.queue else self.passivate()

    def deltext(self, e: float) -> None:
        self.continuef(e) if self.queue else self.hold_in("busy", self.draw(1 / SERVICE))
        self.queue.extend(self.input.values)


class Sink(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, outputs=())
        self.now, self.count, self.total = 0.0, 0, 0.0

    def deltext(self, e: float) -> None:
        self.now += e
        for born in self.input.values:
            self.count += 1
            self.total += self.now - born


class Stone(Model):
    """Counts its transitions, a confluent one once."""

    def __init__(self, name: str, armed: bool = False) -> None:
        super().__init__(name)
        self.transitions = 0
        if armed:
            self.activate()

    def lambdaf(self) -> None:
        self.output.add(0)

    def deltint(self) -> None:
        self.transitions += 1
        self.passivate()

    def deltext(self, e: float) -> None:
        self.transitions += 1
        self.activate()

    def deltcon(self) -> None:
        super().deltcon()
        self.transitions -= 1


class Node(Model):
    def __init__(self, name: str, starts: bool) -> None:
        super().__init__(name)
        self.draw = stream(name).expovariate
        self.held, self.passed = int(starts), 0
        if starts:
            self.hold_in("passing", self.draw(1.0))

    def lambdaf(self) -> None:
        self.output.add(1)

    def deltint(self) -> None:
        self.held -= 1
        self.passed += 1
        self.hold_in("passing", self.draw(1.0)) if self.held else self.passivate()

    def deltext(self, e: float) -> None:
        self.continuef(e) if self.held else self.hold_in("passing", self.draw(1.0))
        self.held += len(self.input)


class Talker(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.draw = stream(name).expovariate
        self.heard = 0
        self.hold_in("waiting", self.draw(1.0))

    def lambdaf(self) -> None:
        self.output.add(1)

    def deltint(self) -> None:
        self.hold_in("waiting", self.draw(1.0))

    def deltext(self, e: float) -> None:
        self.continuef(e)
        self.heard += sum(self.input.values)


class Entry(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, ["answer"], ["car_out", "ask"])
        self.draws = stream(name)
        self.now = self.speed = 0.0
        self.hold_in("between_cars", self.draws.uniform(0.5, 3.0))

    def lambdaf(self) -> None:
        if self.phase == "between_cars":
            self.outputs["ask"].add(True)
        else:
            self.outputs["car_out"].add(Car(self.speed, self.speed, self.now + self.sigma))

    def deltint(self) -> None:
        self.now += self.sigma
        if self.phase == "between_cars":
            self.passivate("asking")
        else:
            self.hold_in("between_cars", self.draws.uniform(0.5, 3.0))

    def deltext(self, e: float) -> None:
        self.now += e
        self.speed = self.draws.triangular(10.0, 35.0, 25.0)
        self.hold_in("waiting", self.inputs["answer"].get())


class Segment(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, ["car_in", "answer", "question"], ["car_out", "ask", "reply"])
        self.car: Car | None = None
        self.left = inf
        self.outbox: list[tuple[str, object]] = []

    def lambdaf(self) -> None:
        for port, value in self.outbox or [("car_out", self.car)]:
            self.outputs[port].add(value)

    def deltint(self) -> None:
        if not self.outbox:
            self.car, self.left = None, inf
        self.outbox = []
        self.sigma = self.left

    def deltext(self, e: float) -> None:
        self.left -= e
        for car in self.inputs["car_in"].values:
            if self.car:
                self.car, self.left = None, inf
            else:
                self.car, self.left = car, LENGTH / car.speed
                self.outbox.append(("ask", True))
        if self.car and self.inputs["answer"]:
            distance = self.left * self.car.speed
            self.car = adapted(self.car, distance, self.inputs["answer"].get())
            self.left = distance / self.car.speed
        if self.inputs["question"]:
            self.outbox.append(("reply", self.left + MARGIN if self.car else 0.0))
        self.sigma = 0.0 if self.outbox else self.left


class Exit(Model):
    def __init__(self, name: str) -> None:
        super().__init__(name, ["car_in", "question"], ["reply"])
        self.now, self.arrived, self.driving_time = 0.0, 0, 0.0

    def lambdaf(self) -> None:
        self.outputs["reply"].add(0.0)

    def deltext(self, e: float) -> None:
        self.now += e
        for car in self.inputs["car_in"].values:
            self.arrived += 1
            self.driving_time += self.now - car.started
        if self.inputs["question"]:
            self.activate()
