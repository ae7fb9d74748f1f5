"""The command line of a generated program."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

from .errors import SimulationError
from .results import Interrupted, Request, Result
from .tracers import JSON_LINES_EXTENSIONS


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name.strip(), value


def _trace(text: str) -> Path:
    if Path(text).suffix.lower() not in JSON_LINES_EXTENSIONS:
        raise argparse.ArgumentTypeError("this program writes .jsonl traces; `devsmith run` writes the other formats")
    return Path(text)


def main(run: Callable[[Request], Result]) -> int:
    parser = argparse.ArgumentParser(description="Simulates the model and prints the result as JSON.")
    parser.add_argument("--set", type=_setting, action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--until", type=float)
    parser.add_argument("--seed", type=int)
    parser.add_argument("--inputs", type=Path, metavar="CSV")
    parser.add_argument("--trace", type=_trace, metavar="FILE")
    parser.add_argument("--cell-log", type=Path, metavar="CSV")
    parser.add_argument("--space", metavar="PATH")
    parser.add_argument("--json", action="store_true", help="accepted for likeness with `devsmith run`")
    options = parser.parse_args()
    request = Request(dict(options.set), options.until, options.seed, options.inputs, options.trace)
    try:
        # What scripts print must not mix with the result.
        with redirect_stdout(sys.stderr):
            result = run(replace(request, cell_log=options.cell_log, space=options.space))
    except SimulationError as error:
        print(error, file=sys.stderr)
        return 1
    except Interrupted as interruption:
        print(interruption, file=sys.stderr)
        return 130
    print(json.dumps(result.to_json()))
    return 0
