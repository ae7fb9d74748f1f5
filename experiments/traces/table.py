"""A trace as CSV, with one row for each transition."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ...runtime.recorder import Record, Tracer
from ...runtime.tracers import json_text, trace_file
from ..spreadsheet import safe_cell


@contextmanager
def csv_trace(path: Path, header: Record) -> Iterator[Tracer]:
    with trace_file(path) as file:
        yield _CsvTracer(file)


class _CsvTracer:
    def __init__(self, file: IO[str]) -> None:
        self._rows = csv.writer(file)
        self._rows.writerow(["time", "model", "kind", "state", "vars", "inputs", "outputs", "next"])
        file.flush()

    def write(self, record: Record) -> None:
        texts = [safe_cell(record[key]) for key in ("model", "kind", "state")]
        objects = [json_text(record[key]) if record[key] else "" for key in ("vars", "inputs", "outputs")]
        self._rows.writerow([record["time"], *texts, *objects, record["next"]])
