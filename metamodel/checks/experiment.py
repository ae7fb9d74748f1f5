"""The experiment: its root, settings, inputs and reports."""

from __future__ import annotations

import re
from dataclasses import replace
from math import inf

from ...runtime.cells import REPORTED
from ..evaluation import Evaluator
from ..types import FLOAT, INT, STR
from .analysis import check_expression
from .constants import number_of
from .coupled import check_instantiation
from .elements import Element
from .members import Members, own_states, yields_only_definitions
from .scope import Context, Scope


def check_experiment(context: Context, evaluator: Evaluator, experiment: Element) -> None:
    if not experiment.broken:
        check_instantiation(context, Scope("the root's arguments"), experiment)
    until = _check_time(context, evaluator, experiment, "until")
    warmup = _check_time(context, evaluator, experiment, "warmup")
    if warmup == inf:
        context.findings.error("'warmup' must be finite", experiment.place("warmup"))
    elif warmup and until is not None and warmup >= until >= 0:
        hint = "'until' counts from time 0, so it includes the warm-up"
        context.findings.warning("the run ends before anything is measured", experiment.place("warmup"), hint)
    check_expression(context, Scope("'seed'"), experiment, "seed", INT)
    decimals = experiment["time_decimals"]
    if decimals is not None and not re.fullmatch("[0-9]{1,2}", decimals):
        context.findings.error("'time_decimals' must be a whole number from 0 to 99", experiment.place("time_decimals"))
    for row in experiment.sound("Input"):
        _check_input(context, evaluator, row)
    scope = _observer_scope(context, experiment)
    check_expression(context, replace(scope, place="'stop_when'"), experiment, "stop_when")
    for report in experiment.sound("Report"):
        check_expression(context, scope, report, "expression")


def _check_time(context: Context, evaluator: Evaluator, element: Element, key: str) -> float | None:
    check_expression(context, Scope(f"'{key}'"), element, key, FLOAT)
    time = number_of(evaluator, element, key, {})
    if time is not None and not time >= 0:
        context.findings.error(f"'{key}' cannot be {'negative' if time < 0 else 'NaN'}", element.place(key))
    return time


def _check_input(context: Context, evaluator: Evaluator, row: Element) -> None:
    _check_time(context, evaluator, row, "time")
    for port in row.linked["target"][:1]:
        if port.datatype.required != STR and not port.broken:
            check_expression(context, Scope("an input's value"), row, "value", port.datatype, f"the port '{port.name}'")


def _observer_scope(context: Context, experiment: Element) -> Scope:
    roots = experiment.linked["instance_of"]
    if len(roots) != 1 or not yields_only_definitions(experiment):
        return Scope("a report", open=True)
    members = Members(context)
    # The functions that a space offers are built in, so `code` hides them.
    offered = {*REPORTED} - roots[0].parameters.keys() if roots[0].kind == "Space" else set()
    own = members.of_definition(roots[0]).items()
    return Scope(
        "a report",
        {"now": FLOAT} | {name: kind for name, kind in own if name not in offered or name not in context.code_names},
        roots[0],
        {variable.spelling for variable in roots[0].parts["Variable"]},
        open=members.is_open(roots[0]),
        members=members,
        states_of=lambda owner: own_states(roots) if owner is None else members.states_of(owner),
    )
