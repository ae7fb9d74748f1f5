"""The CSV file of a sweep: a row is added as each run ends, and in the end the rows are put in order."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from ...codegen.files import write_files
from ...metamodel.diagnostics import Diagnostic, Position, fault
from ..spreadsheet import cell_text, safe_cell
from .plan import Outcome, Plan, Run

_START_ANEW = "to start anew, remove the file or choose another name"


class Row(NamedTuple):
    """The text of each report value, and of the error if the run failed."""

    values: Sequence[str]
    error: str


class Results:
    """`conditions` names all that decides a row besides its own cells. It is kept in a hidden file beside the CSV."""

    def __init__(self, path: Path, plan: Plan, conditions: Mapping[str, Any]) -> None:
        self.path = path
        self.rows: dict[Run, Row] = {}
        self._plan = plan
        self._conditions = conditions
        self._note = path.parent / f".{path.name}.sweep"
        taken = {*plan.varied, "seed", "error"}
        self.reports = [f"report.{name}" if name in taken else name for name in plan.reports]
        self._header = [*plan.varied, "seed", *self.reports, "error"]

    def require_new(self) -> None:
        if self._exists():
            raise fault(f"{self.path} exists already", hint=f"--resume completes it; {_START_ANEW}")

    def _exists(self) -> bool:
        if self.path.exists() and not self.path.is_file():
            raise fault(f"cannot write {self.path}: it is not a plain file")
        return self.path.exists() and self.path.stat().st_size > 0

    def resume(self) -> list[Diagnostic]:
        """Takes over the rows of the runs that succeeded. Returns warnings."""
        if not self._exists():
            return []
        data = self.path.read_bytes()
        if _line(self._header).startswith(data):
            return []
        records = _whole_records(self.path, data)
        if not records or records[0][1] != self._header:
            raise self._foreign(f"its columns are not {', '.join(self._header)}", 1)
        warnings = self._check_conditions()
        planned = {(*run.point, str(run.seed)): run for run in self._plan.runs()}
        keys = len(self._plan.varied) + 1
        for line, cells in records[1:]:
            if len(cells) != len(self._header):
                raise self._foreign(f"this row has {len(cells)} cells, not {len(self._header)}", line)
            if (run := planned.get(tuple(cells[:keys]))) is None:
                raise self._foreign("this row is not among the runs that are asked for", line)
            row = Row(cells[keys:-1], cells[-1])
            if not row.error and self.rows.setdefault(run, row) != row:
                raise self._foreign("an earlier row has other values for the same run", line)
        return warnings

    def _check_conditions(self) -> list[Diagnostic]:
        try:
            saved = dict(json.loads(self._note.read_bytes()))
        except (OSError, ValueError, TypeError):
            message = f"without {self._note}, it is not certain that the saved rows are from this model and options"
            return [Diagnostic(message, severity="warning")]
        if changed := [name for name, value in self._conditions.items() if saved.get(name) != value]:
            raise self._foreign(f"it was made with another {' and '.join(changed)}")
        return []

    def _foreign(self, reason: str, line: int | None = None) -> Exception:
        position = Position(str(self.path), line, 1) if line else None
        return fault(f"{self.path} is not from this sweep: {reason}", position, _START_ANEW)

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Surrounds the calls of `add`. However it is left, the file is whole and in order, or gone if empty."""
        write_files({self.path.resolve(): self._content(), self._note: json.dumps({"devsmith": 1, **self._conditions})})
        try:
            with self.path.open("ab") as self._file:
                yield
        finally:
            if self.rows:
                write_files({self.path.resolve(): self._content()})
            else:
                self.path.resolve().unlink(missing_ok=True)
                self._note.unlink(missing_ok=True)

    def add(self, run: Run, outcome: Outcome) -> None:
        row = self.rows[run] = Row([_text(outcome.report.get(name)) for name in self._plan.reports], outcome.error)
        self._file.write(_row_line(run, row))
        self._file.flush()

    def in_order(self) -> list[tuple[Run, Row]]:
        return [(run, self.rows[run]) for run in self._plan.runs() if run in self.rows]

    def _content(self) -> bytes:
        return b"".join([_line(self._header), *(_row_line(run, row) for run, row in self.in_order())])


def _text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _row_line(run: Run, row: Row) -> bytes:
    return _line([*run.point, str(run.seed), *row.values, row.error])


def _line(cells: Sequence[str]) -> bytes:
    text = io.StringIO()
    # Only with its own line end does the writer quote both kinds of line break.
    csv.writer(text).writerow(map(safe_cell, cells))
    return text.getvalue().removesuffix("\r\n").encode(errors="backslashreplace") + b"\n"


def _whole_records(path: Path, data: bytes) -> list[tuple[int, list[str]]]:
    """The line and cells of each record, but for a last one that was cut short."""
    try:
        text = data[: data.rfind(b"\n") + 1].decode("utf-8-sig")
    except UnicodeDecodeError:
        raise fault(f"{path} is not as a sweep left it: it is not in UTF-8", hint=_START_ANEW) from None
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, strict=True)
    records = []
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        for cells in filter(None, reader):
            records.append((reader.line_num, list(map(cell_text, cells))))
    except csv.Error as error:
        # A cut within a text of several lines leaves its quote open.
        if lines.read():
            raise fault(f"this is not CSV: {error}", Position(str(path), reader.line_num, 1), _START_ANEW) from error
    finally:
        csv.field_size_limit(limit)
    return records
