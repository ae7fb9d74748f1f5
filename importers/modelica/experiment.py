"""Turns a class that extends DevsExperiment into the experiment."""

from __future__ import annotations

import ast
from typing import Any

from lark import Token

from ...metamodel.diagnostics import suggest
from ...metamodel.layout import ShortMapping
from ...metamodel.types import STR
from .coupled import instantiation
from .declarations import start_value
from .expressions import expression, joint_index
from .package import Package
from .scope import Scope
from .slots import declared_name
from .syntax import Class, Node, names_in, plain, read_modifiers

_SETTINGS = {"end_time": "until", **{name: name for name in ("warmup", "seed", "time_decimals", "stop_when")}}


def experiment(definition: Class, package: Package) -> dict[str, Any]:
    source, scope = package.source, Scope(package, definition)
    observer = scope.inner()
    observer.observes, observer.words = True, {"time": "now"}
    found: dict[str, Any] = {"doc": definition.doc}
    for node in [*definition.equations, *definition.algorithm, *definition.initial][:1]:
        raise source.fault("an experiment has only declarations", node)
    root = next((each for each in definition.elements if each.name == "rootModel"), None)
    if root is None or root.sizes:
        raise source.fault("an experiment needs one rootModel", definition.name, "for example: Porch rootModel();")
    found["model"], models = instantiation(root, scope)
    inherited = package.library.roles[definition][1]
    package.library.check_names(inherited, list(_SETTINGS), "DevsExperiment")
    for name, node in inherited.named.items():
        found[_SETTINGS[name]] = source.text(ast.unparse(expression(node, observer)), node)
    for element in definition.elements:
        with source.going_on():
            if element.name == "inputs" and element.value and element.value.data == "array":
                found["inputs"] = [_row(each, models, scope) for each in element.value.children]
            elif element.name in _SETTINGS or "output" in element.prefixes:
                if not (value := start_value(element, observer)):
                    raise source.fault(f"'{element.name}' needs a value", element.name)
                text = source.text(ast.unparse(value), element.name)
                if "output" in element.prefixes:
                    found.setdefault("report", {})[source.text(plain(element.name), element.name)] = text
                else:
                    found[_SETTINGS[element.name]] = text
            elif element is not root and not (element.name == "name" and element.type_name == ["String"]):
                hint = (
                    suggest(element.name, _SETTINGS) or "an `output` is reported, and a constant belongs in the package"
                )
                raise source.fault(f"an experiment has no '{element.name}'", element.name, hint)
    return found


def _row(node: Node, models: list[Class], scope: Scope) -> ShortMapping:
    source = scope.source
    is_row = node.data == "call" and names_in(node.children[0]) == ["DevsInput"] and len(node.children) == 4
    given = read_modifiers(node.children[1:], source).positional if is_row else []
    parts = given[1].children if len(given) == 3 and given[1].data == "reference" else []
    if parts[:1] != ["rootModel"] or [isinstance(part, Token) for part in parts[1:]] not in ([True], [True, False]):
        raise source.fault("expected DevsInput(TIME, rootModel.PORT, VALUE)", node)
    index = "".join(f"[{ast.unparse(joint_index(each, scope))}]" for each in parts[2:])
    value = expression(given[2], scope)
    text = ast.unparse(value)
    for slot in filter(None, (scope.package.ports[model].get(("input", parts[1])) for model in models)):
        slot.learn(scope.type_of(value))
        if slot.type == STR:
            if not isinstance(value, ast.Constant) or not isinstance(value.value, str):
                raise source.fault("this port takes a text, which must be given as it is", given[2])
            text = value.value
    row = {"time": ast.unparse(expression(given[0], scope)), "port": declared_name(parts[1]) + index, "value": text}
    return ShortMapping({key: source.text(each, node) for key, each in row.items()})
