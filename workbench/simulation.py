"""Keeps a run in a process of its own, so that nothing that a model does can harm the server."""

from __future__ import annotations

import asyncio
import json
import os
import signal
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..metamodel.diagnostics import DevsmithError, Diagnostic, Position, fault

_PRINTED_BYTES = 8_000
_ANSWER_BYTES = 64_000_000
_SECONDS_TO_OBEY = 2
_RESET = "Reset starts the run again"


class Simulation:
    """Speaks to `runner.py` in lines of JSON, one answer for each question."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._child: _Child | None = None
        self._starting = asyncio.Lock()

    async def ask(self, question: dict[str, Any]) -> dict[str, Any]:
        """What the run looks like after the command."""
        if question["command"] == "interrupt":
            if self._child:
                await self._child.interrupt()
            return {}
        if question["command"] == "reset":
            async with self._starting:
                if not (self._child and self._child.is_idle):
                    await self.stop()
                    self._child = await _Child.start(self.path)
        if self._child is None:
            raise fault("no run has been started", hint=_RESET)
        return await self._child.ask(question)

    async def stop(self) -> None:
        if self._child:
            await self._child.kill()


class _Child:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.printed = b""
        self.turn = asyncio.Lock()
        self.was_killed = False
        self.listening = asyncio.create_task(self._listen())

    @classmethod
    async def start(cls, path: Path) -> _Child:
        # -P keeps the user's files from hiding modules. In a session of its own, the child's children die with it.
        command = (sys.executable, "-P", "-u", "-m", f"{__package__}.runner", str(path), str(os.getpid()))
        pipes: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), PIPE)
        return cls(await asyncio.create_subprocess_exec(*command, **pipes, limit=_ANSWER_BYTES, start_new_session=True))

    @property
    def is_idle(self) -> bool:
        """Whether it is alive and free, so that a new run need not wait for a new process."""
        return not (self.turn.locked() or self.was_killed or self.process.returncode is not None)

    async def _listen(self) -> None:
        assert self.process.stderr
        while chunk := await self.process.stderr.read(1 << 16):
            self.printed = (self.printed + chunk)[-_PRINTED_BYTES:]
            # A model that floods its output must wait, not the page.
            await asyncio.sleep(0.001)

    async def ask(self, question: dict[str, Any]) -> dict[str, Any]:
        assert self.process.stdin and self.process.stdout
        async with self.turn:
            if question["command"] == "reset":
                self.printed = b""
            try:
                self.process.stdin.write(json.dumps(question).encode() + b"\n")
                await self.process.stdin.drain()
                answer: dict[str, Any] = json.loads(await self.process.stdout.readline())
            except (OSError, ValueError):
                raise fault(await self._cause_of_death(), hint=_RESET) from None
        if "errors" in answer:
            raise DevsmithError(
                *(Diagnostic(text, at and Position(*at), *rest) for text, at, *rest in answer["errors"])
            )
        return answer | {"printed": self.printed.decode(errors="replace")}

    async def _cause_of_death(self) -> str:
        if self.was_killed:
            return "the run was stopped"
        with suppress(TimeoutError):
            await asyncio.wait_for(self.process.wait(), _SECONDS_TO_OBEY)
        await self.kill()
        status = self.process.returncode or 0
        if status < 0:
            return f"the model's process was ended by a signal ({signal.strsignal(-status)})"
        return f"the model's process exited with status {status}"

    async def interrupt(self) -> None:
        """Has the script that is running raise an error, which names its line. One that takes no notice is killed."""
        if not self.turn.locked():
            return
        with suppress(OSError, ValueError):
            self.process.send_signal(signal.SIGINT)
        try:
            async with asyncio.timeout(_SECONDS_TO_OBEY), self.turn:
                pass
        except TimeoutError:
            await self.kill()

    async def kill(self) -> None:
        if self.was_killed:
            return
        self.was_killed = True
        with suppress(OSError):
            os.killpg(self.process.pid, signal.SIGKILL) if hasattr(os, "killpg") else self.process.kill()
        with suppress(TimeoutError):
            await asyncio.wait_for(self.process.wait(), _SECONDS_TO_OBEY)
