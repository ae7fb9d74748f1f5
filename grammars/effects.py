"""Applies a rule to a match: first every expression and template, then the edits."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

import jinja2

from ..metamodel.diagnostics import DevsmithError, Diagnostic, Position
from ..metamodel.text import Text
from .emission import Chunk, Output
from .expressions import CodeError, Evaluate, failure
from .graph import Graph, Match, Vertex, source_of
from .origins import split_origins, strip_origins
from .rules import Emit, Rule
from .templates import Templates
from .values import PLAIN, unshared

_MOST_REFUSALS = 1000


class Workshop(NamedTuple):
    """What the rules of a phase work with."""

    graph: Graph
    output: Output
    namespace: dict[str, Any]
    templates: Templates
    environment: jinja2.Environment


class Rewrite(NamedTuple):
    """One application of a rule, computed but not yet made."""

    # The matched vertices, then the new ones.
    vertices: list[Vertex]
    # Those for `set`, then those for `append`.
    values: list[Any]
    chunks: list[Chunk]


class Effects:
    def __init__(self, rule: Rule, workshop: Workshop) -> None:
        self.rule = rule
        self._workshop = workshop
        self._graph = workshop.graph
        namespace = workshop.namespace
        self._new_nodes = [
            (
                min(node.types or ()),
                [(name, each.bind(namespace), each.position) for name, each in node.attributes.items()],
            )
            for node in rule.create.nodes
        ]
        self._values = [(each.value.bind(namespace), each.value.position) for each in (*rule.set, *rule.append)]
        self._names = [str(node.name) for node in rule.match.nodes]
        self._inline: dict[str, jinja2.Template] = {}

    def compute(self, match: list[Vertex], step: int) -> Rewrite:
        """Leaves the graph as it is. Extends `match` with the vertices to create."""
        chunks = [self._emit(emit, match, step) for emit in self.rule.emit] if self.rule.emit else []
        if self._new_nodes:
            graph, source = self._graph, source_of(match)
            for kind, expressions in self._new_nodes:
                attributes = {"id": graph.next_id, "type": kind}
                graph.next_id += 1
                for name, function, position in expressions:
                    attributes[name] = _evaluate(function, match, position)
                if source and "source" not in attributes:
                    attributes["source"] = source
                match.append(Vertex(graph, attributes))
        return Rewrite(match, [_evaluate(function, match, position) for function, position in self._values], chunks)

    def perform(self, rewrite: Rewrite) -> None:
        rule, graph, (vertices, values, _) = self.rule, self._graph, rewrite
        for source, label, target, _ in rule.delete_edges:
            graph.unlink(vertices[source].edges_to(label, vertices[target])[0])
        for slot in rule.delete_nodes:
            graph.remove(vertices[slot])
        for vertex in vertices[len(self._names) :]:
            graph.add(vertex)
        for source, label, target, _ in rule.create.edges:
            graph.link(vertices[source], label, vertices[target])
        remaining = iter(values)
        for (slot, name, _, position), value in zip(rule.set, remaining, strict=False):
            if name == "type" and not isinstance(value, str):
                raise CodeError(f"a node's type must be text, not {value!r:.40}", position)
            graph.assign(vertices[slot], name, value)
        for (slot, name, _, position), value in zip(rule.append, remaining, strict=True):
            try:
                graph.append(vertices[slot], name, value)
            except TypeError as error:
                raise CodeError(str(error), position) from error

    def refusal(self, message: Text, matches: Iterable[Match]) -> DevsmithError:
        found = [
            Diagnostic(strip_origins(self._render_text(message, match)).strip(), source_of(match) or message.position)
            for match in islice(matches, _MOST_REFUSALS + 1)
        ]
        if len(found) > _MOST_REFUSALS:
            found[-1] = Diagnostic(f"the rule '{self.rule.name}' refuses more places than are listed", message.position)
        return DevsmithError(*dict.fromkeys(found))

    def _emit(self, emit: Emit, match: Match, step: int) -> Chunk:
        output = self._workshop.output
        name = strip_origins(self._render_text(emit.to, match)) if "{" in emit.to else str(emit.to)
        try:
            name = output.checked_name(name)
        except ValueError as error:
            raise CodeError(f"cannot emit to {name!r}: {error}", emit.to.position) from error
        template = self._workshop.environment.get_template(emit.template)
        text, marks = split_origins(self._render(template, match, emit.template.position))
        try:
            text.encode()
        except UnicodeEncodeError as error:
            hint = "a string that holds origin() markers must not be cut; use strip_origins first"
            raise CodeError("the template wrote a lone surrogate", emit.template.position, hint) from error
        chunk = Chunk(name, text, emit.prepend, step, str(template.filename), marks, source_of(match))
        output.add(chunk)
        return chunk

    def _render_text(self, text: Text, match: Match) -> str:
        if text not in self._inline:
            self._inline[text] = self._workshop.environment.from_string(text)
        return self._render(self._inline[text], match, text.position)

    def _render(self, template: jinja2.Template, match: Match, position: Position) -> str:
        try:
            return template.render({name: vertex.node for name, vertex in zip(self._names, match, strict=True)})
        except Exception as error:
            raise self._workshop.templates.failure(error, position) from error


def _evaluate(function: Evaluate, match: Match, position: Position) -> Any:
    try:
        value = function(match)
        return value if type(value) in PLAIN else unshared(value)
    except Exception as error:
        raise failure(error, position) from error
