"""Types the expressions of an experiment."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial

from ...metamodel.scripts import parse_expression, script_name
from ...metamodel.types import ANY, BOOL, FLOAT, INT, NONE, STR, Type
from . import parts
from .coercion import coerce
from .form import Body, Expr, Formula, constant, evaluate, operation, pure
from .lattice import is_event, loosened, or_none, with_holes
from .loops import Statements
from .program import Node, Program
from .script import Scope, Script, attempt
from .solver import Task
from .units import Unit


class Experiment:
    def __init__(self, program: Program, experiment: Node, root: Unit) -> None:
        self.program = program
        self.root = root
        self._shape = parts.Shape([root])
        self.model = self._formula(experiment.expression, Type("<model>"), Scope(), self._root)
        self.until = experiment.until and self._formula(experiment.until, FLOAT, Scope(), Script.value)
        self.warmup = experiment.warmup and self._formula(experiment.warmup, FLOAT, Scope(), Script.value)
        self.seed = experiment.seed and self._formula(experiment.seed, INT, Scope(), Script.value)
        self.inputs = [self._input(row) for row in experiment.inputs]
        # What no row of the experiment gives a type can be anything in a file of inputs.
        fed = {row.target for row in experiment.inputs}
        for port, carried in root.ports.items():
            if port.direction == "in" and port not in fed:
                carried.widen(with_holes(carried.declared, ANY))
        names = {name: partial(self._member, name) for name in (*root.members, *root.shape.members)}
        built_in = {"now": partial(pure, "now", FLOAT), "state": partial(self._member, "state")}
        scope = Scope(names, built_in, functions={name: partial(self._method, name) for name in root.methods})
        self.stop_when = experiment.stop_when and self._formula(experiment.stop_when, BOOL, scope, Script.test)
        self.reports = {
            report: self._formula(report.expression, None, scope, Script.listed) for report in experiment.reports
        }
        # For the events that a run is given: the value of each field that is left out.
        self.defaults = {
            (event, name): program.formula("", Scope(), None, partial(_default, event, name))
            for event, fields in program.events.items()
            for name in fields
            if program.has_default(event, name)
        }

    def __str__(self) -> str:
        return "the typed experiment"

    @property
    def reads_events(self) -> bool:
        """Whether a parameter or an input of the root can hold an event."""
        given = [parameter.variable for parameter in self.root.parameters.values()]
        given += [carried for port, carried in self.root.ports.items() if port.direction == "in"]
        return any(part == ANY or is_event(part) for variable in given for part in variable.type.walk())

    def _formula(
        self, source: str, kind: Type | None, scope: Scope, work: Callable[[Script, ast.expr], Expr]
    ) -> Task[Formula]:
        node = parse_expression(source)
        return self.program.formula(source, scope, kind, lambda script: work(script, node))

    def _member(self, name: str) -> Expr:
        script = Script(self.program, "", Scope())
        return parts.attribute(script, pure("root", parts.part_type(script, [self._shape])), name)

    def _method(self, name: str, script: Script, node: ast.Call) -> Expr:
        return parts.method(script, pure("root", parts.part_type(script, [self._shape])), name, node.args)

    def _root(self, script: Script, node: ast.expr) -> Expr:
        given = self.root.arguments(script, node)
        values = {}
        for name in dict.fromkeys([*given, *self.root.parameters]):
            parameter = self.root.parameters[name]
            variable = parameter.variable
            if name not in given and parameter.default is None:
                variable.widen(with_holes(variable.declared, ANY))
            elif name not in given:
                parameter.omitted()
            variable.widen(loosened(variable.type))
            detail = parameter.node.name, variable.declared in (STR, or_none(STR))
            value = operation("setting", variable.type, *([given[name]] if name in given else []), detail=detail)
            values[name] = (
                value if parameter.is_optional else operation("required", value.type, value, detail=detail[0])
            )
        return self.root.instance(values)

    def _input(self, row: Node) -> Task[Body]:
        carried = self.root.ports[row.target]
        time = parse_expression(row.time)
        node = None if row.datatype == "str" else parse_expression(row.value or "None")

        def work(script: Script) -> Statements:
            moment = coerce(script.value(time), FLOAT)
            with script.reading(row.value or row.time):
                value = (
                    attempt(partial(script.converted, node, carried.declared))
                    if node
                    else constant(str(row.value or ""))
                )
            carried.widen(value.type)
            value = coerce(value, carried.type, may_copy=True)
            return [evaluate(operation("outside_input", NONE, moment, value, detail=row.port))]

        return self.program.statements(row.time, Scope(), work)


def _default(event: str, name: str, script: Script) -> Expr:
    return script.program.default(script, script_name(event), name)
