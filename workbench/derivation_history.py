"""A derivation trace as the data from which the page can show any step without replaying the others.

Nodes and edges carry the steps that made and deleted them, and lines the step that wrote them. Nodes, edges, rules
and places are named by their index. `static/derivation/history.js` reads the result.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..grammars.coding import Encoder, as_key, parse_position
from ..grammars.emission import EmittedFile, Output
from ..grammars.explain import rule_info
from ..grammars.graph import Graph
from ..grammars.replay import Record, Trace, chunks_of
from ..metamodel.diagnostics import Position, source_lines

_LONGEST_TEXT = 240
# Of a list that a step sets whole, only the end is kept: such a rule would make the history quadratic.
_LONGEST_LIST = 12


def history_of(trace: Trace, *, folders: bool = True) -> dict[str, Any]:
    """Without `folders`, files are named without their place on this machine."""
    with trace.reading():
        history = _History(trace)
        history.begin(trace.start().graph)
        for step in trace.steps():
            history.add(step)
        files = [history.file(name, file) for name, file in history.output.files.items()]
        error = trace.end["error"] if trace.end else "the trace breaks off"
        return {
            "name": str(trace.header["rule_set"]["name"]),
            "error": error and str(error),
            "rules": history.rules,
            "nodes": history.nodes,
            "edges": history.edges,
            "steps": history.steps,
            "files": files,
            "places": list(_described(list(history.places), folders)),
        }


class _History:
    def __init__(self, trace: Trace) -> None:
        self.rules: list[dict[str, Any]] = []
        # [id, place, step that made it, step that deleted it or 0, attributes at first]
        self.nodes: list[list[Any]] = []
        # [source, label, target, step that made it, step that deleted it or 0]
        self.edges: list[list[Any]] = []
        # [rule, matched nodes, edits]
        self.steps: list[list[Any]] = []
        self.places: dict[Position, int] = {}
        self.output = Output()
        self._rule_numbers: dict[tuple[int, str], int] = {}
        self._node_numbers: dict[Any, int] = {}
        self._parallel: defaultdict[tuple[int, str, int], deque[int]] = defaultdict(deque)
        self._incident: defaultdict[int, list[int]] = defaultdict(list)
        for number, phase in enumerate(trace.header["phases"]):
            for rule in phase["rules"]:
                self._rule_numbers[number, rule["name"]] = len(self.rules)
                self.rules.append(_rule(trace, number, rule))

    def begin(self, graph: Graph) -> None:
        vertices = list(graph.vertices.values())
        # A node's attributes may name nodes that come after it.
        self._node_numbers = {vertex.attributes["id"]: number for number, vertex in enumerate(vertices)}
        for vertex in vertices:
            self._add_node(Encoder().attributes(vertex.attributes), 0)
        for edge in graph.edges:
            ends = (self._node(end.attributes["id"]) for end in (edge.source, edge.target))
            self._add_edge(next(ends), edge.label, next(ends), 0)

    def add(self, step: Record) -> None:
        number, rule = len(self.steps) + 1, self._rule_numbers[step["phase"], step["rule"]]
        variables = self.rules[rule].setdefault("variables", list(step["match"]))
        match = [self._node(step["match"][name]) for name in variables]
        self.steps.append([rule, match, [self._edit(edit, number) for edit in step["edits"]]])
        for chunk in chunks_of(step):
            self.output.add(chunk._replace(step=number, file=str(chunk.file), template=_short(chunk.template)))

    def file(self, name: str, file: EmittedFile) -> dict[str, Any]:
        """Each line is [text, step, template, place]."""
        lines = zip(file.text.split("\n"), file.lines(), strict=False)
        return {"name": name, "lines": [[text, by.step, by.template, self._place(at)] for text, (by, at) in lines]}

    def _edit(self, edit: Record, step: int) -> list[Any]:
        match kind := edit["edit"]:
            case "set" | "append":
                return [kind, self._node(edit["node"]), str(edit["attribute"]), self._value(edit["value"])]
            case "create_node":
                return [kind, self._add_node(edit["attributes"], step)]
            case "delete_node":
                node = self._node(edit["node"])
                self.nodes[node][3] = step
                for edge in self._incident.pop(node, ()):
                    self.edges[edge][4] = self.edges[edge][4] or step
                return [kind, node]
            case "create_edge" | "delete_edge":
                ends = self._node(edit["source"]), str(edit["label"]), self._node(edit["target"])
                if kind == "create_edge":
                    return [kind, self._add_edge(*ends, step)]
                oldest = self._parallel[ends].popleft()
                self.edges[oldest][4] = step
                return [kind, oldest]
        raise ValueError(f"unknown edit {kind!r}")

    def _add_node(self, attributes: dict[str, Any], step: int) -> int:
        key = as_key(attributes["id"])
        number = self._node_numbers[key] = len(self.nodes)
        position = _position(attributes.get("source"))
        hidden = ("id", "source") if position else ("id",)
        shown = {
            name: self._value(value) for name, value in attributes.items() if value is not None and name not in hidden
        }
        self.nodes.append([str(key), self._place(position), step, 0, shown])
        return number

    def _add_edge(self, source: int, label: str, target: int, step: int) -> int:
        number = len(self.edges)
        self.edges.append([source, label, target, step, 0])
        self._parallel[source, label, target].append(number)
        self._incident[source].append(number)
        self._incident[target].append(number)
        return number

    def _node(self, key: Any) -> int:
        return self._node_numbers[as_key(key)]

    def _place(self, position: Position | None) -> int | None:
        return None if position is None else self.places.setdefault(position, len(self.places))

    def _value(self, data: Any, depth: int = 0) -> Any:
        """A node's index; a list as [length, last items...]; anything else as Python would write it."""
        match data:
            case list() if depth < 2:
                return [len(data), *(self._value(each, depth + 1) for each in data[-_LONGEST_LIST:])]
            case {"$node": key}:
                return self._node_numbers.get(as_key(key), f"#{key}")
            case {"$position": text}:
                return Path(text).name
            case {"$float": text} | {"$text": text}:
                return str(text)[:_LONGEST_TEXT]
            case {"$dict": pairs}:
                return self._value(pairs, depth)
            case dict() if depth < 2:
                return self._value([list(pair) for pair in data.items()], depth)
            case str():
                return repr(data if len(data) <= _LONGEST_TEXT else data[:_LONGEST_TEXT] + "…")
        return "…" if isinstance(data, list | dict) else repr(data)


def _short(path: str) -> str:
    return "/".join(Path(path).parts[-2:])


def _position(source: Any) -> Position | None:
    try:
        return parse_position(source)
    except (TypeError, ValueError):
        return None


def _rule(trace: Trace, phase: int, recorded: Record) -> dict[str, Any]:
    rule = rule_info(trace, phase, recorded["name"])
    return {
        "name": rule.name,
        "doc": str(rule.doc or ""),
        "priority": f"{rule.priority:g}",
        "phase": rule.phase,
        "ruleSet": rule.rule_set,
        "source": f"{_short(rule.source.file)}:{rule.source.line}",
        "edges": [[str(source), str(label), str(target)] for source, label, target in recorded.get("edges", ())],
    }


def _described(positions: list[Position], folders: bool) -> Iterator[list[Any]]:
    """Each place as [file, line, column, the line's text]. A trace may name any file, so only YAML is quoted."""
    files = {name: Path(name) for name in {position.file for position in positions}}
    texts = {name: source_lines(name) for name, path in files.items() if path.suffix in (".yaml", ".yml")}
    for file, line, column in positions:
        text = "".join(texts.get(file, [])[line - 1 : line]).strip()[:_LONGEST_TEXT]
        yield [file if folders else files[file].name, line, column, text]
