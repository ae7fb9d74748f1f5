"""`rewrite`, `targets` and `new`, and rule sets that live outside the package."""

import json
import os
import subprocess
import sys

import pytest
from support import CASES, cli, write
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app

QUEUE = CASES / "queue.yaml"
GRAPH = '{"nodes": [{"id": 0, "type": "Dot"}], "edges": []}'
PAINT = """
    rules:
      paint:
        priority: 1
        match: {nodes: {dot: Dot(colour=None)}}
        set: {dot.colour: 'settings.get("colour", "red")'}
        emit: {template: note.j2, to: note.json}
"""


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.fixture
def paint(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, GRAPH, "dots.json")
    write(tmp_path, "painted {{ dot.id }}", "paint/note.j2")
    return write(tmp_path, PAINT, "paint/grammar.yaml").parent


def test_a_graph_is_told_by_its_content_and_settings_reach_the_rules(paint, tmp_path):
    result = invoke("rewrite", paint, write(tmp_path, GRAPH, "dots.txt"), "-o", "out/a.json", "--set", "colour=blue")
    assert (result.exit_code, result.stderr) == (0, "Rewritten in 1 step.\n")
    assert json.loads((tmp_path / "out/a.json").read_text())["nodes"] == [{"id": 0, "type": "Dot", "colour": "blue"}]
    assert (tmp_path / "out/note.json").read_text() == "painted 0"


def test_a_folder_gets_only_the_emitted_files(paint):
    assert [path.as_posix() for path in devsmith.rewrite(paint, "dots.json", "out")] == ["out/note.json"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("paint dots.json -o dots.json", "would overwrite"),
        ("paint dots.json -o a.json --trace dots.json", "would overwrite"),
        ("paint dots.json -o paint/grammar.yaml", "would overwrite"),
        ("paint dots.json -o a.json --trace a.json", "would both be written"),
        ("paint dots.json -o note.json", "would both be written"),
        ("paint dots.json -o a.yaml", "not a model"),
        ("prune dots.json -o folder", "emitted no files"),
        ("paint missing.json -o a.json", "missing.json"),
        ("prun dots.json -o a.json", "did you mean 'prune'?"),
    ],
)
def test_a_refusal_changes_no_file(paint, tmp_path, arguments, message):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    before = contents()
    result = invoke("rewrite", *arguments.split())
    assert result.exit_code == 1
    assert message in result.stderr
    assert contents() == before


def test_a_model_that_would_not_load_is_not_written(tmp_path):
    rules = "rules: {drop: {priority: 1, match: {nodes: {v: Variable}}, delete: {nodes: [v]}}}"
    with pytest.raises(devsmith.DevsmithError, match="not a valid model"):
        devsmith.rewrite(write(tmp_path, rules, "drop/grammar.yaml"), QUEUE, tmp_path / "out.yaml")
    assert not (tmp_path / "out.yaml").exists()


def test_a_model_survives_being_saved_as_a_graph(tmp_path):
    devsmith.rewrite("prune", QUEUE, tmp_path / "queue.json")
    devsmith.rewrite("expand", tmp_path / "queue.json", tmp_path / "queue.yml")
    assert devsmith.simulate(tmp_path / "queue.yml").outputs == devsmith.simulate(QUEUE).outputs != []


def test_a_model_in_json_syntax_is_a_model(tmp_path):
    model = write(tmp_path, '{"atomic": {"A": {"states": {"nodes": {}}}}}', "model.json")
    assert devsmith.rewrite("mermaid", model, tmp_path) == [tmp_path / "A.mmd"]


def test_a_new_target_works_and_is_not_overwritten(tmp_path):
    assert invoke("new", "--target", tmp_path / "mine").exit_code == 0
    model = write(tmp_path, "atomic: {A: {inputs: {in: int}, outputs: [out], states: {s: }}}")
    [listing] = devsmith.generate(model, tmp_path / "mine", tmp_path / "out")
    assert listing.read_text() == "A (atomic)\n  input in: int\n  output out: any\n"
    edited = write(tmp_path, "mine", "mine/ports.txt.j2")
    assert "exists already" in invoke("new", "--target", tmp_path / "mine").stderr
    assert edited.read_text() == "mine"


def test_plug_ins_are_found_and_broken_ones_named(tmp_path):
    entries = "ports = plug.ports\ngone = nowhere\nfails = failing.rules\nbad = plug.bad\npython = plug.ports\n"
    write(tmp_path, f"[devsmith.targets]\n{entries}", "plug-1.0.dist-info/entry_points.txt")
    write(tmp_path, "Metadata-Version: 2.1\nName: plug\nVersion: 1.0\n", "plug-1.0.dist-info/METADATA")
    write(tmp_path, "raise RuntimeError('no licence')", "failing/__init__.py")
    write(tmp_path, "rules: 3", "plug/bad/grammar.yaml")
    invoke("new", "--target", tmp_path / "plug" / "ports")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    listed = cli("targets", "--json", env=environment)
    commands = {each["name"]: each["command"] for each in json.loads(listed.stdout)["targets"]}
    assert commands.items() >= {"python": "run", "mermaid": "generate", "prune": "rewrite", "ports": "generate"}.items()
    assert not commands.keys() & {"gone", "fails", "bad", "starters"}
    assert all(f"'{name}' is left out" in listed.stderr for name in ("gone", "fails", "bad", "python"))
    assert cli("generate", QUEUE, "-t", "ports", "-o", tmp_path / "out", env=environment).returncode == 0
    assert "input" in (tmp_path / "out" / "ports.txt").read_text()


def test_a_target_that_overrides_one_template_runs_and_its_edits_count(tmp_path, capsys):
    folder = write(tmp_path, "extends: python", "loud/grammar.yaml").parent
    for word in ("first", "other"):
        write(folder, f'{{% include "python/header.py.j2" %}}\nprint("{word}")\n', "header.py.j2")
        assert devsmith.simulate(QUEUE, folder).outputs == devsmith.simulate(QUEUE).outputs
        assert capsys.readouterr().out == f"{word}\n"


def test_a_launcher_builds_once_and_runs_each_time(tmp_path):
    invoke("new", "--target", tmp_path / "mine")
    write(tmp_path, "launcher: launch.py", "mine/target.yaml")
    launcher = f"""
        from devsmith import Result

        def build(program):
            with open({str(tmp_path / "builds")!r}, "a") as log:
                log.write("x")
            (program.folder / "built").write_text(program.files[0])

        def run(program, request):
            return Result(request.until, 0, [], {{"built": (program.folder / "built").read_text()}}, {{}})
    """
    write(tmp_path, launcher, "mine/launch.py")
    for until in (1.0, 2.0):
        result = devsmith.simulate(QUEUE, tmp_path / "mine", until=until)
        assert (result.time, result.report) == (until, {"built": "ports.txt"})
    assert (tmp_path / "builds").read_text() == "x"


def test_a_cached_run_imports_no_heavy_library():
    assert cli("run", QUEUE).returncode == 0
    command = [sys.executable, "-X", "importtime", "-m", "devsmith", "run", str(QUEUE)]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "typer" in imports
    assert not [name for name in ("networkx", "jinja2", "jsonschema") if name in imports]
