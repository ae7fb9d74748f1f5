"""Reads the CSV file of a sweep, also after a spreadsheet has saved it."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...metamodel.diagnostics import Position, fault
from ...runtime.decoding import read_text
from ...runtime.numerals import Notation, is_numeral, python_numeral
from ..spreadsheet import cell_text

_SEPARATORS = (",", ";", "\t", "|")
_TRUTHS = {"true": 1.0, "false": 0.0}
_ABSENT = ("", "none", "null", "nan", "inf", "-inf")
_WHAT_IS_READ = "plot reads the CSV file of `devsmith sweep`, or the .jsonl file of `devsmith run --trace`"


class Run(NamedTuple):
    line: int
    cells: dict[str, str]


@dataclass(frozen=True)
class SweepTable:
    """`runs` are those that succeeded; `failed` counts the others."""

    file: str
    parameters: list[str]
    reports: list[str]
    runs: list[Run]
    failed: int
    notation: Notation

    def number(self, run: Run, column: str) -> float | None:
        """The finite number in a cell, if it holds one."""
        text = run.cells[column]
        if not is_numeral(text):
            return None
        if self.notation.is_ambiguous(text):
            hint = "save the file with decimal points and no thousands separators"
            raise fault(f"the {column} {text} can be read in two ways", Position(self.file, run.line, 1), hint)
        value = float(python_numeral(text, self.notation.reads_comma(text)))
        return value if math.isfinite(value) else None

    def is_measured(self, column: str) -> bool:
        return any(is_numeral(run.cells[column]) or run.cells[column].lower() in _TRUTHS for run in self.runs)

    def measure(self, run: Run, column: str) -> float | None:
        """A report value, with true as 1 so that its mean is a share. None where the run gave no finite one."""
        text = run.cells[column]
        if not is_numeral(text) and text.lower() not in (*_TRUTHS, *_ABSENT):
            raise fault(f"the {column} {text[:40]!r} is not a number", Position(self.file, run.line, 1))
        return _TRUTHS.get(text.lower(), self.number(run, column))


def read_sweep(path: Path) -> SweepTable:
    file, text = str(path), read_text(path)
    separator, header_line, header = _find_header(file, text)
    # A report may bear the name of the parameter that it echoes.
    keys = [f"{name} (report)" if name and name in header[:index] else name for index, name in enumerate(header)]
    lowered = [name.lower() for name in header]
    seed = lowered.index("seed")
    end = max((index for index, name in enumerate(lowered) if name == "error"), default=len(header))
    if end < seed:
        hint = "the order is: the varied parameters, seed, the report values, error"
        raise fault("the 'error' column comes before 'seed'", Position(file, header_line, 1), hint)
    runs, failed = [], 0
    for line, row in _rows(file, text, separator):
        if line <= header_line or row == header or (row[0].startswith("#") and not any(row[1:])):
            continue
        if any(row[len(header) :]) or len(row) < end:
            raise fault(f"this row has {len(row)} cells, but the header has {len(header)}", Position(file, line, 1))
        cells = dict(zip(keys, row, strict=False))
        if any(row[end : end + 1]):
            failed += 1
        elif not is_numeral(row[seed]):
            raise fault("this row has no seed, so it is not a run", Position(file, line, 1), "remove the row")
        else:
            runs.append(Run(line, cells))
    if not runs:
        raise fault(f"all {failed:,} runs in {file} failed" if failed else f"{file} holds no runs")
    notation = Notation.of(separator, [], [cell for run in runs for cell in run.cells.values()])
    parameters, reports = ([key for key in part if key] for part in (keys[:seed], keys[seed + 1 : end]))
    return SweepTable(file, parameters, reports, runs, failed, notation)


def _find_header(file: str, text: str) -> tuple[str, int, list[str]]:
    """The separator, and the line and cells of the first row with a `seed` column."""
    for line, content in enumerate(text.split("\n", 50)[:50], 1):
        for separator in _SEPARATORS:
            for _, row in _rows(file, content[:100_000], separator):
                if len(row) > 1 and "seed" in map(str.lower, row):
                    return separator, line, row[: max(index for index, name in enumerate(row) if name) + 1]
    raise fault(f"{file} is neither a sweep, with a 'seed' column, nor a JSON Lines trace", hint=_WHAT_IS_READ)


def _rows(file: str, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    # A report may be a long list, and the whole text is in memory already.
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        rows = [(reader.line_num, [cell_text(cell.strip()) for cell in row]) for row in reader]
    except csv.Error as error:
        raise fault(f"this is not CSV: {error}", Position(file, reader.line_num, 1)) from error
    finally:
        csv.field_size_limit(limit)
    return ((line, row) for line, row in rows if any(row))
