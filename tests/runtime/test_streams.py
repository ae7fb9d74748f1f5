"""Draws are checked against their closed-form moments."""

import random
from math import exp, gamma, sqrt
from statistics import fmean, pvariance

import pytest

from devsmith.runtime import SimulationError
from devsmith.runtime.streams import Stream, stream_key

COUNT = 20_000
MOMENTS = [
    ("uniform", (2, 6), 4, 16 / 12),
    ("exponential", (3,), 3, 9),
    ("randint", (1, 6), 3.5, 35 / 12),
    ("choice", ([1, 2, 9],), 4, 38 / 3),
    ("bernoulli", (0.3,), 0.3, 0.21),
    ("normal", (5, 2), 5, 4),
    ("lognormal", (0, 0.25), exp(0.03125), (exp(0.0625) - 1) * exp(0.0625)),
    ("triangular", (0, 6, 3), 3, 1.5),
    ("triangular", (1, 4, 1), 2, 0.5),
    ("gamma", (2.5, 2), 5, 10),
    ("gamma", (0.5, 2), 1, 2),
    ("weibull", (2, 1.5), 2 * gamma(5 / 3), 4 * (gamma(7 / 3) - gamma(5 / 3) ** 2)),
    ("poisson", (3.5,), 3.5, 3.5),
    ("poisson", (1e6,), 1e6, 1e6),
]


@pytest.mark.parametrize(("name", "arguments", "mean", "variance"), MOMENTS)
def test_mean_and_variance(name, arguments, mean, variance):
    draw = getattr(Stream(1, lambda: name), name)
    count = COUNT if mean < 100 else COUNT // 10
    values = [draw(*arguments) for _ in range(count)]
    assert fmean(values) == pytest.approx(mean, abs=4 * sqrt(variance / count))
    assert pvariance(values) == pytest.approx(variance, rel=0.1)


def test_the_key_is_fnv_1a():
    key = 14695981039346656037
    for byte in "7/\N{LATIN SMALL LETTER E WITH ACUTE}[3]".encode():
        key = (key ^ byte) * 1099511628211 % 2**64
    assert stream_key(7, "\N{LATIN SMALL LETTER E WITH ACUTE}[3]") == key


def test_a_draw_function_that_was_kept_does_not_restart_the_stream():
    draw = Stream(1, lambda: "a").random
    expected = random.Random(stream_key(1, "a"))
    assert [draw(), draw()] == [expected.random(), expected.random()]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("randint", (2, 1)), ("choice", ([],)), ("gamma", (0, 1)), ("triangular", (0, 1, 2)), ("poisson", (-1,))],
)
def test_bad_arguments_are_refused(name, arguments):
    with pytest.raises(SimulationError, match=name):
        getattr(Stream(1, str), name)(*arguments)
