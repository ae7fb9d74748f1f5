import csv
import random
from bisect import bisect_right
from functools import partial
from itertools import accumulate, pairwise
from math import exp, floor, inf, log, pi, sin, sqrt
from pathlib import Path

import pytest
from support import MODELS, TARGETS, write

import devsmith

RIG = Path(__file__).with_name("signals.yaml").read_text().replace("../../models", str(MODELS))
BLOCKS = "sum gain product comparator switch saturation delay periodic triggered hysteresis up down"
PORTS = {name: f"out[{index}]" for index, name in enumerate(BLOCKS.split())}


@pytest.fixture(scope="module")
def rigs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rigs")
    return {name: write(folder, f"formalism: {name}\n{RIG}", f"{name}.yaml") for name in ("parallel", "classic")}


@pytest.fixture(params=["parallel", "classic"])
def rig(request, rigs):
    return rigs[request.param]


def simulate(model, target, folder, case, *rows, until=None, **params):
    """Each row is a port and a signal's fields, the first of which is also the time at which it comes."""
    lines = [(row[1], row[0], 0 if row[0] == "trigger" else f"Signal{row[1:]}") for row in rows]
    with (folder / "inputs.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("time", "port", "value"), *sorted(lines, key=lambda line: line[0])])
    params["case"] = case
    return devsmith.simulate(model, target, params=params, until=until, inputs=folder / "inputs.csv")


@pytest.fixture
def run(rig, tmp_path):
    return partial(simulate, rig, "python", tmp_path)


def curve(pieces):
    """The function of time that signals make, given as tuples of their fields."""
    times = [piece[0] for piece in pieces]

    def value(time):
        start, *coefficients = pieces[count - 1] if (count := bisect_right(times, time)) else (0, 0)
        return sum(coefficient * (time - start) ** power for power, coefficient in enumerate(coefficients))

    return value


def sent(result, port):
    outputs = [output for output in result.outputs if output["port"] == PORTS.get(port, port)]
    assert all(output["value"]["time"] == output["time"] for output in outputs)
    return [tuple(output["value"].values()) for output in outputs]


def times(result, port):
    return [signal[0] for signal in sent(result, port)]


def random_pieces(draw):
    """Of every degree, on a grid so that two inputs often change together, and with the timers of the blocks."""
    starts = [0.0, *sorted(draw.sample([n / 4 for n in range(1, 40)], 14))]
    return [(start, *(draw.uniform(-1, 1) for _ in range(draw.randint(1, 4)))) for start in starts]


GRID = [(n + 0.37) / 100 for n in range(1000)]


@pytest.mark.parametrize("seed", range(2))
def test_each_block_follows_its_formula_between_events(run, seed):
    draw = random.Random(seed)
    first, second = random_pieces(draw), random_pieces(draw)
    rows = [("a", *piece) for piece in first] + [("b", *piece) for piece in second]
    result = run("blocks", *rows, ("trigger", 2.5), ("trigger", 7.1))
    a, b = curve(first), curve(second)
    latched = accumulate(GRID, lambda was, t: a(t) > 0.25 or (was and a(t) >= -0.5), initial=False)
    formulas = {
        "sum": lambda t: 2 * a(t) - 3 * b(t),
        "gain": lambda t: -1.5 * a(t),
        "product": lambda t: a(t) * b(t),
        "comparator": lambda t: 2 if a(t) > b(t) + 0.25 else -1,
        "switch": lambda t: -1.5 * a(t) if a(t) > 0.25 else b(t),
        "saturation": lambda t: min(max(a(t), -0.5), 0.25),
        "delay": lambda t: 4 if t < 0.75 else a(t - 0.75),
        "periodic": lambda t: a(max(floor(2 * t) / 2 - 1e-13, 0)),
        "triggered": lambda t: 0 if t < 2.5 else a((2.5 if t < 7.1 else 7.1) - 1e-13),
        "hysteresis": dict(zip(GRID, map(float, list(latched)[1:]), strict=True)).get,
    }
    for name, formula in formulas.items():
        output = curve(sent(result, name))
        assert max(abs(output(t) - formula(t)) for t in GRID) <= (1e-5 if name == "product" else 1e-9), name
    rises = [t for before, t in pairwise(GRID) if a(before) <= 0.25 < a(t)]
    falls = [t for before, t in pairwise(GRID) if a(t) <= 0.25 < a(before)]
    assert times(result, "up") == pytest.approx(rises, abs=0.01)
    assert times(result, "down") == pytest.approx(falls, abs=0.01)


@pytest.mark.parametrize(
    ("pieces", "rises", "falls"),
    [
        pytest.param([(0, 1)], [], [], id="starts above"),
        pytest.param([(0, -0.75, 2, -1)], [], [], id="touches"),
        pytest.param([(0, -5.75, 11, -6, 1)], [1, 3], [2], id="three roots of one cubic"),
        pytest.param([(0, -0.75, 1), (1, 0.25, -1)], [], [], id="turns back as it arrives"),
        pytest.param([(0, 0, 0.3), (0.25 / 0.3, 0.25 - 3e-17, 0.3)], [0.25 / 0.3], [], id="is sent again at the root"),
        pytest.param([(0, 0), (1, 0.25 - 1e-9, 1e12)], [1], [], id="a root that rounds to now"),
        pytest.param([(0, -0.75, 1, 1e-300, -1e-310)], [1], [], id="vanishing leading terms"),
    ],
)
def test_a_crossing_is_found_once(run, pieces, rises, falls):
    result = run("blocks", *[("a", *piece) for piece in pieces], until=3.5)
    assert (times(result, "up"), times(result, "down")) == (pytest.approx(rises), pytest.approx(falls))


def test_each_source_follows_its_formula(run):
    result = run("sources")
    formulas = [
        lambda t: -2,
        lambda t: 1 if t < 1.5 else 3,
        lambda t: -1 + 2 * min(max(t - 1, 0), 3),
        lambda t: 5 if t > 0.2 and (t - 0.2) % 0.3 < 0.1 else 2,
        lambda t: t < 2,
        lambda t: 2 + 3 * sin(2 * pi * 0.4 * t + 1),
    ]
    for index, formula in enumerate(formulas):
        output = curve(sent(result, f"out[{index}]"))
        assert max(abs(output(t) - formula(t)) for t in GRID) <= (1e-5 if index == 5 else 1e-12), index


def test_decay_stays_within_the_quantum_and_steps_grow_by_the_order(run):
    for until in (0.3, 1, 2.5, 20):
        *explicit, implicit = run("linear", quantum=0.01, until=until).report["linear"]
        assert explicit == pytest.approx([exp(-until)] * 3, abs=0.01)
        assert implicit == pytest.approx(exp(-until), abs=0.02)
    coarse, fine = (run("linear", quantum=quantum, until=0.5).report for quantum in (2e-3, 2e-4))
    assert fine["linear"] == pytest.approx([exp(-0.5)] * 4, abs=2e-4)
    assert fine["steps"][0] / coarse["steps"][0] == pytest.approx(10, rel=0.02)


@pytest.mark.parametrize("order", [2, 3])
def test_steps_grow_as_a_root_of_the_quantum(run, order):
    coarse, fine = (run("decay", order=order, quantum=quantum, until=3).report["decay"][0] for quantum in (1e-5, 1e-7))
    assert fine[0] == pytest.approx(exp(-3), abs=1e-7)
    assert fine[1] / coarse[1] == pytest.approx(100 ** (1 / order), rel=0.1)


def test_every_order_integrates_a_cubic_that_comes_once(run):
    result = run("linear", ("a", 0, 1, -2, 3, -4), feedback=0, quantum=0.05, until=2)
    assert result.report["linear"] == pytest.approx([1 + 2 - 2**2 + 2**3 - 2**4] * 4, abs=0.05)


def test_a_reset_wins_over_a_step_and_an_input_at_its_instant(run):
    result = run("linear", ("a", 0, 1), ("a", 1, -2), ("b", 1, 7), feedback=0, quantum=0.25, until=2)
    assert result.report["linear"] == [5] * 4


def stiff_solution(time):
    """Once the fast mode has died away."""
    slow, fast = -50 + sqrt(2499), -50 - sqrt(2499)
    mode = (0.2 + 20.2 * fast) / (slow - fast) * exp(slow * time)
    return [20.2 + mode, 100 * slow * mode]


@pytest.mark.parametrize("rig", ["parallel"], indirect=True)
def test_liqss_takes_a_hundredth_of_the_steps_on_a_stiff_system(run):
    until, quantum = 300, 0.5
    exact = stiff_solution(until)
    implicit, explicit = (run("stiff", explicit=flag, quantum=quantum, until=until).report for flag in (0, 1))
    # The error bound of QSS for this system is one quantum in x0 and three in x1.
    for report in (implicit, explicit):
        assert report["stiff"][0] == pytest.approx(exact[0], abs=quantum)
        assert report["stiff"][1] == pytest.approx(exact[1], abs=3 * quantum)
    assert 100 * implicit["stiff_steps"] < explicit["stiff_steps"]


def test_liqss_follows_a_fine_quantum(run):
    assert run("stiff", quantum=0.05, until=300).report["stiff"] == pytest.approx(stiff_solution(300), abs=0.15)


def test_liqss_follows_a_moving_level_of_rest_past_its_turn(run):
    [(x, steps)] = run("forced", quantum=0.01, until=300).report["forced"]
    assert x == pytest.approx(sin(0.6 * pi), abs=0.03)
    assert steps < 10_000


def test_a_sliding_mode_lets_time_pass(run):
    assert run("sliding", quantum=0.01, until=3).report["sliding"] == pytest.approx([0], abs=0.02)


@pytest.mark.parametrize("restitution", [0, 0.8])
def test_the_ball_lands_by_the_geometric_series_and_comes_to_rest(run, restitution):
    result = run("ball", restitution=restitution, until=inf)
    first = sqrt(2 * 10 / 9.81)
    flights = [2 * first * restitution**n for n in range(1, 100) if 9.81 * first * restitution**n > 0.05]
    assert [output["time"] for output in result.outputs] == pytest.approx(
        list(accumulate([first, *flights])), rel=1e-12
    )
    assert result.report["ball"] == [["resting", 0]]


def test_the_thermostat_switches_when_the_exponentials_say(run):
    outputs = run("room", until=12).outputs
    warming, cooling = 10 * log((30 - 19) / (30 - 21)), 10 * log((21 - 10) / (19 - 10))
    expected = accumulate([0, 10 * log((30 - 15) / (30 - 21)), cooling, warming, cooling])
    assert [output["time"] for output in outputs] == pytest.approx(list(expected), abs=1e-5)
    assert [output["value"] for output in outputs] == [2, 0, 2, 0, 2]


def test_lotka_volterra_keeps_its_invariant(run):
    for until in (17, 45, 300):
        x, y = run("species", quantum=1e-6, until=until).report["species"]
        assert x - log(x) + y - log(y) == pytest.approx(2.386294, abs=2e-5)
    assert (x, y) == pytest.approx((1.907405, 1.585589), abs=5e-5)


def test_a_grid_of_time_causes_no_loop(tmp_path):
    text = """
        import: [continuous]
        coupled:
          Top:
            components: {x: "QSS2(1, 1e-9)", minus: Gain(-1), half: Crossing(0.5), pulse: "Pulse(0.1, 0.3)"}
            connections: [x.out -> minus.in, minus.out -> x.in, x.out -> half.in, half.down -> out, pulse.out -> out]
            outputs: {out: Signal}
        experiment: {model: Top, until: 1, time_decimals: 2, report: {x: "value_at(x.signal, now)"}}
        """
    result = devsmith.simulate(write(tmp_path, text))
    assert result.report["x"] == pytest.approx(exp(-1), abs=1e-4)
    assert times(result, "out") == [0, 0.1, 0.3, 0.4, 0.6, 0.7, 0.7, 0.9, 1]


@pytest.mark.parametrize("rig", ["parallel"], indirect=True)
@pytest.mark.parametrize("target", TARGETS[1:])
def test_every_target_gives_the_same_results(rig, target, tmp_path):
    draw = random.Random(7)
    rows = [(port, *piece) for port in "ab" for piece in random_pieces(draw)] + [("trigger", 1.5)]
    for case in ("blocks", "sources", "linear", "stiff", "forced", "sliding", "ball", "room", "species"):
        expected, result = (simulate(rig, name, tmp_path, case, *rows, quantum=0.05) for name in (TARGETS[0], target))
        assert result.transitions == expected.transitions, case
        assert (result.outputs, result.report) == (expected.outputs, expected.report), case


BAD = {
    "QSS1(quantum=0)": "quantum must be above 0",
    "QSS2(inf)": "initial must be a finite number",
    "QSS3(relative=-1)": "relative must be at least 0 and below 1",
    "LIQSS1(quantum=inf)": "quantum must be a finite number",
    "Sum([1, inf])": "a weight must be a finite number",
    "Gain(inf - inf)": "factor must be a finite number",
    "Product(0)": "tolerance must be above 0",
    "Constant(inf)": "value must be a finite number",
    "Step(-1)": "start must be at least 0",
    "Ramp(duration=-1)": "duration must be at least 0",
    "Pulse(2, 1)": "width must be below period",
    "Sine(tolerance=-1)": "tolerance must be above 0",
    "Crossing(inf)": "level must be a finite number",
    "Comparator(above=inf)": "above must be a finite number",
    "Hysteresis(1, 1)": "low must be below high",
    "Switch(inf)": "level must be a finite number",
    "Saturation(1, 0)": "low must be below high",
    "SampleHold(0)": "period must be above 0",
    "continuous.Delay(-1)": "delay must be at least 0",
}


def test_a_bad_parameter_is_named_also_beside_the_queueing_library(tmp_path):
    parts = "".join(f"      part{n}: {call} for i in range(int(case == {n}))\n" for n, call in enumerate(BAD))
    head = "import: [continuous, queueing]\nexperiment: {model: Top}\n"
    model = write(tmp_path, f"{head}coupled:\n  Top:\n    params: {{case: 0}}\n    components:\n{parts}")
    for case, message in enumerate(BAD.values()):
        with pytest.raises(devsmith.DevsmithError, match=message):
            devsmith.simulate(model, params={"case": case})
