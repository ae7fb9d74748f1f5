"""Writes a derivation as JSON Lines while it runs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from time import process_time
from typing import Any, TextIO

from ..metamodel.diagnostics import DevsmithError, fault
from .coding import Encoder, json_text
from .effects import Rewrite
from .emission import Chunk
from .graph import Graph, Vertex
from .matcher import Matcher
from .nodelink import graph_data
from .rules import EdgePattern, Rule
from .ruleset import RuleSet


@contextmanager
def recording(path: Path, rule_set: RuleSet, graph: Graph, settings: Mapping[str, Any]) -> Iterator[Recorder]:
    """The trace gets its last line however the derivation ends."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", encoding="utf-8", newline="\n") as file:
            recorder = Recorder(file, rule_set)
            recorder.begin(graph, settings)
            try:
                yield recorder
            except BaseException as error:
                known = isinstance(error, DevsmithError) and [each.message for each in error.diagnostics]
                recorder.end(known[0] if known else f"interrupted by {type(error).__name__}")
                raise
            recorder.end(None)
    except OSError as error:
        raise fault(f"cannot write {path}: {error.strerror}") from error


class Recorder:
    def __init__(self, file: TextIO, rule_set: RuleSet) -> None:
        self.phase = 0
        self._file = file
        self._rule_set = rule_set
        self._steps = 0
        self._seconds: defaultdict[Rule, float] = defaultdict(float)
        self._clock = 0.0

    def begin(self, graph: Graph, settings: Mapping[str, Any]) -> None:
        rule_set = self._rule_set
        folder = str(rule_set.folders[0].resolve())
        phases = [
            {"rule_set": phase.rule_set, "name": phase.name, "rules": list(map(_summary, phase.rules))}
            for phase in rule_set.phases
        ]
        self._write(
            {
                "devsmith": 1,
                "trace": "derivation",
                "rule_set": {"name": rule_set.name, "folder": folder, "fingerprint": rule_set.fingerprint()},
                "settings": Encoder().value(settings),
                "phases": phases,
            }
        )
        self._write({"graph": graph_data(graph)})

    def find(self, matcher: Matcher) -> list[Vertex] | None:
        """`matcher.find()`, timed: a rule's time includes the searches that found nothing."""
        self._clock = process_time()
        match = matcher.find()
        if match is None:
            self._seconds[matcher.rule] += process_time() - self._clock
        return match

    def describe(self, rule: Rule, rewrite: Rewrite) -> dict[str, Any]:
        """A step's line. It must be made before the edits, which change the attributes of new nodes."""
        self._seconds[rule] += process_time() - self._clock
        encoder = Encoder()
        ids = [vertex.attributes["id"] for vertex in rewrite.vertices]
        line = {
            "step": self._steps + 1,
            "phase": self.phase,
            "rule": rule.name,
            "match": {node.name: ids[node.slot] for node in rule.match.nodes},
            "edits": list(_edits(rule, rewrite, ids, encoder)),
        }
        if rewrite.chunks:
            line["emitted"] = list(map(_emitted, rewrite.chunks))
        if encoder.lossy:
            line["lossy"] = True
        self._clock = process_time()
        return line

    def commit(self, rule: Rule, line: dict[str, Any]) -> None:
        self._seconds[rule] += process_time() - self._clock
        self._write(line)
        self._steps += 1

    def end(self, error: str | None) -> None:
        seconds = [[round(self._seconds[rule], 6) for rule in phase.rules] for phase in self._rule_set.phases]
        self._write({"end": self._steps, "phase": self.phase, "error": error, "seconds": seconds})

    def _write(self, line: object) -> None:
        self._file.write(json_text(line) + "\n")


def _summary(rule: Rule) -> dict[str, Any]:
    names = {node.slot: node.name for node in rule.match.nodes}
    return {
        "name": rule.name,
        "doc": rule.doc,
        "priority": rule.priority,
        "source": str(rule.name.position),
        "edges": [[names[edge.source], edge.label, names[edge.target]] for edge in rule.match.edges],
    }


def _edits(rule: Rule, rewrite: Rewrite, ids: list[Any], encoder: Encoder) -> Iterator[dict[str, Any]]:
    def edge_edit(kind: str, edge: EdgePattern) -> dict[str, Any]:
        return {"edit": kind, "source": ids[edge.source], "label": edge.label, "target": ids[edge.target]}

    for edge in rule.delete_edges:
        yield edge_edit("delete_edge", edge)
    for slot in rule.delete_nodes:
        yield {"edit": "delete_node", "node": ids[slot]}
    for node in rule.create.nodes:
        yield {"edit": "create_node", "attributes": dict(encoder.attributes(rewrite.vertices[node.slot].attributes))}
    for edge in rule.create.edges:
        yield edge_edit("create_edge", edge)
    kinds = ["set"] * len(rule.set) + ["append"] * len(rule.append)
    for kind, change, value in zip(kinds, (*rule.set, *rule.append), rewrite.values, strict=True):
        data = encoder.attribute(change.attribute, value) if kind == "set" else encoder.value(value)
        yield {"edit": kind, "node": ids[change.slot], "attribute": change.attribute, "value": data}


def _emitted(chunk: Chunk) -> dict[str, Any]:
    return {
        "file": chunk.file,
        "template": chunk.template,
        "prepend": chunk.prepend,
        "text": chunk.text,
        "source": chunk.source and str(chunk.source),
        "origins": {line + 1: str(position) for line, position in chunk.marks.items()},
    }
