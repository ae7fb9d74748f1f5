"""Reads a derivation trace, a line at a time, and replays its edits without the rule set."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from ..metamodel.diagnostics import Position, fault
from .coding import as_key, parse_position
from .emission import Chunk
from .graph import Vertex
from .nodelink import GraphReader

Record: TypeAlias = dict[str, Any]


class Trace:
    """Use it inside `reading()`. `end` is the last line once `steps()` has met it; a killed run leaves none."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.end: Record | None = None
        self._line = 1
        with self.reading():
            try:
                header = next(self._records(), None)
            except ValueError:
                header = None
            if not isinstance(header, dict) or header.get("trace") != "derivation":
                hint = "`devsmith generate` and `devsmith rewrite` write one with --trace FILE"
                raise fault(f"{path} is not a derivation trace", hint=hint)
            if header.get("devsmith") != 1:
                raise fault(f"{path} was written by another version of devsmith")
        self.header: Record = header

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turns whatever a damaged line causes into an error at that line."""
        try:
            yield
        except OSError as error:
            raise fault(f"cannot read {self.path}: {error.strerror}") from error
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError) as error:
            message = f"this derivation is damaged ({type(error).__name__}: {error})"
            raise fault(message, Position(str(self.path), self._line, 1)) from error

    def start(self) -> Replay:
        records = self._records()
        next(records)
        return Replay(next(records, {})["graph"])

    def steps(self) -> Iterator[Record]:
        for record in self._records(skip=2):
            if "end" in record:
                self.end = record
            else:
                yield record

    def _records(self, skip: int = 0) -> Iterator[Record]:
        with self.path.open("rb") as file:
            for number, line in enumerate(file, 1):
                self._line = number
                if number <= skip or line.isspace():
                    continue
                try:
                    record = json.loads(line)
                except ValueError:
                    # A run that was killed may have left half a line.
                    if line.endswith(b"\n"):
                        raise
                    return
                yield record


class Replay:
    """The graph of a derivation, from its start, as the steps are applied in order."""

    def __init__(self, data: Any) -> None:
        reader = GraphReader(data)
        if reader.problems:
            raise ValueError(reader.problems[0][1])
        self.graph = reader.graph
        self._by_id = reader.by_id
        self._decoder = reader.decoder

    def vertex(self, key: Any) -> Vertex:
        return self._by_id[as_key(key)]

    def apply(self, step: Record) -> None:
        graph, vertex, decoder = self.graph, self.vertex, self._decoder
        for edit in step["edits"]:
            match edit["edit"]:
                case "delete_edge":
                    graph.unlink(vertex(edit["source"]).edges_to(edit["label"], vertex(edit["target"]))[0])
                case "delete_node":
                    graph.remove(vertex(edit["node"]))
                case "create_node":
                    created = Vertex(graph, decoder.attributes(edit["attributes"]))
                    self._by_id[created.attributes["id"]] = created
                    graph.add(created)
                case "create_edge":
                    graph.link(vertex(edit["source"]), edit["label"], vertex(edit["target"]))
                case "set":
                    name = edit["attribute"]
                    graph.assign(vertex(edit["node"]), name, decoder.attribute(name, edit["value"]))
                case "append":
                    graph.append(vertex(edit["node"]), edit["attribute"], decoder.value(edit["value"]))
                case unknown:
                    raise ValueError(f"unknown edit {unknown!r}")


def chunks_of(step: Record) -> Iterator[Chunk]:
    for each in step.get("emitted", ()):
        marks = {int(line) - 1: parse_position(text) for line, text in each["origins"].items()}
        source = parse_position(each["source"]) if each["source"] else None
        yield Chunk(each["file"], each["text"], each["prepend"], step["step"], each["template"], marks, source)
