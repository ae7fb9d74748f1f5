"""`code`, events, parameters and ports."""

from __future__ import annotations

import ast
from collections import Counter

from ..scripts import bound_names, name_bound_by, parse_script
from ..types import ANY, DIST, FLOAT, INT, LEVEL, STATISTICS, TALLY, TYPE_NAMES, Type, parse_type
from .analysis import check_compiles, check_expression, check_nodes
from .elements import Element
from .scope import Context, Scope, parameter_types, untyped
from .script import Script


def check_code(context: Context, blocks: list[Element]) -> None:
    """Also records the names that `code` gives to all scripts."""
    trees = {block: context.findings.parsed(parse_script, block["text"] or "", block.source) for block in blocks}
    nodes = [node for tree in trees.values() if tree for node in ast.walk(tree)]
    # Names in a block that does not parse are anyone's guess.
    context.any_name_may_exist = None in trees.values() or any(map(_makes_names_unknowable, nodes))
    context.code_names |= untyped([name for node in nodes if isinstance(node, ast.Global) for name in node.names])
    bindings = Counter(map(name_bound_by, nodes))
    for module in filter(None, trees.values()):
        context.code_names |= untyped(bound_names(module))
        context.functions |= {
            node.name: node
            for node in module.body
            if isinstance(node, ast.FunctionDef) and bindings[node.name] == 1 and _is_plain(node)
        }
    for block, tree in trees.items():
        if tree is not None:
            script = Script(context, Scope("'code'", is_module=True), block["text"], tree, block.source)
            check_compiles(script, tree)
            check_nodes(script)
            if not block["imported"]:
                _check_foreign_draws(script)


def _check_foreign_draws(script: Script) -> None:
    """Python's shared generator ignores the experiment's seed. A seeded one makes a table that is always the same."""
    nodes = list(ast.walk(script.tree))
    if not any(isinstance(node, ast.Import) and "random" in bound_names(node) for node in nodes):
        return
    uses = [node for node in nodes if isinstance(node, ast.Attribute) and script.name_of(node.value) == "random"]
    if uses and not any(use.attr in ("seed", "Random") for use in uses):
        hint = "draw in a script, from the instance's own stream, and pass the number to the function"
        script.context.findings.warning("this draw in 'code' ignores the seed", script.place(uses[0]), hint)


def _makes_names_unknowable(node: ast.AST) -> bool:
    match node:
        case ast.alias("*") | ast.Name("globals" | "exec" | "NameError"):
            return True
    return False


def _is_plain(function: ast.FunctionDef) -> bool:
    given = function.args
    return not (function.decorator_list or given.posonlyargs or given.kwonlyargs or given.vararg or given.kwarg)


def check_event(context: Context, event: Element) -> None:
    for field in event.sound("Field"):
        check_declaration(context, Scope("a field's default"), field)


def check_interface(context: Context, definition: Element) -> None:
    check_in_order(context, Scope("this default", owner=definition), definition.parts["Parameter"])
    scope = Scope("a port array's size", parameter_types(definition), definition)
    for port in definition.sound("Port"):
        check_expression(context, scope, port, "size", INT)


def check_in_order(context: Context, scope: Scope, declarations: list[Element]) -> None:
    """Each declaration sees the ones before it."""
    earlier: dict[str, Type] = {}
    later = {part.spelling: f"'{part.name}' must be declared before the value that uses it" for part in declarations}
    scope = scope.at(scope.place, earlier, absent=later)
    for declaration in declarations:
        if not declaration.broken:
            check_declaration(context, scope, declaration)
        earlier[declaration.spelling] = declaration.datatype


def check_declaration(context: Context, scope: Scope, declaration: Element) -> None:
    receiver = f"the {declaration.kind.lower()} '{declaration.name}'"
    if declaration.datatype == TALLY and declaration["default"] is not None:
        context.findings.error("a tally starts empty, and takes no value", declaration.place("default"))
    else:
        wanted = FLOAT if declaration.datatype == LEVEL else declaration.datatype
        check_expression(context, scope, declaration, "default", wanted, receiver)


def check_type(context: Context, element: Element) -> None:
    """Gives `element` its type. A faulty one becomes `any`, so that it causes no further errors."""
    findings, place = context.findings, element.place("datatype")
    declared = element.datatype = findings.parsed(parse_type, element["datatype"] or None, element.source) or ANY
    for part in declared.walk():
        if part.is_event and part.name not in context.events:
            findings.error(
                f"unknown type '{part.name}'", place, findings.suggest(part.name, [*TYPE_NAMES, *context.events])
            )
        elif part == DIST and (element.kind != "Parameter" or declared.required != DIST):
            findings.error("only a parameter can be of type dist", place)
        elif part in STATISTICS and element.kind != "Variable":
            findings.error(f"only a variable can be of type {part}", place)
        elif part in STATISTICS and declared != part:
            hint = "declare a variable for each, or an array of components that have one each"
            findings.error(f"a {part} cannot be part of another type", place, hint)
        else:
            continue
        element.datatype = ANY
