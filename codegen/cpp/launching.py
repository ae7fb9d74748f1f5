"""Runs a built program. It is given values as lines of text, and answers in lines of a word and some JSON."""

from __future__ import annotations

import json
import signal
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from threading import Timer
from typing import Any

from ...runtime.errors import Place, SimulationError
from ...runtime.recorder import Tracer
from ...runtime.results import Interrupted, Progress, Request, Result
from ...runtime.values import as_int
from ..program import Program
from .building import executable
from .values import Values

# How long a script that never returns is given after Ctrl-C.
_GRACE_SECONDS = 1.0


def build(program: Program) -> None:
    executable(program)


def run(program: Program, request: Request, flags: Sequence[str] = ()) -> Result:
    values = Values(program)
    settings = values.settings(request.settings)
    command = [str(executable(program, flags)), "--driven", *_options(request)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process, ExitStack() as stack:
        stack.callback(process.kill)
        session = _Session(program, request, values, process, stack)
        try:
            session.send(settings)
            return session.follow()
        except Interrupted:
            raise
        except KeyboardInterrupt:
            process.terminate()
            (timer := Timer(_GRACE_SECONDS, process.kill)).start()
            stack.callback(timer.cancel)
            raise Interrupted(session.follow(is_ending=True)) from None


def _options(request: Request) -> list[str]:
    given = {
        "until": None if request.until is None else repr(float(request.until)),
        "seed": None if request.seed is None else as_int(request.seed),
        "inputs": request.inputs,
        "trace": None if request.tracer else request.trace,
        "cell-log": request.cell_log,
        "space": request.space,
    }
    return [f"--{name}={value}" for name, value in given.items() if value is not None] + ["--records"] * bool(
        request.tracer
    )


class _Session:
    def __init__(
        self, program: Program, request: Request, values: Values, process: subprocess.Popen[bytes], stack: ExitStack
    ) -> None:
        assert process.stdin and process.stdout
        self._program, self._request, self._values, self._process, self._stack = (
            program,
            request,
            values,
            process,
            stack,
        )
        self._questions, self._answers = process.stdin, process.stdout
        self._tracer: Tracer | None = None
        self._reached = Progress(0.0, None, 0)

    def send(self, lines: Iterable[str]) -> None:
        text = "".join(f"{line}\n" for line in lines) + "\n"
        # A program that has stopped listening has said why.
        with suppress(BrokenPipeError):
            self._questions.write(text.encode())
            self._questions.flush()

    def follow(self, is_ending: bool = False) -> Result:
        for line in self._answers:
            word, _, data = line.partition(b" ")
            if word in (b"result", b"interrupted") and line.endswith(b"\n"):
                result = Result(**json.loads(data))
                if word == b"interrupted":
                    raise Interrupted(result)
                return result
            # Ctrl-C may have cut a line in two.
            with suppress(*[json.JSONDecodeError] * is_ending):
                self._receive(word.decode(errors="replace"), json.loads(data))
        status = self._process.wait()
        result = Result(self._reached.time, self._reached.transitions, [], {}, {})
        if is_ending or -status in (signal.SIGINT, signal.SIGTERM):
            raise Interrupted(result)
        cause = (
            f"was ended by the signal {-status} ({signal.strsignal(-status)})"
            if status < 0
            else f"exited with {status}"
        )
        raise SimulationError(f"the native program {cause}", hint="it may have run out of memory")

    def _receive(self, word: str, data: Any) -> None:
        request = self._request
        match word:
            case "record" if self._tracer:
                self._tracer.write(data)
            case "trace":
                self._tracer = self._stack.enter_context(request.open_trace(*data))
            case "print":
                sys.stdout.write(data)
            case "progress":
                self._reached = Progress(data[0], data[1] and float(data[1]), data[2])
                if request.progress:
                    request.progress(self._reached)
            case "ports" if request.inputs:
                self.send(self._values.inputs(request.inputs, data))
            case "fault":
                message, file, line, column, hint = data
                raise SimulationError(message, Place(self._source(file), line, column) if line else None, hint or None)

    def _source(self, file: str) -> str:
        """Of two files with one name, the program knows the second by its folder too."""
        if "/" not in file or Path(file) == self._request.inputs:
            return file
        return next((name for name, path in self._program.sources.items() if path.endswith(file)), file)
