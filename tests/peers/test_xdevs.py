"""What only the `xdevs` target has to get right."""

import sys

import pytest
from support import CASES, write
from xdevs.models import Atomic, Coupled

import devsmith


def test_classic_is_refused_at_its_line(tmp_path):
    model = write(tmp_path, "atomic:\n  A:\n    states: {s: }\nformalism: classic\nexperiment: {model: A}")
    with pytest.raises(devsmith.DevsmithError, match="no Classic DEVS: use -t pypdevs") as caught:
        devsmith.simulate(model, "xdevs")
    assert [error.position.line for error in caught.value.diagnostics] == [4]


def test_its_own_coordinator_runs_the_classes():
    expected = devsmith.simulate(CASES / "tandem.yaml", "xdevs", until=10)
    module = sys.modules["devsmith_model_tandem"]
    assert issubclass(module.Server, Atomic)
    assert issubclass(module.Line, Coupled)
    assert {"initialize", "lambdaf", "deltint", "deltext"} <= vars(module.Server).keys()
    simulator = module.experiment.set_up(sys.modules["xdevs_bridge.results"].Request(), 1)
    coordinator = simulator.peer()
    coordinator.initialize()
    while coordinator.time_next <= 10:
        coordinator.simulate(1)
    assert simulator.model.sink.count == expected.report["done"] > 0


def test_only_code_is_respelled(tmp_path):
    model = write(
        tmp_path,
        """
        atomic:
          A:
            doc: It's about self.state.
            outputs: {out: str}
            states:
              s:
                after: 1
                output: |
                  # Don't touch self.holdIn
                  send(out, "self.state \\\\" + f"{state} self.holdIn" + state)
            transitions: [{to: s}]
        experiment: {model: A, until: 1}
        """,
    )
    assert devsmith.simulate(model, "xdevs").outputs[0]["value"] == "self.state \\s self.holdIns"
    source = devsmith.generate(model, "xdevs", tmp_path / "out")[0].read_text()
    assert "It's about self.state." in source
    assert "# Don't touch self.holdIn" in source
    assert 'self.hold_in("s", 1)' in source
