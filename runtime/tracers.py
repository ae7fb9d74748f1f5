"""Writes records to text files as they come."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .errors import SimulationError
from .recorder import Record, Tracer

# A name without an extension, such as /dev/stdout, takes JSON Lines too.
JSON_LINES_EXTENSIONS = (".jsonl", ".ndjson", "")


@contextmanager
def trace_file(path: Path) -> Iterator[IO[str]]:
    try:
        with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            yield file
    except OSError as error:
        raise SimulationError(f"cannot write the trace {path}: {error.strerror}") from error


@contextmanager
def json_lines(path: Path, header: Record) -> Iterator[Tracer]:
    with trace_file(path) as file:
        tracer = JsonLinesTracer(file)
        tracer.write(header)
        file.flush()
        yield tracer


class JsonLinesTracer:
    """Each line is one write, so an interrupted run leaves a valid file."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file

    def write(self, record: Record) -> None:
        self._file.write(json.dumps(record) + "\n")


class TextTracer:
    """One line for each transition, for reading."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file

    def write(self, record: Record) -> None:
        self._file.write(f"{record['time']!r:<20} {transition_text(record)}\n")


def transition_text(record: Record) -> str:
    """All of a record but its time, on one line."""
    parts = [f"{record['model'] or '(root)'}: {record['kind']} -> {record['state']}"]
    for verb, key in (("got", "inputs"), ("sent", "outputs")):
        parts += [f"{verb} {port} {', '.join(map(json_text, values))}" for port, values in record[key].items()]
    parts += [f"{name} = {json_text(value)}" for name, value in record["vars"].items()]
    return one_line(f"{'; '.join(parts)}; next {record['next']}")


def one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def json_text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
