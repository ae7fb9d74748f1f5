"""The benchmark models as an xdevs user would write them."""

from itertools import pairwise
from time import process_time

from measuring import Work
from xdevs.models import Atomic, Coupled, Port
from xdevs.sim import Coordinator


class Counted(Atomic):
    """Counts its transitions, a confluent one once."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.transitions = 0
        self.i_in, self.o_out = Port(int, "in"), Port(int, "out")
        self.add_in_port(self.i_in)
        self.add_out_port(self.o_out)

    def deltcon(self) -> None:
        super().deltcon()
        self.transitions -= 1

    def exit(self) -> None:
        pass


class Stone(Counted):
    def __init__(self, name: str, armed: bool = False) -> None:
        super().__init__(name)
        self.armed = armed

    def initialize(self) -> None:
        self.activate() if self.armed else self.passivate()

    def lambdaf(self) -> None:
        self.o_out.add(0)

    def deltint(self) -> None:
        self.transitions += 1
        self.passivate()

    def deltext(self, e: float) -> None:
        self.transitions += 1
        self.activate()


def devstone_hi(width: int, depth: int) -> Work:
    """One flat network, on which xdevs is faster than on the hierarchy."""
    root = Coupled("devstone")
    trigger, core = Stone("trigger", armed=True), Stone("core")
    rows = [[Stone(f"stone_{level}_{index}") for index in range(width - 1)] for level in range(depth - 1)]
    stones = [core, *(stone for row in rows for stone in row)]
    root.add_component(trigger)
    for stone in stones:
        root.add_component(stone)
        root.add_coupling(trigger.o_out, stone.i_in)
    for row in rows:
        for one, other in pairwise(row):
            root.add_coupling(one.o_out, other.i_in)
    coordinator = Coordinator(root)
    coordinator.initialize()
    began = process_time()
    coordinator.simulate(num_iters=10**9)
    seconds = process_time() - began
    return Work(sum(model.transitions for model in (trigger, *stones)), seconds)
