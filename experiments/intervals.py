"""Confidence intervals for the mean of independent replications."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from math import atan, cos, fsum, hypot, isfinite, nan, pi, sin, sqrt
from statistics import NormalDist

_CONFIDENCE = 0.95
# From here on the expansion about the normal quantile is right to twelve digits, and the exact series is long.
_MANY_DEGREES = 1000


def mean_interval(values: Iterable[float]) -> tuple[float, float]:
    """The mean, and the half-width of its 95% Student interval. Either is NaN where it is undefined."""
    sample = list(values)
    count = len(sample)
    if not sample:
        return nan, nan
    if not all(map(isfinite, sample)):
        return sum(sample), nan
    mean = float(sample[0]) if min(sample) == max(sample) else fsum(value / count for value in sample)
    if count == 1:
        return mean, nan
    standard_error = hypot(*(value - mean for value in sample)) / sqrt(count * (count - 1))
    return mean, student_quantile(count - 1) * standard_error


@cache
def student_quantile(degrees: int, confidence: float = _CONFIDENCE) -> float:
    """The t for which Student's distribution has the probability `confidence` between -t and t."""
    if degrees >= _MANY_DEGREES:
        z = NormalDist().inv_cdf((1 + confidence) / 2)
        terms = (
            z,
            (z**3 + z) / 4,
            (5 * z**5 + 16 * z**3 + 3 * z) / 96,
            (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        )
        return sum(term / degrees**power for power, term in enumerate(terms))
    low, high = 0.0, 1.0
    while _probability_within(high, degrees) < confidence:
        low, high = high, 2 * high
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if _probability_within(middle, degrees) < confidence else (low, middle)
    return high


def _probability_within(t: float, degrees: int) -> float:
    """For whole degrees of freedom this is a finite series in the cosine of `atan(t / sqrt(degrees))`."""
    angle = atan(t / sqrt(degrees))
    odd = degrees % 2
    series, term = 0.0, cos(angle) if odd else 1.0
    for power in range(odd, degrees - 1, 2):
        series += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + sin(angle) * series) * 2 / pi if odd else sin(angle) * series
