"""A component written by hand, for PythonPDEVS or for the runtime, behaves on the peers as it does on `python`."""

import pytest
import pythonpdevs
from peers.python_peers import outcome
from support import write

CLASSES = """
class Echo(AtomicDEVS):
    def __init__(self, name="echo", delay=1.0):
        AtomicDEVS.__init__(self, name)
        self.state, self.elapsed, self.delay, self.log = 1, 0.25, delay, []
        self.inport, self.outport = self.addInPort("in"), self.addOutPort("out")

    def timeAdvance(self):
        return self.delay

    def outputFnc(self):
        return {self.outport: self.state if CLASSIC else [self.state]}

    def intTransition(self):
        return self.state + 1

    def extTransition(self, inputs):
        self.log.append((self.getModelFullName(), self.elapsed, inputs[self.inport]))
        return self.state * 2 % 11

class Pair(CoupledDEVS):
    def __init__(self):
        CoupledDEVS.__init__(self, "pair")
        inport, outport = self.addInPort("in"), self.addOutPort("out")
        self.b, self.a = self.addSubModel(Echo("b")), self.addSubModel(Echo("a"))
        self.connectPorts(inport, self.b.inport)
        self.connectPorts(self.b.outport, self.a.inport, lambda value: value + 10)
        self.connectPorts(self.b.outport, outport, lambda value: value + 100)
        self.connectPorts(self.a.outport, outport)

    def select(self, imminent):
        return imminent[-1]
"""
MODEL = """
    formalism: {formalism}
    code: from legacy import Echo, Pair
    coupled:
      Top:
        inputs: [in]
        outputs: {{out: float}}
        components:
          pair: Pair
          echo: Echo(delay=0.75)
        connections: [in -> pair.in, pair.out -> echo.in, pair.out -> out, echo.out -> out]
    experiment:
      model: Top
      until: 6
      inputs: [{{time: 2.5, port: in, value: 3}}, {{time: 2.5, port: in, value: 4}}]
      report: {{logs: "[pair.a.log, echo.log]", state: echo.state}}
"""


@pytest.mark.parametrize(
    ("target", "formalism"), [("pypdevs", "classic"), ("pypdevs", "parallel"), ("xdevs", "parallel")]
)
def test_a_hand_written_component(target, formalism, tmp_path):
    pythonpdevs.install()
    model = write(tmp_path, MODEL.format(formalism=formalism))

    def run(target, home):
        head = f"from {home} import AtomicDEVS, CoupledDEVS\nCLASSIC = {formalism == 'classic'}\n"
        write(tmp_path, head + CLASSES, "legacy.py")
        return outcome(model, tmp_path, target)

    expected = run("python", "devsmith.runtime")
    assert '"value": 101.0' in expected
    assert run(target, "devsmith.runtime") == expected
    assert run(target, "pypdevs.DEVS") == expected
