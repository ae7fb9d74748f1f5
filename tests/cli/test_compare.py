"""`devsmith compare`, tried on targets that are wrong on purpose."""

import json

import pytest
from support import write
from typer.testing import CliRunner

from devsmith.cli.main import app
from devsmith.experiments.differences import unequal_fields

MODEL = """
atomic:
  Clock:
    params: {gap: float}
    outputs: {out: int}
    vars: {ticks: 0}
    states:
      on:
        after: gap
        output: send(out, ticks)
    transitions:
      - do: ticks += 1
  Adder:
    params: {limit: int}
    inputs: {in: int}
    outputs: {out: float}
    vars: {total: 0.0}
    states: {open: }
    transitions:
      - {on: in, if: msg < 2, do: total += 0.5}
      - {on: in, if: msg < 4, do: total += 0.25}
      - {on: in, do: "send(out, total / (limit - msg))"}
coupled:
  Inner:
    params: {limit: int}
    inputs: {in: int}
    outputs: {out: float}
    components: {adder: Adder(limit) if limit else Adder(9)}
    connections: [in -> adder.in, adder.out -> out]
  Top:
    params: {limit: 9}
    outputs: {out: float}
    components: {clock: Clock(1), inner: Inner(limit)}
    connections: [clock.out -> inner.in, inner.out -> out]
experiment:
  model: Top
  until: 6
  report: {total: inner.adder.total}
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return write(tmp_path_factory.mktemp("compare"), MODEL)


def miscompiling(folder, old, new, declaration=None):
    """A target that is `python`, except that it writes `new` for `old` in atomic models."""
    write(folder, "extends: python", "grammar.yaml")
    template = f'{{% filter replace({old!r}, {new!r}) %}}{{% include "python/atomic.py.j2" %}}{{% endfilter %}}'
    write(folder, template, "atomic.py.j2")
    if declaration:
        write(folder, declaration, "target.yaml")
    return folder


def launching(folder, body):
    """A target that is `python`, with `body` for its launcher's `run`."""
    write(folder, "extends: python", "grammar.yaml")
    write(folder, "launcher: launch.py", "target.yaml")
    imports = "from dataclasses import replace\nfrom devsmith.codegen.python.launching import run as launch\n"
    write(folder, f"{imports}def run(program, request):\n    {body}\n", "launch.py")
    return folder


def compare(*arguments):
    return CliRunner().invoke(app, ["compare", *map(str, arguments)])


def verdict(*arguments):
    result = compare(*arguments, "--json")
    data = json.loads(result.stdout)
    assert result.exit_code == (0 if data["equal"] else 1)
    return data["targets"][-1]


def quoted(difference):
    return [MODEL.split("\n")[line["line"]].strip() for line in difference["lines"]]


def test_the_exact_targets_agree_by_default(model, monkeypatch):
    monkeypatch.setattr("devsmith.experiments.compare.EXACT_TARGETS", ("python", "flat", "not_installed"))
    result = compare(model, "--until", 2)
    assert (result.exit_code, result.stdout) == (0, "flat agrees with python on 6 records and on the result.\n")


def test_the_first_difference_is_shown_at_the_transition_that_the_guards_chose(model, tmp_path):
    result = compare(model, "-t", miscompiling(tmp_path, "0.25", "0.75"))
    lines = [" ".join(line.split()) for line in result.stdout.split("\n")]
    assert result.exit_code == 1
    assert "Record 8 differs in vars.total:" in lines
    assert {"time 3.0 3.0", 'model "inner.adder" "inner.adder"', "> vars.total 1.25 1.75"} < set(lines)
    assert [line for line in lines if "note:" in line] == [
        f"{model}:20:9: note: on python, inner.adder took this transition"
    ]
    assert [line for line in lines if line.endswith(":")][1:] == [
        "Output 1 differs in value:",
        "The report differs in total:",
    ]


def test_a_wrong_message_is_traced_to_the_output_too(model, tmp_path):
    wrong = miscompiling(tmp_path, "[self.ticks]", "[float(self.ticks)]")
    first = verdict(model, "-t", wrong)["differences"][0]
    assert (first["number"], first["field"]) == (3, "outputs.out[0]")
    assert quoted(first) == ["- do: ticks += 1", "output: send(out, ticks)"]


