"""What only the `pypdevs` target has to get right: Classic DEVS, and PythonPDEVS's own tools."""

import sys

import pytest
from peers.python_peers import outcome
from support import CASES, write

import devsmith

TIED = """
    formalism: classic
    atomic:
      Burst:
        params: {steps: int}
        outputs: {a: int, b: int}
        vars: {count: 0}
        states:
          on:
            after: 0 if count % steps else 1
            output: send(b, count); send(a, -1); send(b, -2)
        transitions: [{do: count += 1}]
      Log:
        inputs: {in: int}
        vars: {last: "list[int]"}
        states: {s: }
        transitions: [{on_any: [in], do: last = bag(in_)}]
    coupled:
      Top:
        params: {steps: 2, pick: 1}
        components:
          z: Burst(steps)
          a: Burst(steps)
          log: Log
        connections: [z.b -> log.in, z.a -> log.in]
        select: (imminent + ["nobody"])[pick if now < 2 else 2]
    experiment:
      model: Top
      until: 1.5
      report: {last: log.last, counts: "[z.count, a.count]"}
"""


def test_a_tied_model_may_wait_thousands_of_steps_and_a_port_gets_them_all(tmp_path):
    report = devsmith.simulate(write(tmp_path, TIED), "pypdevs", params={"steps": 1100}).report
    assert report == {"last": [-1, 1099, -2], "counts": [1100, 1100]}


@pytest.mark.parametrize(("until", "fails"), [(1.5, False), (2, True)])
def test_select_reads_the_time_and_is_not_asked_beyond_the_end(until, fails, tmp_path):
    model = write(tmp_path, TIED)
    found = outcome(model, tmp_path, "pypdevs", until=until)
    assert found == outcome(model, tmp_path, "python", until=until)
    assert ("select gave 'nobody'" in found[0][0]) == fails


def test_its_own_tracer_follows_a_run(capsys):
    devsmith.simulate(CASES / "traffic_light.yaml", "pypdevs")
    module = sys.modules["devsmith_model_traffic_light"]
    simulator = module.experiment.set_up(sys.modules["pypdevs_bridge.results"].Request(), 1)
    assert isinstance(simulator.model, sys.modules["pypdevs.DEVS"].CoupledDEVS)
    peer = simulator.peer()
    peer.setTerminationTime(60)
    peer.setVerbose()
    peer.simulate()
    assert [(output.time, output.value) for output in simulator.outputs] == [(57.0, "yellow"), (60.0, "red")]
    assert "57.00" in capsys.readouterr().out
