"""Chooses a trace's format by its extension, and filters it, for any target."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeAlias

from ...codegen.files import protect
from ...codegen.program import Program
from ...metamodel.diagnostics import Diagnostic, fault
from ...runtime.recorder import Record, Tracer
from ...runtime.results import Request
from ...runtime.tracers import JSON_LINES_EXTENSIONS, TextTracer, json_lines, trace_file
from .paths import covers, path_hint, tidy, unmatched
from .table import csv_trace
from .xml import xml_trace

# Given the path and the header, opens the tracer.
Format: TypeAlias = Callable[[Path, Record], AbstractContextManager[Tracer]]
Warn: TypeAlias = Callable[[Diagnostic], None]

KNOWN = ".jsonl, .txt, .xml, .vcd and .csv"


@contextmanager
def _text_trace(path: Path, header: Record) -> Iterator[Tracer]:
    with trace_file(path) as file:
        file.write(f"# {header['root']}, in {header['formalism'].title()} DEVS with seed {header['seed']}\n")
        file.flush()
        yield TextTracer(file)


def _vcd_trace(path: Path, header: Record) -> AbstractContextManager[Tracer]:
    # Only this format needs a library, which other runs should not wait for.
    from .waves import vcd_trace

    return vcd_trace(path, header)


_FORMATS: dict[str, Format] = {
    **dict.fromkeys(JSON_LINES_EXTENSIONS, json_lines),
    ".txt": _text_trace,
    ".log": _text_trace,
    ".xml": xml_trace,
    ".vcd": _vcd_trace,
    ".csv": csv_trace,
}


def check_trace(path: Path | None, only: Sequence[str]) -> None:
    if path is None and only:
        raise fault("there is no trace to filter", hint="name a file for the trace too")
    if path is not None and path.suffix.lower() not in _FORMATS:
        hint = f"the formats are {KNOWN}"
        if path.suffix.lower() == ".json":
            hint = f"a trace has one JSON object on each line, so name it {path.stem}.jsonl; {hint}"
        raise fault(f"there is no trace format '{path.suffix}'", hint=hint)


def formatted(request: Request, program: Program, only: Sequence[str], warn: Warn) -> Request:
    """`request`, with its trace in the format of its extension and kept to the models that `only` covers."""
    path = request.trace
    check_trace(path, only)
    if path is None:
        return request
    protect([*map(Path, program.sources.values()), *filter(None, [request.inputs or program.inputs])], [path])
    chosen = _FORMATS[path.suffix.lower()]
    if chosen is json_lines and not only:
        return request
    tracer = partial(_filtered, chosen, path, only, warn) if only else partial(chosen, path)
    return replace(request, trace=None, tracer=tracer)


@contextmanager
def _filtered(chosen: Format, path: Path, only: Sequence[str], warn: Warn, header: Record) -> Iterator[Tracer]:
    with chosen(path, header) as tracer:
        kept = _Filter(tracer, [tidy(pattern) for pattern in only], header["root"])
        try:
            yield kept
        finally:
            # Not known sooner: the structure may change during the run.
            for pattern in unmatched(kept.patterns, kept.is_kept) if kept.is_kept else ():
                hint = path_hint(pattern, kept.is_kept)
                warn(Diagnostic(f"no model in the trace matches '{pattern}'", hint=hint, severity="warning"))


class _Filter:
    def __init__(self, tracer: Tracer, patterns: list[str], root: str) -> None:
        self.patterns = patterns
        self.is_kept: dict[str, bool] = {}
        self._tracer = tracer
        self._root = root

    def write(self, record: Record) -> None:
        path = record["model"] or self._root
        is_kept = self.is_kept.get(path)
        if is_kept is None:
            is_kept = self.is_kept[path] = any(covers(pattern, path) for pattern in self.patterns)
        if is_kept:
            self._tracer.write(record)
