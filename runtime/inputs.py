"""Reads outside input from a CSV file, as people and spreadsheets save it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .decoding import read_text
from .errors import Place, SimulationError
from .numerals import Notation, is_numeral, python_numeral

_COLUMNS = ("time", "port", "value")
_SEPARATORS = (",", ";", "\t", "|")
_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=([^\w"\n])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_PORT = re.compile(r"[^\W\d]\w*(\s*\[.*\])?")
_HEADING = re.compile(r"#?\s*(\w+)\s*(\(.*\)|\[.*\])?")
_UNIT = re.compile(r"-|[(\[]?[^\W\d]+[)\]]?")
# A comment or a Markdown fence, but not a spreadsheet's error value.
_REMARK = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A|#+$)|```)")
_STRING_OR_BRACKET = re.compile(r"""'[^']*'|"[^"]*"|[][(){}]""")
_SPACE = " \t\xa0\u200b\ufeff"
_FORMAT = "each row has a time, a port and a value, separated by commas, semicolons or tabs"


class InputRow(NamedTuple):
    """One message. `value` is as typed, since a `str` port takes it as plain text."""

    time: float
    port: str
    value: str
    place: Place
    decimal_comma: bool
    # Whether `value` is a number that can be read in two ways, such as 1,500.
    ambiguous: bool = False

    def expression(self) -> str:
        """The value as Python spells it."""
        if self.ambiguous:
            raise _ambiguity(self.value, self.place)
        if is_numeral(self.value):
            return python_numeral(self.value, self.decimal_comma)
        return self.value.title() if self.value in ("TRUE", "FALSE") else self.value


class _Cell(NamedTuple):
    text: str
    typed: str
    line: int
    column: int


_Row = list[_Cell]


def read_inputs(path: str | Path) -> list[InputRow]:
    """The file's messages in order of time; those at one time stay in the file's order."""
    file, text = str(path), read_text(path)
    if not text.strip():
        raise SimulationError("the file is empty", Place(file, 1, 1), "for no input, keep the header: time,port,value")
    separator = _separator(text)
    records = list(_Table(file, separator).records(text))
    notation = Notation.of(separator, [time.text for time, _, _ in records], [value.text for _, _, value in records])
    rows = [
        InputRow(
            _time(time, notation, file),
            port.text.strip(),
            value.text,
            Place(file, time.line, 1),
            notation.reads_comma(value.text),
            notation.is_ambiguous(value.text),
        )
        for time, port, value in records
    ]
    return sorted(rows, key=lambda row: row.time)


def _rows(text: str, separator: str) -> Iterator[_Row]:
    """The rows that are not blank. The csv module would do, but it does not say where a cell is or how it was typed."""
    mark = re.escape(separator)
    cell = re.compile(rf'(?: *+"((?:[^"]++|"")*+)" *+(?=[{mark}\n]|\Z)|[^{mark}\n]*+)({mark}|\n|\Z)')
    row: _Row = []
    line, line_start = 1, 0
    for found in cell.finditer(text):
        typed = text[found.start() : found.start(2)]
        content = typed.strip(_SPACE) if found[1] is None else found[1].replace('""', '"')
        row.append(_Cell(content, typed, line, found.start() - line_start + 1))
        if "\n" in found[0]:
            line, line_start = line + found[0].count("\n"), text.rindex("\n", 0, found.end()) + 1
        if found[2] != separator:
            if any(each.text.strip() for each in row):
                yield row
            row = []


def _separator(text: str) -> str:
    """The declared one, else the one that gives a header or a message soonest."""
    if declared := _DECLARED_SEPARATOR.match(text):
        return declared[1]

    def first_line(separator: str) -> float:
        rows = _rows(text, separator) if separator in text else ()
        return next((row[0].line for row in rows if _header(row) or _is_message(row)), math.inf)

    return min(_SEPARATORS, key=lambda separator: (first_line(separator), -text.count(separator)))


def _header(row: _Row) -> list[str] | None:
    names = [found[1].lower() if (found := _HEADING.fullmatch(cell.text.strip())) else "" for cell in row]
    return names if all(column in names for column in _COLUMNS) else None


def _filled(row: _Row) -> _Row:
    """Without the empty columns to the left of the table."""
    return row[next(index for index, cell in enumerate(row) if cell.text.strip()) :]


def _is_message(row: _Row) -> bool:
    cells = _filled(row)
    return len(cells) >= 3 and is_numeral(cells[0].text) and _PORT.fullmatch(cells[1].text.strip()) is not None


