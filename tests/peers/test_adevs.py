"""On the real adevs, each model gives the trace, result or fault that it gives on `python`.

DEVSMITH_PEER_MODELS=500 tries that many random models.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from peers.python_peers import outcome
from random_models import random_model
from support import CASES, MODELS, ROOT, cli, exactly, read_trace, traced, write

import devsmith
from devsmith.codegen.cpp.building import compiler
from devsmith.rules.adevs.headers import compiler_flags

HEADERS = Path(os.environ.get("ADEVS_INCLUDE") or ROOT / ".venv" / "adevs" / "include").absolute()
LANGUAGE = [path for path in (ROOT / "tests" / "language").glob("*.yaml") if path.stem != "any_python"]
STORED = [
    path
    for path in sorted([*CASES.glob("*.yaml"), *(ROOT / "tests" / "compliance").glob("*.yaml"), *LANGUAGE])
    if not any(word in path.read_text(encoding="utf-8") for word in ("formalism: classic", "executive:", "\ncells:"))
]

# From START, no time advance leads to DEADLINE. `Network` and `Devs` are also names of adevs's classes.
START, DEADLINE = 2.0**-53, 1 + 2.0**-52
AWKWARD = f"""
    events:
      Devs: {{n: int}}
    atomic:
      Alarm:
        inputs: {{poke: int}}
        outputs: {{out: int}}
        vars:
          pokes: list[Devs] = []
        states:
          early: {{after: {START:.17e}}}
          armed:
            at: {DEADLINE!r}
            output: |
              send(out, 1)
              send(out, 2)
          spent:
        transitions:
          - {{from: early, to: armed}}
          - {{from: armed, to: spent}}
          - on: poke
            do: pokes.append(Devs(msg))
      Echo:
        inputs: {{in: int}}
        outputs: {{out: int}}
        vars: {{count: 0}}
        states:
          ready:
        transitions:
          - on: in
            do: |
              count += 1
              send(out, msg)
    coupled:
      Network:
        inputs: {{poke: int}}
        outputs: {{near: int, far: int, nowhere: int}}
        components: {{alarm: Alarm}}
        connections:
          - poke -> alarm.poke
          - {{connect: alarm.out -> far, map: msg + 10}}
          - {{connect: alarm.out -> nowhere, map: msg // 0}}
          - {{connect: alarm.out -> near, map: msg + 100}}
      Top:
        params: {{loops: int = 0, divisor: int = 1, enough: int = 99}}
        inputs: {{poke: int}}
        outputs: {{out: int, echoed: int}}
        components: {{network: Network, echo: Echo, back: Echo}}
        connections:
          - {{connect: poke -> network.poke, map: msg // divisor}}
          - {{connect: network.near -> echo.in, map: msg * 2 // divisor}}
          - network.far -> echo.in
          - network.far -> echo.in
          - network.near -> out
          - network.far -> out
          - echo.out -> echoed
          - echo.out -> back.in
          - back.out -> echo.in for _ in range(loops)
    experiment:
      model: Top
      stop_when: now >= 0.5 and echo.count + len(network.alarm.pokes) >= enough
      report: {{pokes: network.alarm.pokes}}
"""


@pytest.fixture(scope="module", autouse=True)
def adevs(own_cache, tmp_path_factory):
    """Precompiles its headers, which take half of each model's build."""
    assert (HEADERS / "adevs.h").is_file(), "`make adevs` fetches the headers"
    header = write(tmp_path_factory.mktemp("adevs"), "#include <adevs.h>\n", "all.hpp")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ADEVS_INCLUDE", str(HEADERS))
        subprocess.run([*compiler(), *compiler_flags(), "-c", header], check=True)
        patch.setenv("CXXFLAGS", f"{os.environ['CXXFLAGS']} -include {header}")
        yield


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    return write(tmp_path_factory.mktemp("awkward"), AWKWARD)


def agreed(model, folder, **options):
    expected = outcome(model, folder, "python", **options)
    assert outcome(model, folder, "adevs", **options) == expected
    return json.loads("".join(expected)) if expected[0] == "{" else expected[0][0]


def refusal(model, folder):
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.generate(model, "adevs", folder / "out")
    assert not (folder / "out").exists()
    return caught.value.diagnostics[0]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_stored_model(path, tmp_path):
    agreed(path, tmp_path)


@pytest.mark.parametrize("seed", range(int(os.environ.get("DEVSMITH_PEER_MODELS", "4"))))
def test_random_model(seed, tmp_path):
    assert agreed(write(tmp_path, random_model(seed, without=["classic"])), tmp_path)["transitions"] > 0


def test_a_deadline_that_no_time_advance_reaches_is_met(awkward, tmp_path):
    assert START + (DEADLINE - START) < DEADLINE < START + (DEADLINE - START + 2.0**-52)
    result = agreed(awkward, tmp_path, until=DEADLINE)
    assert {each["time"] for each in result["outputs"]} == {DEADLINE}
    assert [each["value"] for each in result["outputs"]] == [11, 12, 101, 102, 11, 12, 11, 12, 202, 204]


def test_the_stop_on_the_way_to_a_deadline_is_not_seen(awkward, tmp_path):
    assert agreed(awkward, tmp_path, params={"enough": 0})["time"] == DEADLINE
    inputs = write(tmp_path, f"time,port,value\n{START + DEADLINE / 2!r},poke,5\n", "inputs.csv")
    assert agreed(awkward, tmp_path, inputs=inputs)["report"] == {"pokes": [{"n": 5}]}
    assert agreed(awkward, tmp_path, inputs=inputs, params={"enough": 1})["outputs"] == []


def test_faults_are_those_of_python(awkward, tmp_path, monkeypatch):
    assert "in network.alarm" in agreed(awkward, tmp_path, params={"divisor": 0})
    inputs = write(tmp_path, "time,port,value\n0.25,poke,5\n", "inputs.csv")
    assert "ZeroDivisionError" in agreed(awkward, tmp_path, inputs=inputs, params={"divisor": 0})
    monkeypatch.setenv("DEVSMITH_MAX_INSTANT_STEPS", "20")
    assert "zero-time loop of echo, back" in agreed(awkward, tmp_path, params={"loops": 1})


def test_compare_drives_it():
    done = cli("compare", CASES / "tandem.yaml", "-t", "python", "-t", "adevs")
    assert (done.returncode, done.stderr) == (0, "")
    assert "adevs agrees with python" in done.stdout


def test_the_folder_builds_and_runs_alone(tmp_path):
    folder = tmp_path / "out"
    devsmith.generate(CASES / "tandem.yaml", "adevs", folder)
    assert not list(folder.glob("devsmith/schedule.*"))
    bare = {"PATH": os.environ["PATH"]}
    assert "set ADEVS_INCLUDE" in subprocess.run(["make"], cwd=folder, env=bare, capture_output=True, text=True).stderr
    # The last -O wins, and the Makefile has one for part of the runtime.
    unoptimised = write(tmp_path, '#!/bin/sh\nexec "${CXX_ITSELF}" "$@" -O0 -Werror\n', "cxx")
    unoptimised.chmod(0o755)
    given = {"ADEVS_INCLUDE": str(HEADERS), "CXX": str(unoptimised), "CXX_ITSELF": compiler()[0]}
    subprocess.run(["make"], cwd=folder, env=bare | given, check=True)
    trace = tmp_path / "alone.jsonl"
    result = json.loads(subprocess.check_output([folder / "tandem", "--set=n=5", "--seed=7", f"--trace={trace}"]))
    del result["seconds"]
    expected = traced(CASES / "tandem.yaml", tmp_path, params={"n": 5}, seed=7)
    assert exactly(result | {"trace": read_trace(trace)}) == exactly(expected)


def test_a_cached_program_is_built_again_for_other_headers(tmp_path, monkeypatch):
    other = shutil.copytree(HEADERS, tmp_path / "include")
    devsmith.simulate(CASES / "traffic_light.yaml", "adevs")
    monkeypatch.setenv("ADEVS_INCLUDE", str(other))
    before = compiler_flags()
    (other / "adevs.h").write_text("")
    assert compiler_flags() != before
    monkeypatch.setattr(devsmith.codegen.cpp.building, "_build", lambda *_: pytest.fail("built again"))
    with pytest.raises(pytest.fail.Exception, match="built again"):
        devsmith.simulate(CASES / "traffic_light.yaml", "adevs")


@pytest.mark.parametrize(
    ("named", "problem"),
    [("", "needs the headers"), ("nothing", "there is no adevs.h"), (".", "version 3.4"), ("adevs", "version 3.4")],
)
def test_missing_or_newer_headers_are_explained(named, problem, tmp_path, monkeypatch):
    write(tmp_path, "", "adevs/adevs.h")
    monkeypatch.setenv("ADEVS_INCLUDE", named and str(tmp_path / named))
    with pytest.raises(devsmith.DevsmithError, match=problem) as caught:
        devsmith.simulate(CASES / "traffic_light.yaml", "adevs")
    assert "set ADEVS_INCLUDE" in caught.value.diagnostics[0].hint


@pytest.mark.parametrize(
    ("model", "line", "advice"),
    [
        (CASES / "queue.yaml", "formalism: classic", "use -t native"),
        (CASES / "failover.yaml", "Shop:", "use -t python"),
    ],
)
def test_what_adevs_cannot_express_is_refused_at_its_line(model, line, advice, tmp_path):
    fault = refusal(model, tmp_path)
    assert advice in fault.message
    assert model.read_text().splitlines()[fault.position.line - 1].strip() == line


def test_cell_spaces_and_hand_written_classes_are_refused(tmp_path):
    fault = refusal(MODELS / "life.yaml", tmp_path)
    assert fault.position.line > 1
    assert "adevs cannot run the cell space" in fault.message
    text = (
        "code: from legacy import Echo\ncoupled:\n  Top:\n    components:\n      echo: Echo\nexperiment: {model: Top}"
    )
    fault = refusal(write(tmp_path, text), tmp_path)
    assert fault.position.line == 5
    assert "use a Python target" in fault.message
