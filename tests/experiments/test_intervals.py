from math import inf, isnan

import pytest

from devsmith.experiments.intervals import mean_interval, student_quantile
from devsmith.experiments.spreadsheet import cell_text, safe_cell
from devsmith.experiments.sweeps.plan import Run
from devsmith.experiments.sweeps.results import Row
from devsmith.experiments.sweeps.summary import summary

# The column for 0.975 in any table of Student's distribution.
TABLE = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 5: 2.571, 9: 2.262, 19: 2.093, 30: 2.042, 100: 1.984, 10**7: 1.960}


@pytest.mark.parametrize(("degrees", "expected"), TABLE.items())
def test_student_quantiles(degrees, expected):
    assert student_quantile(degrees) == pytest.approx(expected, abs=0.0005)


def test_the_two_methods_meet():
    before, last, first = map(student_quantile, (998, 999, 1000))
    assert first - last == pytest.approx(last - before, rel=0.003)


def test_an_interval():
    assert mean_interval([1e9 + value for value in (2, 4, 9)]) == pytest.approx((1e9 + 5, 4.30265 * (13 / 3) ** 0.5))
    assert mean_interval([0.1] * 7) == (0.1, 0)
    assert [isnan(part) for sample in ([], [3], [1, inf]) for part in mean_interval(sample)] == [1, 1, 0, 1, 0, 1]


def test_the_table_tells_what_it_left_out():
    cells = [("1", "true", "a", "nan"), ("nan", "false", "b", "nan"), ("3", "true", "c", "nan")]
    rows = [(Run((), seed), Row(values, "")) for seed, values in enumerate(cells)]
    assert summary([], ["wait", "won", "word", "void"], [*rows, (Run((), 3), Row([""] * 4, "failed"))]) == [
        "runs  wait           won        void",
        "3     2 ± 13 (of 2)  0.7 ± 1.4  nan",
    ]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1", "\r=1", "-inf", "'=1", "\uff1d1"])
def test_a_formula_becomes_text(text):
    assert safe_cell(text) == f"'{text}"
    assert cell_text(safe_cell(text)) == text


@pytest.mark.parametrize("text", ["-1", "-1.5e-07", "+3", "a=b", "", "'quoted'"])
def test_other_cells_stay(text):
    assert safe_cell(text) == cell_text(text) == text
