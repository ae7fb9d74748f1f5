"""What the programs for PythonPDEVS and xdevs have in common."""

import json
import subprocess
import sys

import pytest
from peers.python_peers import PEERS, outcome, run_alone
from support import CASES, ROOT, exactly, read_trace, traced, write

import devsmith

pytestmark = pytest.mark.parametrize("target", PEERS)

RELAY = """
    atomic:
      Relay:
        params: {delay: 1.0}
        inputs: {in: int}
        outputs: {out: float}
        vars: {last: 0}
        states:
          idle:
          busy:
            after: delay + uniform(0, 1)
            output: send(out, 6 / last)
        transitions:
          - {on: in, do: last = msg, to: busy}
          - {from: busy, to: idle}
    coupled:
      Box:
        params: {delay: 1.0, divisor: 1}
        inputs: {in: int}
        outputs: {out: float}
        components:
          relay: Relay(delay)
        connections:
          - in -> relay.in
          - connect: relay.out -> out
            map: msg / divisor
    experiment:
      model: Box
      inputs: [{time: 0, port: in, value: 2}]
"""


def test_a_program_runs_without_devsmith(target, tmp_path):
    model = write(tmp_path, RELAY)
    inputs = write(tmp_path, "time,port,value\n1,in,3\n5,in,4\n9,in,0\n", "inputs.csv")
    program = devsmith.generate(model, target, tmp_path / "out")[0]
    options = ["--set", "delay=2", "--seed", 7, "--inputs", inputs]
    done = run_alone(program, *options, "--until", 10, "--trace", tmp_path / "alone.jsonl")
    result = json.loads(done.stdout)
    del result["seconds"]
    expected = traced(model, tmp_path, params={"delay": 2}, seed=7, inputs=inputs, until=10)
    assert [output["value"] for output in result["outputs"]] == [2.0, 1.5]
    assert exactly(result | {"trace": read_trace(tmp_path / "alone.jsonl")}) == exactly(expected)

    failed = run_alone(program, *options)
    assert failed.returncode == 1
    assert failed.stderr.startswith("model.yaml:11:17: error: ZeroDivisionError: division by zero (in relay,")

    missing = run_alone(program, hidden="devsmith pypdevs.DEVS devsimpy xdevs")
    assert "is not installed" in missing.stderr
    assert "pip install" in missing.stderr


def test_no_scheduler_of_ours_is_shipped(target, tmp_path):
    files = {path.name for path in devsmith.generate(CASES / "tandem.yaml", target, tmp_path)}
    assert {"tandem.py", "streams.py"} <= files
    assert not {"kernel.py", "schedule.py", "ties.py", "dynamic.py", "flat.py"} & files
    assert [name for name in files if name.endswith(".json")] == ["tandem.origins.json"]


def test_without_the_peers_couplings_nothing_arrives(target, tmp_path, monkeypatch):
    model = write(tmp_path, RELAY)
    assert len(devsmith.simulate(model, target).outputs) == 1
    coupled, method = {"pypdevs": ("DEVS.CoupledDEVS", "connectPorts"), "xdevs": ("models.Coupled", "add_coupling")}[
        target
    ]
    module, name = f"{target}.{coupled}".rsplit(".", 1)
    monkeypatch.setattr(getattr(sys.modules[module], name), method, lambda *ports: None)
    assert devsmith.simulate(model, target).transitions == 0


def test_a_failing_map_or_setting_is_told_as_on_python(target, tmp_path):
    model = write(tmp_path, RELAY)
    for params, words in [({"divisor": 0}, "ZeroDivisionError"), ({"delay": -5}, "negative"), ({"dela": 1}, "dela")]:
        [error] = outcome(model, tmp_path, target, params=params)
        assert words in error[0]
        assert [error] == outcome(model, tmp_path, "python", params=params)


def test_a_zero_time_loop_names_its_model(target, tmp_path, monkeypatch):
    monkeypatch.setenv("DEVSMITH_MAX_INSTANT_STEPS", "1500")
    model = write(
        tmp_path, "atomic:\n  Spin:\n    states: {s: {after: 0}}\n    transitions: [{to: s}]\nexperiment: {model: Spin}"
    )
    with pytest.raises(
        devsmith.DevsmithError, match=r"more than 1,500 steps at time 0\.0, in a zero-time loop of Spin"
    ):
        devsmith.simulate(model, target)


