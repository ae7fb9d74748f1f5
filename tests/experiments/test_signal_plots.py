import json
import math

import pytest
from support import MODELS, write

import devsmith
from devsmith.experiments.plots import timeline
from devsmith.experiments.plots.choices import Choices
from devsmith.experiments.plots.columns import COLUMNS, Window
from devsmith.experiments.plots.curves import Curve


def signal(time, value, slope=0.0, quadratic=0.0, cubic=0.0):
    return {"time": time, "value": value, "slope": slope, "quadratic": quadratic, "cubic": cubic}


def panels(trace, **choices):
    notes = []
    figure = timeline.draw(trace, Choices(**choices), notes)
    return {axes.get_title(): axes.get_lines() for axes in figure.axes}, notes


def points(line):
    return [(time, value) for time, value in line.get_xydata() if value == value]


def traced(folder, example):
    devsmith.simulate(MODELS / f"{example}.yaml", trace=folder / "run.jsonl")
    return folder / "run.jsonl"


def test_a_fall_is_a_parabola_and_rest_goes_on_to_the_end(tmp_path):
    trace = traced(tmp_path, "bouncing_ball")
    drawn, _ = panels(trace, end=15)
    assert list(drawn) == ["states", "height", "velocity", "bounces"]
    assert points(drawn["height"][0])[-1] == (15, 0)
    fall = points(panels(trace, start=0.5, end=1.25)[0]["height"][0])
    assert (fall[0][0], fall[-1][0], len(fall) > COLUMNS) == (0.5, 1.25, True)
    assert [value for _, value in fall] == pytest.approx([10 - 9.81 * time**2 / 2 for time, _ in fall])


def test_the_workings_are_drawn_only_when_chosen(tmp_path):
    trace = traced(tmp_path, "thermostat")
    drawn, notes = panels(trace)
    assert list(drawn) == ["temperature", "heater"]
    assert notes == ["not drawn, as they follow from other signals: change; choose with --only"]
    assert {value for _, value in points(drawn["heater"][0])} == {0, 2}
    assert list(panels(trace, only=["change"], end=1)[0]) == ["states", "messages", "change"]
    assert list(panels(trace, variables=["signal"])[0]) == ["temperature", "heater", "weather", "change"]
    assert list(panels(trace, only=["temperature"], variables=["signal.slope"])[0])[-1] == "signal.slope"


def test_of_many_blocks_those_with_a_state_are_kept(tmp_path):
    models = {f"relay{n}": {"signal": signal(0, 0, 1)} for n in range(40)}
    models["relay7"]["steps"] = 0
    inputs = {"in": [signal(0, 1)]}
    lines = [{"devsmith": 1, "trace": "simulation"}]
    lines += [
        {"time": 0, "model": model, "state": "s", "vars": variables, "inputs": inputs, "outputs": {}}
        for model, variables in models.items()
    ]
    trace = write(tmp_path, "".join(json.dumps(line) + "\n" for line in lines), "run.jsonl")
    assert list(panels(trace)[0]) == ["relay7"]


def test_a_long_signal_takes_bounded_room_and_keeps_a_peak_between_events():
    curve = Curve(Window(0, 30_000))
    for time in range(30_000):
        curve.follow(time, signal(time, 0, 36, -36) if time == 777 else signal(time, math.sin(time), 1))
    curve.finish(30_000)
    assert len(curve.points()) <= 4 * COLUMNS
    assert max(curve.points(), key=lambda point: point[1]) == (777.5, 9)


def test_a_jump_at_the_last_instant_is_drawn():
    curve = Curve(Window(0, 5))
    curve.follow(0, signal(0, 1))
    curve.follow(5, signal(5, 3))
    curve.finish(5)
    assert curve.points()[-1] == (5, 3)


def test_what_is_no_finite_signal_leaves_a_gap():
    curve = Curve(Window(0, 5))
    for time, value in enumerate([signal(0, 1), None, signal(2, "inf"), signal(3, 10**400), signal(4, 2)]):
        curve.follow(time, value)
    curve.finish(5)
    assert {value for _, value in curve.points() if value == value} == {1, 2}
    assert all(value != value for time, value in curve.points() if 1 < time < 4)
