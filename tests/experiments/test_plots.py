import json
import math
import random
import xml.etree.ElementTree as ElementTree

import pytest
from support import MODELS, write
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app
from devsmith.experiments.plots import means, timeline
from devsmith.experiments.plots.choices import Choices
from devsmith.experiments.plots.columns import COLUMNS, SHARE_COLUMNS, Window
from devsmith.experiments.plots.history import History
from devsmith.experiments.plots.sweep_table import read_sweep

HEADER = '{"devsmith": 1, "trace": "simulation", "root": "R"}\n'
SWEEP = """\
servers,order,seed,wait,name,error
2,'-$a$,1,1.5,x,
2,'-$a$,2,2.5,x,
1,'-$a$,1,4.0,x,
1,'-$a$,2,6.0,x,
1,'-$a$,3,8.0,x,
1,b,1,7.0,x,
1,b,2,nan,x,
2,b,1,,,it failed
"""


def record(time, model="m", state="s", **variables):
    return {"time": time, "model": model, "state": state, "vars": variables, "inputs": {}, "outputs": {}}


def trace_of(folder, records):
    return write(folder, HEADER + "".join(json.dumps(entry) + "\n" for entry in records), "t.jsonl")


def history_of(records, window, wanted=()):
    history = History(window, wanted)
    for entry in records:
        history.add(entry)
    history.finish()
    return history


def plotted(*arguments):
    return CliRunner().invoke(app, ["plot", *map(str, arguments)])


def rows_of(axes):
    return [tick.get_text() for tick in axes.get_yticklabels()]


def test_a_sweep_shows_student_intervals_for_each_value_of_a_second_parameter(tmp_path):
    notes = []
    figure = means.draw(write(tmp_path, SWEEP, "s.csv"), Choices(), notes)
    (axes,) = figure.axes
    first, second = axes.containers
    assert first.lines[0].get_xydata().tolist() == [[1, 6], [2, 2]]
    assert second.lines[0].get_xydata().tolist() == [[1, 7]]
    # Student's quantiles for two degrees of freedom and for one.
    tops = [segment[1][1] for segment in first.lines[2][0].get_segments()]
    assert tops == pytest.approx([6 + 4.302653 * 2 / math.sqrt(3), 2 + 12.706205 * 0.5])
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["-$a$", "b"]
    assert notes[:2] == ["1 of 8 runs failed and are left out", "not drawn: name"]
    assert "no finite value in 1 of the runs" in notes[2]


def test_text_is_a_category_and_stays_text(tmp_path):
    finished = plotted(write(tmp_path, SWEEP, "s.csv"), "--x", "order", "--y", "wait", "-o", tmp_path / "s.svg")
    assert finished.exit_code == 0
    assert {"-$a$", "b", "order", "servers", "wait"} <= set(ElementTree.parse(tmp_path / "s.svg").getroot().itertext())


def test_a_sweep_that_a_spreadsheet_has_saved(tmp_path):
    text = "Results\n\n" + SWEEP.replace(",", ";").replace(".", ",")
    (tmp_path / "s.csv").write_text(text, encoding="utf-16", newline="\r\n")
    table = read_sweep(tmp_path / "s.csv")
    assert [table.measure(run, "wait") for run in table.runs] == [1.5, 2.5, 4, 6, 8, 7, None]


TRACE = HEADER + json.dumps(record(0, "light", n=1)) + "\n" + json.dumps(record(5, "light", n=2)) + "\n"


@pytest.mark.parametrize(
    ("content", "options", "status", "message"),
    [
        (SWEEP, ["--y", "wiat"], 1, "did you mean 'wait'"),
        (SWEEP, ["--y", "name"], 1, "holds no numbers"),
        (SWEEP, ["--only", "a"], 1, "--only does not apply to a sweep"),
        (SWEEP + "1,b,3,n/a,x,\n", [], 1, "data:10:1: error: the wait 'n/a' is not a number"),
        (SWEEP + "1,b\n", [], 1, "data:10:1: error: this row has 2 cells"),
        ("n,seed,wait,error\n1,1,,boom\n", [], 1, "all 1 runs"),
        ("n,seed,wait,error,remarks\n1,1,,boom,\n", [], 1, "all 1 runs"),
        ("error,wait,seed,n\n,2.5,1,1\n", [], 1, "comes before 'seed'"),
        ("time,model\n", [], 1, "neither a sweep"),
        (SWEEP, ["-o", "s.jpg"], 2, ".png"),
        (SWEEP, ["-o", "s.gif"], 1, "only a cell log"),
        (TRACE, ["--only", "ligt"], 1, "did you mean 'light'"),
        (TRACE, ["--var", "light.n"], 1, "write --only light --var n"),
        (TRACE, ["--from", "9"], 1, "the trace ends at time 5"),
        (TRACE, ["--from", "3", "--until", "2"], 2, "after 3"),
        (TRACE + '{"time": 6, "model": "light", oops}\n', [], 1, "data:4:31: error: this line is not JSON"),
        (TRACE + '{"time": 6, "model": "light"}\n', [], 1, "data:4:1: error: this record's 'state'"),
        (TRACE + json.dumps(record(1)) + "\n", [], 1, "cannot follow"),
        (TRACE + json.dumps(record(7)) + "\n", ["--only", "m", "--until", "6"], 1, "exists by time 6"),
        (TRACE + TRACE, [], 1, "a second trace"),
        (HEADER, [], 1, "holds no records"),
        ('{"devsmith": 1, "trace": "derivation"}\n', [], 1, "devsmith explain"),
    ],
)
def test_a_bad_file_or_choice_writes_nothing(content, options, status, message, tmp_path):
    finished = plotted(write(tmp_path, content, "data"), *options)
    assert (finished.exit_code, [path.name for path in tmp_path.iterdir()]) == (status, ["data"])
    assert message in finished.output


