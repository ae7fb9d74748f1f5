"""Graphs as networkx's node-link JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..metamodel.diagnostics import DevsmithError, Diagnostic, Position, fault, suggest
from ..metamodel.text import Jump, Text, located
from .coding import Decoder, Encoder, as_key, json_text, parse_position
from .conversion import Network, first_free_id, from_networkx, to_networkx
from .files import read_source
from .graph import Graph, Node, Vertex

_SEPARATOR = re.compile(r"[\s,:]*")
_MOST_PROBLEMS = 50


def read_graph(path: str | Path) -> Network:
    text = read_source(path)
    try:
        reader = GraphReader(json.loads(text))
    except json.JSONDecodeError as error:
        position = Position(str(path), error.lineno, error.colno)
        raise fault(f"this is not valid JSON: {error.msg}", position) from error
    except (RecursionError, ValueError) as error:
        message = "this JSON is nested too deeply, or holds a number that is too long"
        raise fault(message, Position(str(path), 1, 1)) from error
    if reader.problems:
        places = _places(text, str(path))
        start = Position(str(path), 1, 1)
        found = reader.problems[:_MOST_PROBLEMS]
        raise DevsmithError(*(Diagnostic(message, places.get(entry, start), hint) for entry, message, hint in found))
    return to_networkx(reader.graph)


def dump_graph(graph: Network | Graph) -> str:
    """JSON text with a line for each node and edge. A derivation's `state` is quicker to write than its `graph`."""
    parts = []
    for key, value in graph_data(graph if isinstance(graph, Graph) else from_networkx(graph)).items():
        text = json_text(value)
        if isinstance(value, list) and value:
            # Quotes inside strings are escaped, so this breaks lines only between objects.
            start = "{" + json_text(next(iter(value[0])))
            text = "[\n  " + text[1:-1].replace(f", {start}", f",\n  {start}") + "\n ]"
        parts.append(f'"{key}": {text}')
    return "{" + ",\n ".join(parts) + "}\n"


def graph_data(graph: Graph) -> dict[str, Any]:
    encoder = Encoder()
    nodes, edges = [], []
    texts: list[dict[str, Any]] = []
    for vertex in graph.vertices.values():
        nodes.append(encoder.attributes(vertex.attributes))
        if Text in map(type, vertex.attributes.values()):
            texts += _text_places(vertex)
    for edge in graph.edges:
        data = {"source": edge.source.attributes["id"], "target": edge.target.attributes["id"], "label": edge.label}
        edges.append(encoder.value(edge.extras) | data if edge.extras else data)
    whole = {"directed": True, "multigraph": True, "graph": encoder.value(graph.attributes)}
    deleted = {}
    for vertex in encoder.mentioned:
        if vertex.age not in graph.vertices and vertex not in deleted:
            deleted[vertex] = encoder.attributes(vertex.attributes)
    extras = {"deleted": list(deleted.values()), "texts": texts}
    return {**whole, "nodes": nodes, "edges": edges, **{key: value for key, value in extras.items() if value}}


def _text_places(vertex: Vertex) -> Iterator[dict[str, Any]]:
    for name, text in vertex.attributes.items():
        if isinstance(text, Text) and hasattr(text, "position"):
            entry = {"node": vertex.attributes["id"], "attribute": name, "position": str(text.position)}
            if text.starts:
                entry["starts"] = [start[1:] for start in text.starts]
            if text.jumps:
                entry["jumps"] = [(jump.line, jump.offset, *jump.position[1:]) for jump in text.jumps]
            yield entry


