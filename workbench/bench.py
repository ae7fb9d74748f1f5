"""Answers the page's questions about the model, and makes the edits that it asks for."""

from __future__ import annotations

import threading
from pathlib import Path
from typing import Any

from ..metamodel.diagnostics import Diagnostic, fault
from ..metamodel.editing import refactoring
from ..metamodel.editing.changes import Change, Raise, Route, entries, find, has, spelled
from ..metamodel.editing.draft import Draft
from ..metamodel.editing.editor import Editor
from ..metamodel.editing.links import End, Links
from ..runtime import collector
from .views import Views

Question = dict[str, Any]


class Bench:
    """Its methods may be called from any thread. Questions have the shapes in `questions.py`."""

    def __init__(self, path: Path) -> None:
        self._editor = Editor(path)
        self._views = Views(self._editor.draft())
        self._lock = threading.RLock()

    def views(self) -> Views:
        with self._lock:
            if (draft := self._editor.draft()) is not self._views.draft:
                self._views = Views(draft)
            return self._views

    def outline(self, question: Question) -> dict[str, Any]:
        """Only the revision, if the page has that one already."""
        with self._lock:
            views, editor = self.views(), self._editor
            if question.get("revision") == editor.revision:
                return {"revision": editor.revision}
            history = {"canUndo": bool(editor.undoable), "canRedo": bool(editor.redoable)}
            return {"revision": editor.revision, **history, **views.outline()}

    def view(self, question: Question) -> dict[str, Any]:
        views = self.views()
        return {"version": views.draft.version, **views.view(tuple(question["route"]))}

    def findings(self, _: Question) -> dict[str, Any]:
        views = self.views()
        return {"version": views.draft.version, "findings": views.findings()}

    def described(self, findings: list[Diagnostic]) -> list[dict[str, Any]]:
        """Reads no new draft, since that may be what failed."""
        return self._views.described(findings)

    def ends(self, question: Question) -> dict[str, Any]:
        """Where a new link may begin or, given its source, end."""
        links = self._links(question)
        return {"ends": links.targets(End(*question["source"])) if "source" in question else links.sources()}

    def edit(self, question: Question) -> dict[str, Any]:
        """The outline afterwards, with the route of the entry that was added or renamed."""
        # The collector's passes over a large model's values would take a third of the time.
        with self._lock, collector.paused():
            editor, version, made = self._editor, question["version"], None
            if question["action"] == "undo":
                editor.undo(version)
            elif question["action"] == "redo":
                editor.redo(version)
            else:
                changes, made = self._changes(editor.editable(version), question)
                editor.edit(version, changes)
            return {**self.outline({}), "made": made}

    def _changes(self, draft: Draft, question: Question) -> tuple[list[Change], Route | None]:
        action, route, data = question["action"], tuple(question["route"]), draft.data
        name, value = question.get("name"), question.get("value")
        if action == "link":
            section, value = self._links(question).entry(End(*question["source"]), End(*question["target"]))
            action, route = "add", (*route, section)
        if action == "set":
            return refactoring.assignment(data, route, value), None
        if action == "add":
            changes = refactoring.addition(data, route, name, value)
            # A list of ports may have had to become a mapping.
            return changes, (*route, str(name)) if changes[0].route == route else changes[0].route
        if not has(find(data, route[:-1]), route[-1]):
            raise fault(f"the model's own file has no {spelled(route)}")
        is_listed = isinstance(route[-1], int)
        if action == "rename":
            changes = refactoring.renaming(data, draft.imported_names, route, str(name))
            return changes, route if is_listed else (*route[:-1], str(name))
        if action == "delete":
            return refactoring.deletion(data, draft.imported_names, route), None
        steps = [step for step, _ in entries(find(data, route[:-1]))]
        place = steps.index(route[-1])
        other = place - 1 if action == "raise" else place + 1
        if not 0 <= other < len(steps):
            return [], None
        return [Raise((*route[:-1], steps[max(place, other)]))], (*route[:-1], other) if is_listed else route

    def _links(self, question: Question) -> Links:
        views = self.views()
        if (definition := views.definitions.get(tuple(question["route"]))) is None:
            raise fault(f"the model has no {spelled(tuple(question['route']))}")
        return Links(views.draft, definition, question["kind"])
