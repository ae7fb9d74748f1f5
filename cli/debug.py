"""`devsmith debug`."""

from __future__ import annotations

import io
import signal
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stdout, suppress
from functools import partial
from typing import TYPE_CHECKING

import typer

from ..codegen.cache import program_for
from ..metamodel.diagnostics import DevsmithError
from ..runtime.errors import SimulationError
from ..runtime.results import Request
from .options import Inputs, ModelFile, Seed, Settings, Target, Until, settings_of, warn

if TYPE_CHECKING:
    from ..experiments.debugger import Debugger
    from ..experiments.session import Session


def debug(
    model: ModelFile,
    target: Target = "python",
    settings: Settings = None,
    until: Until = None,
    seed: Seed = None,
    inputs: Inputs = None,
) -> None:
    """Step through a model at a prompt, with breaks and injected input. This runs the model's code."""
    from ..experiments.debugger import Debugger
    from ..experiments.session import Session, state_names
    from ..metamodel.loading import load

    request = Request(settings_of(settings), until, seed, inputs)
    loaded = load(model)
    program = program_for(loaded, target)
    warn(program.warnings)
    try:
        with redirect_stdout(sys.stderr):
            session = Session(program, request, state_names(loaded))
    except SimulationError as error:
        raise DevsmithError(program.diagnose(error)) from error
    with closing(session):
        debugger = Debugger(session, partial(print, file=sys.stdout, flush=True))
        is_faultless = _converse(session, debugger)
    # A script of commands has nobody to see its errors.
    if not is_faultless and not sys.stdin.isatty():
        raise typer.Exit(1)


def _converse(session: Session, debugger: Debugger) -> bool:
    """Returns whether every command succeeded."""
    is_faultless = True
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")
    if is_terminal := sys.stdin.isatty():
        with suppress(ImportError):
            import readline  # noqa: F401  (gives the prompt editing and history)
        print(f"{session.root} is at time 0. Type help for the commands.", file=sys.stderr)
    while not debugger.is_finished:
        try:
            line = input(f"(t={session.time:.10g}) " if is_terminal else "")
            # What scripts print is not an answer.
            with _pausing_on_ctrl_c(session), redirect_stdout(sys.stderr):
                debugger.execute(line.lstrip("\ufeff"))
        except EOFError:
            print(end="\n" * is_terminal)
            break
        except KeyboardInterrupt:
            print("\nInterrupted. Type quit to leave.", file=sys.stderr)
        except SimulationError as error:
            is_faultless = False
            print(session.program.diagnose(error), file=sys.stderr)
    return is_faultless


@contextmanager
def _pausing_on_ctrl_c(session: Session) -> Iterator[None]:
    """The first Ctrl-C lets the step finish, so that the run can go on. A second cuts off a script that never ends."""

    def pause(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        session.pause()

    before = signal.signal(signal.SIGINT, pause)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
