"""Reads a text file however it was saved."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from .errors import Place, SimulationError
from .limits import FILE_BYTES

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_HIGH_BYTES = re.compile(rb"[\x80-\xff]{4,}")
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\xa0-\xbf]|\xe2\x80[\x80-\xbf]")


def read_text(path: str | Path) -> str:
    """The file's text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    start = Place(str(path), 1, 1)
    limit = FILE_BYTES.value()
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise SimulationError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from error
    if len(data) > limit:
        raise SimulationError(f"the file is larger than {limit:,} bytes", start, FILE_BYTES.hint)
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise SimulationError(
            "this is a workbook or an archive, not a text file", start, "export it as CSV or plain text"
        )
    try:
        # Some tools add a second byte-order mark, and old ones end a file with Ctrl-Z.
        return _decode(data).lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        place = start._replace(line=data.count(b"\n", 0, error.start) + 1)
        message = "the encoding here is unknown or mixed: a file must be all UTF-8, UTF-16 or Windows-1252"
        raise SimulationError(message, place, "save it as UTF-8") from error


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Read as Windows-1252, a file that is partly UTF-8 would be garbled in silence.
        if _UTF8_LETTER.search(data):
            raise
        # So would one in another code page, whose words are runs of bytes that no Western word has.
        for run in _HIGH_BYTES.finditer(data):
            if len(set(run[0])) > 3:
                raise UnicodeDecodeError("cp1252", data, *run.span(), "another code page") from None
        return data.decode("cp1252")
