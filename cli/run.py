"""`devsmith run`."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from time import monotonic
from typing import Annotated, Any

import typer

from ..codegen.cache import program_for
from ..runtime.results import Interrupted, Progress, Request, Result
from .options import AsJson, Inputs, ModelFile, Seed, Settings, Strict, Target, Until, settings_of, warn

_QUIET_SECONDS = 1.0


def run(
    model: ModelFile,
    target: Target = "python",
    settings: Settings = None,
    until: Until = None,
    seed: Seed = None,
    inputs: Inputs = None,
    trace: Annotated[Path | None, typer.Option("--trace", metavar="FILE", help="Record every transition.")] = None,
    as_json: AsJson = False,
    strict: Strict = False,
) -> None:
    """Generate, build and simulate a model. This runs the model's code."""
    values = settings_of(settings)
    program = program_for(model, target)
    warn(program.warnings, strict)
    try:
        # What scripts print is not the result.
        with _progress_line() as progress, redirect_stdout(sys.stderr):
            result = program.run(Request(values, until, seed, inputs, trace, progress))
    except Interrupted as interruption:
        _show(interruption.result, as_json)
        print(f"devsmith: {interruption}", file=sys.stderr)
        raise typer.Exit(130) from None
    _show(result, as_json)


def _show(result: Result, as_json: bool) -> None:
    print(json.dumps(result.to_json()) if as_json else "\n".join(_readable(result)))


def _readable(result: Result) -> Iterator[str]:
    if result.outputs:
        rows = [(_time(output["time"]), output["port"], _value(output["value"])) for output in result.outputs]
        rows.insert(0, ("time", "port", "value"))
        times, ports = (max(len(row[column]) for row in rows) for column in (0, 1))
        yield from (f"{time:>{times}}  {port:<{ports}}  {value}" for time, port, value in rows)
        yield ""
    if result.report:
        yield from (f"{name}: {_value(value)}" for name, value in result.report.items())
        yield ""
    yield f"Reached time {_time(result.time)} after {result.transitions:,} transition{'s' * (result.transitions != 1)}."


def _time(time: float) -> str:
    """Fifteen digits hide the last bit's rounding, which makes 0.8 of 0.7999999999999999; `--json` keeps it."""
    return f"{time:.15g}"


def _value(value: Any) -> str:
    return value if isinstance(value, str) and value.isprintable() else json.dumps(value, ensure_ascii=False)


@contextmanager
def _progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """Shows how far a run has got, on a terminal and once it has taken a second."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, TaskProgressColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    columns = BarColumn(), TaskProgressColumn(), "{task.description}", TimeElapsedColumn()
    bar = Bar(*columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False)
    task = bar.add_task("", total=None)
    began = monotonic()

    def show(progress: Progress) -> None:
        if monotonic() - began >= _QUIET_SECONDS:
            text = f"time {progress.time:.6g}, {progress.transitions:,} transitions"
            bar.update(task, total=progress.until, completed=progress.time, description=text)
            bar.start()
            bar.refresh()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
