"""Keeps text in a CSV file from being taken for a formula."""

from __future__ import annotations

import re

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
# Some spreadsheets skip leading blanks, and some take the full-width signs for the plain ones.
_FORMULA = re.compile(r"'*(\s*[-+=@\uff0d\uff0b\uff1d\uff20]|[\t\r\n])")


def safe_cell(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would evaluate it. A number stays as it is."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def cell_text(cell: str) -> str:
    """The text that `safe_cell` made `cell` from."""
    return cell[1:] if cell.startswith("'") and safe_cell(cell[1:]) == cell else cell
