"""`devsmith sweep`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..codegen.cache import program_for
from ..codegen.files import protect
from ..codegen.targets import resolve
from ..metamodel.diagnostics import Diagnostic
from ..runtime.results import Request
from .extras import require
from .options import Inputs, ModelFile, Settings, Strict, Target, Until, settings_of, warn

if TYPE_CHECKING:
    from ..experiments.sweeps.plan import Plan
    from ..experiments.sweeps.results import Results

_FAILURES_SHOWN = 3

Output = Annotated[Path, typer.Option("--output", "-o", metavar="CSV", help="The file for one row per run.")]
Varied = Annotated[
    list[str] | None,
    typer.Option("--vary", metavar="NAME=A,B,C", help="The values of a parameter. Repeat it for a grid."),
]
Replications = Annotated[int, typer.Option("--replications", metavar="N", min=1, help="The runs at each point.")]
FirstSeed = Annotated[
    int | None, typer.Option("--seed", metavar="N", help="The first seed; by default the experiment's.")
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", min=1, help="The runs at one time; by default one for each core.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster.")
]
Resume = Annotated[bool, typer.Option("--resume", help="Keep the file's rows, and make the runs that it lacks.")]


def sweep(
    model: ModelFile,
    output: Output,
    vary: Varied = None,
    replications: Replications = 10,
    target: Target = "python",
    settings: Settings = None,
    until: Until = None,
    seed: FirstSeed = None,
    inputs: Inputs = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    resume: Resume = False,
    strict: Strict = False,
) -> None:
    """Run a model over parameter values and seeds, and give means with 95% intervals. This runs the model's code."""
    from ..experiments.sweeps.parcel import pack
    from ..experiments.sweeps.plan import make_plan
    from ..experiments.sweeps.pool import run_here, usable_cores
    from ..experiments.sweeps.results import Results
    from ..metamodel.loading import load
    from ..runtime.inputs import read_inputs

    fixed = settings_of(settings)
    varied = _varied(vary or [], fixed)
    _check_scheduler(scheduler, jobs)
    program = program_for(model, target)
    program = replace(program, inputs=inputs or program.inputs)
    plan = make_plan(load(model), varied, replications, Request(fixed, until, seed))
    protect([*map(Path, program.sources.values()), *filter(None, [program.inputs])], [output])
    if program.inputs:
        # A fault in the file would fail every run.
        read_inputs(program.inputs)
    parcel = pack(program)
    conditions = {"model or input file": parcel.digest(), "target": resolve(target).resolve().name}
    results = Results(output, plan, conditions | {"--set": fixed, "--until": repr(until)})
    if not resume:
        results.require_new()
    unreported = [] if plan.reports else [Diagnostic("the experiment has no report to record", severity="warning")]
    warn([*program.warnings, *unreported, *(results.resume() if resume else ())], strict)

    runs = plan.runs()
    missing = [run for run in runs if run not in results.rows]
    if scheduler and missing:
        from ..experiments.sweeps.cluster import run_on_cluster

        outcomes = run_on_cluster(parcel, plan, missing, scheduler)
    else:
        outcomes = run_here(program, plan, missing, jobs or usable_cores())
    try:
        with results.saving(), closing(outcomes), _progress_bar(len(results.rows), len(runs)) as advance:
            for run, outcome in outcomes:
                results.add(run, outcome)
                advance()
    except KeyboardInterrupt:
        saved = f"{len(results.rows):,} of {len(runs):,} runs are saved in {output}"
        print(f"devsmith: interrupted: {saved}\n  hint: --resume completes the sweep", file=sys.stderr)
        raise typer.Exit(130) from None
    _conclude(plan, results)


def _varied(given: list[str], fixed: dict[str, str]) -> dict[str, list[str]]:
    from ..experiments.sweeps.plan import split_values

    varied: dict[str, list[str]] = {}
    for text in given:
        [(name, values)] = settings_of([text], "--vary").items()
        try:
            if name in varied or name in fixed:
                raise ValueError(f"it is given by {'--set' if name in fixed else 'another --vary'} too")
            varied[name] = split_values(values)
        except ValueError as error:
            raise typer.BadParameter(f"{name}: {error}", param_hint="--vary") from None
    return varied


def _check_scheduler(scheduler: str | None, jobs: int | None) -> None:
    if scheduler is None:
        return
    if not scheduler.strip():
        raise typer.BadParameter("expected an address, as tcp://HOST:PORT", param_hint="--scheduler")
    if jobs is not None:
        raise typer.BadParameter("on a cluster, the workers' threads decide that", param_hint="--jobs")
    require("distributed", "cluster")


def _conclude(plan: Plan, results: Results) -> None:
    from ..experiments.sweeps.summary import summary

    rows = results.in_order()
    print("\n".join(summary(plan.varied, results.reports, rows)))
    print(f"\nMeans with 95% intervals. Each run is a row of {results.path}.", flush=True)
    if failed := [(run, row) for run, row in rows if row.error]:
        print(f"devsmith: error: {len(failed):,} of {len(rows):,} runs failed", file=sys.stderr)
        for run, row in failed[:_FAILURES_SHOWN]:
            cells = (
                f"{name}={value}" for name, value in zip([*plan.varied, "seed"], [*run.point, run.seed], strict=True)
            )
            print(f"  {', '.join(cells)}: {row.error}", file=sys.stderr)
        print("  hint: `devsmith run` with --set and --seed repeats one of them", file=sys.stderr)
        raise typer.Exit(1)


@contextmanager
def _progress_bar(done: int, total: int) -> Iterator[Callable[[], None]]:
    """Gives the function to call after each run. The bar shows on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), "runs", TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda: bar.advance(task)
