"""Edits a model's file, with undo and redo, while a text editor may be changing it too."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..diagnostics import DevsmithError, fault
from .changes import Change
from .draft import Draft
from .storage import changed_outside, content_of, save
from .text_edits import Edited, edit_text

_STEPS_KEPT = 200


class Editor:
    """Each write names the version that its author saw, and is refused if the file holds another."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.undoable: deque[bytes] = deque(maxlen=_STEPS_KEPT)
        self.redoable: deque[bytes] = deque(maxlen=_STEPS_KEPT)
        # Counts up whenever the file or one that it imports has changed.
        self.revision = 0
        self._load(content_of(path))

    def draft(self) -> Draft:
        """The model as it is on disk. It is read again only if a file has changed."""
        content = content_of(self.path)
        if content != self._draft.content:
            # Going back past a text editor's change would throw that away.
            self.undoable.clear()
            self.redoable.clear()
            self._load(content)
        elif self._stamps != self._import_stamps():
            self._load(content)
        return self._draft

    def editable(self, version: str) -> Draft:
        if (draft := self._seen(version)).obstacles:
            raise DevsmithError(*draft.obstacles)
        return draft

    def edit(self, version: str, changes: Sequence[Change]) -> None:
        draft = self.editable(version)
        is_new_json = not draft.stored.text.strip() and self.path.suffix == ".json"
        old, document = ("{}\n", None) if is_new_json else (draft.stored.text, draft.document)
        edited = edit_text(old, str(self.path), changes, document)
        if edited.text != old:
            self._write(draft.stored.encoded(edited.text), self.undoable, edited)
            self.redoable.clear()

    def undo(self, version: str) -> None:
        self._travel(version, self.undoable, self.redoable, "undo")

    def redo(self, version: str) -> None:
        self._travel(version, self.redoable, self.undoable, "redo")

    def _travel(self, version: str, source: deque[bytes], trail: deque[bytes], verb: str) -> None:
        self._seen(version)
        if not source:
            raise fault(f"there is nothing to {verb}")
        self._write(source[-1], trail)
        source.pop()

    def _seen(self, version: str) -> Draft:
        if (draft := self.draft()).version != version:
            raise changed_outside(self.path)
        return draft

    def _write(self, content: bytes, trail: deque[bytes], edited: Edited | None = None) -> None:
        save(self.path, content, self._draft.content, edited.text if edited else None)
        trail.append(self._draft.content)
        self._load(content, edited)

    def _load(self, content: bytes, edited: Edited | None = None) -> None:
        self._draft = Draft(self.path, content, edited.document if edited else None)
        self._stamps = self._import_stamps()
        self.revision += 1

    def _import_stamps(self) -> list[tuple[int, int]]:
        """Of the files read, and of those that could not be found or read."""
        files = self._draft.files
        named = [Path(file.path).parent / name for file in files for name in file.model.links.get("import", ())]
        stamps = []
        for path in [*(Path(file.path) for file in files[:-1]), *named]:
            with suppress(OSError, ValueError):
                stamps.append(((status := path.stat()).st_mtime_ns, status.st_size))
        return stamps
