"""The scripts of an atomic model."""

from __future__ import annotations

from dataclasses import replace

from ..inference import common
from ..types import ANY, FLOAT, INT, Type
from ..vocabulary import INSTANCE_NAMES, MESSAGE_NAMES, STRUCTURE_CHANGES
from .analysis import check_expression, check_formula, check_statements
from .declarations import check_in_order
from .elements import Element
from .scope import Context, Scope, layered, parameter_types, untyped


def check_atomic(context: Context, atomic: Element) -> None:
    variables = {variable.spelling: variable.datatype for variable in atomic.parts["Variable"]}
    instance = {name: datatype for name, datatype in INSTANCE_NAMES.items() if name not in context.code_names}
    start = Scope(
        "this initial value",
        {**instance, **untyped([*atomic.inputs, *atomic.outputs]), **parameter_types(atomic)},
        atomic,
        variables,
        may_draw=True,
        states_of=lambda owner: atomic.state_names if owner is None and atomic.is_whole("State") else None,
    )
    check_in_order(context, start, atomic.parts["Variable"])
    scope = start.at("'elapsed'", variables)
    check_expression(context, scope, atomic, "elapsed", FLOAT)
    for state in atomic.sound("State"):
        for key in ("after", "at"):
            check_formula(context, scope.at(f"'{key}'"), state, key, FLOAT)
        check_statements(context, scope.at("'output'", functions=("send",)), state, "output")
    changes = untyped([*STRUCTURE_CHANGES, *context.definitions] if atomic in context.added else [])
    # An unknown state or port does not keep a transition's scripts from being checked.
    for transition in atomic.parts["Transition"]:
        names = layered(scope.names, _message_names(context, transition))
        readers = untyped(("bag", "peek") if transition["kind"] == "external" or transition.broken else ())
        guard = replace(scope, place="this 'if'", names=names, functions=readers)
        check_formula(context, guard, transition, "guard")
        action = guard.at("this 'do'", functions=layered({"send": ANY}, readers, changes), may_change=True)
        check_statements(context, action, transition, "action")


def _message_names(context: Context, transition: Element) -> dict[str, Type]:
    ports = transition.linked["trigger"]
    if transition.broken:
        return untyped(MESSAGE_NAMES)
    if transition["kind"] != "external" or transition["on_any"]:
        return {}
    names = {"msg": common(port.datatype for port in ports)}
    if any(port["size"] is not None or port.broken for port in ports):
        names["index"] = INT if all(port["size"] is not None for port in ports) else ANY
    return {name: datatype for name, datatype in names.items() if name not in context.code_names}
