"""Lays out texts, lists and mappings as YAML that a person would write.

PyYAML's emitter quotes `on` and `5` to protect their types, which mean nothing here.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, TypeAlias

from .quoting import quote

Data: TypeAlias = str | list[Any] | dict[str, Any] | None
_WIDTH = 100
_STEP = "  "


class ShortMapping(dict[str, Any]):
    """A mapping that goes on one line if it reads well there."""


class ShortList(list[Any]):
    """A list that goes on one line if it reads well there."""


def lay_out(document: dict[str, Data], spaced: Collection[str] = ()) -> str:
    """Blank lines set off each section of several lines, and each entry of the sections in `spaced`."""
    lines: list[str] = []
    was_long = False
    for key, value in document.items():
        section = list(_value(f"{quote(key)}:", value, _STEP, spaced=key in spaced))
        if lines and (was_long or len(section) > 1):
            lines.append("")
        lines += section
        was_long = len(section) > 1
    return "\n".join(lines) + "\n"


def _value(head: str, value: Data, indent: str, spaced: bool = False) -> Iterator[str]:
    """`value` after `head`, which is a key or a dash; further lines begin with `indent`."""
    if isinstance(value, str):
        yield from _text(head, value, indent)
    elif not value:
        yield head
    elif (short := _one_line(value)) and len(head) + len(short) < _WIDTH:
        yield f"{head} {short}"
    else:
        lines = list(_entries(value, indent, spaced))
        shares_line = head.strip() == "-"
        yield f"{head} {lines[0].lstrip()}" if shares_line else head
        yield from lines[shares_line:]


def _entries(value: list[Any] | dict[str, Any], indent: str, spaced: bool) -> Iterator[str]:
    entries = (
        [(f"{quote(key)}:", each) for key, each in value.items()]
        if isinstance(value, dict)
        else [("-", each) for each in value]
    )
    for index, (head, entry) in enumerate(entries):
        if spaced and index:
            yield ""
        yield from _value(indent + head, entry, indent + _STEP)


def _text(head: str, text: str, indent: str) -> Iterator[str]:
    body = text.removesuffix("\n")
    lines = body.split("\n")
    is_block = (
        "\n" in text
        and body[:1].strip()
        and lines[-1].strip()
        and body.replace("\n", "").replace("\t", "").isprintable()
    )
    if not is_block:
        yield f"{head} {quote(text)}"
        return
    yield f"{head} {'|' if body != text else '|-'}"
    yield from (indent + line if line else "" for line in lines)


def _one_line(value: Data) -> str | None:
    """None if it would need quotes that it does not need on lines of its own."""
    if isinstance(value, str):
        return quote(value, flow=True) if "\n" not in value and quote(value, flow=True) == quote(value) else None
    if isinstance(value, ShortList):
        entries = [quote(entry, flow=True) for entry in value]
        return f"[{', '.join(entries)}]"
    if not isinstance(value, ShortMapping):
        return None
    pairs = [(_one_line(key), _one_line(entry)) for key, entry in value.items()]
    return f"{{{', '.join(f'{key}: {entry}' for key, entry in pairs)}}}" if all(map(all, pairs)) else None
