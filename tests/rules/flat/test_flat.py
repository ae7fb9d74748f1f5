import importlib.util
import subprocess
import sys

import pytest
from support import CASES, MODELS, ROOT, exactly, write

import devsmith
from devsmith.runtime import AtomicDEVS, CoupledDEVS, Simulator


def imported(model, folder):
    path = devsmith.generate(model, "flat", folder)[0]
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_the_whole_model_is_one_atomic_class(tmp_path):
    module = imported(CASES / "dispatch.yaml", tmp_path)
    classes = [each for each in vars(module).values() if isinstance(each, type) and each.__module__ == module.__name__]
    assert [each.__name__ for each in classes if issubclass(each, AtomicDEVS | CoupledDEVS)] == ["FlatOffice"]

    office = module.FlatOffice(n=3)
    simulator = Simulator(office)
    for number, size in enumerate([3, 2, 1]):
        simulator.inject(office.in_, module.Job(number, size), 1)
    simulator.run()
    assert [(time, job.id) for time, _, job in simulator.outputs] == [(2, 2), (3, 1), (4, 0)]


INNER = """
    formalism: {formalism}
    atomic:
      Mixer:
        params: {{period: float}}
        inputs: {{in: float}}
        outputs: {{out: float}}
        vars: {{mix: float = random()}}
        states:
          on: {{after: period, output: "send(out, mix)"}}
        transitions:
          - {{on: in, do: mix = (3 * mix + msg + remaining) % 7}}
          - do: mix += random()
    coupled:
      Inner:
        params: {{n: 2}}
        inputs: {{in: float}}
        outputs:
          out[n]: float
        components:
          mixers: Mixer(1 + i) for i in range(n)
        connections:
          - in -> mixers[i].in for i in range(n)
          - mixers[i].out -> mixers[(i + 1) % n].in for i in range(n)
          - mixers[i].out -> out[i] for i in range(n)
    experiment: {{model: Inner}}
"""
OUTER = """
    formalism: {formalism}
    {source}
    coupled:
      Outer:
        inputs: {{in: float}}
        outputs: {{out: float}}
        components:
          first: {inner}(2)
          second: {inner}(3)
        connections:
          - first.out[0] -> second.in
          - in -> first.in
          - second.out[1] -> out
    experiment: {{model: Outer, until: 20, seed: 5, inputs: [{{time: 2, port: in, value: 1}}]}}
"""


@pytest.mark.parametrize("host", ["python", "flat"])
@pytest.mark.parametrize("formalism", ["parallel", "classic"])
def test_as_a_component_it_behaves_as_the_coupled_model(formalism, host, tmp_path):
    devsmith.generate(write(tmp_path, INNER.format(formalism=formalism), "inner.yaml"), "flat", tmp_path)
    nested = write(tmp_path, OUTER.format(formalism=formalism, source="import: [inner.yaml]", inner="Inner"), "a.yaml")
    closed = OUTER.format(formalism=formalism, source="code: from inner import FlatInner", inner="FlatInner")
    expected = devsmith.simulate(nested).outputs
    assert len(expected) == 10
    assert devsmith.simulate(write(tmp_path, closed, "b.yaml"), host).outputs == expected


@pytest.mark.parametrize("name", ["road", "processors"])
def test_an_untraced_example_gives_python_s_result(name):
    results = [devsmith.simulate(MODELS / f"{name}.yaml", target, until=300).to_json() for target in ("python", "flat")]
    python, flat = (exactly(result | {"seconds": None}) for result in results)
    assert flat == python


def test_the_code_does_not_grow_with_n(tmp_path):
    sizes = []
    for n in (3, 1_000_000):
        model = write(tmp_path, (CASES / "tandem.yaml").read_text().replace("n: 3", f"n: {n}"))
        sizes.append(devsmith.generate(model, "flat", tmp_path)[0].read_text().count("\n"))
    assert sizes[0] == sizes[1]


def test_many_definitions_are_told_apart(tmp_path):
    link = (
        "inputs: {in: int}, outputs: {out: int}, states: {s: }, transitions: [{on: in, do: 'send(out, 2 * msg + %d)'}]"
    )
    lines = ["atomic:", *(f"  A{n}: {{{link % n}}}" for n in range(30))]
    lines += ["coupled:\n  Row:\n    inputs: [in]\n    outputs: [out]\n    components:"]
    lines += [
        *(f"      a{n}: A{n}" for n in range(30)),
        "    connections:",
        "      - in -> a0.in",
        "      - a29.out -> out",
    ]
    lines += [f"      - a{n}.out -> a{n + 1}.in" for n in range(29)]
    model = write(tmp_path, "\n".join([*lines, "experiment: {model: Row, inputs: [{time: 0, port: in, value: 0}]}"]))
    assert devsmith.simulate(model, "flat").outputs[0]["value"] == sum(n * 2 ** (29 - n) for n in range(30))


def test_the_loop_s_locals_hide_none_of_the_model_s_names(tmp_path):
    model = """
        code: time, delay, model = 1, 2, 3
        atomic:
          A:
            vars: {total: 0, kept: any}
            states:
              s: {after: delay}
            transitions:
              - do: |
                  deadline = due = time + model
                  total += deadline + sum(total * 0 + now for now in range(due))
                  kept = kept or (lambda: now)
        experiment: {model: A, until: 4, report: {total: total}}
    """
    assert devsmith.simulate(write(tmp_path, model), "flat").report == {"total": 20}


def test_the_output_is_clean_under_ruff(tmp_path):
    models = [*CASES.glob("*.yaml"), MODELS / "road.yaml", *(ROOT / "tests/language").glob("[bhs]*.yaml")]
    for number, model in enumerate(path for path in models if path.stem != "failover"):
        devsmith.generate(model, "flat", tmp_path / f"model{number}")
    command = [sys.executable, "-m", "ruff", "check", "--isolated", tmp_path]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_a_file_with_no_root_is_refused(tmp_path):
    with pytest.raises(devsmith.DevsmithError, match="needs an experiment"):
        devsmith.generate(write(tmp_path, "atomic: {A: {states: {s: }}}"), "flat", tmp_path / "out")
