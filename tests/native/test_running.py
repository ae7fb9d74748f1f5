"""Building a native program, giving it values, and stopping it."""

import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from native.comparing import agreed
from support import CASES, read_trace, write

import devsmith
from devsmith.codegen.cache import program_for
from devsmith.runtime.results import Interrupted, Request

GENERIC = Path(__file__).parent / "models" / "generic.yaml"
SETTINGS = {
    "gap": "max(0.25, exponential(1 / 2)) + choice([0, 1])",
    "job": "Job(2, tags=['é\\n'])",
    "name": "two words",
    "extra": "-2.5",
    "table": "{'a': (1, 2)}",
}
INPUTS = 'time,port,value\r\n1,anything,"[1, (2.0, None)]"\r\n0.5,words[1],"a, b"\r\n2,orders,Job(3, [])\r\n'


def test_one_build_takes_any_settings_and_inputs(tmp_path):
    inputs = write(tmp_path, INPUTS, "inputs.csv")
    result = agreed(GENERIC, settings=SETTINGS, inputs=inputs, seed=-(10**30), until=9)
    assert result["report"]["given"] == [{"size": 2.0, "tags": ["é\n"]}, "two words", -2.5, {"a": [1, 2.0]}]
    assert agreed(GENERIC, settings={"gap": "gamma(scale=1 / RATE, shape=sqrt(9))", "extra": "RATE"})["transitions"]


@pytest.mark.parametrize("settings", [{"nme": "x"}, {"job": "Car(1)"}, {"gap": "exponential()"}])
def test_a_bad_setting(settings):
    assert "set" in (message := agreed(GENERIC, settings=settings)[0]) or "has no parameter 'nme'" in message


@pytest.mark.parametrize("row", ["1,words[2],x", "1,orders,5", "soon,orders,None"])
def test_a_bad_input(row, tmp_path):
    inputs = write(tmp_path, f"time,port,value\n{row}\n", "inputs.csv")
    assert agreed(GENERIC, inputs=inputs)[1] == (str(inputs), 2)


def test_the_folder_builds_and_runs_alone(tmp_path):
    devsmith.generate(GENERIC, "native", tmp_path)
    subprocess.run(["make", "-s", "CXXFLAGS=-O2 -Wall -Wextra -Werror"], cwd=tmp_path, check=True)
    inputs, own, python = write(tmp_path, INPUTS, "inputs.csv"), tmp_path / "own.jsonl", tmp_path / "python.jsonl"
    options = [f"--set={name}={value}" for name, value in SETTINGS.items()]
    command = [tmp_path / "generic", *options, "--until", "9", "--seed", "5", "--inputs", inputs, "--trace", own]
    result = json.loads(subprocess.check_output(command))
    expected = devsmith.simulate(GENERIC, params=SETTINGS, until=9, seed=5, inputs=inputs, trace=python).to_json()
    assert json.dumps(result | {"seconds": 0}) == json.dumps(expected | {"seconds": 0})
    assert own.read_bytes() == python.read_bytes()
    for mistake, status in (("--set=job=Job(", 1), ("--set=no=1", 1), ("--inputs=absent.csv", 1), ("--fast", 2)):
        failed = subprocess.run([command[0], mistake], capture_output=True, text=True, check=False)
        assert (failed.returncode, failed.stdout, "error: " in failed.stderr) == (status, "", True)


def test_prints_reach_standard_output_as_in_python(capsys):
    printed = []
    for target in ("python", "native"):
        devsmith.simulate(GENERIC.with_name("scripts.yaml"), target)
        printed.append(capsys.readouterr().out)
    assert printed[0] == printed[1] != ""


def test_ctrl_c_leaves_a_valid_trace(tmp_path):
    def interrupt(progress):
        if not seen:
            seen.append(progress)
            signal.raise_signal(signal.SIGINT)

    seen, trace = [], tmp_path / "run.jsonl"
    with pytest.raises(Interrupted) as caught:
        program_for(CASES / "tandem.yaml", "native").run(Request(until=1e12, trace=trace, progress=interrupt))
    assert seen[0].until == 1e12
    assert 0 < seen[0].transitions <= caught.value.result.transitions == len(read_trace(trace)) - 5


def test_without_a_compiler_it_says_how_to_get_one(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("CXX", raising=False)
    with pytest.raises(devsmith.DevsmithError, match=r"(?s)needs a C\+\+ compiler.*apt install g\+\+"):
        devsmith.simulate(CASES / "tandem.yaml", "native")


def test_processes_that_start_together_and_then_a_light_cached_run(tmp_path):
    model = write(tmp_path, (CASES / "queue.yaml").read_text(), "together.yaml")
    script = "import sys, devsmith; print(devsmith.simulate(sys.argv[1], 'native').transitions, *sys.modules)"

    def run(_):
        return subprocess.check_output([sys.executable, "-c", script, model], text=True).split()

    with ThreadPoolExecutor() as pool:
        assert len({words[0] for words in pool.map(run, range(2))}) == 1
    assert not {"networkx", "jinja2", "jsonschema"} & set(run(0))


def test_depth_needs_no_recursion():
    params = {"width": 2, "depth": 9000, "chained": False}
    assert devsmith.simulate(CASES / "devstone.yaml", "native", params=params).transitions == 2 * 9000 + 1