def test_the_traffic_light(tmp_path):
    devsmith.simulate(MODELS / "traffic_light.yaml", trace=tmp_path / "t.jsonl")
    states, messages = timeline.draw(tmp_path / "t.jsonl", Choices(only=["light"], start=100, end=250), []).axes
    bars = [(box.x0, box.x1) for box in (path.get_extents() for path in states.collections[0].get_paths())]
    assert bars == [(100, 120), (120, 177), (177, 180), (180, 200), (200, 250)]
    assert rows_of(messages) == ["light.interrupt", "light.show"]
    assert [segment[0][0] for segment in messages.collections[1].get_segments()] == [120, 177, 180, 200]


def test_a_trace_that_was_cut_short_is_drawn_and_said_to_be(tmp_path):
    finished = plotted(write(tmp_path, TRACE + '{"time": 6, "model": "light", "ki', "t.jsonl"))
    assert "incomplete" in finished.output
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


def test_of_many_models_some_of_each_array_are_drawn(tmp_path):
    names = ["source", *(f"servers[{index}]" for index in range(1000)), "sink"]
    notes = []
    rows = rows_of(timeline.draw(trace_of(tmp_path, [record(0, name) for name in names]), Choices(), notes).axes[0])
    assert (rows[:2], rows[-2:]) == (["source", "servers[0]"], ["servers[999]", "sink"])
    assert notes == ["16 of 1,002 models are drawn; choose with --only"]


def test_reduction_is_bounded_and_keeps_each_column_s_extremes():
    draw = random.Random(1)
    values = [draw.gauss(0, 1) for _ in range(20 * COLUMNS)]
    records = (record(n + 0.5, state="ab"[n % 4 == 0] if n != 777 else "rare", v=v) for n, v in enumerate(values))
    history = history_of(records, Window(0, len(values)))
    points = history.series["v"].points()
    columns = [values[start : start + 20] for start in range(0, len(values), 20)]
    assert {value for _, value in points} == {kept for c in columns for kept in (c[0], min(c), max(c), c[-1])}
    assert all(values[int(time)] == value for time, value in points)
    assert points == sorted(points)
    durations = history.states.durations
    assert (history.states.spells, len(durations["a"])) == (None, SHARE_COLUMNS)
    assert (sum(durations["b"]), sum(durations["rare"])) == pytest.approx((len(values) / 4, 1))


def test_what_is_drawn_of_each_kind_of_variable():
    tally, level = {"count": 2, "mean": 1.5, "max": 2}, {"value": 3, "mean": 0.5}
    variables = {"wait": tally, "busy": level, "queue": [7, 7], "job": {"size": 4}, "name": "x", "far": "inf"}
    records = [record(0, **variables), record(1, **variables | {"job": None})]
    series = history_of(records, Window(0, 2)).series
    assert {name: steps.points()[0][1] for name, steps in series.items()} == {
        "wait": 1.5,
        "busy": 3,
        "queue": 2,
        "job.size": 4,
    }
    assert math.isnan(series["job.size"].value)
    chosen = history_of(records, Window(0, 2), ["wait.max", "name"])
    assert (list(chosen.series), chosen.texts["name"].spells) == (["wait.max"], [(0, 2, "x")])


def test_a_window_begins_with_the_value_from_before_it():
    history = history_of([record(time, v=value) for time, value in [(0, 99), (1, 2), (6, 3)]], Window(5, 10))
    assert history.series["v"].points() == [(5, 2), (6, 3)]


def test_a_model_that_misses_its_next_time_is_drawn_no_further():
    history = history_of([record(1, v=2, _own=1) | {"next": 4.0}], Window(0, 10))
    assert (history.states.spells, list(history.series)) == ([(1, 4, "s")], ["v"])
    assert [str(point) for point in history.series["v"].points()] == ["(1, 2.0)", "(4.0, nan)"]
