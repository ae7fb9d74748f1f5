"""The `devsmith` command: its subcommands, and how their faults end the process."""

from __future__ import annotations

import functools
import inspect
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from ..metamodel.diagnostics import DevsmithError, from_runtime
from ..runtime.errors import SimulationError
from .check import check, schema
from .compare import compare
from .debug import debug
from .draw import draw
from .explain import explain
from .generate import generate
from .import_ import import_
from .new import new
from .plot import plot
from .rewrite import rewrite
from .run import RunCommand, run
from .sweep import sweep
from .targets import targets
from .workbench import workbench

COMMANDS = (
    *(run, compare, sweep, plot, draw, debug, workbench, check, import_),
    *(generate, rewrite, explain, targets, new, schema),
)

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

Debug = Annotated[bool, typer.Option("--debug", help="Show Python's traceback for a fault.")]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"devsmith {version('devsmith')}")
        raise typer.Exit


@app.callback()
def options(
    context: typer.Context,
    debug: Debug = False,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Write a DEVS model once, as a YAML graph; graph grammars turn it into a simulator."""
    context.obj = debug


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """`command` with a `--debug` option, without which a fault is a message and exit status 1."""

    @functools.wraps(command)
    def guarded(*, context: typer.Context, debug: bool, **arguments: Any) -> None:
        try:
            command(**arguments)
            sys.stdout.flush()
        except (typer.Exit, typer.Abort, typer.BadParameter):
            raise
        except BrokenPipeError:
            # The reader has gone, as `head` does; Python's last flush must not complain of it.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except Exception as error:
            if debug or context.obj:
                raise
            print(_message(error), file=sys.stderr)
            raise typer.Exit(1) from None

    signature = inspect.signature(command, eval_str=True)
    added = [
        inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context),
        inspect.Parameter("debug", inspect.Parameter.KEYWORD_ONLY, annotation=Debug, default=False),
    ]
    parameters = [*signature.parameters.values(), *added]
    vars(guarded)["__signature__"] = signature.replace(parameters=parameters)
    guarded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return guarded


def _message(error: Exception) -> str:
    if isinstance(error, DevsmithError):
        return str(error)
    if isinstance(error, SimulationError):
        return str(from_runtime(error))
    if isinstance(error, MemoryError):
        return "devsmith: error: out of memory"
    if isinstance(error, OSError):
        return f"devsmith: error: {error.filename or ''}{': ' * bool(error.filename)}{error.strerror or error}"
    return f"devsmith: error: unexpected {type(error).__name__}: {error}\n  hint: --debug shows where it arose"


for _command in COMMANDS:
    app.command(
        _command.__name__.rstrip("_"),
        short_help=(_command.__doc__ or "").partition("\n")[0],
        cls=RunCommand if _command is run else None,
    )(_guarded(_command))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="devsmith")
