"""Works out the values that the cells of a CD++ space start with, and the shortest readable way to write them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from math import isfinite, nan, prod

from ...metamodel.diagnostics import Position, fault
from ...metamodel.layout import Data
from ...runtime.cell_log import value_text
from ...runtime.grid import Coordinates, beyond, spelled
from . import terms
from .sections import Section, Word
from .source import Line, lines_of, side_file
from .syntax import value_of

KEYS = ("initialvalue", "initialrow", "initialrowvalue", "initialcellsvalue", "initialmapvalue")
_ASSIGNMENT = re.compile(r"\s*\(\s*([-+]?[0-9]{1,18}(?:\s*,\s*[-+]?[0-9]{1,18})*)\s*\)\s*=\s*([^\s(]+)\s*")
_FEW_CELLS = 12
_FEW_VALUES = 3


class Start:
    """`base` is the value of each cell that is not in `values`."""

    def __init__(self, section: Section, size: Coordinates, is_wrapped: bool) -> None:
        self._section = section
        self._size = size
        self._is_wrapped = is_wrapped
        base = section.word("initialvalue")
        self.base = value_of(base) if base else nan
        self.values: dict[Coordinates, float] = {}
        for row, words in self._rows("initialrow", size[-1]):
            self._put_row(row, list(map(value_of, words)))
        for row, words in self._rows("initialrowvalue", 1):
            digits = "".join(word.text for word in words)
            self._put_row(row, [float(digit) if digit in "0123456789" else nan for digit in digits])
        for _, lines in self._files("initialcellsvalue"):
            for line in lines:
                self._assign(line)
        for position, lines in self._files("initialmapvalue"):
            self._map(position, lines)

    @property
    def is_whole(self) -> bool:
        return all(value.is_integer() or not isfinite(value) for value in (self.base, *self.values.values()))

    def _rows(self, key: str, width: int) -> Iterator[tuple[Word, list[Word]]]:
        """A row's number and its `width` words. One key may hold several rows."""
        for entry in self._section.every(key):
            if len(self._size) != 2:
                raise fault(f"{key} needs a space of two dimensions", entry.key.position)
            words = entry.words()
            step = len(words) if len(words) % (width + 1) else width + 1
            yield from ((words[at], words[at + 1 : at + step]) for at in range(0, len(words), step))

    def _put_row(self, row: Word, values: list[float]) -> None:
        if not re.fullmatch("[0-9]{1,18}", row.text):
            raise fault(f"expected the number of a row, not {row.text[:40]!r}", row.position)
        if int(row.text) >= self._size[0]:
            self._section.caution(f"the space has only {self._size[0]} rows", row.position)
        elif len(values) != self._size[1]:
            self._section.caution(f"this row has {len(values)} values for {self._size[1]} cells", row.position)
        for column, value in enumerate(values[: self._size[1]]):
            self._put((int(row.text), column), value)

    def _put(self, position: Coordinates, value: float) -> None:
        if self._is_wrapped:
            position = tuple(x % length for x, length in zip(position, self._size, strict=True))
        if not beyond(position, self._size):
            self.values[position] = value

    def _files(self, key: str) -> Iterator[tuple[Position, Iterator[Line]]]:
        for entry in self._section.every(key):
            position = entry.words()[0].position
            yield position, lines_of(side_file(entry.text.strip(), entry.source.path.parent, position))

    def _assign(self, line: Line) -> None:
        done = 0
        while line.text[done:].strip():
            found = _ASSIGNMENT.match(line.text, done)
            if not found or found[1].count(",") + 1 != len(self._size):
                raise fault(f"expected {spelled([0] * len(self._size))} = VALUE", line.part(done).position)
            value = value_of(Word(found[2].lower(), line.part(found.start(2)).position))
            self._put(tuple(map(int, found[1].split(","))), value)
            done = found.end()

    def _map(self, position: Position, lines: Iterator[Line]) -> None:
        values = [value_of(Word(word.lower(), line.position)) for line in lines for word in line.text.split()]
        problem = f"this file has {len(values):,} values for {prod(self._size):,} cells"
        if len(values) < prod(self._size):
            raise fault(problem, position)
        if len(values) > prod(self._size):
            self._section.caution(problem, position)
        self.values.update(zip(self._cells(), values, strict=False))

    def _cells(self) -> Iterator[Coordinates]:
        return product(*map(range, self._size))

    def written(self) -> Data:
        """What stands under the key `initial`."""
        texts = {position: value_text(value) for position, value in sorted(self.values.items())}
        counts = Counter(texts.values())
        counts[value_text(self.base)] += prod(self._size) - len(texts)
        usual = counts.most_common(1)[0][0]
        if usual != value_text(self.base):
            texts = {position: texts.get(position, value_text(self.base)) for position in self._cells()}
        others = {position: text for position, text in texts.items() if text != usual}
        base = _expression(usual)
        if len(others) <= _FEW_CELLS and len(set(others.values())) <= _FEW_VALUES:
            cells = defaultdict(list)
            for position, text in others.items():
                cells[_expression(text)].append(spelled(position))
            return [base, *({"value": text, "at": ", ".join(at)} for text, at in cells.items())] if others else base
        if len(self._size) <= 3 and prod(self._size) <= 20 * len(others):
            return {"grid": self._picture(others, usual)}
        header = ", ".join([*(f"x{axis}" for axis in range(len(self._size))), "value"])
        rows = (", ".join([*map(str, position), text]) for position, text in others.items())
        return [base, {"grid": "\n".join([header, *rows, ""])}]

    def _picture(self, others: dict[Coordinates, str], usual: str) -> str:
        width = max(map(len, [usual, *others.values()]))
        lines: list[str] = []
        for row in product(*map(range, self._size[:-1])):
            lines += [""] if lines and row[-1] == 0 else []
            lines.append(" ".join(others.get((*row, x), usual).ljust(width) for x in range(self._size[-1])).rstrip())
        return "\n".join(lines) + "\n"


def _expression(text: str) -> str:
    return terms.spelled(nan if text == "?" else float(text))
