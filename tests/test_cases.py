"""Each model in cases/ gives its stored result and trace."""

import json
import subprocess
import sys

import pytest
from support import CASES, TARGETS, exactly, read_trace, traced

import devsmith

NAMES = ["devstone", "dispatch", "guards", "queue", "tandem", "traffic_light"]


def expected(name):
    return json.loads((CASES / f"{name}.expected.json").read_text())


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("name", NAMES)
def test_result_and_trace(name, target, tmp_path):
    assert exactly(traced(CASES / f"{name}.yaml", tmp_path, target)) == exactly(expected(name))


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("name", NAMES)
def test_tracing_changes_no_result(name, target):
    result = devsmith.simulate(CASES / f"{name}.yaml", target).to_json()
    assert set(result.pop("seconds")) == {"setup", "simulate"}
    assert exactly(result | {"trace": expected(name)["trace"]}) == exactly(expected(name))


@pytest.mark.parametrize("name", NAMES)
def test_generated_code_runs_alone(name, tmp_path):
    program = devsmith.generate(CASES / f"{name}.yaml", "python", tmp_path)[0]
    command = [sys.executable, program, "--trace", tmp_path / "run.jsonl"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    del result["seconds"]
    assert exactly(result | {"trace": read_trace(tmp_path / "run.jsonl")}) == exactly(expected(name))
