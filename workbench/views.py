"""What the page is told of a draft, as plain data."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import Any

from ..codegen.drawing import definition_svg
from ..metamodel.diagnostics import DevsmithError, Diagnostic, Position, source_lines
from ..metamodel.editing.changes import Route, entries, find, plain
from ..metamodel.editing.draft import Draft
from ..metamodel.editing.symbols import DEFINITION_SECTIONS
from ..metamodel.elements import DEFINITIONS
from ..metamodel.imports import LIBRARY

# Imported definitions are at ("imported", NAME), where the schema has nothing, so no edit can reach them.
IMPORTED = "imported"
_MOST_FINDINGS = 500


class Views:
    """Each picture is laid out once for as long as the draft lasts."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.nodes = draft.graph.nodes
        self._pictures: dict[int, str] = {}

    @cached_property
    def routes(self) -> dict[int, Route]:
        routes = {}
        for top in filter(self.draft.routes.__contains__, self.draft.parts(0)):
            node = self.nodes[top]
            if node.get("imported") and node["type"] not in DEFINITIONS:
                continue
            own = self.draft.routes[top]
            base = (IMPORTED, str(node["name"])) if node.get("imported") else own
            for part in (top, *self.draft.parts(top)):
                routes[part] = (*base, *self.draft.routes.get(part, own)[len(own) :])
        return routes

    @cached_property
    def definitions(self) -> dict[Route, int]:
        return {route: node for node, route in self.routes.items() if self.nodes[node]["type"] in DEFINITIONS}

    def outline(self) -> dict[str, Any]:
        draft = self.draft
        experiments = [node for node in draft.parts(0) if self.nodes[node]["type"] == "Experiment"]
        offered = (
            str(name)
            for file in draft.files
            for section in DEFINITION_SECTIONS
            for name, _ in entries(find(file.document, (section,)))
        )
        return {
            "file": draft.path.name,
            "version": draft.version,
            "obstacles": self.described(draft.obstacles),
            "definitions": [
                {"route": route, "name": self.nodes[node]["name"]} for route, node in self.definitions.items()
            ],
            "events": [name for name, _ in entries(find(draft.data, ("events",)))],
            "root": next((model for node in experiments for model in self._models(node)), None),
            "models": sorted(set(offered)),
            "libraries": sorted(path.stem for path in LIBRARY.glob("*.yaml")),
        }

    def view(self, route: Route) -> dict[str, Any]:
        """One definition with its picture, or another top-level part of the file."""
        node = self.definitions.get(route)
        if node is None:
            data = find(self.draft.data, route)
            own = {key: value for key, value in entries(data) if key not in (*DEFINITION_SECTIONS, "events")}
            return {"route": route, "schema": route, "data": data if route else own, "elements": {}, "svg": None}
        place = self.draft.routes[node]
        return {
            "route": route,
            "schema": place,
            "data": plain(find(self.draft.document_of(node), place)),
            "importedFrom": Path(self.nodes[node]["source"].file).name if route[0] == IMPORTED else None,
            "elements": {part: self._element(part) for part in self.draft.parts(node)},
            "svg": self._picture(node),
        }

    def _picture(self, node: int) -> str | None:
        if node not in self._pictures:
            try:
                self._pictures[node] = definition_svg(self.draft.graph, self.nodes[node]["name"])
            except DevsmithError:
                return None
        return self._pictures[node]

    def _models(self, node: int) -> list[Route]:
        return [self.routes[model] for model in self.draft.targets(node, "instance_of") if model in self.routes]

    def _element(self, part: int) -> dict[str, Any]:
        node = self.nodes[part]
        element = {"route": self.routes[part], **{key: node.get(key) for key in ("type", "name", "direction")}}
        if node["type"] == "Component":
            element["models"] = self._models(part)
        if node["type"] == "Connection":
            for label in ("source", "source_component", "target", "target_component"):
                element[label] = [self.nodes[end]["name"] for end in self.draft.targets(part, label)]
        return element

    def route_at(self, position: Position) -> Route:
        """Empty for a place that the page cannot show."""
        route = self.draft.route_at(position)
        if position.file == str(self.draft.path):
            return route
        for shown, node in self.definitions.items():
            if self.nodes[node]["source"].file == position.file and self.draft.routes[node] == route[:2]:
                return (*shown, *route[2:])
        return ()

    def findings(self) -> list[dict[str, Any]]:
        return self.described(self.draft.findings[:_MOST_FINDINGS])

    def described(self, findings: list[Diagnostic]) -> list[dict[str, Any]]:
        """Each with the text of its line, and the route of its element."""
        lines = {file: source_lines(file) for file in {each.position.file for each in findings if each.position}}
        described = []
        for finding in findings:
            entry: dict[str, Any] = {"message": finding.message, "hint": finding.hint, "severity": finding.severity}
            if at := finding.position:
                entry |= {"file": Path(at.file).name, "line": at.line, "column": at.column}
                entry |= {"text": "".join(lines[at.file][at.line - 1 : at.line])[:300], "route": self.route_at(at)}
            described.append(entry)
        return described
