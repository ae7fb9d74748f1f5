"""The files that a derivation writes, held in memory."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

from ..metamodel.diagnostics import Position

_UNPORTABLE = re.compile(r'[\x00-\x1f\\:*?"<>|\ud800-\udfff]')
_LONGEST_NAME = 255


class Chunk(NamedTuple):
    """What one `emit` wrote."""

    file: str
    text: str
    prepend: bool
    step: int
    template: str
    # Marked positions by line of `text`, from 0; and the position of its other lines.
    marks: dict[int, Position]
    source: Position | None


class EmittedFile:
    def __init__(self) -> None:
        self._chunks: deque[Chunk] = deque()
        self._text: str | None = None
        self._origins: dict[int, Position] | None = None

    def add(self, chunk: Chunk) -> None:
        if chunk.prepend:
            self._chunks.appendleft(chunk)
        else:
            self._chunks.append(chunk)
        self._text = self._origins = None

    @property
    def text(self) -> str:
        if self._text is None:
            self._text = "".join(chunk.text for chunk in self._chunks)
        return self._text

    @property
    def origins(self) -> dict[int, Position]:
        """The YAML position behind each line, from 1, that has one."""
        if self._origins is None:
            self._origins = {number: position for number, (_, position) in enumerate(self.lines(), 1) if position}
        return self._origins

    def lines(self) -> Iterator[tuple[Chunk, Position | None]]:
        """Each line's chunk and origin. Of chunks that share a line, the last to mark it counts, or else the first."""
        current: tuple[Chunk, Position | None] | None = None
        begun = False
        for chunk in self._chunks:
            parts = chunk.text.split("\n")
            for offset, part in enumerate(parts):
                ended = offset < len(parts) - 1
                if offset in chunk.marks:
                    current = chunk, chunk.marks[offset]
                elif current is None and (part or ended):
                    current = chunk, chunk.source
                begun = begun or bool(part)
                if ended and current:
                    yield current
                    current, begun = None, False
        if current and begun:
            yield current


class Output:
    def __init__(self) -> None:
        self.files: dict[str, EmittedFile] = {}
        self._folders: set[str] = set()

    def add(self, chunk: Chunk) -> None:
        if chunk.file not in self.files:
            self.files[chunk.file] = EmittedFile()
            self._folders.update(map(str, PurePosixPath(chunk.file).parents))
        self.files[chunk.file].add(chunk)

    def text_of(self, name: str) -> str:
        file = self.files.get(name) or self.files.get(str(PurePosixPath(name)))
        return file.text if file else ""

    def checked_name(self, name: str) -> str:
        """The name in its plain form. Raises ValueError unless it is a file inside the output folder on any system."""
        if name in self.files:
            return name
        path = PurePosixPath(name.strip())
        # Windows drops the dots and spaces at the end of a name.
        if path.is_absolute() or any(not part.strip(". ") for part in path.parts):
            raise ValueError("it must be a relative path that stays inside the output folder")
        if found := _UNPORTABLE.search(name.strip()):
            raise ValueError(f"a file's name cannot hold {found[0]!r}")
        if not path.parts or name.endswith("/") or str(path) in self._folders:
            raise ValueError("it names a folder")
        if any(len(part.encode()) > _LONGEST_NAME for part in path.parts):
            raise ValueError("the name is too long")
        if file := next((parent for parent in map(str, path.parents) if parent in self.files), None):
            raise ValueError(f"'{file}' is a file")
        return str(path)