class GraphReader:
    """Builds `graph` from parsed JSON. Each of `problems` is the entry at fault, a message and a hint."""

    def __init__(self, data: Any) -> None:
        self.graph = Graph()
        self.by_id: dict[Any, Vertex] = {}
        self.decoder = Decoder(self._node)
        self.problems: list[tuple[tuple[str, int], str, str | None]] = []
        with self._reporting("", 0):
            self._read(data)

    def _read(self, data: Any) -> None:
        if not isinstance(data, dict) or "nodes" not in data:
            raise fault("a graph is an object with 'nodes' and 'edges'", hint='as in {"nodes": [], "edges": []}')
        if "edges" in data and "links" in data:
            raise fault("a graph has 'edges' or 'links', not both")
        edges = "links" if "links" in data else "edges"
        if edges not in data and (near := [key for key in data if suggest(key, ["edges", "links"]) and key != "nodes"]):
            raise fault(f"unknown key '{near[0]}'", hint="did you mean 'edges'?")
        # Ids come first, as an attribute may refer to a later node.
        stages = [("nodes", self._declare), ("deleted", self._declare), ("nodes", self._add), ("deleted", self._fill)]
        for key, read in [*stages, (edges, self._link), ("texts", self._locate)]:
            if not isinstance(data.get(key, []), list):
                raise fault(f"'{key}' must be a list")
            for number, entry in enumerate(data.get(key, [])):
                with self._reporting(key, number):
                    if not isinstance(entry, dict):
                        raise fault(f"an entry of '{key}' must be an object")
                    read(entry)
            if self.problems:
                return
        self.graph.attributes = dict(self.decoder.value(data.get("graph", {})))
        self.graph.next_id = first_free_id(self.by_id)

    @contextmanager
    def _reporting(self, key: str, number: int) -> Iterator[None]:
        try:
            yield
        except DevsmithError as error:
            self.problems += [((key, number), each.message, each.hint) for each in error.diagnostics]
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
            self.problems.append(((key, number), f"cannot read this: {error}", None))

    def _declare(self, entry: dict[str, Any]) -> None:
        key = as_key(entry.get("id"))
        if key is None or isinstance(key, dict) or key != key:
            raise fault("a node needs an 'id' that is a number or text")
        if key in self.by_id:
            raise fault(f"two nodes have the id {json_text(key)}")
        self.by_id[key] = Vertex(self.graph, {"id": key, "type": entry.get("type")})
        if not isinstance(entry.get("type"), str):
            raise fault(f"the node {json_text(key)} needs a 'type' that is text")

    def _fill(self, entry: dict[str, Any]) -> None:
        self._vertex(entry["id"]).attributes.update(self.decoder.attributes(entry))

    def _add(self, entry: dict[str, Any]) -> None:
        self._fill(entry)
        self.graph.add(self._vertex(entry["id"]))

    def _link(self, entry: dict[str, Any]) -> None:
        if missing := [key for key in ("source", "target", "label") if key not in entry]:
            raise fault(f"an edge needs a '{missing[0]}'")
        if not isinstance(entry["label"], str):
            raise fault("an edge's 'label' must be text")
        source, target = self._vertex(entry["source"]), self._vertex(entry["target"])
        if source.age not in self.graph.vertices or target.age not in self.graph.vertices:
            raise fault("this edge joins a deleted node")
        extras = {name: value for name, value in entry.items() if name not in ("source", "target", "label", "key")}
        self.graph.link(source, entry["label"], target, dict(self.decoder.value(extras)) or None)

    def _locate(self, entry: dict[str, Any]) -> None:
        attributes, position = self._vertex(entry["node"]).attributes, parse_position(entry["position"])
        # Whoever edits a graph by hand may have changed the attribute.
        if type(attributes.get(entry["attribute"])) is str:
            starts = tuple(Position(position.file, *map(int, start)) for start in entry.get("starts", ()))
            text = attributes[entry["attribute"]] = located(attributes[entry["attribute"]], position, starts)
            jumps = (list(map(int, jump)) for jump in entry.get("jumps", ()))
            text.jumps = tuple(Jump(line, offset, Position(position.file, *place)) for line, offset, *place in jumps)

    def _vertex(self, key: Any) -> Vertex:
        if isinstance(key, dict) or as_key(key) not in self.by_id:
            twin = next((each for each in self.by_id if str(each) == str(key)), None) if not self.problems else None
            hint = None if twin is None else f"did you mean {json_text(twin)}? A number and a text are different ids"
            raise fault(f"there is no node {json_text(key)}", hint=hint)
        return self.by_id[as_key(key)]

    def _node(self, key: Any) -> Node:
        return self._vertex(key).node


def _places(text: str, file: str) -> dict[tuple[str, int], Position]:
    """Where each entry of each top-level list begins in valid JSON. Only errors need this."""
    decode = json.JSONDecoder().raw_decode

    def skip(index: int) -> int:
        return gap.end() if (gap := _SEPARATOR.match(text, index)) else index

    places: dict[tuple[str, int], Position] = {}
    if text[skip(0)] != "{":
        return places
    index, line, counted = skip(skip(0) + 1), 1, 0
    while text[index] != "}":
        key, index = decode(text, index)
        index = skip(index)
        if text[index] != "[":
            index = skip(decode(text, index)[1])
            continue
        index, number, line_start = skip(index + 1), 0, text.rfind("\n", 0, counted)
        while text[index] != "]":
            line += text.count("\n", counted, index)
            line_start, counted = max(line_start, text.rfind("\n", counted, index)), index
            places[key, number] = Position(file, line, index - line_start)
            index, number = skip(decode(text, index)[1]), number + 1
        index = skip(index + 1)
    return places
