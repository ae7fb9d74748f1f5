"""Translates the value, the delay or the condition of a rule."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ...codegen.python.printing import print_expression
from ...metamodel.diagnostics import DevsmithError, fault, suggest
from . import terms
from .names import Names
from .sections import Entry
from .syntax import Node, place
from .terms import Real, Truth, call, constant_of, expression

# Each function's Python, which uses every argument once and in order.
_SAME_NAME = """sqrt exp ln log fact sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh fractional abs sign
    trunc truncupper round"""
FUNCTIONS = {
    **{name: f"{name}(a)" for name in _SAME_NAME.split()},
    **{name: f"{name}(a, b)" for name in ("remainder", "power", "root", "logn", "min", "max")},
    **{"sec": "divide(1, cos(a))", "cosec": "divide(1, sin(a))", "cotan": "divide(1, tan(a))"},
    **{"sech": "1 / cosh(a)", "cosech": "divide(1, sinh(a))", "radtodeg": "degrees(a)", "degtorad": "radians(a)"},
    "statecount": "count(a)",
}
PREDICATES = {"even": "even(a)", "odd": "odd(a)", "isint": "isint(a)", "isundefined": "isnan(a)"}
_DRAWS = {
    "random": "random()",
    "randomsign": "choice((-1, 1))",
    "uniform": "uniform(a, b)",
    "normal": "a + b * normal(0, 1)",
    "exponential": "exponential(a)",
    "poisson": "poisson(a)",
    "randint": "trunc(uniform(0, trunc(a) + 1))",
}
_CONSTANTS = {"pi": "pi", "e": "exp(1)", "inf": "inf", "time": "now"}
_COUNTS = {"truecount": "count(1)", "falsecount": "count(0)", "undefcount": "count(undefined)"}
_WHOLE = {*_COUNTS, "statecount", "sign", "trunc", "truncupper", "round", "fact", "randint", "randomsign", "poisson"}
_KEEP_WHOLE = ("abs", "min", "max", "remainder")
_KEEP_DEFINED = {*_DRAWS, *_COUNTS, "pi", "e", "time", "abs", "min", "max", "sign", "trunc", "truncupper", "round"}
_PATTERNS = FUNCTIONS | PREDICATES | _DRAWS | _CONSTANTS | _COUNTS
_WIDTH = 96
_SPECIAL = {"t": 0, "f": 0, "if": 3, "ifu": 4, "cellpos": 1, "portvalue": 1}


@dataclass(frozen=True)
class Setting:
    """What a rule is translated for. `port` is the cell's port whose input it takes."""

    dimensions: int
    offsets: Collection[tuple[int, ...]]
    cells_are_whole: bool
    port: str | None = None


