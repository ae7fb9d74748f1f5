"""Reads the initial values of cells from a table: a picture of the grid, or a list of cells under a header."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..runtime.numerals import Notation, is_numeral, python_numeral
from .diagnostics import DevsmithError, fault
from .text import position_of
from .types import BOOL, FLOAT, Type

_REMARK = re.compile(r"""\s*("?sep=|```|#(?![A-Z/0]+[!?]|N/A))""")
_WHOLE = re.compile(r"([-+]?[0-9]{1,18})(\.0*)?")
_REAL = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf)|nan")
_TRUTH = {"true": "1", "false": "0"}


class Run(NamedTuple):
    """Values that follow one another along the last axis. Each is a number as Python reads it, or `?` for None."""

    start: tuple[int, ...]
    values: list[str]
    line: int


class _Row(NamedTuple):
    line: int
    typed: str
    words: list[str]


def read_table(text: str, dimensions: int, datatype: Type) -> list[Run]:
    """The runs in the order typed; a later one wins."""
    table = _Table(text, dimensions, datatype)
    rows = table.rows()
    first = next((row for row in rows if row.words), None)
    if first is None:
        raise fault("this table has no values", position_of(text))
    if "value" in first.words or "x0" in first.words:
        return table.listed(first, [row for row in rows if row.line > first.line and row.words])
    return list(table.pictured([row for row in rows if row.line >= first.line]))


def table_lines(text: str, dimensions: int, datatype: Type) -> list[str]:
    """The table as generated programs hold it: for each run its start, a colon and its values."""
    return [
        f"{' '.join(map(str, run.start))}: {' '.join(run.values)}" for run in read_table(text, dimensions, datatype)
    ]


class _Table:
    def __init__(self, text: str, dimensions: int, datatype: Type) -> None:
        self.text = text
        self.dimensions = dimensions
        self.datatype = datatype
        self.notation = Notation(" ", has_points=False, has_commas=False)
        self.known: dict[str, str] = {}

    def rows(self) -> list[_Row]:
        lines = [(number, line) for number, line in enumerate(self.text.split("\n"), 1) if not _REMARK.match(line)]
        separator = next((mark for mark in ";\t," if any(mark in line.strip() for _, line in lines)), None)
        rows = [_Row(number, line, _words(line, separator)) for number, line in lines]
        self.notation = Notation.of(separator or " ", [], list({word for row in rows for word in row.words}))
        return rows

    def pictured(self, rows: list[_Row]) -> Iterator[Run]:
        """A line runs along the last axis, the lines along the one before, and blocks of them along the third last."""
        block = line = 0
        for row in rows:
            if not row.words:
                block, line = (block + bool(line), 0) if self.dimensions > 2 else (block, line)
                continue
            if self.dimensions == 1 and line:
                raise self._fault("a table for a space of one dimension has one line", row)
            words = row.words
            if self.datatype.required == BOOL and re.fullmatch("[01?]+", words[0]) and len(words) == 1:
                words = list(words[0])
            start = (*[0] * self.dimensions, block, line, 0)[-self.dimensions :]
            yield Run(start, [self.known.get(word) or self._value(word, row) for word in words], row.line)
            line += 1

    def listed(self, header: _Row, rows: list[_Row]) -> list[Run]:
        """Other columns, such as the time of a cell log, are passed over."""
        names = [*(f"x{axis}" for axis in range(self.dimensions)), "value"]
        if any(header.words.count(name) != 1 for name in names) or f"x{self.dimensions}" in header.words:
            raise self._fault(f"the header must name the columns {', '.join(names)}", header)
        columns = list(map(header.words.index, names))
        runs: list[Run] = []
        for row in rows:
            if row.words == header.words:
                continue
            if not max(columns) < len(row.words) <= len(header.words):
                raise self._fault(f"this row has {len(row.words)} columns, and the header {len(header.words)}", row)
            *position, word = (row.words[column] for column in columns)
            start, value = (
                tuple(int(self._whole(x, row)) for x in position),
                self.known.get(word) or self._value(word, row),
            )
            if runs and start == (*runs[-1].start[:-1], runs[-1].start[-1] + len(runs[-1].values)):
                runs[-1].values.append(value)
            else:
                runs.append(Run(start, [value], row.line))
        return runs

    def _value(self, word: str, row: _Row) -> str:
        kind, typed = self.datatype.required, word
        if is_numeral(word):
            if self.notation.is_ambiguous(word):
                hint = "write decimals with a point and other than three digits, and do not group thousands"
                raise self._fault(f"{word} can be read in two ways", row, word, hint)
            word = python_numeral(word, self.notation.reads_comma(word))
        if word == "?":
            if self.datatype == kind != FLOAT:
                raise self._fault(f"a cell of type {kind} cannot be undefined", row, word, f"declare {kind} | None")
            value = "nan" if self.datatype == FLOAT else "?"
        elif kind == FLOAT and _REAL.fullmatch(word):
            value = repr(float(word)).removesuffix(".0")
        else:
            value = self._whole(_TRUTH.get(word, word), row, "a number" if kind == FLOAT else "a whole number")
            if kind == BOOL and value not in _TRUTH.values():
                raise self._fault(f"expected 1, 0, true or false, not {word!r}", row, word)
        self.known[typed] = value
        return value

    def _whole(self, word: str, row: _Row, wanted: str = "a whole number") -> str:
        if found := _WHOLE.fullmatch(word):
            return str(int(found[1]))
        if not word:
            raise self._fault("a value is missing in this row", row, hint="write ? for an undefined one")
        raise self._fault(f"expected {wanted}, not {word[:40]!r}", row, word)

    def _fault(self, message: str, row: _Row, word: str = "", hint: str | None = None) -> DevsmithError:
        return fault(message, position_of(self.text, row.line, max(row.typed.lower().find(word), 0)), hint)


def _words(line: str, separator: str | None) -> list[str]:
    plain = line.lower().rstrip(f" \t\xa0{separator or ''}")
    if separator is None or not plain:
        return plain.replace('"', " ").split()
    # A separator that an odd number of quotes follows is inside a value.
    fields = re.split(f'{separator}(?=[^"]*+(?:"[^"]*+"[^"]*+)*+$)', plain) if '"' in plain else plain.split(separator)
    return [field.strip().strip('"').strip() for field in fields]
