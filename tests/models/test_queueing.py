import csv
import random
from math import factorial, inf
from pathlib import Path

import pytest
from support import MODELS, TARGETS, write

import devsmith
from devsmith.experiments.intervals import mean_interval

pytestmark = pytest.mark.parametrize("target", TARGETS)


@pytest.fixture(scope="module", params=["parallel", "classic"])
def blocks(request, tmp_path_factory):
    text = f"formalism: {request.param}\n" + Path(__file__).with_name("blocks.yaml").read_text()
    return write(tmp_path_factory.mktemp("blocks"), text, f"{request.param}.yaml")


@pytest.fixture
def run(blocks, target, tmp_path):
    """Feeds rows of time, port and value to the blocks. Returns the same of their outputs, and the report."""

    def feed(*rows, **params):
        with (tmp_path / "inputs.csv").open("w", newline="") as file:
            csv.writer(file).writerows([("time", "port", "value"), *rows])
        result = devsmith.simulate(blocks, target, params=params, inputs=tmp_path / "inputs.csv")
        return [tuple(output.values()) for output in result.outputs], result.report

    return feed


def on(port, outputs):
    return [(time, value) for time, name, value in outputs if name == port]


def test_a_source_stops_at_its_limit(run):
    outputs, report = run(limit=3)
    assert on("job", outputs) == [(1 + 3 * n, {"born": 1 + 3 * n, "id": n, "value": 0.5}) for n in range(3)]
    assert (report["sunk"], report["sink"]) == (3, [0, 3])
    assert run(limit=0)[0] == []


def test_the_figures_of_a_station(run):
    outputs, report = run(*[(0, "station", job) for job in range(4)], (1, "station", 4), servers=2, capacity=2)
    assert outputs == [(1, "overflow", 4), (2, "out", 0), (2, "out", 1), (4, "out", 2), (4, "out", 3)]
    assert (report["counts"], report["sunk"]) == ([5, 4, 1], 4)
    assert [report[name] for name in ("wait", "sojourn", "loss", "utilisation")] == pytest.approx([1, 3, 0.2, 1])
    assert report["length"] == {"value": 0, "mean": 1, "min": 0, "max": 2}


def test_a_job_takes_the_place_of_one_that_leaves_as_it_comes(run):
    _, report = run(*[(round(0.1 * job, 1), "station", job) for job in range(20)], service=0.1, capacity=0)
    assert (report["counts"], report["wait"], report["length"]["max"]) == ([20, 20, 0], 0, 0)


def test_service_may_take_no_time(run):
    assert run((1, "station", 7), (1, "station", 8), service=0)[0] == [(1, "out", 7), (1, "out", 8)]


def served_tick_by_tick(arrivals, servers, capacity, order, classic):
    """A station that takes 5 for each job. Only in Classic DEVS can a newcomer win a server that frees as it comes."""
    key = {"fifo": lambda job: job, "lifo": lambda job: -job, "priority": lambda job: (arrivals[job][1], job)}[order]
    line, ends, lost = [], {}, []

    def start(now):
        while line and sum(end > now for end in ends.values()) < servers:
            line.sort(key=key)
            ends[line.pop(0)] = now + 5

    for now in range(6 * len(arrivals)):
        if not classic:
            start(now)
        for job in (job for job, (time, _) in enumerate(arrivals) if time == now):
            full = len(line) + sum(end > now for end in ends.values()) >= servers + capacity
            (lost if full else line).append(job)
        start(now)
    return sorted((end, job) for job, end in ends.items()), lost


@pytest.mark.parametrize("order", ["fifo", "lifo", "priority"])
@pytest.mark.parametrize(("servers", "capacity"), [(1, inf), (9, 4)])
def test_a_station_agrees_with_brute_force(run, blocks, order, servers, capacity):
    draw = random.Random(servers)
    arrivals = [(time, draw.randrange(-2, 3)) for time in sorted(draw.randrange(40) for _ in range(90))]
    rows = [(time, "ranked", f"({rank}, {job})") for job, (time, rank) in enumerate(arrivals)]
    outputs, _ = run(*rows, service=5, servers=servers, capacity=capacity, order=order)
    served, lost = served_tick_by_tick(arrivals, servers, capacity, order, blocks.stem == "classic")
    assert on("out", outputs) == served
    assert [job for _, job in on("overflow", outputs)] == lost
    assert bool(lost) == (capacity < inf)


@pytest.mark.parametrize(("order", "expected"), [("fifo", "abcde"), ("lifo", "aedcb"), ("priority", "adceb")])
def test_a_queue_answers_requests(run, order, expected):
    jobs = [(0, "queue", "a"), (1, "ranked_queue", "(2, 'b')"), (2, "queue", "c"), (3, "ranked_queue", "(-1, 'd')")]
    jobs += [(4, "queue", "e"), (5, "queue", "f")]
    outputs, report = run(*jobs, *[(time, "request", True) for time in (6, 7, 7, 8, 9)], capacity=4, order=order)
    assert on("word", outputs) == list(zip((0, 6, 7, 7, 8), expected, strict=True))
    assert on("spare_word", outputs) == [(5, "f")]
    assert report["line"] == pytest.approx([5 if order == "fifo" else 7, 4, 1 / 6])


