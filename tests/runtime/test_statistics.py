import random
import statistics

import pytest
from support import TARGETS, traced, write

import devsmith
from devsmith.runtime import AtomicDEVS
from devsmith.runtime.statistics import Tally

# It ticks at 1, 2, ... up to `last`, and holds and observes the tick's number.
TICKER = """
    atomic:
      Ticker:
        params: {last: int}
        vars: {ticks: int, seen: tally, held: level}
        states:
          ticking: {after: 1 if ticks < last else inf}
        transitions:
          - do: ticks += 1; seen.add(ticks); held.set(ticks)
    coupled:
      Root:
        params: {last: 6, enough: 99}
        components:
          ticker: Ticker(last)
    experiment:
      model: Root
      warmup: 2.5
      stop_when: ticker.ticks >= enough
      report:
        figures: "[ticker.seen.count, ticker.seen.min, ticker.held.mean, ticker.held.min]"
"""


@pytest.fixture(scope="module")
def ticker(tmp_path_factory):
    return write(tmp_path_factory.mktemp("ticker"), TICKER)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(
    ("params", "until", "time", "ticks", "figures"),
    [
        ({}, None, 6, 6, [4, 3, (1 + 3 + 4 + 5) / 3.5, 2]),
        ({"enough": 4}, 100, 4, 4, [2, 3, (1 + 3) / 1.5, 2]),
        ({"last": 2}, 10, 10, 2, [0, "nan", 2, 2]),
        ({"last": 2}, None, 2, 2, [0, "nan", "nan", 2]),
        ({"enough": 1}, 100, 1, 1, [0, "nan", "nan", 1]),
        ({}, 2, 2, 2, [0, "nan", "nan", 2]),
    ],
)
def test_the_warmup_however_the_run_ends(ticker, target, params, until, time, ticks, figures):
    result = devsmith.simulate(ticker, target, params=params, until=until)
    assert (result.time, result.transitions, result.report["figures"]) == (time, ticks, figures)


@pytest.mark.parametrize("target", TARGETS)
def test_a_trace_shows_the_figures_of_its_time(ticker, target, tmp_path):
    trace = traced(ticker, tmp_path, target)["trace"]
    assert [record["vars"]["seen"]["count"] for record in trace] == [0, 1, 2, 1, 2, 3, 4]
    assert trace[2]["vars"]["held"] == {"value": 2, "mean": 0.5, "min": 0, "max": 2}


def test_a_tally_stays_accurate_far_from_zero():
    draw = random.Random(1)
    sample = [1e9 + draw.random() for _ in range(1000)]
    tally = Tally(AtomicDEVS())
    for value in sample:
        tally.add(value)
    assert tally.stdev == pytest.approx(statistics.stdev(sample), rel=1e-6)
    assert tally.mean == pytest.approx(statistics.mean(sample), abs=1e-5)


@pytest.mark.parametrize("grammar", ["expand", "prune"])
def test_a_rewritten_model_keeps_its_statistics_and_warmup(ticker, grammar, tmp_path):
    [rewritten] = devsmith.rewrite(grammar, ticker, tmp_path / "rewritten.yaml")
    assert devsmith.simulate(rewritten).report["figures"] == [4, 3, 13 / 3.5, 2]
