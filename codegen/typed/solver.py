"""Finds the types of all variables together: they only grow, and a script is typed again when one that it read has."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from ...metamodel.diagnostics import DevsmithError, Diagnostic, Position
from ...metamodel.types import ANY, Type
from .lattice import filled

T = TypeVar("T")
Storage = Literal["temporary", "local", "member", "global"]


class Variable:
    """A place for values. With a solver, the parts of its type that are declared `any` grow with what reaches it."""

    def __init__(
        self, name: str, kind: Type, declared: Type = ANY, solver: Solver | None = None, storage: Storage = "local"
    ) -> None:
        self.name = name
        self.declared = declared
        self.storage = storage
        # Whether some path reads this local before it is assigned.
        self.may_be_unset = False
        self._type = kind
        self._solver = solver if ANY in declared.walk() else None
        self._readers: dict[Task[Any], None] = {}

    @property
    def type(self) -> Type:
        if self._solver and self._solver.running:
            self._readers[self._solver.running] = None
        return self._type

    def widen(self, arriving: Type) -> None:
        if self._solver and (wider := filled(self.declared, self._type, arriving)) != self._type:
            self._type = wider
            for reader in self._readers:
                self._solver.schedule(reader)


class Task(Generic[T]):
    """The typing of one script. What the last run found is what counts."""

    result: T

    def __init__(self, solver: Solver, work: Callable[[], T]) -> None:
        self.work = work
        self.variables: dict[Hashable, Variable] = {}
        self.refusals: list[Diagnostic] = []
        # The functions that it calls, and where.
        self.needs: dict[Task[Any], Position | None] = {}
        solver.schedule(self)


class Solver:
    def __init__(self) -> None:
        self.running: Task[Any] | None = None
        self._queue: deque[Task[Any]] = deque()
        self._queued: set[Task[Any]] = set()

    def schedule(self, task: Task[Any]) -> None:
        if task not in self._queued:
            self._queued.add(task)
            self._queue.append(task)

    def settle(self, roots: Iterable[Task[Any]]) -> list[Task[Any]]:
        """Runs to the fixed point. Returns `roots` and all that they need, or raises their refusals."""
        while self._queue:
            task = self.running = self._queue.popleft()
            self._queued.remove(task)
            task.refusals, task.needs = [], {}
            task.result = task.work()
        self.running = None
        needed = list(roots)
        callers: dict[Task[Any], Position | None] = dict.fromkeys(needed)
        refusals: dict[Position | None, Diagnostic] = {}
        for task in needed:
            for other in (other for other in task.needs if other not in callers):
                needed.append(other)
                callers[other] = callers[task] or task.needs[other]
            for refusal in task.refusals:
                if caller := callers[task]:
                    refusal = replace(
                        refusal, hint=f"{refusal.hint}; reached from {Path(caller.file).name}:{caller.line}"
                    )
                # A definition that is specialised several times would repeat itself.
                refusals.setdefault(refusal.position, refusal)
        if refusals:
            raise DevsmithError(*sorted(refusals.values(), key=lambda refusal: refusal.position or ()))
        return needed
