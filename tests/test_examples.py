import pytest
from support import MODELS, traced

import devsmith


@pytest.mark.parametrize("path", sorted(MODELS.glob("*.yaml")), ids=lambda path: path.stem)
def test_no_example_has_a_warning(path):
    assert devsmith.check(path) == []


@pytest.mark.parametrize(
    ("kind", "timeouts"), [("LI", 4 * 3 + 1), ("HI", 3 * 5 * 4 // 2 + 1), ("HO", 3 * 5 * 4 // 2 + 1)]
)
def test_devstone_takes_the_timeouts_of_its_formula(kind, timeouts, tmp_path):
    trace = traced(MODELS / "devstone.yaml", tmp_path, params={"kind": kind, "width": 5, "depth": 4})["trace"]
    assert (
        sum(record["kind"] in ("internal", "confluent") and record["model"] != "trigger" for record in trace)
        == timeouts
    )


def test_depth_needs_no_recursion():
    result = devsmith.simulate(MODELS / "devstone.yaml", params={"kind": "LI", "width": 2, "depth": 5000})
    assert result.transitions == 2 * 5000 + 1


def test_the_tandem_line_agrees_with_queueing_theory():
    report = devsmith.simulate(MODELS / "tandem.yaml", params={"service": 0.5}, until=20_000).report
    assert report["sojourn"] == pytest.approx(3 * 0.5 / (1 - 0.5), rel=0.05)


def test_the_road_loses_no_car():
    report = devsmith.simulate(MODELS / "road.yaml", until=600).report
    assert report["crashes"] > 0
    assert report["entered"] == report["arrived"] + 2 * report["crashes"] + report["on_the_road"]


def test_the_lift_obeys_little_s_law():
    """The mean number of riders is the rate of journeys times the mean ride."""
    report = devsmith.simulate(MODELS / "lift.yaml", until=50_600).report
    assert report["carried"] == pytest.approx(50_000 / 20, rel=0.05)
    assert report["load"] == pytest.approx(report["carried"] / 50_000 * (report["journey"] - report["wait"]), rel=0.01)
