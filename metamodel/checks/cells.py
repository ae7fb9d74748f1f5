"""A cell space: its scripts and tables."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from ..positions import NEIGHBOURHOODS, parse_positions, parse_size
from ..scripts import parse_formula
from ..structure import branches
from ..tables import read_table
from ..types import ANY, FLOAT, INT, NUMBERS, Type
from ..vocabulary import axis_names, cell_names
from .analysis import analyse, check_expression, check_formula, check_statements
from .arguments import is_unpacking
from .constants import quietly
from .elements import Element
from .findings import Findings
from .scope import Context, Scope, parameter_types, untyped
from .script import Script

RULE_KEYS = {"guard": "this 'if'", "value": "this 'value'", "delay": "this 'delay'"}


def check_space(context: Context, space: Element) -> None:
    if space.datatype.required not in (*NUMBERS, ANY) or space["datatype"] == "any":
        hint = "add '| None' for cells that may be undefined"
        context.findings.error("a cell's type is int, float or bool", space.place("datatype"), hint)
        space.datatype = ANY
    names = cell_names(space["dimensions"], space.datatype)
    for port in space.sound("Port"):
        if port.spelling in names:
            context.findings.error(f"'{port.name}' has a meaning in a space's scripts", port.source, "rename the port")
    checker = _Checker(context, space, names)
    checker.check_layout()
    checker.check_start()
    checker.check_behaviour()
    if not space["imported"] and space.is_whole("Inlet", "Rule"):
        _warn_of_idle_parts(context.findings, space)


class _Checker:
    def __init__(self, context: Context, space: Element, names: Mapping[str, Type]) -> None:
        self.context = context
        self.space = space
        self.dimensions: int = space["dimensions"]
        self.names = {**names, "now": FLOAT}
        self.axes = axis_names(self.dimensions)

    def _scope(self, place: str, *visible: str, **more: Type) -> Scope:
        """Sees the parameters and ports, those of a cell's names that are `visible`, and `more`."""
        given = {name: self.names[name] for name in visible} | more
        seen = {name: kind for name, kind in given.items() if name not in self.context.code_names}
        absent = dict.fromkeys(self.names, "it belongs in a rule")
        absent |= {f"x{axis}": f"the coordinates are {', '.join(self.axes)}" for axis in range(self.dimensions, 10)}
        own = untyped([*self.space.inputs, *self.space.outputs]) | parameter_types(self.space)
        return Scope(place, seen | own, self.space, may_draw=bool(visible), absent=absent)

    def check_layout(self) -> None:
        context, space = self.context, self.space
        for length in context.findings.parsed(parse_size, space["size"], space.source) or ():
            script = Script(context, self._scope("'size'"), space["size"], length, space.source)
            analyse(script)
            script.expect(length, INT, "'size'")
        check_expression(context, self._scope("the radius"), space, "radius", INT)
        word = space["offsets"] or ""
        if word.isidentifier() and word not in space.parameters and word not in context.code_names:
            hint = context.findings.suggest(word, NEIGHBOURHOODS) or "write moore, von_neumann or a list of offsets"
            context.findings.error(f"unknown neighbourhood '{word}'", space.place("offsets"), hint)
        else:
            self._check_positions(self._scope("'neighbours'"), space, "offsets")
        check_expression(context, self._scope("'outside'"), space, "outside", space.datatype)
        check_expression(context, self._scope("'tolerance'"), space, "tolerance", FLOAT)
        if space["outside"] and space["border"] == "wrapped":
            context.findings.error("a wrapped space has no outside", space.place("outside"))
        if space["tolerance"] and space.datatype.required not in (FLOAT, ANY):
            context.findings.error("only cells of type float can have a tolerance", space.place("tolerance"))

    def check_start(self) -> None:
        context, space = self.context, self.space
        for initial in space.sound("Initial"):
            self._check_positions(self._scope("'at'", "now"), initial, "at")
            check_formula(context, self._scope("an initial value", "now", *self.axes), initial, "value", space.datatype)
            if space.datatype != ANY:
                read = partial(read_table, dimensions=self.dimensions, datatype=space.datatype)
                context.findings.parsed(read, initial["grid"], initial.source)
        for zone in space.sound("Zone"):
            check_formula(context, self._scope("'where'", "now", *self.axes), zone, "where")

    def check_behaviour(self) -> None:
        context, space = self.context, self.space
        self._check_rule(self._scope("'delay'", *self.names), space, "delay")
        output = self._scope("'output'", "now", "cell", *self.axes)
        check_statements(context, replace(output, functions=("send",)), space, "output")
        for inlet in space.sound("Inlet"):
            self._check_positions(self._scope("'at'", "now", **_message_names(inlet)), inlet, "at")
            for port in inlet.linked["trigger"]:
                if not any(inlet in rule.linked["within"] for rule in space.parts["Rule"]):
                    self._check_plain_inlet(inlet, port)
        for rule in space.sound("Rule"):
            message = {name: kind for each in rule.linked["within"] for name, kind in _message_names(each).items()}
            for key, place in RULE_KEYS.items():
                self._check_rule(self._scope(place, *self.names, **message), rule, key)

    def _check_plain_inlet(self, inlet: Element, port: Element) -> None:
        script = Script(self.context, Scope("an inlet"), inlet["at"], ast.Constant(None), inlet.source)
        script.expect_type(port.datatype, self.space.datatype, "without 'rules', the cell", script.tree)

    def _check_rule(self, scope: Scope, element: Element, key: str) -> None:
        check_formula(self.context, scope, element, key, {"value": self.space.datatype, "delay": FLOAT}.get(key, ANY))
        if (tree := quietly(parse_formula, element[key])) is None:
            return
        script = Script(self.context, scope, element[key], tree, element.source)
        calls = {node.func: node for node in ast.walk(tree) if isinstance(node, ast.Call)}
        typings = dict(script.visits())
        for node in script.outer:
            if script.name_of(node) not in ("near", "count") or not is_built_in(self.context, self.space, node.id):
                continue
            wanted = [INT] * self.dimensions if node.id == "near" else [self.space.datatype]
            call = calls.get(node)
            if call is None or len(call.args) != len(wanted) or call.keywords or is_unpacking(call):
                usage = f"near({', '.join(['0'] * (self.dimensions - 1) + ['1'])})"
                what = f"an offset along each axis, as in {usage}" if node.id == "near" else "one value"
                script.error(f"{node.id} must be called with {what}", node)
                continue
            for argument, kind in zip(call.args, wanted, strict=True):
                script.expect(argument, kind, node.id, typings.get(call))

    def _check_positions(self, scope: Scope, element: Element, key: str) -> None:
        tree = self.context.findings.parsed(partial(parse_positions, dimensions=self.dimensions), element[key])
        if tree is None:
            return
        script = Script(self.context, scope, element[key], tree, element.source)
        analyse(script)
        for branch in branches(tree):
            for part in branch.elts if isinstance(branch, ast.List) else [branch]:
                kind = script.typing.type_of(part)
                kind = kind.arguments[0] if kind.name == "list" and part is branch else kind
                coordinates = kind.arguments if kind.name == "tuple" else (kind,)
                if kind != ANY and not kind.is_variadic and len(coordinates) != self.dimensions:
                    script.error(f"expected {self.dimensions} coordinates, not {len(coordinates)}", part)
                elif not kind.is_variadic:
                    for coordinate in coordinates:
                        script.expect_type(coordinate, INT, "a coordinate", part)


def is_built_in(context: Context, space: Element, name: str) -> bool:
    return name not in space.parameters and name not in context.code_names


def _message_names(owner: Element) -> dict[str, Type]:
    if owner.kind == "Inlet" and owner.broken:
        return untyped(("msg", "index"))
    for port in owner.linked["trigger"]:
        return {"msg": port.datatype} | ({} if port["size"] is None else {"index": INT})
    return {}


def _warn_of_idle_parts(findings: Findings, space: Element) -> None:
    read = {port for inlet in space.parts["Inlet"] for port in inlet.linked["trigger"]}
    for port in space.inputs.values():
        if port not in read:
            findings.warning(f"no inlet reads the input '{port.name}'", port.source)
    settled: dict[tuple[Element, ...], Element] = {}
    for rule in space.parts["Rule"]:
        if earlier := settled.get(tuple(rule.linked["within"])):
            hint = f"the rule on line {earlier.source.line} has no 'if'" if earlier.source else None
            findings.warning("this rule is never reached", rule.source, hint)
        elif rule["guard"] is None:
            settled[tuple(rule.linked["within"])] = rule
