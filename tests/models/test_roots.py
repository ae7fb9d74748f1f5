"""The root finders of the continuous library, against a search in exact arithmetic."""

import math
import random
from fractions import Fraction

import pytest
import yaml
from support import MODELS


@pytest.fixture(scope="module")
def first_root():
    names = {**vars(math), "Signal": object}
    exec(yaml.load((MODELS / "library" / "continuous.yaml").read_text(), yaml.BaseLoader)["code"], names)
    return names["_first_root"]


def sign(coefficients, time):
    value = sum(Fraction(coefficient) * Fraction(time) ** power for power, coefficient in enumerate(coefficients))
    return (value > 0) - (value < 0)


def test_the_root_is_the_first_change_of_sign(first_root):
    draw = random.Random(1)
    scan = [2.0**power for power in range(-150, 150, 5)] + [n / 8 for n in range(1, 40)]
    found = 0
    for case in range(150):
        spread = (0, 3, 20)[case % 3]
        coefficients = [draw.uniform(-1, 1) * 10 ** draw.uniform(-spread, spread) for _ in range(4)]
        coefficients = [0.0 if draw.random() < 0.15 else coefficient for coefficient in coefficients]
        root, start = first_root(*coefficients), sign(coefficients, 1e-300)
        assert all(sign(coefficients, time) == start for time in scan if time < root * (1 - 1e-12)), coefficients
        if root < math.inf:
            found += 1
            assert [sign(coefficients, root * (1 + step)) for step in (-1e-12, 1e-12)] == [start, -start], coefficients
    assert 75 < found < 140


def test_the_least_of_three_chosen_roots(first_root):
    draw = random.Random(2)
    for _ in range(2000):
        a, b, c = (draw.choice((-1, 1)) * 10 ** draw.uniform(-8, 8) for _ in range(3))
        scale = draw.choice((-1, 1)) * 10 ** draw.uniform(-200, 200)
        root = first_root(*(scale * term for term in (-a * b * c, a * b + a * c + b * c, -a - b - c, 1)))
        assert root == pytest.approx(min((x for x in (a, b, c) if x > 0), default=math.inf), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("coefficients", "root"),
    [
        ((0, 0, 0, 0), math.inf),
        ((1, -2, 1, 0), math.inf),
        ((0, -2, 1, 0), 2),
        ((0, 0, -3, 1), 3),
        ((-2, 5, -4, 1), 2),
        ((-1, 3, -3, 1), pytest.approx(1, abs=1e-4)),
        ((-1, 1, 5e-324, 0), 1),
        ((-1, 1, 0, -5e-324), 1),
        ((-1e-200, 0, 1e-200, 0), 1),
        ((-1e200, 0, 1e200, 0), 1),
        ((-1, 0, 0, 1e-300), pytest.approx(1e100)),
        ((-1, -1, -1, 5e-324), math.inf),
    ],
)
def test_degenerate_polynomials(first_root, coefficients, root):
    assert first_root(*map(float, coefficients)) == root
