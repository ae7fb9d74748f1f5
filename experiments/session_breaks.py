"""What stops a session's run. A break fires when it comes to hold, not for as long as it holds."""

from __future__ import annotations

from collections.abc import Sequence

from ..runtime.errors import SimulationError
from ..runtime.recorder import Record
from .session_expressions import Observer
from .traces.paths import covers


class StateBreak:
    def __init__(self, pattern: str, state: str) -> None:
        self.text = f"{pattern} {state}"
        self._pattern = pattern
        self._state = state
        self._inside: set[str] = set()

    def arm(self, models: Sequence[Record], observer: Observer) -> None:
        self._inside = {record["model"] for record in models if record["state"] == self._state}

    def check(self, step: Sequence[Record], observer: Observer) -> str | None:
        """Says what has happened, if the break fires."""
        entered = []
        for record in step:
            path = record["model"]
            if record["state"] != self._state:
                self._inside.discard(path)
            elif (path not in self._inside or record["kind"] == "init") and covers(self._pattern, path):
                self._inside.add(path)
                entered.append(path)
        return f"{', '.join(entered)} entered {self._state}" if entered else None


class ConditionBreak:
    def __init__(self, text: str, observer: Observer) -> None:
        self.text = text
        self._code = observer.translate(text)
        # A mistake is best shown at once.
        self._outcome: str | None = self._holds(observer)

    def arm(self, models: Sequence[Record], observer: Observer) -> None:
        self.check((), observer)

    def check(self, step: Sequence[Record], observer: Observer) -> str | None:
        before = self._outcome
        try:
            self._outcome = self._holds(observer)
        except SimulationError as error:
            self._outcome = f"{self.text} cannot be tested: {error.message}"
        return None if self._outcome == before else self._outcome

    def _holds(self, observer: Observer) -> str | None:
        return self.text if observer.value(f"not not ({self._code})") else None
