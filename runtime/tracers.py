"""Writes records to text files as they come."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .errors import SimulationError
from .recorder import Record, Tracer


@contextmanager
def json_lines(path: Path, header: Record) -> Iterator[Tracer]:
    try:
        with path.open("w", encoding="utf-8", newline="\n") as file:
            tracer = JsonLinesTracer(file)
            tracer.write(header)
            yield tracer
    except OSError as error:
        raise SimulationError(f"cannot write the trace {path}: {error.strerror}") from error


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
        parts = [f"{record['time']!r:<10} {record['model'] or '(root)'}: {record['kind']} -> {record['state']}"]
        for verb, key in (("got", "inputs"), ("sent", "outputs")):
            parts += [f"{verb} {port} {_show(values)}" for port, values in record[key].items()]
        parts += [f"{name} = {_show(value)}" for name, value in record["vars"].items()]
        self._file.write(f"{'; '.join(parts)}; next {record['next']}\n")


def _show(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
