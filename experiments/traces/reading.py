"""Reads a JSON Lines trace as a stream."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Container, Iterator
from pathlib import Path
from typing import IO, Any

import orjson

from ...metamodel.diagnostics import DevsmithError, Position, fault
from ...runtime.recorder import Record

# How every target begins a record. Parsing the rest takes most of the time, so it is put off until it is wanted.
_OPENING = re.compile(r'\{"time": ?([0-9][0-9.e+-]*), ?"model": ?"([^"\\]*)"')
_PARTS = (("state", str), ("vars", dict), ("inputs", dict), ("outputs", dict))
_LONGEST_HEADER = 1 << 16


def is_json_lines(path: Path) -> bool:
    with _opened(path, "replace") as file:
        return file.read(_LONGEST_HEADER).lstrip("\ufeff \t\n").startswith(("{", "[{", "[\n"))


def _opened(path: Path, errors: str = "strict") -> IO[str]:
    try:
        with path.open("rb") as file:
            if not file.seekable():
                raise fault(f"cannot read {path} twice, as it is a pipe", hint="save it to a file first")
            start = file.read(4)
        return path.open(encoding=json.detect_encoding(start), errors=errors)
    except OSError as error:
        raise fault(f"cannot read {path}: {error.strerror}") from error


class Trace:
    """Opening a trace reads it through once, for the time at which each of its `models` begins, and its `end`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.header: Record = {}
        # Whether the last line is incomplete, as a run that was killed leaves it.
        self.is_cut_short = False
        self.models: dict[str, float] = {}
        self.end = 0.0
        for number, time, model, _ in self._entries():
            if not self.end <= time < math.inf:
                raise self._fault(
                    f"the time {time!r} cannot follow {self.end!r}", number, "a trace is in order of time"
                )
            self.end = time
            self.models.setdefault(model, time)
        if not self.models:
            raise fault(f"the trace {path} holds no records")

    def records(self, models: Container[str], until: float) -> Iterator[Record]:
        for number, time, model, line in self._entries():
            if time > until:
                return
            if model in models:
                try:
                    record = orjson.loads(line)
                except orjson.JSONDecodeError:
                    # Python's slower parser takes more, such as huge integers, and says where a fault is.
                    record = self._parsed(number, line)
                for key, kind in _PARTS:
                    if type(record.get(key)) is not kind:
                        raise self._fault(f"this record's '{key}' is missing or of the wrong type", number)
                yield record

    def _entries(self) -> Iterator[tuple[int, float, str, str]]:
        """The number, time, model and text of each record's line."""
        number = 0
        with _opened(self.path) as file:
            try:
                lines = enumerate(file, 1)
                self._read_header(*next(((n, line) for n, line in lines if line.strip()), (1, "")))
                for number, line in lines:
                    if line[-1] == "\n" and (found := _OPENING.match(line)):
                        yield number, float(found[1]), found[2], line
                    elif line.strip("\x1a \t\n") and (entry := self._unusual_entry(number, line)):
                        yield number, *entry, line
            except UnicodeError as error:
                raise fault(f"{self.path} is not UTF-8 text", hint="save it as UTF-8") from error
            except ValueError as error:
                raise self._fault("this record's time is not a number", number) from error

    def _unusual_entry(self, number: int, line: str) -> tuple[float, str] | None:
        try:
            record = self._parsed(number, line)
        except DevsmithError:
            if line.endswith("\n"):
                raise
            self.is_cut_short = True
            return None
        if "devsmith" in record:
            raise self._fault("a second trace begins here", number, "keep each run in a file of its own")
        if type(record.get("time")) not in (int, float) or not isinstance(record.get("model"), str):
            raise self._fault("a record needs a number as its 'time' and a path as its 'model'", number)
        return float(min(record["time"], math.inf if type(record["time"]) is float else 1e308)), record["model"]

    def _read_header(self, number: int, line: str) -> None:
        hint = "`devsmith run --trace FILE.jsonl` writes one"
        try:
            self.header = self._parsed(number, line.lstrip("\ufeff"))
        except DevsmithError:
            self.header = {}
        if self.header.get("trace") == "derivation":
            raise self._fault("this is a derivation, not the trace of a run", number, "`devsmith explain` reads it")
        if self.header.get("trace") != "simulation":
            raise self._fault("this is not the header of a run's trace", number, hint)
        if self.header.get("devsmith") != 1:
            raise self._fault(f"this trace has the unknown format version {self.header.get('devsmith')!r}", number)

    def _parsed(self, number: int, line: str) -> Record:
        try:
            record: Any = json.loads(line)
        except json.JSONDecodeError as error:
            place = Position(str(self.path), number, min(error.pos + 1, len(line)))
            raise fault(f"this line is not JSON: {error.msg}", place) from error
        except (ValueError, RecursionError) as error:
            raise self._fault("this line holds a value that is too large to read", number) from error
        if not isinstance(record, dict):
            raise self._fault("this line is not a JSON object", number)
        return record

    def _fault(self, message: str, line: int, hint: str | None = None) -> DevsmithError:
        return fault(message, Position(str(self.path), line, 1), hint)
