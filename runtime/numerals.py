"""Numbers as spreadsheets write them, with a decimal point or comma and perhaps grouped thousands."""

from __future__ import annotations

import re
from typing import NamedTuple

_SIGN = "[-+\u2212]?"
_SPACING = "[ \xa0\u202f'\u2019]"
_PLAIN = re.compile(rf"{_SIGN}(?:[0-9]++(?:([.,])[0-9]*+)?|([.,])[0-9]++)(?:[eE][-+]?[0-9]++)?")
_GROUPED = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}([.,]|{_SPACING})[0-9]{{3}}(?:\1[0-9]{{3}})*+(?:(?!\1)([.,])[0-9]++)?")


def is_numeral(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text.strip()) or _GROUPED.fullmatch(text.strip()))


def python_numeral(numeral: str, decimal_comma: bool) -> str:
    plain = re.sub(f"{_SPACING}|[{'.' if decimal_comma else ','}]", "", numeral.strip())
    return re.sub(r"^([-+]?)0+(?=[0-9])", r"\1", plain.replace(",", ".").replace("\u2212", "-"))


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that a numeral has, or implies by its grouping. `?` if it could be either, as in 1,500."""
    plain, grouped = _PLAIN.fullmatch(text.strip()), _GROUPED.fullmatch(text.strip())
    if plain:
        return "?" if grouped else plain[1] or plain[2]
    return grouped and (grouped[2] or {",": ".", ".": ","}.get(grouped[1]))


class Notation(NamedTuple):
    """What a table shows of how its numbers are written."""

    separator: str
    has_points: bool
    has_commas: bool

    @classmethod
    def of(cls, separator: str, times: list[str], values: list[str]) -> Notation:
        time_marks, value_marks = set(map(_decimal_mark, times)), set(map(_decimal_mark, values))
        # Between commas, a value such as "1,5" may be a pair, so it shows nothing.
        has_commas = "," in time_marks or ("," in value_marks and separator != ",")
        return cls(separator, "." in time_marks | value_marks, has_commas)

    def reads_comma(self, text: str) -> bool:
        """Whether the decimal mark of `text` is a comma."""
        mark = _decimal_mark(text)
        if mark == "?":
            return "," in text
        return mark == "," if mark else self.has_commas

    def is_ambiguous(self, text: str) -> bool:
        mark = _decimal_mark(text)
        if mark == "?" and "," in text:
            return self.has_points or not (self.has_commas or self.separator == ";")
        if mark == "?":
            return self.has_commas or (self.separator == ";" and not self.has_points)
        return mark == "," and not self.has_commas and bool(_PLAIN.fullmatch(text.strip()))