def test_a_delay_lets_jobs_overtake_and_keeps_them_all(run):
    rows = [(job // 4, "delay", f"Part('{job}', {job // 4})") for job in range(40)]
    outputs, report = run(*rows, service="randint(0, 5)")
    left = [(time, int(part["name"])) for time, part in on("part", outputs)]
    assert sorted(job for _, job in left) == list(range(40)) != [job for _, job in left]
    assert {time - job // 4 for time, job in left} == set(range(6))
    assert report["sink"][0] == pytest.approx(sum(time - job // 4 for time, job in left) / 40)
    assert run(*rows, service=2.5)[1]["belt"] == 12


def test_round_robin(run):
    outputs, _ = run(*[(job // 2, "turns", job) for job in range(7)])
    assert sorted((job, port) for _, port, job in outputs) == [(job, f"route[{job % 3}]") for job in range(7)]


def test_the_random_router_follows_its_weights(run):
    outputs, report = run(*[(0, "draw", job) for job in range(1000)])
    assert report["drawn"] == [len(on(f"route[{route}]", outputs)) for route in range(3)]
    assert report["drawn"] == [pytest.approx(250, abs=45), 0, 1000 - report["drawn"][0]]


def test_the_shortest_queue_agrees_with_brute_force(run):
    draw, loads, rows, expected = random.Random(1), [0, 0, 0], [], []
    for time in range(100):
        if loads[route := draw.randrange(3)]:
            loads[route] -= 1
            rows.append((time, f"done[{route}]", True))
        route = loads.index(min(loads))
        loads[route] += 1
        rows.append((time, "shortest", time))
        expected.append((time, f"route[{route}]", time))
    assert run(*rows)[0] == expected


def test_a_gate(run):
    jobs = [(time, "gate", time) for time in (0, 1, 2, 3, 4, 5)]
    pulse = [(10, "close", True), (10, "open", True), (10, "gate", 10)]
    outputs, report = run(*jobs, (3, "open", True), (5, "close", True), *pulse, capacity=2)
    assert on("out", outputs) == [(3, 0), (3, 1), (3, 3), (4, 4), (10, 5)]
    assert on("overflow", outputs) == [(2, 2)]
    assert report["door"] == pytest.approx([2, 1, 1 / 7])


def test_a_batch_leaves_when_full_or_late(run):
    times = (0, 0, 0, 0, 4, 5, 20, 21, 22)
    outputs, report = run(*[(time, "batch", job) for job, time in enumerate(times)], timeout=5)
    groups = [(0, [0, 1, 2]), (5, [3, 4]), (10, [5]), (22, [6, 7, 8])]
    assert on("group", outputs) == groups
    assert on("out", outputs) == [(time, job) for time, group in groups for job in group]
    assert report["sizes"] == 9 / 4


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("servers", 0, "servers must be at least 1"),
        ("capacity", -1, "capacity must be at least 0"),
        ("order", "FIFO", "order must be fifo, lifo or priority"),
        ("weights", [1, 2], "weights must have n numbers"),
        ("weights", [0, 0, 0], "sum above 0"),
    ],
)
def test_a_senseless_parameter_is_named(run, name, value, words):
    with pytest.raises(devsmith.DevsmithError, match=words):
        run(**{name: value})


def theory(service, servers, capacity):
    """The steady state of the birth-and-death process, for one arrival per unit of time."""
    sizes = range(servers + int(min(capacity, 200)) + 1)
    weights = [service**n / factorial(min(n, servers)) / servers ** max(n - servers, 0) for n in sizes]
    chances = [weight / sum(weights) for weight in weights]
    length = sum(max(n - servers, 0) * chances[n] for n in sizes)
    admitted = 1 - chances[-1]
    wait, utilisation = length / admitted, admitted * service / servers
    return {"wait": wait, "length": length, "utilisation": utilisation, "loss": 1 - admitted, "sojourn": wait + service}


@pytest.mark.parametrize(
    ("service", "servers", "capacity"), [(0.5, 1, inf), (1.8, 3, inf), (1.2, 1, 3)], ids=["M/M/1", "M/M/3", "M/M/1/4"]
)
def test_queueing_theory_lies_within_the_intervals(target, service, servers, capacity):
    params = {"service": f"exponential({service})", "servers": servers, "capacity": capacity}
    reports = [
        devsmith.simulate(MODELS / "mmck.yaml", target, params=params, until=1200, seed=seed).report
        for seed in range(101, 113)
    ]
    for name, expected in theory(service, servers, capacity).items():
        mean, half_width = mean_interval(report[name] for report in reports)
        assert abs(mean - expected) <= half_width + 1e-12 <= 0.3 * expected + 1e-12, name
