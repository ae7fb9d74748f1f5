"""A model as it is being written: its text, its document and as much of its graph as there is."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import Any

import networkx as nx

from ..building import build_graph
from ..checks import check_graph
from ..diagnostics import DevsmithError, Diagnostic, Position
from ..elements import Findings
from ..hints import with_yaml_hints
from ..imports import File, read_files
from ..linking import link
from ..loading import Model
from ..references import code_names
from ..text import Mapping, Text, Value, is_empty
from .changes import Route, entries, find, plain
from .storage import Stored, decoded, version_of
from .symbols import TOP_SECTIONS
from .text_edits import parse_whole

# The section that holds each type of node.
_SECTIONS = {
    **{"Event": "events", "Atomic": "atomic", "Space": "cells", "Coupled": "coupled"},
    **{"Parameter": "params", "Variable": "vars", "State": "states", "Transition": "transitions", "Zone": "zones"},
    **{"Component": "components", "Connection": "connections", "Inlet": "inlets"},
    **{"Rule": "rules", "Initial": "initial"},
    **{"Input": "inputs", "Report": "report"},
}


class Draft:
    """`content` is what `path` held just now, and `document` what that reads as, if the caller knows.

    With `obstacles`, the text cannot be read, and must not be edited.
    """

    def __init__(self, path: Path, content: bytes, document: Value | None = None) -> None:
        self.path = path
        self.content = content
        self.version = version_of(content)
        self.stored = Stored("")
        self.document: Value | None = None
        self.obstacles: list[Diagnostic] = []
        self.graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
        self.files: list[File] = []
        self._findings = Findings()
        try:
            self.stored = decoded(path, content)
            self._read(parse_whole(self.stored.text, str(path)) if document is None else document)
        except DevsmithError as error:
            self.obstacles = error.diagnostics

    def _read(self, document: Value) -> None:
        self.document = document
        if is_empty(document):
            return
        self.files = read_files(str(self.path), self._findings)
        if not isinstance(document, Mapping):
            raise DevsmithError(*self._findings)
        self.graph = build_graph(link(self.files, self._findings), self._findings)

    @cached_property
    def data(self) -> Any:
        return None if self.document is None else plain(self.document)

    @cached_property
    def findings(self) -> list[Diagnostic]:
        """The checks take most of the time of loading, so they wait until someone asks."""
        if self.obstacles or not self.graph:
            return self.obstacles
        try:
            checked = [] if self.graph.nodes[0].get("broken") else check_graph(self.graph)
        except DevsmithError as error:
            checked = error.diagnostics
        found = set(with_yaml_hints([*self._findings, *checked], self.files))
        return sorted(found, key=lambda finding: (finding.severity, finding.position or (), finding.message))

    def model(self) -> Model:
        """Raises the errors, if there are any."""
        errors = [finding for finding in self.findings if finding.severity == "error"]
        if errors or not self.graph:
            raise DevsmithError(*errors or [Diagnostic("the model is empty")])
        return Model(self.graph, self.path, [Path(file.path) for file in reversed(self.files)], self.findings)

    @cached_property
    def imported_names(self) -> list[str]:
        names: list[str] = []
        for file in self.files[:-1]:
            code = find(file.document, ("code",))
            names += [file.qualifier, *(code_names(code) if isinstance(code, str) else ())]
            names += [str(name) for section in TOP_SECTIONS for name, _ in entries(find(file.document, (section,)))]
        return names

    def document_of(self, node: int) -> Value:
        """That of the file which declares `node`."""
        return next(file.document for file in self.files if file.path == self.graph.nodes[node]["source"].file)

    def parts(self, node: int) -> list[int]:
        return self.targets(node, "contains") if node in self.graph else []

    def targets(self, node: int, label: str) -> list[int]:
        return [end for _, end, edge in self.graph.out_edges(node, data=True) if edge["label"] == label]

    @cached_property
    def routes(self) -> dict[int, Route]:
        """Where each node is declared, in its own file."""
        routes: dict[int, Route] = {}
        for top in self.parts(0):
            document, type = self.document_of(top), self.graph.nodes[top]["type"]
            if type in ("Code", "Experiment"):
                routes[top] = (type.lower(),)
            else:
                routes |= self._routes_in(document, (_SECTIONS[type],), [top])
            by_home: dict[Route, list[int]] = {}
            for part in self.parts(top) if top in routes else ():
                node = self.graph.nodes[part]
                section = f"{node['direction']}puts" if node["type"] == "Port" else _SECTIONS.get(node["type"])
                by_home.setdefault((*routes[top], *filter(None, [section])), []).append(part)
            for home, parts in by_home.items():
                routes |= self._routes_in(document, home, parts)
        return routes

    def _routes_in(self, document: Value, home: Route, nodes: list[int]) -> dict[int, Route]:
        places = {
            (step if isinstance(step, Text) else value).position: step for step, value in entries(find(document, home))
        }
        steps = ((node, places.get(self.graph.nodes[node]["source"])) for node in nodes)
        return {node: (*home, step if isinstance(step, int) else str(step)) for node, step in steps if step is not None}

    def route_at(self, position: Position) -> Route:
        """The innermost entry that holds `position`, in whichever of the model's files that is."""
        route: Route = ()
        value: Any = next((file.document for file in self.files if file.path == position.file), None)
        while True:
            starts = ((step, (step if isinstance(step, Text) else entry).position) for step, entry in entries(value))
            if not (passed := [step for step, start in starts if start <= position]):
                return route
            route, value = (*route, passed[-1] if isinstance(passed[-1], int) else str(passed[-1])), value[passed[-1]]
