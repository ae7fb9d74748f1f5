"""Makes runs in worker processes, so that they use every core and a crash costs one run only.

The standard library's pools would not do: one death breaks a whole pool, and a cluster's workers may not start them.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, suppress

from ...codegen.program import Program
from ...runtime.results import Request
from . import worker
from .plan import Outcome, Plan, Run

_PARTING_SECONDS = 2.0


class _Process:
    def __init__(self) -> None:
        # In a session of its own, Ctrl-C does not reach it, and so cannot pass for a crash.
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-m", worker.__name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"PYTHONHASHSEED": "0", **os.environ},
            start_new_session=True,
        )

    def send(self, order: Program | Request | None) -> None:
        assert self._popen.stdin
        # A death shows in the missing answer.
        with suppress(OSError, ValueError):
            pickle.dump(order, self._popen.stdin)
            self._popen.stdin.flush()

    def answer(self) -> Outcome | None:
        assert self._popen.stdout
        try:
            outcome: Outcome = pickle.load(self._popen.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            return None
        return outcome

    def kill(self) -> None:
        if self._popen.poll() is None:
            with suppress(OSError):
                worker.end_group(self._popen.pid)

    def finish(self) -> int:
        """Lets the process end by itself if it will, and returns its exit status."""
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(_PARTING_SECONDS)
        self.kill()
        for pipe in filter(None, (self._popen.stdin, self._popen.stdout)):
            with suppress(OSError):
                pipe.close()
        return self._popen.wait()


class Pool:
    """Has as many processes as threads call `run` at once, and keeps them for further runs."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._lock = threading.Lock()
        self._idle: list[_Process] = []
        self._busy: set[_Process] = set()
        self._closed = False

    def run(self, request: Request) -> Outcome:
        process = self._take()
        process.send(request)
        outcome = process.answer()
        with self._lock:
            self._busy.remove(process)
            if outcome is not None and not self._closed:
                self._idle.append(process)
                return outcome
        status = process.finish()
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        return outcome or Outcome({}, f"the process of this run {ending}")

    def _take(self) -> _Process:
        with self._lock:
            if self._closed:
                raise RuntimeError("the sweep has ended")
            if not self._idle:
                self._idle.append(_Process())
                self._idle[0].send(self._program)
            process = self._idle.pop()
            self._busy.add(process)
            return process

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
        for process in self._idle:
            process.send(None)
        for process in self._idle:
            process.finish()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_here(program: Program, plan: Plan, runs: Sequence[Run], jobs: int) -> Generator[tuple[Run, Outcome]]:
    """Yields each run as it ends. Closing the generator ends the runs that are under way."""
    with ThreadPoolExecutor(jobs) as threads, closing(Pool(program)) as pool:
        try:
            pending = {threads.submit(pool.run, plan.request(run)): run for run in runs}
            for future in as_completed(pending):
                yield pending.pop(future), future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
