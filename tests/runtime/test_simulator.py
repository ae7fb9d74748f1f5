import subprocess
import sys
import tracemalloc

import pytest

from devsmith.runtime import INFINITY, AtomicDEVS, CoupledDEVS, SimulationError, Simulator


class Echo(AtomicDEVS):
    def __init__(self, delay=2.0):
        super().__init__("echo")
        self.delay = delay
        self.inport, self.outport = self.addInPort("in"), self.addOutPort("out")

    def timeAdvance(self):
        return INFINITY if self.state is None else self.delay

    def outputFnc(self):
        return {self.outport: [self.state]}

    def intTransition(self):
        return None

    def extTransition(self, inputs):
        return inputs[self.inport][-1]


class Ticker(AtomicDEVS):
    def __init__(self):
        super().__init__("ticker")
        self.state = 0
        self.outport = self.addOutPort("out")

    def timeAdvance(self):
        return 1

    def outputFnc(self):
        return {self.outport: [self.state]}

    def intTransition(self):
        return self.state + 1


def test_step_by_step():
    simulator = Simulator(Echo())
    simulator.inject("in", "hello", 1)
    assert (simulator.step(), simulator.time, simulator.next_time) == (True, 1, 3)
    assert (simulator.step(), simulator.outputs) == (True, [(3, "out", "hello")])
    assert (simulator.step(), simulator.transitions) == (False, 2)


def test_continue_after_injecting_at_the_time_reached():
    simulator = Simulator(Echo())
    simulator.run(until=5)
    simulator.inject("in", "late")
    simulator.run(until=6)
    assert (simulator.time, simulator.outputs) == (6, [])
    simulator.run()
    assert simulator.outputs == [(7, "out", "late")]


def test_run_until_a_condition_and_on():
    ticker = Ticker()
    simulator = Simulator(ticker)
    for expected in (4, 8):
        simulator.run(until=100, stop_when=lambda: ticker.state % 4 == 0)
        assert simulator.time == expected


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda simulator: simulator.inject("in", 1, 4), "from 5.0 on"),
        (lambda simulator: simulator.inject("inn", 1), "did you mean 'in'"),
        (lambda simulator: simulator.run(until=4), "the time is 5.0 already"),
        (lambda simulator: simulator.setClassicDEVS(), "cannot change"),
    ],
)
def test_misuse_is_refused(act, message):
    simulator = Simulator(Echo())
    simulator.run(until=5)
    with pytest.raises(SimulationError, match=message):
        act(simulator)


def test_each_route_maps_the_message_that_was_sent():
    root = CoupledDEVS("root")
    ticker = root.addSubModel(Ticker())
    for name, offset in (("a", 10), ("b", 100)):
        root.connectPorts(ticker.outport, root.addOutPort(name), lambda value, offset=offset: value + offset)
    simulator = Simulator(root)
    simulator.run(until=2)
    assert simulator.outputs[2:] == [(2, "a", 11), (2, "b", 101)]


def test_a_connection_must_run_forwards():
    root = CoupledDEVS("root")
    one, other = root.addSubModel(Echo()), root.addSubModel(Echo())
    with pytest.raises(SimulationError, match="neither an own input nor a component's output"):
        root.connectPorts(one.inport, other.inport)


def test_postponing_a_timeout_takes_no_memory():
    root = CoupledDEVS("root")
    root.connectPorts(root.addSubModel(Ticker()).outport, root.addSubModel(Echo(1e9)).inport)
    simulator = Simulator(root)
    simulator.run(until=100)
    tracemalloc.start()
    simulator.run(until=20_000)
    grown = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert grown < 50_000


def test_the_runtime_needs_only_the_standard_library():
    script = (
        "import sys; known = set(sys.modules); import devsmith.runtime.support;"
        "print({name.split('.')[0] for name in set(sys.modules) - known} - sys.stdlib_module_names)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.strip() == "{'devsmith'}"
