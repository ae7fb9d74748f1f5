"""Looks up the models and ports that elements name, and collects the edges that result."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence

from .diagnostics import fault
from .elements import DEFINITIONS, Element, Findings, listing
from .references import code_names
from .scripts import locate, parse_expression, script_name
from .structure import branches
from .text import Text, located

OPPOSITE = {"in": "out", "out": "in"}
# The definitions that something can be. None stands for a class from `code`, or a model that was not found.
Candidates = Sequence[Element | None]


class Resolver:
    def __init__(self, model: Element, findings: Findings) -> None:
        self.model = model
        self.findings = findings
        self.edges: list[tuple[Element, str, Element]] = []
        self.definitions = {script_name(each.name): each for each in reversed(model.of_type(*DEFINITIONS))}
        self.events = {script_name(each.name) for each in model.of_type("Event")}
        self.code = {name for code in model.of_type("Code") for name in code_names(code.attributes["text"])}
        self.ports = {each: _ports_by_direction(each) for each in model.of_type(*DEFINITIONS)}

    def connect(self, start: Element, label: str, ends: Iterable[Element | None]) -> None:
        self.edges += [(start, label, end) for end in dict.fromkeys(ends) if end]

    def has_port(self, name: str, direction: str, definitions: Candidates) -> bool:
        return any(name in self.ports[each][direction] for each in definitions if each)

    def find_ports(self, name: str, direction: str, definitions: Candidates, owner: str) -> list[Element]:
        """That port of each definition that has it. Reports that none has, unless one is not known in full."""
        known = [self.ports[each][direction] for each in definitions if each]
        found = [ports[name] for ports in known if name in ports]
        if not found and all(each and not each.broken for each in definitions):
            names = [each for ports in known for each in ports]
            message, hint = f"'{owner}' has no {direction}put '{name}'", listing(f"{direction}puts", names)
            if self.has_port(name, OPPOSITE[direction], definitions):
                names, hint = [], f"'{name}' is an {OPPOSITE[direction]}put; {hint}"
            self.findings.unknown(message, name, names, hint)
        return found

    def instantiate(self, element: Element) -> Candidates:
        """Links a component or an experiment to what its expression can yield."""
        models: Candidates = [None]
        if text := element.attributes["expression"]:
            with self.findings.about(element):
                models = [self._model(branch, text, element) for branch in branches(parse_expression(text))]
        self.connect(element, "instance_of", models)
        return models

    def _model(self, branch: ast.expr, text: Text, element: Element) -> Element | None:
        head = root = branch.func if isinstance(branch, ast.Call) else branch
        while isinstance(root, ast.Attribute):
            root = root.value
        if not isinstance(root, ast.Name):
            raise fault("expected Model, Model(arguments), or a conditional of those", locate(text, branch))
        if head is root and root.id in self.definitions:
            return self.definitions[root.id]
        name = located(ast.unparse(head), locate(text, head) or text.position)
        if name in self.events:
            self.findings.error(f"'{name}' is an event, not a model", name.position)
        elif root.id not in self.code and "*" not in self.code:
            if not self.model.broken and not element.broken:
                self.findings.unknown(f"unknown model '{name}'", name, self.definitions)
            element.broken = True
        return None


def _ports_by_direction(definition: Element) -> dict[str, dict[str, Element]]:
    ports: dict[str, dict[str, Element]] = {"in": {}, "out": {}}
    for port in definition.of_type("Port"):
        ports[port.attributes["direction"]].setdefault(port.name, port)
    return ports
