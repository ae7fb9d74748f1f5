import json
from math import inf

import pytest
from support import cli, read_trace, write
from typer.testing import CliRunner

import devsmith
from devsmith.cli import run as command
from devsmith.cli.main import app
from devsmith.codegen.cache import program_for
from devsmith.experiments.realtime import Line, Pace
from devsmith.runtime.results import Request, Result

ECHO = """
    atomic:
      Echo:
        params: {ticks: 0}
        inputs: {in: int}
        outputs: {out: int}
        vars:
          left: int = ticks
          last: level
        states:
          s:
            after: 1 if left else inf
            output: send(out, 0)
        transitions:
          - {from: s, do: left -= 1}
          - on: in
            do: |
              last.set(msg)
              send(out, 100 // msg)
    experiment:
      model: Echo
      warmup: 2
      stop_when: last.value == 9
      report: {mean: last.mean}
"""
START = 1000.0


class Scripted:
    """A clock that moves only when it is waited for, and then oversleeps."""

    def __init__(self, lines, closes, oversleep):
        self.lines = [Line(START + arrival, text) for arrival, text in lines]
        self.time, self.closes, self.oversleep, self.is_open = START, START + closes, oversleep, True

    def now(self):
        return self.time

    def wait(self, until):
        if self.lines and self.lines[0].arrival <= max(until, self.time):
            self.time = max(self.time, self.lines[0].arrival)
            return self.lines.pop(0)
        if self.is_open and self.closes <= until:
            self.time, self.is_open = max(self.time, self.closes), False
        elif until > self.time:
            self.time = until + self.oversleep
        assert self.time < inf
        return None


@pytest.fixture(scope="module")
def echo(tmp_path_factory):
    return write(tmp_path_factory.mktemp("echo"), ECHO)


def paced(model, scale, lines=(), closes=0, oversleep=0, target="python", **request):
    """The result, each output's wall-clock time with its own time and value, the complaints, and the time taken."""
    world, shown, complaints = Scripted(lines, closes, oversleep), [], []
    pace = Pace(
        scale, world, lambda out: shown.append((world.time - START, out["time"], out["value"])), complaints.append
    )
    result = pace.run(program_for(model, target), Request(**request))
    return result, shown, complaints, world.time - START


def test_delays_do_not_add_up(echo):
    _, shown, _, _ = paced(echo, 0.5, oversleep=0.125, settings={"ticks": "100"})
    assert shown == [(0.5 * tick + 0.125, tick, 0) for tick in range(1, 101)]


def test_it_waits_for_input_while_that_is_open_and_goes_on_after_a_bad_line(echo):
    lines = [(4, "in 2 * 5\r"), (5, "inn 1"), (5, ""), (6, "in x y"), (50, "in 4")]
    result, shown, complaints, taken = paced(echo, 2, lines, closes=70)
    assert shown == [(4, 2, 10), (50, 25, 25)]
    assert [(error.place.line, error.hint) for error in complaints] == [(2, "did you mean 'in'?"), (4, None)]
    assert (result.time, taken) == (25, 70)


@pytest.mark.parametrize("target", ["python", "flat"])
def test_it_gives_the_result_and_trace_of_a_run_with_the_same_inputs(target, echo, tmp_path):
    # The clock oversleeps so far that the run is behind when the lines are read.
    lines, traces = [(1.5, "in 4"), (3.25, "in 1"), (9, "in 5")], [tmp_path / "paced.jsonl", tmp_path / "plain.jsonl"]
    result, *_ = paced(echo, 1, lines, inf, 3, target, settings={"ticks": "5"}, until=7, trace=traces[0])
    inputs = write(tmp_path, "time,port,value\n1.5,in,4\n3.25,in,1\n", "in.csv")
    plain = devsmith.simulate(echo, params={"ticks": 5}, until=7, inputs=inputs, trace=traces[1])
    assert (result.time, result.outputs, read_trace(traces[0])) == (7, plain.outputs, read_trace(traces[1]))
    assert result.report == {"mean": pytest.approx((4 * 1.25 + 3.75) / 5)}


def test_stop_when_ends_it_at_once(echo):
    result, _, _, taken = paced(echo, 1, [(3, "in 9")], inf, until=50)
    assert (result.time, taken) == (3, 3)


def test_a_failing_script_is_located(echo):
    with pytest.raises(devsmith.DevsmithError, match=r"model.yaml:18:\d+: error: ZeroDivisionError"):
        paced(echo, 1, [(3, "in 0")], inf)


@pytest.mark.parametrize(
    ("words", "scale"),
    [
        ("--realtime M", 1),
        ("M --realtime", 1),
        ("M --realtime --json", 1),
        ("--realtime 0.1 M", 0.1),
        ("M --realtime=1e-3", 0.001),
        ("M --realtime 0", None),
        ("M --realtime -1", None),
        ("M --realtime nan", None),
    ],
)
def test_the_scale_is_optional(words, scale, echo, monkeypatch):
    scales = []
    monkeypatch.setattr(command, "_run_paced", lambda *given: scales.append(given[2]) or Result(0.0, 0, [], {}, {}))
    finished = CliRunner().invoke(app, ["run", *(str(echo) if word == "M" else word for word in words.split())])
    assert (finished.exit_code, scales) == ((0, [scale]) if scale else (2, []))


def test_lines_come_from_standard_input(echo):
    finished = cli("run", "--realtime", echo, "--json", input="\ufeffin 5\nnonsense\nin 4")
    assert [output["value"] for output in json.loads(finished.stdout)["outputs"]] == [20, 25]
    assert "<stdin>:2:1: warning:" in finished.stderr
    assert "  out  25\n" in finished.stderr
