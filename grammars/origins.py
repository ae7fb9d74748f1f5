"""Invisible markers that tie a line of generated text to the YAML behind it.

They are made of lone surrogates, which no decoded file holds, and which `indent` and the like pass over.
"""

from __future__ import annotations

import re
from threading import Lock

from ..metamodel.diagnostics import Position
from .graph import Node

_PLAIN = "0123456789:"
_HIDDEN = "".join(chr(0xD800 + number) for number in range(len(_PLAIN)))
_HIDE = str.maketrans(_PLAIN, _HIDDEN)
_REVEAL = str.maketrans(_HIDDEN, _PLAIN)
_START, _END = "\udbfe", "\udbff"
_NUMBER = f"[{_HIDDEN[:-1]}]+"
_MARKER = re.compile(f"{_START}({_NUMBER}{_HIDDEN[-1]}{_NUMBER}{_HIDDEN[-1]}{_NUMBER}){_END}")
# A marker as JSON writes it.
ESCAPED_MARKER = re.compile(r"\\udbfe(?:\\ud80[0-9a])+\\udbff")

# A marker holds its file's number in this list, to stay short.
_files: list[str] = []
_numbers: dict[str, int] = {}
_lock = Lock()


def origin(subject: object) -> str:
    """A marker for the position of a node, a Text or a Position. Empty for anything that has none."""
    position = subject.source if isinstance(subject, Node) else getattr(subject, "position", subject)
    if not isinstance(position, Position):
        return ""
    with _lock:
        if position.file not in _numbers:
            _numbers[position.file] = len(_files)
            _files.append(position.file)
    return f"{_START}{_numbers[position.file]}:{position.line}:{position.column}{_END}".translate(_HIDE)


def strip_origins(text: str) -> str:
    return _MARKER.sub("", text) if _START in text else text


def split_origins(text: str) -> tuple[str, dict[int, Position]]:
    """The text without markers, and the position of the last marker in each line (from 0) that had one."""
    marks = {}
    line = passed = 0
    for marker in _MARKER.finditer(text) if _START in text else ():
        line += text.count("\n", passed, marker.start())
        passed = marker.end()
        file, row, column = map(int, marker[1].translate(_REVEAL).split(":"))
        if file < len(_files):
            marks[line] = Position(_files[file], row, column)
    return strip_origins(text), marks
