"""Works out the pieces of text that a change replaces, in the style of what is there."""

from __future__ import annotations

import json
import re
from typing import Any, NamedTuple

from ..layout import Data, ShortList, ShortMapping, lay_out
from ..quoting import EMPTY_WORDS, quote
from ..text import Mapping, Sequence, Text, Value, is_empty
from .changes import Change, Put, Raise, Rekey, Remove, Route, has, nested, place_for
from .spans import Entry, Spans

_WORD = re.compile(r"(\w+)")
_LAYOUT_STEP = 2
_SPACED_SECTIONS = ((), ("atomic",), ("cells",), ("coupled",))


class Splice(NamedTuple):
    start: int
    end: int
    text: str


class Splicer:
    """With `in_one_line`, no new text becomes a `|` block, which would swallow a comment indented below it."""

    def __init__(self, text: str, document: Value, in_one_line: bool) -> None:
        self.text = text
        self.spans = Spans(text)
        self.document = document
        self.in_one_line = in_one_line
        self.is_json = isinstance(document, Mapping) and document.flow and all(key.style == '"' for key in document)
        self.step = self._indentation_step()

    def splices(self, change: Change) -> list[Splice]:
        route = change.route
        holder: Any = self.document
        if is_empty(holder) and isinstance(change, Put):
            return self._begin(nested(route, change.value))
        for depth, step in enumerate(route, 1):
            if isinstance(change, Put) and not has(holder, step):
                return self._insert(holder, route[:depth], nested(route[depth:], change.value))
            place = step if isinstance(step, int) else list(holder).index(step)
            if isinstance(change, Put) and (depth == len(route) or is_empty(holder[step])):
                return self._replace(holder, place, nested(route[depth:], change.value))
            if depth < len(route):
                holder = holder[step]
        if isinstance(change, Remove):
            return self._remove_in_flow(holder, place) if holder.flow else self._remove(holder, place)
        if isinstance(change, Rekey):
            key = holder.key(step)
            return [Splice(self.spans.start(key), self.spans.end(key), self._scalar(change.key, holder.flow, key))]
        assert isinstance(change, Raise)
        return self._swap(holder, place)

    def _indentation_step(self) -> int:
        sections = self.document.items() if isinstance(self.document, Mapping) else ()
        blocks = ((key, value) for key, value in sections if isinstance(value, Mapping) and not value.flow)
        return max(next((value.position.column - key.position.column for key, value in blocks), _LAYOUT_STEP), 1)

    def _begin(self, data: Any) -> list[Splice]:
        """The first section of a file that has at most comments."""
        return [Splice(len(self.text), len(self.text), lay_out(data))]

    def _scalar(self, text: str, flow: bool, old: Value | None = None) -> str:
        style = old.style if isinstance(old, Text) else ""
        if self.is_json or (style == '"' and text.isprintable()):
            return json.dumps(text, ensure_ascii=not text.isprintable())
        if style == "'" and text.isprintable():
            return "'" + text.replace("'", "''") + "'"
        return quote(text, flow)

    def _in_flow(self, data: Data, old: Value | None = None) -> str:
        if isinstance(data, dict):
            return "{" + ", ".join(self._pair(key, value) for key, value in data.items()) + "}"
        if isinstance(data, list):
            return "[" + ", ".join(self._in_flow(value) for value in data) + "]"
        return "null" if data is None else self._scalar(data, True, old)

    def _pair(self, key: str, value: Data) -> str:
        return f"{self._scalar(key, True)}: {self._in_flow(value)}"

    def _in_block(self, data: Data, column: int, is_item: bool, old: Value | None = None) -> str:
        """What follows a key's colon or a dash, which stands at `column`."""
        was_block = isinstance(old, Text) and old.style == "|"
        if isinstance(data, str) and (self.in_one_line or ("\n" not in data and not was_block)):
            return f" {self._scalar(data, False, old)}"
        if data and (self.in_one_line or (isinstance(old, Mapping | Sequence) and old.flow)):
            return f" {self._in_flow(data)}"
        if isinstance(data, str) and "\n" not in data and data.strip():
            data += "\n"
        if is_item:
            first, *rest = lay_out({"k": [data]}).removeprefix("k:\n  -").removesuffix("\n").split("\n")
            lines = [line and " " * column + line[_LAYOUT_STEP:] for line in rest]
        else:
            first, *rest = lay_out({"k": data}).removeprefix("k:").removesuffix("\n").split("\n")
            lines = [line and " " * (column + self.step) + line[_LAYOUT_STEP:] for line in rest]
        return "\n".join([first, *lines])

    def _replace(self, holder: Mapping | Sequence, place: int, data: Data) -> list[Splice]:
        spans, entry = self.spans, self.spans.entry(holder, place)
        if isinstance(entry.value, Text) and isinstance(data, str) and (words := self._words(entry.value, data)):
            return words
        if holder.flow:
            lead = "" if isinstance(holder, Sequence) else " " if self.text[entry.head - 1] == ":" else ": "
            kept = self._on_own_lines(spans.comments(entry.head, entry.end, entry.value), entry.start)
            return [Splice(entry.head, entry.end, lead + kept + self._in_flow(data, entry.value))]
        end, column = spans.line_end(entry.end), spans.column(entry.start)
        first, line_end, rest = self._in_block(data, column, isinstance(holder, Sequence), entry.value).partition("\n")
        comments = spans.comments(entry.head, end, entry.value)
        beside = f" {comments[0].removeprefix(' ')}" if comments else ""
        above = "".join(f"{' ' * column}{comment.strip()}\n" for comment in comments[1:])
        line = spans.line_start(entry.start)
        return [*[Splice(line, line, above)] * bool(above), Splice(entry.head, end, first + beside + line_end + rest)]

    def _words(self, old: Text, new: str) -> list[Splice]:
        """Where only words differ, as after a rename, the rest of the scalar stays as it was typed and folded."""
        before, after = _WORD.split(old), _WORD.split(new)
        if before[::2] != after[::2] or new in EMPTY_WORDS or is_empty(old):
            return []
        splices, index = [], 0
        for word, other in zip(before, after, strict=True):
            if word != other:
                start = self.spans.offset(old.position_of_index(index))
                if not self.text.startswith(word, start):
                    return []
                splices.append(Splice(start, start + len(word), other))
            index += len(word)
        return splices

    def _on_own_lines(self, comments: list[str], offset: int) -> str:
        return "".join(f" {comment.strip()}\n{' ' * self.spans.column(offset)}" for comment in comments)

    def _insert(self, holder: Mapping | Sequence, route: Route, data: Data) -> list[Splice]:
        place, key = place_for(route, holder), route[-1]
        if holder.flow:
            added = self._pair(key, data) if isinstance(key, str) else self._in_flow(data)
            return self._insert_in_flow(holder, place, added)
        spans = self.spans
        neighbour = spans.entry(holder, max(place - 1, 0))
        column = spans.column(neighbour.start)
        if isinstance(key, int) and isinstance(data, dict) and getattr(neighbour.value, "flow", False):
            data = ShortMapping({name: _short(value) for name, value in data.items()})
        added = ("-" if isinstance(key, int) else f"{quote(key)}:") + self._in_block(data, column, isinstance(key, int))
        is_spaced = route[:-1] in _SPACED_SECTIONS or (
            place > 1 and spans.is_blank(spans.line_start(neighbour.start) - 1)
        )
        gap = "\n" * is_spaced
        if not place:
            return [Splice(neighbour.start, neighbour.start, f"{added}\n{gap}{' ' * column}")]
        end = self._below(neighbour)
        return [Splice(end, end, f"{gap}{' ' * column}{added}\n")]

    def _below(self, entry: Entry) -> int:
        """The start of the line after the entry and all that is indented under it, such as comments and aliases."""
        spans, column = self.spans, self.spans.column(entry.start)
        end = line = spans.next_line(entry.end)
        while line < len(self.text):
            content, line = self.text[line : spans.next_line(line)], spans.next_line(line)
            if content[: column + 1].strip():
                break
            if content.strip():
                end = line
        return end

    def _insert_in_flow(self, holder: Mapping | Sequence, place: int, added: str) -> list[Splice]:
        spans = self.spans
        if not holder:
            return [Splice(spans.end(holder) - 1, spans.end(holder) - 1, added)]
        neighbour = spans.entry(holder, max(place - 1, 0))
        indent = " " * spans.column(neighbour.start)
        gap = f"\n{indent}" if spans.begins_line(neighbour.start) else " "
        if not place:
            return [Splice(neighbour.start, neighbour.start, f"{added},{gap}")]
        end = spans.line_end(neighbour.end)
        if remark := re.fullmatch(r"[ \t]*(,?)[ \t]*#.*", self.text[neighbour.end : end]):
            # The comment stays beside the entry that it speaks of.
            comma = [] if remark[1] else [Splice(neighbour.end, neighbour.end, self._comma_after(neighbour))]
            return [*comma, Splice(end, end, f"\n{indent}{added}{remark[1]}")]
        return [Splice(neighbour.end, neighbour.end, f"{self._comma_after(neighbour)}{gap}{added}")]

    def _comma_after(self, entry: Entry) -> str:
        return " ," if self.text[entry.end - 1] == ":" else ","

    def _remove(self, holder: Mapping | Sequence, place: int) -> list[Splice]:
        """Comments above the entry stay: they may speak of more than it."""
        spans, entry = self.spans, self.spans.entry(holder, place)
        end = spans.next_line(entry.end)
        if spans.begins_line(entry.start):
            start = spans.line_start(entry.start)
            if spans.is_blank(end) and (not place or spans.is_blank(start - 1)) and place + 1 < len(holder):
                end = spans.next_line(end)
            elif spans.is_blank(start - 1) and (end == len(self.text) or spans.is_blank(end)):
                start = spans.line_start(start - 1)
            return [Splice(start, end, "")]
        # It shares its line with a dash, which the next entry takes over.
        if len(holder) > 1 and not self.text[end : (following := spans.entry(holder, 1).start)].strip():
            return [Splice(entry.start, following, "")]
        return [Splice(len(self.text[: entry.start].rstrip(" ")), spans.line_end(entry.end), "")]

    def _remove_in_flow(self, holder: Mapping | Sequence, place: int) -> list[Splice]:
        spans, entry = self.spans, self.spans.entry(holder, place)
        if place + 1 < len(holder):
            start, end = entry.end, spans.entry(holder, place + 1).start
            return [Splice(entry.start, end, self._on_own_lines(spans.comments_between(start, end), end).lstrip())]
        if not place:
            comma = re.compile(r"\s*,").match(self.text, entry.end)
            return [Splice(entry.start, comma.end() if comma else entry.end, "")]
        before = spans.entry(holder, place - 1)
        comments = self._on_own_lines(spans.comments_between(before.end, entry.start), entry.start)
        return [Splice(before.end, entry.end, comments or " " * (self.text[before.end - 1] == ":"))]

    def _swap(self, holder: Mapping | Sequence, place: int) -> list[Splice]:
        upper, lower = (self._extent(holder, at) for at in (place - 1, place))
        return [upper._replace(text=lower.text), lower._replace(text=upper.text)]

    def _extent(self, holder: Mapping | Sequence, place: int) -> Splice:
        entry = self.spans.entry(holder, place)
        end = entry.end if holder.flow else self.spans.line_end(entry.end)
        text = self.text[entry.start : end]
        return Splice(entry.start, end, text + " " * (holder.flow and text.endswith(":")))


def _short(data: Data) -> Data:
    return ShortList(data) if isinstance(data, list) and all(isinstance(each, str) for each in data) else data
