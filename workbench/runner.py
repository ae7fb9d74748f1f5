"""The process in which the workbench runs a model. `simulation.py` starts it and speaks to it."""

from __future__ import annotations

import json
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from dataclasses import astuple
from types import FrameType
from typing import Any, TextIO

from ..codegen.cache import program_for
from ..codegen.program import Program
from ..experiments.session import Session
from ..metamodel.diagnostics import DevsmithError, Diagnostic, from_runtime
from ..runtime.errors import SimulationError
from ..runtime.faults import describe, origin_of
from ..runtime.results import Request
from .watching import Watcher

_PR_SET_PDEATHSIG = 1


class Runner:
    def __init__(self, path: str) -> None:
        self.path = path
        self.program: Program | None = None
        self.watcher: Watcher | None = None
        self.is_busy = False

    def interrupt(self, _: int, frame: FrameType | None) -> None:
        if self.is_busy:
            self.is_busy = False
            places = (origin_of(each.f_code.co_filename, line) for each, line in traceback.walk_stack(frame))
            hint = "Reset starts it again"
            raise SimulationError("the run was interrupted", next(filter(None, places), None), hint)

    def answer(self, question: dict[str, Any]) -> dict[str, Any]:
        try:
            self.is_busy = True
            try:
                return self._obey(question)
            finally:
                self.is_busy = False
        except DevsmithError as error:
            findings = [finding for finding in error.diagnostics if finding.severity == "error"]
        except SimulationError as error:
            findings = [self.program.diagnose(error) if self.program else from_runtime(error)]
        except BaseException as error:
            findings = [Diagnostic(describe(error))]
        return {"errors": list(map(astuple, findings))}

    def _obey(self, question: dict[str, Any]) -> dict[str, Any]:
        if question["command"] == "reset":
            self._reset()
        if self.watcher is None:
            raise SimulationError("the run has not started", hint="Reset starts it again")
        if question["command"] == "advance":
            self.watcher.advance(question["steps"])
        elif question["command"] == "inject":
            self.watcher.inject(question["port"], question["value"])
        return self.watcher.frame(question.get("scope", []))

    def _reset(self) -> None:
        if self.watcher:
            self.watcher.session.close()
        self.watcher = None
        self.program = program_for(self.path, "python")
        self.watcher = Watcher(Session(self.program, Request({}), ()))


def _take_channel() -> tuple[TextIO, TextIO]:
    """Moves the conversation off the standard streams, where a script could read it or print into it."""
    questions, answers = os.fdopen(os.dup(0), encoding="utf-8"), os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return questions, answers


def _die_with(server: int) -> None:
    """Linux sees to it even while a script holds the interpreter. Elsewhere a thread keeps watch."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while os.getppid() == server:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _limit_memory() -> None:
    """Half of the machine's, so that a greedy model fails at its line before the machine starves."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        half = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or soft > half:
            resource.setrlimit(resource.RLIMIT_DATA, (half, hard))


def main(path: str, server: str) -> None:
    runner = Runner(path)
    signal.signal(signal.SIGINT, runner.interrupt)
    _die_with(int(server))
    _limit_memory()
    questions, answers = _take_channel()
    for line in questions:
        print(json.dumps(runner.answer(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
