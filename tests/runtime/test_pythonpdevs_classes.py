"""The same source, with only its imports changed, behaves here as in the real PythonPDEVS."""

import random

import pytest
import pythonpdevs
from support import traced, write

import devsmith
from devsmith.runtime import Simulator

THEIRS = "from pypdevs.DEVS import AtomicDEVS, CoupledDEVS\nfrom pypdevs.infinity import INFINITY\n"
OURS = "from devsmith.runtime import INFINITY, AtomicDEVS, CoupledDEVS\n"
CLASSES = """
class Work:
    def __init__(self):
        self.left = INFINITY
        self.total = 0
        self.log = []

class Relay(AtomicDEVS):
    def __init__(self, name, delay, starts, classic):
        AtomicDEVS.__init__(self, name)
        self.state = Work()
        self.state.left = delay if starts else INFINITY
        self.remaining = self.path = self.send = self.now = "names that a class may well use"
        self.delay, self.classic = delay, classic
        self.inport = self.addInPort("in")
        self.outport = self.addOutPort("out")

    def timeAdvance(self):
        return self.state.left

    def outputFnc(self):
        value = self.state.total % 7 + 1
        return {self.outport: value if self.classic else [value]}

    def intTransition(self):
        self.state.log.append(("internal", self.state.total))
        self.state.left = self.delay if self.state.total % 3 else INFINITY
        return self.state

    def extTransition(self, inputs):
        values = [inputs[self.inport]] if self.classic else sorted(inputs[self.inport])
        self.state.log.append(("external", self.elapsed, values))
        self.state.total += sum(values)
        self.state.left = min(self.state.left - self.elapsed, self.delay)
        return self.state

class Ring(CoupledDEVS):
    def __init__(self, name, members, reverse):
        CoupledDEVS.__init__(self, name)
        self.inport, self.outport = self.addInPort("in"), self.addOutPort("out")
        self.members, self.reverse = [self.addSubModel(member) for member in members], reverse
        for one, other in zip(members, members[1:]):
            self.connectPorts(one.outport, other.inport)
        self.connectPorts(self.inport, members[0].inport)
        self.connectPorts(members[-1].outport, self.outport)

class Picky(Ring):
    def select(self, imminent):
        return max(imminent, key=lambda model: model.name)

def build(generator, classic):
    relays = []
    def part(depth):
        name = generator.choice("abcdef") + str(generator.getrandbits(30))
        if depth == 0:
            relays.append(Relay(name, generator.choice([0.5, 1.0, 2.0]), generator.random() < 0.7, classic))
            return relays[-1]
        kind = generator.choice([Ring, Picky])
        return kind(name, [part(generator.randrange(depth)) for _ in range(3)], False)
    root = Ring("root", [part(2), part(1), part(0)], False)
    root.connectPorts(root.members[-1].outport, root.members[0].inport)
    return root, relays
"""


def logs(imports, make_simulator, seed, classic, configure):
    module = {}
    exec(imports + CLASSES, module)
    root, relays = module["build"](random.Random(seed), classic)
    simulator = make_simulator(root)
    if classic:
        simulator.setClassicDEVS()
    configure(simulator)
    simulator.simulate()
    return [relay.state.log for relay in relays]


@pytest.mark.parametrize("classic", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_random_networks_agree(seed, classic):
    def configure(simulator):
        if seed % 2:
            simulator.setTerminationTime(20.0)
        else:
            simulator.setTerminationCondition(lambda clock, model: clock[0] >= 12)

    pythonpdevs.install()
    expected = logs(THEIRS, pythonpdevs.simulator, seed, classic, configure)
    assert sum(map(len, expected)) > 10
    assert logs(OURS, Simulator, seed, classic, configure) == expected


def test_verbose_writes_each_transition(tmp_path):
    def configure(simulator):
        simulator.setTerminationTime(5)
        simulator.setVerbose(str(tmp_path / "log.txt"))

    found = logs(OURS, Simulator, 1, True, configure)
    assert len((tmp_path / "log.txt").read_text().splitlines()) == len(found) + sum(map(len, found))


HOST = """
    formalism: {formalism}
    code: from legacy import Relay
    coupled:
      Host:
        inputs: {{in: int}}
        outputs: {{out: float}}
        components:
          relay: Relay("ignored", 2.0, false, {classic})
        connections: [in -> relay.in, relay.out -> out]
    experiment:
      model: Host
      inputs: [{{time: 1, port: in, value: 1}}, {{time: 1, port: in, value: 2}}]
      report: {{total: relay.state.total}}
"""


@pytest.mark.parametrize("formalism", ["classic", "parallel"])
def test_a_class_is_a_component_of_a_yaml_model(formalism, tmp_path):
    write(tmp_path, OURS + CLASSES, "legacy.py")
    result = traced(write(tmp_path, HOST.format(formalism=formalism, classic=formalism == "classic")), tmp_path)
    assert result["outputs"] == [{"time": 3.0, "port": "out", "value": 4.0}]
    assert result["report"] == {"total": 3}
    assert [(record["model"], record["vars"]["total"]) for record in result["trace"]] == [
        ("relay", t) for t in (0, 3, 3)
    ]


def test_a_class_that_raises_is_reported_at_its_own_line(tmp_path):
    source = (OURS + CLASSES).replace("sum(values)", "1 / 0")
    write(tmp_path, source, "legacy.py")
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.simulate(write(tmp_path, HOST.format(formalism="parallel", classic=False)))
    (error,) = caught.value.diagnostics
    assert error.message == "ZeroDivisionError: division by zero (in relay, at time 1.0)"
    assert "1 / 0" in source.split("\n")[error.position.line - 1]
