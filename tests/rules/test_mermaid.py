"""The `mermaid` target, and the tutorial that builds it."""

import re
import shlex

import pytest
from support import CASES, MODELS, ROOT, write
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app

STEP = re.compile(r"(?:(Write|Append to)\s+`(\S+)`:\n\n```\w+|```console)\n(.*?)```", re.DOTALL)


def files_in(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir() if path.is_file()}


def diagrams(model, folder):
    devsmith.generate(model, "mermaid", folder)
    return files_in(folder)


def arrows(diagram):
    """Each arrow with its ends' first lines and its label, as a reader sees them."""
    names = {key: name for name, key in re.findall(r'state "(.*)" as (\w+)', diagram)}
    names |= dict(re.findall(r'^ +(\w+)\(?\["(?:<b>)?([^<"]*)', diagram, re.MULTILINE))
    found = re.findall(r"(n\d+) --> (n\d+) : (.*)", diagram)
    found += [(start, end, label) for start, label, end in re.findall(r'(n\d+) -->\|"(.*)"\| (n\d+)', diagram)]
    return [tuple(map(unescaped, (names[start], names[end], label))) for start, end, label in found]


def unescaped(text):
    return re.sub(r"#(\d+);", lambda code: chr(int(code[1])), text)


def test_the_tutorial_builds_the_bundled_target(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "diagrams").mkdir()
    for verb, name, body in STEP.findall((ROOT / "docs" / "target-tutorial.md").read_text(encoding="utf-8")):
        if verb:
            with (tmp_path / name).open("w" if verb == "Write" else "a", encoding="utf-8") as file:
                file.write(body)
            continue
        for command, *shown in map(str.splitlines, body.split("$ devsmith ")[1:]):
            result = CliRunner().invoke(app, shlex.split(command))
            assert (result.exit_code, result.stderr) == (0, "")
            for line in shown:
                assert re.search(".*".join(map(re.escape, line.split("..."))), result.stdout), result.stdout
    assert files_in(tmp_path / "out") == diagrams("shop.yaml", tmp_path / "bundled")
    assert files_in(tmp_path / "diagrams") == files_in(ROOT / "rules" / "mermaid")
    assert arrows(files_in(tmp_path / "out")["Server.mmd"]) == [
        ("idle", "busy", "on in"),
        ("busy", "idle", "timeout"),
        ("busy", "busy", "on in<br>timeout if waiting > 0"),
    ]


def test_a_recursive_model_tells_its_own_ports_from_its_components(tmp_path):
    assert arrows(diagrams(CASES / "devstone.yaml", tmp_path)["Level.mmd"]) == [
        ("in", "inner", "in → inner.in"),
        ("inner", "out", "inner.out → out"),
        ("in", "stones", "in → stones[i].in for i in range(width - 1)"),
        ("stones", "stones", "stones[i].out → stones[i + 1].in for i in range(width - 2) if chained"),
    ]


@pytest.mark.parametrize("name", ['a" as b', "<img src=x>", "%% *x* `y` #35;", "direction LR", "a --> b : c"])
def test_names_stay_text(tmp_path, name):
    states = f"{{'{name}': {{after: 1}}, end: }}"
    model = write(tmp_path, f"atomic: {{A: {{states: {states}, transitions: [{{to: end}}]}}}}")
    diagram = diagrams(model, tmp_path / "out")["A.mmd"]
    assert name not in diagram
    assert arrows(diagram) == [(name, "end", "timeout")]


def test_an_expanded_graph_has_all_its_edges(tmp_path):
    devsmith.rewrite("expand", MODELS / "road.yaml", tmp_path / "road.json", params={"n": 2})
    devsmith.rewrite("mermaid", tmp_path / "road.json", tmp_path / "out")
    found = arrows(files_in(tmp_path / "out")["Road.mmd"])
    assert len(found) == 9
    assert all(re.fullmatch(rf"{re.escape(start)}\.\w+ → {re.escape(end)}\.\w+", label) for start, end, label in found)
