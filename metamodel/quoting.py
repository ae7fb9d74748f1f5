"""Spells a text as a YAML scalar that reads back unchanged."""

from __future__ import annotations

import re

_NEEDS_QUOTES = re.compile(r"""\A[\s,\[\]{}#&*!|>'"%@`]|\A[-?:](\s|\Z)|\A(---|\.\.\.)|:(\s|\Z)|\s#|\s\Z""")
_NEEDS_QUOTES_IN_FLOW = re.compile(r"[,\[\]{}?]|\A:")
EMPTY_WORDS = ("", "~", "null", "Null", "NULL")


def quote(text: str, flow: bool = False) -> str:
    """`text` on one line, quoted only if it must be. `flow` says that it stands inside `{...}` or `[...]`."""
    if not text.isprintable():
        return '"' + "".join(map(_escape, text)) + '"'
    if (
        text in EMPTY_WORDS
        or text == "<<"
        or _NEEDS_QUOTES.search(text)
        or (flow and _NEEDS_QUOTES_IN_FLOW.search(text))
    ):
        return f'"{text}"' if not re.search(r'["\\]', text) else "'" + text.replace("'", "''") + "'"
    return text


def _escape(character: str) -> str:
    if character == '"':
        return '\\"'
    return character if character.isprintable() and character != "\\" else character.encode("unicode_escape").decode()
