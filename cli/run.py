"""`devsmith run`."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from itertools import zip_longest
from math import inf
from pathlib import Path
from time import monotonic
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..codegen.cache import program_for
from ..codegen.program import Program
from ..experiments.traces.formats import KNOWN, check_trace, formatted
from ..metamodel.diagnostics import DevsmithError, Diagnostic, from_runtime
from ..runtime.errors import SimulationError
from ..runtime.results import Interrupted, Progress, Request, Result
from .options import AsJson, Inputs, ModelFile, Seed, Settings, Strict, Target, Until, settings_of, warn

_QUIET_SECONDS = 1.0


def _scale(value: float | None) -> float | None:
    if value is not None and not 0 < value < inf:
        raise typer.BadParameter("expected a number of seconds above 0")
    return value


Trace = Annotated[
    Path | None, typer.Option("--trace", metavar="FILE", help=f"Record every transition. The formats are {KNOWN}.")
]
Only = Annotated[
    list[str] | None,
    typer.Option("--only", metavar="PATH", help="Trace only this model, coupled model or array. May be repeated."),
]
CellLog = Annotated[
    Path | None, typer.Option("--cell-log", metavar="CSV", help="Log a cell space: every cell at time 0, then changes.")
]
Space = Annotated[
    str | None, typer.Option("--space", metavar="PATH", help="The cell space to log, where there are several.")
]
Realtime = Annotated[
    float | None,
    typer.Option(
        "--realtime",
        metavar="[SCALE]",
        callback=_scale,
        help="Take SCALE seconds (or 1) for each unit of time, and read lines of PORT VALUE from standard input.",
    ),
]


class RunCommand(TyperCommand):
    """Typer has no option whose value may be left out, so this writes in the scale of a bare `--realtime`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = [
            "--realtime=1" if word == "--realtime" and not _is_number(following) else word
            for word, following in zip_longest(args, args[1:], fillvalue="")
        ]
        return super().parse_args(ctx, words)


def _is_number(word: str) -> bool:
    try:
        float(word.replace(",", "."))
    except ValueError:
        return False
    return True


def run(
    model: ModelFile,
    target: Target = "python",
    settings: Settings = None,
    until: Until = None,
    seed: Seed = None,
    inputs: Inputs = None,
    trace: Trace = None,
    only: Only = None,
    cell_log: CellLog = None,
    space: Space = None,
    realtime: Realtime = None,
    as_json: AsJson = False,
    strict: Strict = False,
) -> None:
    """Generate, build and simulate a model. This runs the model's code."""
    request = Request(settings_of(settings), until, seed, inputs, trace, cell_log=cell_log, space=space)
    if space is not None and cell_log is None:
        raise typer.BadParameter("it needs --cell-log", param_hint="--space")
    try:
        check_trace(trace, only or ())
    except DevsmithError as error:
        problem = error.diagnostics[0]
        raise typer.BadParameter(f"{problem.message}; {problem.hint}", param_hint="--trace") from None
    program = program_for(model, target)
    warn(program.warnings, strict)
    warnings: list[Diagnostic] = []
    request = formatted(request, program, only or (), warnings.append)
    outputs_are_shown = realtime is not None and not as_json
    try:
        result = _run(program, request) if realtime is None else _run_paced(program, request, realtime, as_json)
    except Interrupted as interruption:
        _show(interruption.result, as_json, outputs_are_shown)
        warn(warnings)
        print(f"devsmith: {interruption}", file=sys.stderr)
        raise typer.Exit(130) from None
    _show(result, as_json, outputs_are_shown)
    warn(warnings, strict)


def _run(program: Program, request: Request) -> Result:
    # What scripts print is not the result.
    with _progress_line() as progress, redirect_stdout(sys.stderr):
        return program.run(replace(request, progress=progress))


def _run_paced(program: Program, request: Request, scale: float, as_json: bool) -> Result:
    from ..experiments.realtime import Keyboard, Pace

    stream = sys.stderr if as_json else sys.stdout

    def show(output: dict[str, Any]) -> None:
        print(_time(output["time"]), output["port"], _value(output["value"]), sep="  ", file=stream, flush=True)

    def complain(error: SimulationError) -> None:
        warn([replace(from_runtime(error), severity="warning")])

    with redirect_stdout(sys.stderr):
        return Pace(scale, Keyboard(0), show, complain).run(program, request)


def _show(result: Result, as_json: bool, outputs_are_shown: bool) -> None:
    if outputs_are_shown:
        result = replace(result, outputs=[])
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
