"""A coupled model's components, and how it breaks ties."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection

from ..inference import unpack
from ..scripts import parse_expression
from ..structure import branches, parse_clauses
from ..text import position_of
from ..types import FLOAT, STR, Type
from .analysis import analyse, check_expression
from .arguments import is_unpacking, listed, match_arguments
from .calls import check_construction
from .constants import definition_of
from .elements import Element
from .members import executives_of
from .scope import Context, Scope, layered
from .script import Script


def check_components(context: Context, coupled: Element, scope: Scope) -> None:
    for component in coupled.sound("Component"):
        if inner := check_clauses(context, scope, component):
            check_instantiation(context, inner.at("a component's arguments"), component)
    _check_executive(context, coupled)
    _check_ties(context, coupled, scope)


def check_clauses(context: Context, scope: Scope, element: Element) -> Scope | None:
    """The scope inside the element's clauses; None if they do not parse."""
    text = element["clauses"]
    if text is None:
        return scope
    clauses = context.findings.parsed(parse_clauses, text, element.source)
    if clauses is None:
        return None
    variables: dict[str, Type] = {}
    scope = scope.at("a 'for' or 'if' clause", variables)
    for target, iterable, conditions in clauses:
        if target and iterable:
            script = Script(context, scope, text, iterable, element.source)
            analyse(script)
            if script.typing.type_of(iterable).name in ("int", "float"):
                script.error("a loop cannot run over a number", iterable, f"range({ast.unparse(iterable)})")
            if any(isinstance(node, ast.Attribute | ast.Subscript) for node in ast.walk(target)):
                script.error("a loop's target must be a name, or several", target)
            variables |= unpack(target, script.typing.element_type(iterable))
        for condition in conditions:
            analyse(Script(context, scope, text, condition, element.source))
    return scope


def check_instantiation(context: Context, scope: Scope, element: Element) -> None:
    """A component's expression, or an experiment's model."""
    tree = context.findings.parsed(parse_expression, element["expression"], element.source)
    if tree is None:
        return
    script = Script(context, scope, element["expression"], tree, element.source)
    drawing: list[ast.expr] = []
    known: set[ast.AST] = set()
    for branch in branches(tree):
        if definition := definition_of(element, branch):
            known |= {branch, getattr(branch, "func", branch)}
            drawing += check_construction(script, definition, branch, script.typing, element.kind == "Component")
            if element.kind == "Experiment":
                _check_root_arguments(script, definition, branch)
    analyse(script, drawing, known)


def _check_root_arguments(script: Script, root: Element, call: ast.expr) -> None:
    """A missing value is no error yet, as the command line can still give it."""
    given = match_arguments(call, root.parameters)
    missing = [
        name for name, parameter in root.parameters.items() if parameter["default"] is None and name not in given
    ]
    if missing and root.is_whole("Parameter") and not is_unpacking(call) and given.keys() <= root.parameters.keys():
        hint = f"give it here, or run with --set {missing[0]}=..."
        script.context.findings.warning(f"{root.name} needs a value for {listed(missing)}", script.place(call), hint)


def _check_executive(context: Context, coupled: Element) -> None:
    name, findings = coupled["executive"], context.findings
    components = {component.name: component for component in coupled.parts["Component"]}
    if name is None:
        return
    if name not in components:
        findings.error(f"unknown component '{name}'", coupled.place("executive"), findings.suggest(name, components))
    elif components[name]["clauses"] is not None or any(found.kind != "Atomic" for found in executives_of(coupled)):
        findings.error(f"the executive '{name}' must be one atomic component", coupled.place("executive"))


def _check_ties(context: Context, coupled: Element, scope: Scope) -> None:
    findings, priority = context.findings, coupled["priority"] or []
    places = {"select": coupled.place("select")} if coupled["select"] is not None else {}
    if priority:
        places["priority"] = position_of(priority[0]) or coupled.source
    # A library cannot know the formalism of the model that imports it.
    if not context.classic and not coupled["imported"]:
        for key, place in places.items():
            hint = "all imminent models act together; remove it, or write 'formalism: classic'"
            findings.error(f"'{key}' means nothing in a Parallel model", place, hint)
        return
    if len(places) > 1:
        findings.error("a coupled model has 'priority' or 'select', not both", places["select"])
    names = layered(scope.names, {"imminent": Type("list", (STR,)), "now": FLOAT})
    check_expression(context, Scope("'select'", names, coupled), coupled, "select", STR)
    if priority and coupled["executive"] is None:
        _check_priority(context, coupled, priority)


def _check_priority(context: Context, coupled: Element, priority: Collection[str]) -> None:
    arrays = {_compact(component.name) for component in coupled.parts["Component"] if component["clauses"] is not None}
    names = {_compact(component.name) for component in coupled.parts["Component"]}
    # The beginning of a path stands for all the components under it.
    names |= {name[: mark.start()] for name in names for mark in re.finditer(r"[\[.]", name)}
    for entry in priority:
        name = _compact(entry)
        if name not in names and not (name.endswith("]") and name.rpartition("[")[0] in arrays):
            place = position_of(entry) or coupled.source
            context.findings.error(f"unknown component '{entry}'", place, context.findings.suggest(name, names))


def _compact(name: str) -> str:
    return name.replace(" ", "")
