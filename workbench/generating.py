"""Gives the Generate view its derivation."""

from __future__ import annotations

import threading
from functools import lru_cache
from typing import Any

from ..codegen.targets import installed_rule_sets
from ..metamodel.diagnostics import Position, fault
from ..metamodel.editing.draft import Draft
from .bench import Bench, Question
from .derivations import DerivationView


class Generator:
    """Keeps the latest derivation until the model or the target changes."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._derive = lru_cache(maxsize=1)(_derive)
        self._lock = threading.Lock()

    def targets(self, _: Question) -> dict[str, Any]:
        return {"targets": list(installed_rule_sets())}

    def answer(self, question: Question) -> dict[str, Any]:
        with self._lock:
            view = self._derive(self._bench.views().draft, question["target"])
        return view.answer(question["question"])

    def element(self, question: Question) -> dict[str, Any]:
        """The route of what is declared at a place in one of the model's files."""
        return {"route": self._bench.views().route_at(Position(question["file"], question["line"], question["column"]))}


def _derive(draft: Draft, target: str) -> DerivationView:
    # A rule set holds Python, so a request may only name one that is installed, never a folder.
    if (folder := installed_rule_sets().get(target)) is None:
        raise fault(f"there is no target '{target}'")
    return DerivationView.generate(draft.model(), folder)