def test_collisions_survive_the_peers_arithmetic(target, tmp_path):
    """Each clock is due at the same awkward times, but reaches them from other instants, at another depth."""
    model = write(
        tmp_path,
        """
        code: |
          TIMES = [1e-12, 1.0, 1.000001, 1.0000010000000001, 3.3, 10.1, 123.456, 1e10 + 0.1, 1e17, 3e300, inf]
        atomic:
          Clock:
            params: {fraction: float}
            inputs: [in]
            outputs: [out]
            vars: {k: 0, hits: 0}
            confluent: external-first
            states:
              early: {at: "max(now, TIMES[k] * fraction)"}
              due: {at: "TIMES[k]", output: "send(out, k)"}
            transitions:
              - {on: in, if: remaining == 0 and msg == k, do: hits += 1}
              - {from: early, to: due}
              - {from: due, do: k += 1, to: early}
        coupled:
          Nest:
            params: {depth: int}
            inputs: [in]
            outputs: [out]
            components:
              inner: Nest(depth - 1) if depth else Clock(1 / 3)
            connections: [in -> inner.in, inner.out -> out]
          Pair:
            components: {deep: Nest(2), near: Clock(0.1)}
            connections: [deep.out -> near.in, near.out -> deep.in]
        experiment:
          model: Pair
          report: {hits: near.hits}
        """,
    )
    assert devsmith.simulate(model, target).report == {"hits": 10}
    assert outcome(model, tmp_path, target) == outcome(model, tmp_path, "python")


def test_a_model_may_use_every_name_of_the_peer(target, tmp_path):
    devsmith.simulate(write(tmp_path, RELAY), target)
    module = sys.modules["devsmith_model_model"]
    simulator = module.experiment.set_up(sys.modules[f"{target}_bridge.results"].Request(), 1)
    simulator.run()
    names = {name for member in (simulator.model, simulator.model.relay) for name in dir(member) if name[0] != "_"}
    names = sorted(names - {"state", "in_", "out", "random"})
    text = f"""
        atomic:
          Machine:
            vars: {{{", ".join(f"{name}: 1" for name in names)}}}
            states: {{s: {{after: 1}}}}
            transitions: [{{do: "{"; ".join(f"{name} += 1" for name in names)}"}}]
        coupled:
          Atomic:
            components: {{{", ".join(f"{name}: Machine" for name in names)}}}
        experiment:
          model: Atomic
          until: 2
          report: {{total: {" + ".join(f"{name}.{name}" for name in names)}}}
    """
    assert devsmith.simulate(write(tmp_path, text, f"{target}.yaml"), target).report == {"total": 3 * len(names)}


def test_too_deep_a_hierarchy_is_an_error(target):
    with pytest.raises(devsmith.DevsmithError, match="nest too deep for this simulator"):
        devsmith.simulate(ROOT / "models/devstone.yaml", target, params={"kind": "LI", "width": 1, "depth": 1200})


def test_the_output_is_clean_under_ruff(target, tmp_path):
    for name in ("cases/tandem", "language/bags", "language/names", "language/held_messages", "language/statements"):
        devsmith.generate(ROOT / "tests" / f"{name}.yaml", target, tmp_path / name)
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache"]
    # From its own folder, ruff takes the bridge for first-party code.
    for folder in (tmp_path, tmp_path / "cases/tandem"):
        checked = subprocess.run(command, capture_output=True, text=True, cwd=folder)
        assert checked.returncode == 0, checked.stdout


SPACE = """
    cells:
      Field:
        size: [2, 2]
        type: int
        rules: [{value: 0}]
    experiment: {model: Field}
"""


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("code: from parts import Lamp\nexperiment: {model: Lamp}", "experiment: {model: Lamp}", "hand-written class"),
        (SPACE, "Field:", "cell space 'Field'"),
        ((CASES / "failover.yaml").read_text(), "Shop:", "dynamic structure"),
    ],
    ids=["root", "cells", "executive"],
)
def test_a_refusal_names_the_line_and_a_way_out(text, line, words, target, tmp_path):
    model = write(tmp_path, text)
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.generate(model, target, tmp_path / "out")
    [error] = (each for each in caught.value.diagnostics if each.severity == "error")
    assert words in error.message
    assert "use -t python" in error.message
    assert model.read_text().split("\n")[error.position.line - 1].strip() == line
    assert not (tmp_path / "out").exists()
