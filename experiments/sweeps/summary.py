"""A sweep's means and intervals as a table to read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
from math import floor, isfinite, log10

from ..intervals import mean_interval
from .plan import Run
from .results import Row

_TRUTHS = {"true": 1.0, "false": 0.0}


def summary(varied: Iterable[str], reports: Sequence[str], rows: Sequence[tuple[Run, Row]]) -> list[str]:
    """A line for each point, with a column for each report that gave a number. `rows` are in the plan's order."""
    numeric = [index for index in range(len(reports)) if any(_number(row.values[index]) is not None for _, row in rows)]
    table = [[*varied, "runs", *(reports[index] for index in numeric)]]
    for point, group in groupby(rows, key=lambda entry: entry[0].point):
        good = [row.values for _, row in group if not row.error]
        table.append([*point, str(len(good)), *(_estimate([values[index] for values in good]) for index in numeric)])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]


def _number(text: str) -> float | None:
    try:
        return _TRUTHS[text] if text in _TRUTHS else float(text)
    except ValueError:
        return None


def _estimate(texts: Sequence[str]) -> str:
    """Over the finite values, with their count where some are not."""
    finite = [number for number in map(_number, texts) if number is not None and isfinite(number)]
    if not finite:
        return texts[0] if len(set(texts)) == 1 and texts[0] else "-"
    return _rounded(*mean_interval(finite)) + (f" (of {len(finite)})" if len(finite) < len(texts) else "")


def _rounded(mean: float, half_width: float) -> str:
    """The half-width to two digits, and the mean to the same place."""
    if not (half_width > 0 and isfinite(half_width)):
        return f"{mean:.6g}" + (" ± 0" if half_width == 0 else "")
    decimals = 1 - floor(log10(half_width))
    if not -9 <= decimals <= 9:
        return f"{mean:.6g} ± {half_width:.2g}"
    return " ± ".join(f"{number:.{max(decimals, 0)}f}" for number in (mean, half_width))