class _Table:
    def __init__(self, file: str, separator: str) -> None:
        self.file = file
        self.separator = separator
        self.columns: list[str] = []

    def records(self, text: str) -> Iterator[tuple[_Cell, _Cell, _Cell]]:
        """The time, port and value of each row below the titles and the header."""
        titles: list[_Row] = []
        header = None
        for row in _rows(text, self.separator):
            below_header, header = header, _header(row)
            if header:
                self._use_header(header, row)
            elif _REMARK.match(row[0].typed) or (below_header and self._holds_units(row)):
                continue
            elif self.columns:
                yield self._record(row)
            elif _is_message(row):
                self.columns = [""] * (len(row) - len(_filled(row))) + list(_COLUMNS)
                yield from (self._doubtful_title(title) for title in titles if _may_be_message(title))
                yield self._record(row)
            elif not _DECLARED_SEPARATOR.match(self.separator.join(cell.typed for cell in row)):
                titles.append(row)
        if titles and not self.columns:
            self.columns = list(_COLUMNS)
            for title in filter(_may_be_message, titles):
                self._doubtful_title(title)
            raise self._error("found neither a full header nor a message in this file", titles[0][0], _FORMAT)

    def _use_header(self, names: list[str], row: _Row) -> None:
        for column in _COLUMNS:
            if names.count(column) > 1:
                second = row[names.index(column, names.index(column) + 1)]
                raise self._error(f"two columns are headed '{column}'", second, "rename or remove one")
        self.columns = names[: max(index for index, cell in enumerate(row) if cell.text) + 1]

    def _holds_units(self, row: _Row) -> bool:
        cells = dict(zip(self.columns, (cell.text for cell in self._rejoined(row)), strict=False))
        return bool(_UNIT.fullmatch(cells.get("time", ""))) and not _PORT.fullmatch(cells.get("port", ""))

    def _doubtful_title(self, row: _Row) -> tuple[_Cell, _Cell, _Cell]:
        """Without a header, a mistyped first message must not pass for a title."""
        if not any(character.isdigit() for cell in row for character in cell.text):
            hint = "head the columns time, port and value, or leave the header out"
            raise self._error("this row is neither a header nor a message", row[0], hint)
        return self._record(row)

    def _record(self, row: _Row) -> tuple[_Cell, _Cell, _Cell]:
        row = self._rejoined(row)
        blank = _Cell("", "", row[-1].line, row[-1].column + len(row[-1].typed))
        time, port, value = (row[at] if at < len(row) else blank for at in map(self.columns.index, _COLUMNS))
        for cell in (time, port, value):
            if cell.typed.lstrip().startswith('"') and cell.typed.count('"') % 2:
                raise self._error("this quote is never closed", cell, 'inside quotes, write a quote twice: ""')
        if self.separator == "," and time.text.isdecimal() and port.text.isdecimal():
            hint = f"write {time.text}.{port.text}, or separate the columns with semicolons"
            raise self._error("a decimal comma seems to have split this time in two", time, hint)
        if surplus := [cell for cell in row[len(self.columns) :] if cell.text]:
            hint = f"put a value that holds {self.separator!r} in double quotes, and write decimals with a point"
            raise self._error(f"this row has more than {len(self.columns)} columns", surplus[0], hint)
        if not port.text.strip():
            raise self._error("this row has no port", port, _FORMAT)
        return time, port, value

    def _rejoined(self, row: _Row) -> _Row:
        """An unquoted `Job(1, 2)` arrives as two cells."""
        first = self.columns.index("value")
        depth = 0
        for last in range(first, len(row)):
            depth += sum((each in "([{") - (each in ")]}") for each in _STRING_OR_BRACKET.findall(row[last].typed))
            if depth <= 0:
                if last == first:
                    break
                typed = self.separator.join(cell.typed for cell in row[first : last + 1])
                return [*row[:first], row[first]._replace(text=typed.strip(_SPACE), typed=typed), *row[last + 1 :]]
            if row[first].typed.lstrip().startswith('"'):
                break
        return row

    def _error(self, message: str, cell: _Cell, hint: str) -> SimulationError:
        return SimulationError(message, Place(self.file, cell.line, cell.column), hint)


def _may_be_message(row: _Row) -> bool:
    cells = [cell.text.strip() for cell in _filled(row)]
    if len(cells) < 2 or not cells[1]:
        return False
    return is_numeral(cells[0]) or (len(cells) > 2 and _PORT.fullmatch(cells[1]) is not None)


def _time(cell: _Cell, notation: Notation, file: str) -> float:
    place = Place(file, cell.line, cell.column)
    if not cell.text:
        raise SimulationError("this row has no time", place, "repeat the time in each row")
    if not is_numeral(cell.text):
        hint = "write a plain number in the model's unit of time, such as 90 or 1.5"
        raise SimulationError(f"the time {cell.text[:40]!r} is not a number", place, hint)
    if notation.is_ambiguous(cell.text):
        raise _ambiguity(cell.text, place)
    time = float(python_numeral(cell.text, notation.reads_comma(cell.text)))
    if not 0 <= time < math.inf:
        raise SimulationError(f"the time {cell.text[:40]} is {'negative' if time < 0 else 'too large'}", place)
    return abs(time)


def _ambiguity(numeral: str, place: Place) -> SimulationError:
    whole, rest = re.split("[.,]", numeral.strip())
    mark = "comma" if "," in numeral else "point"
    if len(rest) != 3:
        hint = f"write {whole}.{rest} for a number, or ({whole}, {rest}) for a pair"
        return SimulationError(f"{numeral} is ambiguous: its comma may be a decimal mark or part a pair", place, hint)
    message = f"{numeral} is ambiguous: its {mark} may be a decimal mark or group thousands"
    return SimulationError(message, place, f"write {whole}{rest} or {whole}.{rest}0")
