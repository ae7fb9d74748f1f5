"""Finds the mistakes in a model's graph without running any of its scripts."""

from __future__ import annotations

import networkx as nx

from ..diagnostics import Diagnostic
from ..elements import DEFINITIONS
from .atomic import check_atomic
from .cells import check_space
from .connections import End, check_connections
from .constants import new_evaluator
from .coupled import check_components
from .declarations import check_code, check_event, check_interface, check_type
from .elements import Element, model_of
from .expansion import Expander
from .experiment import check_experiment
from .findings import Findings
from .instances import InstanceChecker
from .machine import check_machine
from .members import executives_of
from .scope import Context, Scope, parameter_types
from .sizes import check_sizes

__all__ = ["check_graph"]


def check_graph(graph: nx.MultiDiGraph[int]) -> list[Diagnostic]:
    """Every error that is certain, and the warnings, in the order of their places. Broken nodes are passed over."""
    model = model_of(graph)
    if model is None:
        return []
    context = _context_of(model)
    findings = context.findings
    atomic, coupled, experiments = (model.sound("Atomic"), model.sound("Coupled"), model.parts["Experiment"])
    check_code(context, model.parts["Code"])
    evaluator = new_evaluator(context)
    for event in model.sound("Event"):
        check_event(context, event)
    for definition in atomic:
        check_interface(context, definition)
        check_atomic(context, definition)
        check_machine(findings, evaluator, definition)
    for definition in model.sound("Space"):
        check_interface(context, definition)
        check_space(context, definition)
    ends: dict[Element, tuple[End, End]] = {}
    for definition in coupled:
        check_interface(context, definition)
        scope = Scope("a coupled model", parameter_types(definition), definition)
        check_components(context, definition, scope)
        ends |= check_connections(context, definition, scope)
    for experiment in experiments:
        check_experiment(context, evaluator, experiment)
    check_sizes(findings, Expander(new_evaluator(context)), experiments, coupled)
    InstanceChecker(context, Expander(new_evaluator(context)), ends).check(
        experiments, [*atomic, *model.sound("Space"), *coupled]
    )
    return findings.in_order()


def _context_of(model: Element) -> Context:
    """Also gives each declaration its type, as the checks of one definition read those of others."""
    events, definitions = model.parts["Event"], [each for kind in DEFINITIONS for each in model.parts[kind]]
    context = Context(
        Findings(),
        model["formalism"] == "classic",
        {event.spelling: event for event in events},
        {definition.spelling: definition for definition in definitions},
    )
    for holder in [*events, *definitions]:
        for kind in ("Field", "Parameter", "Variable", "Port"):
            for declaration in holder.sound(kind):
                check_type(context, declaration)
    for space in model.sound("Space"):
        check_type(context, space)
    context.fields |= {event.spelling: parameter_types(event) for event in events if not event.broken}
    context.added |= {executive: set() for coupled in model.parts["Coupled"] for executive in executives_of(coupled)}
    return context