def test_a_declared_tolerance_is_applied_stated_and_can_be_overridden(model, tmp_path):
    rounding = miscompiling(tmp_path, "0.25", "0.2500001", "tolerance: 1e-6")
    result = compare(model, "-t", rounding)
    assert (result.exit_code, "(tolerance 1e-06)" in result.stdout) == (0, True)
    assert verdict(model, "-t", rounding, "--tolerance", 1e-9)["records"] == 7


def test_a_fault_on_one_target_is_a_difference(model, tmp_path):
    record, fault = verdict(model, "-t", miscompiling(tmp_path, "0.25", "1 / 0"))["differences"]
    assert (record["number"], record["target"]) == (8, None)
    assert (fault["part"], fault["baseline"], fault["target"]["line"]) == ("fault", None, 20)


def test_the_same_fault_on_both_is_said_so(model):
    result = compare(model, "-t", "flat", "--set", "limit=4")
    assert result.exit_code == 0
    assert "both stop at the same fault, after 11 records" in result.stdout
    assert "division by zero" in result.stdout


def test_a_fault_of_the_fast_path_alone_is_found(model, tmp_path):
    hasty = launching(tmp_path, "return launch(program, request if request.is_traced else replace(request, until=5.5))")
    differences = verdict(model, "-t", hasty)["differences"]
    assert [(each["part"], each["traced"]) for each in differences] == [
        ("output", False),
        ("time", False),
        ("transitions", False),
    ]


def test_a_target_that_writes_no_trace_is_compared_by_its_result(model, tmp_path):
    result = compare(model, "-t", launching(tmp_path, "return launch(program, replace(request, trace=None))"))
    assert (result.exit_code, "wrote no trace" in result.stdout) == (0, True)


def test_a_refusal_is_a_difference_only_for_a_target_that_was_asked_for(model, tmp_path, monkeypatch):
    write(tmp_path, "extends: python\nrules: {picky: {match: {nodes: {it: Model}}, refuse: never}}", "grammar.yaml")
    assert verdict(model, "-t", tmp_path)["differences"][0]["target"]["message"] == "never"
    monkeypatch.setattr("devsmith.experiments.compare.EXACT_TARGETS", ("python", "flat", str(tmp_path)))
    monkeypatch.setattr("devsmith.experiments.compare.installed_rule_sets", lambda: ["python", "flat", str(tmp_path)])
    result = compare(model)
    assert (result.exit_code, "is left out: never" in result.stderr) == (0, True)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["-t", "flta"], 1, "did you mean 'flat'?"),
        (["-t", "prune"], 1, "cannot be run"),
        (["-t", "flat", "--set", "limt=1"], 1, "did you mean 'limit'?"),
        (["-t", "flat", "--inputs", "absent.csv"], 1, "absent.csv"),
        (["--tolerance", "nan"], 2, "from 0 to below 1"),
    ],
)
def test_bad_usage_is_an_error_and_no_verdict(model, arguments, status, message):
    result = compare(model, *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_a_bad_tolerance_is_reported_at_its_line(model, tmp_path):
    result = compare(model, "-t", miscompiling(tmp_path, "", "", "tolerance: loose"))
    assert "target.yaml:1:12: error: a tolerance is a number" in result.stderr


@pytest.mark.parametrize(
    ("one", "other", "tolerance", "fields"),
    [
        ({"a": 1, "b": [True, 0.0]}, {"b": [1, -0.0], "a": 1.0}, 0, ["a", "b[0]", "b[1]"]),
        ({"a": [None]}, {"a": [], "b": None}, 0, ["a[0]", "b"]),
        ([1, 10**9, 1e9, 0.0, 1.0], [1.0, 10**9 + 1, 1e9 + 1, 1e-7, 1.1], 1e-6, ["[0]", "[1]", "[4]"]),
    ],
)
def test_what_counts_as_unequal(one, other, tolerance, fields):
    assert [path for path, _, _ in unequal_fields(one, other, tolerance)] == fields
