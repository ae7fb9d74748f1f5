"""A model's file as text, which can be saved again in the form that it had."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...runtime.decoding import read_text
from ...runtime.errors import SimulationError
from ...runtime.limits import FILE_BYTES
from ..diagnostics import DevsmithError, fault, from_runtime

_ENCODINGS = ("utf-8", "cp1252", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_MARKS_AND_TEXT = re.compile("(\ufeff*)(.*?)(\x1a?)", re.DOTALL)


class ChangedOutside(DevsmithError):
    """The file is no longer what the edit was made for."""


@dataclass(frozen=True)
class Stored:
    """`text` has the file's own line ends. `before` and `after` are its byte-order mark and its Ctrl-Z."""

    text: str
    encoding: str = "utf-8"
    before: str = ""
    after: str = ""

    def encoded(self, text: str) -> bytes:
        try:
            return f"{self.before}{text}{self.after}".encode(self.encoding)
        except UnicodeEncodeError as error:
            message = f"the file is in {self.encoding}, which has no {error.object[error.start]!r}"
            raise fault(message, hint="save it as UTF-8 in a text editor") from error


def content_of(path: Path) -> bytes:
    """A file that is not there yet is empty."""
    try:
        with path.open("rb") as file:
            return file.read(FILE_BYTES.value() + 1)
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise fault(f"cannot read {path}: {error.strerror}") from error


def version_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def decoded(path: Path, content: bytes) -> Stored:
    """`content`, which was just read from `path`, in the encoding in which the model reader takes it."""
    if not content:
        return Stored("")
    try:
        read = read_text(path)
    except SimulationError as error:
        raise DevsmithError(from_runtime(error)) from error
    for encoding in _ENCODINGS:
        with suppress(UnicodeError):
            parts = _MARKS_AND_TEXT.fullmatch(content.decode(encoding))
            if parts and _with_plain_line_ends(parts[2]) == read:
                return Stored(parts[2], encoding, parts[1], parts[3])
    raise changed_outside(path)


def changed_outside(path: Path) -> ChangedOutside:
    return ChangedOutside(
        *fault(f"{path.name} was changed outside the workbench, so this edit was not made").diagnostics
    )


def save(path: Path, content: bytes, replaces: bytes, text: str | None = None) -> None:
    """Replaces the file in one step, if it still holds `replaces` and `content` reads back as `text`.

    A link is followed and stays a link. The mode stays, and the owner where that is allowed.
    """
    real = Path(os.path.realpath(path))
    if real.exists() and not os.access(real, os.W_OK):
        raise fault(f"{path} is read-only")
    try:
        with tempfile.TemporaryDirectory(dir=real.parent, prefix=".devsmith-") as folder:
            draft = Path(folder, real.name)
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if text is not None and decoded(draft, content).text != text:
                raise fault("the file's encoding would be mistaken after this edit", hint="save it as UTF-8")
            _copy_access(real, draft)
            if content_of(real) != replaces:
                raise changed_outside(path)
            draft.replace(real)
    except OSError as error:
        raise fault(f"cannot write {path}: {error.strerror}") from error


def _copy_access(original: Path, draft: Path) -> None:
    if original.exists():
        status = original.stat()
        with suppress(OSError, AttributeError):
            os.chown(draft, status.st_uid, status.st_gid)
        shutil.copymode(original, draft)


def _with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
