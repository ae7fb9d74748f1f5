import shutil

import pytest
import typer

from devsmith.cli.explain import explain
from devsmith.grammars.engine import derive
from devsmith.grammars.explain import explain_line, summarise
from devsmith.grammars.replay import Trace
from devsmith.grammars.why_not import why_not
from devsmith.metamodel.diagnostics import DevsmithError, Position

GRAMMAR = """
    phases:
      list:
        rules:
          collect:
            priority: 1
            match: {nodes: {model: Model, port: Port(done=False)}, edges: model -has-> port}
            set: {port.done: True}
            append: {model.ports: port}
          write:
            priority: 2
            match: {nodes: {model: Model(done=False)}}
            set: {model.done: True}
            emit: [{template: body, to: src/out.txt}, {template: head, to: src/out.txt, prepend: true}]
          no_node: {match: {nodes: {model: Model, other: Prot}}, refuse: x}
          no_edge: {match: {nodes: {model: Model, port: Port}, edges: port -has-> model}, refuse: x}
          untrue: {match: {nodes: {port: Port}}, if: port.name > 'a' and port.name > 'z', refuse: x}
          forbidden: {match: {nodes: {port: Port}}, forbid: {nodes: {m: Model}, edges: m -has-> port}, refuse: x}
      later:
        rules:
          clear: {match: {nodes: {model: Model}}, set: {}, delete: {nodes: model}}
"""
FILES = {"head": "ports\n", "body": "{% for port in model.ports %}{{ origin(port) }}{{ port.name }}\n{% endfor %}"}


def at(line):
    return Position("model.yaml", line, 1)


@pytest.fixture
def path(rules, graph, tmp_path):
    ports = [("Port", {"name": name, "source": at(line)}) for line, name in enumerate("ab", 2)]
    start = graph([("Model", {"source": at(1)}), *ports], [(0, "has", 1), (0, "has", 2)])
    derive(rules(GRAMMAR, FILES), start, trace=tmp_path / "trace.jsonl")
    return tmp_path / "trace.jsonl"


def test_the_summary_counts_and_times_each_rule(path):
    summary = summarise(Trace(path))
    assert (summary.steps, summary.error) == (4, None)
    used = {usage.rule.name: usage.applications for usage in summary.rules if usage.applications}
    assert used == {"collect": 2, "write": 1, "clear": 1}
    assert all(usage.seconds >= 0 for usage in summary.rules)


@pytest.mark.parametrize("file", ["src/out.txt", "build/src/out.txt", "out.txt"])
def test_a_line_leads_to_its_step_template_and_origin(file, path):
    lines = [explain_line(Trace(path), file, number) for number in (1, 3)]
    found = [(line.text, line.step.number, line.step.rule.name, line.template[-4:], line.origin) for line in lines]
    assert found == [("ports", 3, "write", "head", at(1)), ("b", 3, "write", "body", at(3))]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["rules: 4 steps", "rules, phase later"]),
        ({"step": 2}, ["port = Port#2 'b' from model.yaml:3:1", "set port.done = True", "append port to model.ports"]),
        ({"line": "out.txt:2"}, ["src/out.txt:2: a", "origin: model.yaml:2:1"]),
        ({"why_not": "collect"}, ["applied 2 times", "port.done is True, not False", "grammar.yaml:6:", "Port#1"]),
        ({"why_not": "collect", "step": 1}, ["at step 1 it has a match, and is applied"]),
        ({"why_not": "write", "step": 2}, ["outranked by 'collect'", "priority 1 against 2"]),
        ({"why_not": "clear", "step": 1}, ["its phase, 'later' of rules, is not running"]),
        ({"why_not": "no_node"}, ["no node of type Prot for 'other'; did you mean 'Port'?", "model = Model#0"]),
        ({"why_not": "no_edge"}, ["there is no edge port -has-> model"]),
        ({"why_not": "untrue"}, ["`port.name > 'z'` is false: port.name is 'b'", "port = Port#2"]),
        ({"why_not": "forbidden"}, ["forbids it: m = Model#0, m -has-> port"]),
    ],
)
def test_the_command_prints_its_answers(options, expected, path, capsys):
    explain(path, **options)
    printed = capsys.readouterr().out
    assert [part for part in expected if part not in printed] == []


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"step": 5}, "the steps are 1 to 4"),
        ({"step": 0, "why_not": "write"}, "there is no step 0"),
        ({"line": "out.txt:4"}, "has no line 4"),
        ({"line": "src/ot.txt:1"}, "did you mean 'src/out.txt'"),
        ({"line": "out.txt"}, "write FILE:N"),
        ({"why_not": "colect"}, "did you mean 'collect'"),
    ],
)
def test_a_question_with_no_answer_is_an_error(options, expected, path):
    with pytest.raises((DevsmithError, typer.BadParameter), match=expected):
        explain(path, **options)


def test_why_not_needs_the_same_rules(path, tmp_path):
    moved = shutil.move(tmp_path / "rules", tmp_path / "moved")
    with pytest.raises(DevsmithError, match="is no longer in"):
        why_not(Trace(path), "write", lambda _: None)
    assert why_not(Trace(path), "write", lambda _: moved).verdict == "blocked"
    (moved / "helpers.py").write_text("x = 1")
    with pytest.raises(DevsmithError, match="has changed"):
        why_not(Trace(path), "write", lambda _: moved)


def test_why_not_sees_the_objects_that_helpers_made(rules, graph, tmp_path):
    grammar = """
        rules:
          make: {match: {nodes: {a: A(box=None)}}, set: {a.box: Box()}}
          use: {match: {nodes: {a: A}}, if: a.box and a.box.size > 3, refuse: x}
    """
    derive(rules(grammar, {"helpers.py": "class Box:\n    size = 2"}), graph("A"), trace=tmp_path / "t")
    assert " at 0x" not in (tmp_path / "t").read_text()
    assert why_not(Trace(tmp_path / "t"), "use", lambda _: None).obstacle.kind == "condition"


def test_a_refused_run_leaves_a_whole_trace(rules, graph, tmp_path):
    grammar = "rules: {go: {match: {nodes: {a: A}}, delete: {nodes: a}}, stop: {refuse: enough}}"
    with pytest.raises(DevsmithError):
        derive(rules(grammar), graph("AA"), trace=tmp_path / "t")
    assert summarise(Trace(tmp_path / "t"))[1:3] == (2, "enough")
    assert why_not(Trace(tmp_path / "t"), "stop", lambda _: None, 3).verdict == "stopped"


def test_a_cut_or_damaged_trace_is_told_apart(path):
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:3]) + lines[3][:20])
    assert summarise(Trace(path))[1:3] == (1, "the trace breaks off")
    path.write_text("".join(lines[:3]) + "[]\n")
    with pytest.raises(DevsmithError, match=":4:1: error: this derivation is damaged"):
        summarise(Trace(path))
    path.write_text("devsmith: 1\n")
    with pytest.raises(DevsmithError, match="is not a derivation trace"):
        Trace(path)
