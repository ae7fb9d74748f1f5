"""Calls of events, definitions, built-ins and the functions of `code`."""

from __future__ import annotations

import ast
import builtins
import inspect
import math
from collections.abc import Collection
from functools import cache

from ..inference import Typing
from ..structure import split_connection
from ..types import DIST, FLOAT, INT
from ..vocabulary import DRAWS, MATH_FUNCTIONS, PORT_FUNCTIONS, SIGNATURES
from .arguments import is_unpacking, listed, match_arguments
from .elements import Element
from .names import report_draw
from .script import Script

# Python's own functions whose signature is the same in every version, and can be inspected.
_INSPECTED = ("len", "abs", "sum", "sorted", "round", "divmod", "any", "all", "pow")


def check_call(script: Script, call: ast.Call, typing: Typing, may_draw: bool) -> list[ast.expr]:
    """Returns the arguments that a `dist` holds unevaluated, which may therefore draw."""
    name, scope, context = script.name_of(call.func), script.scope, script.context
    if name is None:
        return []
    if name in scope.names:
        _check_own_call(script, name, call, may_draw)
    elif name in context.code_names:
        if name in context.functions:
            _check_function_call(script, context.functions[name], call)
    elif name in context.events:
        return check_construction(script, context.events[name], call, typing)
    elif name in context.definitions and name in scope.functions:
        return check_construction(script, context.definitions[name], call, typing)
    elif not context.any_name_may_exist:
        _check_built_in(script, name, call, typing, may_draw)
    return []


def check_construction(
    script: Script, callee: Element, call: ast.expr, typing: Typing, complete: bool = True
) -> list[ast.expr]:
    """Checks the arguments of an event or a definition. Returns those that may draw."""
    parameters = callee.parameters
    if not callee.is_whole("Field", "Parameter"):
        return list(match_arguments(call, parameters).values())
    noun = "field" if callee.kind == "Event" else "parameter"
    required = [name for name, parameter in parameters.items() if complete and parameter["default"] is None]
    matched = _match(script, callee.name, noun, parameters, required, call)
    for name, argument in matched.items():
        script.expect(argument, parameters[name].datatype, f"the {noun} '{name}' of {callee.name}", typing)
    return [argument for name, argument in matched.items() if parameters[name].datatype.required == DIST]


def _match(
    script: Script, callee: str, noun: str, names: Collection[str], required: Collection[str], call: ast.expr
) -> dict[str, ast.expr]:
    """Reports the arguments that have no parameter and the reverse, and returns the others."""
    matched = match_arguments(call, names)
    faulty = is_unpacking(call)
    if isinstance(call, ast.Call):
        if len(call.args) > len(names) and not faulty:
            most = f"{'' if len(required) == len(names) else 'at most '}{len(names)}"
            hint = f"{callee}({', '.join(names)})"
            message = f"{callee} takes {most} argument{'' if len(names) == 1 else 's'}, not {len(call.args)}"
            script.error(message, call.args[len(names)], hint)
        for keyword in call.keywords:
            if keyword.arg and keyword.arg not in names:
                hint = script.context.findings.suggest(keyword.arg, names) or f"{callee}({', '.join(names)})"
                script.error(f"{callee} has no {noun} '{keyword.arg}'", keyword, hint)
                faulty = True
            elif keyword.arg and matched[keyword.arg] in call.args:
                script.error(f"{callee} gets two values for '{keyword.arg}'", keyword)
    missing = [name for name in required if name not in matched]
    if missing and not faulty:
        script.error(f"{callee} needs a value for {listed(missing)}", call)
    return {name: argument for name, argument in matched.items() if name in names}


def _check_own_call(script: Script, name: str, call: ast.Call, may_draw: bool) -> None:
    datatype = script.scope.names[name].required
    if datatype == DIST and not may_draw:
        report_draw(script, name, call)
    elif datatype == DIST:
        _match(script, name, "parameter", (), (), call)
    elif script.is_declared(name) and datatype.name != "any":
        hint = "declare the parameter as dist to call it" if datatype == FLOAT and script.is_parameter(name) else None
        script.error(f"'{name}' is of type {datatype}, and cannot be called", call, hint)