class Formula:
    """A macro in brackets becomes a local with the macro's name, so that it is written out only once."""

    def __init__(self, setting: Setting, names: Names) -> None:
        self._setting = setting
        self._names = names.inner()
        self._locals: dict[str, ast.expr] = {}
        self._macros: dict[str, Real] = {}
        self._draws = 0
        # While the code that is made may be written twice, each draw needs a local.
        self._may_repeat = False

    def script(self, code: ast.expr) -> str:
        lines = [_statement("return", code)]
        used = _names_in(code)
        for name, value in reversed(self._locals.items()):
            if name in used:
                used |= _names_in(value)
                lines.insert(0, _statement(f"{name} =", value))
        return "".join(lines) if len(lines) > 1 else "\n".join(_wrapped(code))

    def real(self, entry: Entry, node: Node) -> Real:
        term = self._term(entry, node)
        if isinstance(term, Truth):
            raise fault("expected a number, not a condition", place(entry, node), "write if(CONDITION, 1, 0)")
        return term

    def truth(self, entry: Entry, node: Node) -> Truth:
        term = self._term(entry, node)
        if isinstance(term, Truth):
            return term
        if getattr(term.code, "id", None) == "undefined":
            return Truth(ast.Constant(False), ast.Constant(False))
        raise fault("expected a condition, not a number", place(entry, node), "compare it with something")

    def _term(self, entry: Entry, node: Node) -> Real | Truth:
        macro = entry.source.macros.get((entry.start + node.meta.start_pos, entry.start + node.meta.end_pos))
        if macro in self._macros:
            return self._macros[macro]
        draws, term = self._draws, self._plain(entry, node)
        if macro and isinstance(term, Real) and draws == self._draws and constant_of(term.code) is None:
            term = self._macros[macro] = self._named(macro, term)
        return term

    def _named(self, name: str, term: Real) -> Real:
        local = self._names.new(name)
        self._locals[local] = term.code
        return term._replace(code=expression(local))

    def _plain(self, entry: Entry, node: Node) -> Real | Truth:
        parts: list[Any] = node.children
        first, *rest = parts
        match node.data:
            case "number":
                number = float(first)
                return Real(expression(terms.spelled(number)), True, number.is_integer())
            case "undefined":
                return Real(expression("undefined"), is_whole=True)
            case "group":
                return self._term(entry, first)
            case "signed":
                term = self.real(entry, rest[0])
                return term if first == "+" else term._replace(code=ast.UnaryOp(ast.USub(), term.code))
            case "sum" | "product":
                term = self.real(entry, first)
                for operator, operand in zip(rest[::2], rest[1::2], strict=True):
                    term = terms.calculated(term, operator, self.real(entry, operand))
                return term
            case "comparison":
                return terms.compared(self.real(entry, first), rest[0], self.real(entry, rest[1]))
            case "negated":
                return terms.negated(self.truth(entry, first))
            case "logic":
                read = self._repeatable if {"xor", "eqv"} & set(rest[::2]) else self.truth
                truth = read(entry, first)
                for connective, operand in zip(rest[::2], rest[1::2], strict=True):
                    truth = terms.connected(truth, connective, read(entry, operand))
                return truth
            case "neighbour":
                return self._neighbour(entry, node, parts)
        return self._call(entry, node, str(first), rest)

    def _repeatable(self, entry: Entry, node: Node) -> Truth:
        before, self._may_repeat = self._may_repeat, True
        truth = self.truth(entry, node)
        self._may_repeat = before
        return truth

    def _whole_constant(self, entry: Entry, node: Node) -> int | None:
        number = constant_of(self.real(entry, node).code)
        return number if isinstance(number, int) else None

    def _neighbour(self, entry: Entry, node: Node, parts: list[Node]) -> Real:
        offset = tuple(self._whole_constant(entry, part) for part in parts)
        if None in offset or len(offset) != self._setting.dimensions:
            raise fault(f"a neighbour is named by {self._setting.dimensions} whole numbers", place(entry, node))
        if offset not in self._setting.offsets:
            raise fault(f"{offset} is not among the 'neighbors'", place(entry, node))
        return Real(expression(f"near{offset}" if any(offset) else "cell"), is_whole=self._setting.cells_are_whole)

    def _call(self, entry: Entry, node: Node, name: str, arguments: list[Node]) -> Real | Truth:
        if name not in _PATTERNS and name not in _SPECIAL:
            hint = suggest(name, [*_PATTERNS, *_SPECIAL])
            raise fault(f"the name '{name}' is unknown or not supported", place(entry, node), hint)
        count = _SPECIAL[name] if name in _SPECIAL else len(_names_in(expression(_PATTERNS[name])) & {"a", "b"})
        if len(arguments) != count:
            raise fault(f"{name} takes {count} argument{'s' * (count != 1)}, not {len(arguments)}", place(entry, node))
        match name:
            case "t" | "f":
                return terms.two_valued(ast.Constant(name == "t"))
            case "if" | "ifu":
                truth = (self.truth if name == "if" else self._repeatable)(entry, arguments[0])
                then, otherwise, *undecided = (self.real(entry, argument) for argument in arguments[1:])
                if undecided and not truth.is_defined:
                    otherwise = terms.chosen(truth.false, otherwise, undecided[0])
                return terms.chosen(truth.true, then, otherwise)
            case "cellpos":
                return self._coordinate(entry, arguments[0])
            case "portvalue":
                if self._setting.port is None or arguments[0].children not in (["thisport"], [self._setting.port]):
                    raise self._no_such_input(entry, node)
                return Real(expression("msg"))
        return self._function(name, [self.real(entry, argument) for argument in arguments])

    def _no_such_input(self, entry: Entry, node: Node) -> DevsmithError:
        if self._setting.port is None:
            return fault("portvalue belongs in the rules of a portInTransition", place(entry, node))
        return fault("reading any port but the one that has input is not supported", place(entry, node))

    def _coordinate(self, entry: Entry, node: Node) -> Real:
        axes = [f"x{axis}" for axis in range(self._setting.dimensions)]
        axis = self.real(entry, node).code
        if (number := constant_of(axis)) is None:
            return Real(ast.Subscript(expression(f"[{', '.join(axes)}]"), call("int", axis), ast.Load()), True, True)
        if not 0 <= number < len(axes):
            raise fault(f"cellpos takes an axis from 0 to {len(axes) - 1}", place(entry, node))
        return Real(expression(axes[int(number)]), True, True)

    def _function(self, name: str, arguments: list[Real]) -> Real | Truth:
        given = dict(zip("ab", (argument.code for argument in arguments), strict=False))
        last = constant_of(arguments[-1].code) if arguments else None
        plainer = {"normal": "normal(a, b)", "randint": "randint(0, a)" if isinstance(last, int) else None}
        pattern = (last is not None and last >= 0 and plainer.get(name)) or _PATTERNS[name]
        code = _Filler(given).visit(expression(pattern))
        if name in PREDICATES:
            return terms.two_valued(code)
        is_defined = name == "statecount" or (name in _KEEP_DEFINED and all(each.is_defined for each in arguments))
        is_whole = name in _WHOLE or (name in _KEEP_WHOLE and all(each.is_whole for each in arguments))
        term = Real(code, is_defined, is_whole)
        self._draws += name in _DRAWS
        return self._named("draw", term) if name in _DRAWS and self._may_repeat else term


class _Filler(ast.NodeTransformer):
    def __init__(self, arguments: dict[str, ast.expr]) -> None:
        self._arguments = arguments

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._arguments.get(node.id, node)


def _wrapped(code: ast.expr) -> list[str]:
    """Lines of a readable length, each of which begins with an operator."""
    lines: list[str] = []
    for part in re.split(r" (?=(?:and|or|[-+*]) )", print_expression(code)):
        if lines and len(lines[-1]) + len(part) < _WIDTH:
            lines[-1] += f" {part}"
        else:
            lines.append(part)
    return lines


def _statement(head: str, code: ast.expr) -> str:
    lines = _wrapped(code)
    return f"{head} {lines[0]}\n" if len(lines) == 1 else "\n    ".join([f"{head} (", *lines]) + "\n)\n"


def _names_in(code: ast.expr) -> set[str]:
    return {node.id for node in ast.walk(code) if isinstance(node, ast.Name)}
