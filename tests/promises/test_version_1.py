"""The files in version1/ were stored with the first release. Every later one must read them; never edit them."""

import json
import shutil
from pathlib import Path

import pytest
from support import read_trace, traced
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app

STORED = Path(__file__).parent / "version1"


@pytest.fixture(autouse=True)
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "copy"))


def invoke(*arguments):
    done = CliRunner().invoke(app, arguments)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def rounded(text):
    """Last digits may differ with the machine's logarithm."""
    return json.loads(text, parse_float=lambda number: f"{float(number):.10g}")


def assert_stored_result(name, model, target="python"):
    stored = (STORED / f"{name}.result.json").read_text()
    result = devsmith.simulate(model, target, until=json.loads(stored)["time"]).to_json()
    del result["seconds"]
    assert rounded(json.dumps(result)) == rounded(stored)


@pytest.mark.parametrize("name", sorted(path.name.partition(".")[0] for path in STORED.glob("*.result.json")))
def test_a_model_gives_its_result(name):
    assert_stored_result(name, f"{name}.yaml")


def test_a_model_and_its_inputs_give_their_trace(tmp_path):
    assert traced("dispatch.yaml", tmp_path, inputs="jobs.csv")["trace"] == read_trace(STORED / "dispatch.trace.jsonl")


def test_a_rule_set_writes_its_output():
    assert (
        devsmith.generate("dispatch.yaml", "./ports", "out")[0].read_text()
        == (STORED / "ports.expected.txt").read_text()
    )


def test_a_rule_set_that_extends_python_runs():
    assert devsmith.generate("processors.yaml", "./signed", "out")[0].read_text().startswith("# Signed.\n")
    assert_stored_result("processors", "processors.yaml", "./signed")


def test_a_graph_is_still_a_model():
    devsmith.rewrite("prune", "processors.graph.json", "again.yaml")
    assert_stored_result("processors", "again.yaml")


@pytest.mark.parametrize("question", [[], ["--step", "4"], ["--why-not", "collect_port"]])
def test_a_derivation_is_explained(question):
    assert "collect_port" in invoke("explain", "ports.derivation.jsonl", *question)


@pytest.mark.parametrize("file", ["dispatch.trace.jsonl", "processors.sweep.csv", "life.cells.csv"])
def test_a_result_is_plotted(file):
    invoke("plot", file, "-o", "picture.svg")
    assert "<svg" in Path("picture.svg").read_text()


def test_a_sweep_is_resumed():
    rows = Path("processors.sweep.csv").read_text().splitlines(keepends=True)
    Path("processors.sweep.csv").write_text("".join(rows[:-1]))
    options = "--vary", "period=1,2", "--replications", "2", "--jobs", "1", "--resume"
    invoke("sweep", "processors.yaml", *options, "-o", "processors.sweep.csv")
    assert Path("processors.sweep.csv").read_text() == "".join(rows)