def _check_function_call(script: Script, function: ast.FunctionDef, call: ast.Call) -> None:
    names = [parameter.arg for parameter in function.args.args]
    _match(script, function.name, "parameter", names, names[: len(names) - len(function.args.defaults)], call)


def _check_built_in(script: Script, name: str, call: ast.Call, typing: Typing, may_draw: bool) -> None:
    if name == "snap" or (name in SIGNATURES and name in script.scope.functions) or (name in DRAWS and may_draw):
        parameters = SIGNATURES[name].parameters
        _check_language_call(script, name, _match(script, name, "parameter", parameters, parameters, call), typing)
    elif name == "replace":
        _check_replace(script, call, typing)
    elif name == "range":
        for argument in call.args:
            script.expect(argument, INT, "range", typing)
    elif (signature := _python_signature(name)) and not is_unpacking(call):
        try:
            signature.bind(*call.args, **{str(keyword.arg): None for keyword in call.keywords})
        except TypeError as error:
            script.error(f"wrong arguments for {name}: {error}", call)


@cache
def _python_signature(name: str) -> inspect.Signature | None:
    if name not in MATH_FUNCTIONS and name not in _INSPECTED:
        return None
    try:
        return inspect.signature(getattr(math if name in MATH_FUNCTIONS else builtins, name))
    except ValueError:
        return None


def _check_language_call(script: Script, name: str, arguments: dict[str, ast.expr], typing: Typing) -> None:
    owner = script.scope.owner
    if name in PORT_FUNCTIONS and owner and "port" in arguments:
        port = _port_of(script, owner, name, arguments["port"], typing)
        if port and "value" in arguments:
            script.expect(arguments["value"], port.datatype, f"the port '{port.name}'", typing)
    elif name in DRAWS and name != "choice":
        for argument in arguments.values():
            script.expect(argument, INT if name == "randint" else FLOAT, name, typing)
    elif name == "add" and owner in script.context.added and "name" in arguments:
        script.context.added[owner].add(_literal_text(arguments["name"]))
    elif "connection" in arguments and (text := _literal_text(arguments["connection"])) is not None:
        script.context.findings.parsed(split_connection, text, script.place(arguments["connection"]))


def _literal_text(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _port_of(script: Script, owner: Element, function: str, node: ast.expr, typing: Typing) -> Element | None:
    """The port that the first argument of send, bag or peek names, where it names one outright."""
    ports, others = (owner.outputs, owner.inputs) if function == "send" else (owner.inputs, owner.outputs)
    wanted = "an output" if function == "send" else "an input"
    if (text := _literal_text(node)) is not None:
        script.error(f"{function} takes a port, not text", node, f"write {text} without quotes")
    name = script.name_of(node.value if isinstance(node, ast.Subscript) else node)
    port = ports.get(name or "")
    if port is None:
        if name in others and not script.is_declared(name):
            script.error(f"{function} takes {wanted} port, which '{others[name].name}' is not", node)
        elif name and isinstance(node, ast.Name) and typing.type_of(node).name != "any":
            script.error(f"'{name}' is not a port", node, script.context.findings.suggest(name, ports))
    elif port.broken:
        return None
    elif isinstance(node, ast.Subscript) and port["size"] is None:
        script.error(f"the port '{port.name}' is not an array", node)
    elif isinstance(node, ast.Name) and port["size"] is not None and function == "send":
        script.error(f"the port array '{port.name}' needs an index", node, f"send({name}[i], ...)")
    return port


def _check_replace(script: Script, call: ast.Call, typing: Typing) -> None:
    if is_unpacking(call):
        return
    if len(call.args) != 1:
        script.error("replace takes one event, then fields by name", call, "replace(job, size=2.0)")
        return
    event = script.context.events.get(typing.type_of(call.args[0]).required.name)
    if event:
        check_construction(script, event, ast.Call(call.func, [], call.keywords), typing, complete=False)
