"""A process that makes runs of one program, one after another, as its parent sends them."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
from pathlib import Path
from queue import SimpleQueue
from typing import Any, BinaryIO

from ...codegen.program import Program
from ...metamodel.diagnostics import DevsmithError
from ...runtime.faults import describe
from ...runtime.results import Request
from .plan import Outcome


def outcome_of(program: Program, request: Request) -> Outcome:
    try:
        return Outcome(program.run(request).report)
    except DevsmithError as error:
        found = error.diagnostics[0]
        # Without its folder, so that the text is the same on every machine.
        place = f"{found.position._replace(file=Path(found.position.file).name)}: " if found.position else ""
        return Outcome({}, " ".join(f"{place}{found.message}".splitlines()))
    except (Exception, KeyboardInterrupt) as error:
        return Outcome({}, describe(error))


def end_group(leader: int) -> None:
    """Ends a worker, and with it the compiled program that it may be running."""
    if sys.platform == "win32":
        os.kill(leader, signal.SIGTERM)
    else:
        os.killpg(leader, signal.SIGKILL)


def _listen(orders: BinaryIO, received: SimpleQueue[Any]) -> None:
    """Reads on during a run, so that one without end does not outlive a parent that was killed."""
    try:
        while (order := pickle.load(orders)) is not None:
            received.put(order)
        received.put(None)
    except Exception:
        end_group(os.getpid())


def main() -> None:
    """Takes a Program, then Requests up to None, and answers each Request with an Outcome."""
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Scripts must not read the orders, nor print among the answers.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    received: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders, received), daemon=True).start()
    program = received.get()
    for request in iter(received.get, None):
        pickle.dump(outcome_of(program, request), answers)
        answers.flush()


if __name__ == "__main__":
    main()
