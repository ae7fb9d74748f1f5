"""Answers the questions of the derivation view, `static/derivation/view.js`."""

from __future__ import annotations

import os
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..codegen.generation import generate_files
from ..codegen.targets import resolve
from ..grammars.replay import Trace
from ..metamodel.diagnostics import DevsmithError, fault
from ..metamodel.loading import Model
from .derivation_history import history_of
from .derivation_layout import layout


class DerivationView:
    """One derivation, held in memory: it keeps no file open, and may be asked from several threads.

    In the page, `mountDerivation(element, remoteSource(ask), {onElement})` shows it, where `ask(question)` posts the
    question to `answer` and resolves to the result.
    """

    def __init__(self, trace: Path) -> None:
        """Opens a trace. Raises DevsmithError if it is none, or is damaged."""
        self._history = history_of(Trace(trace))

    @classmethod
    def generate(cls, model: Model, target: str | os.PathLike[str]) -> DerivationView:
        """Applies a target's rules, and keeps no file. If they refuse the model, the view shows how far they came.

        Raises DevsmithError if the target cannot be found or loaded.
        """
        with TemporaryDirectory() as folder:
            trace = Path(folder, "derivation.jsonl")
            try:
                generate_files(model, resolve(target), trace)
            except DevsmithError as error:
                if not trace.exists():
                    raise
                view = cls(trace)
                view._history["error"] = str(error)
                return view
            return cls(trace)

    def answer(self, question: dict[str, Any]) -> dict[str, Any]:
        """The result, fit for JSON, of the source's function that `ask` names. Raises DevsmithError for any other."""
        match question:
            case {"ask": "history"}:
                return self._history
            case {"ask": "layout", "boxes": boxes, "arrows": arrows}:
                # Given no places, the page lays the boxes out itself.
                return layout(boxes, arrows) if find_spec("pygraphviz") else {}
        raise fault("the derivation view has no such question", hint="ask for the 'history' or a 'layout'")
