"""Python's built-in functions of single values."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...metamodel.types import ANY, BOOL, FLOAT, INT, NONE, STR
from . import iterables, records
from .arguments import bind
from .coercion import coerce, conditional, integer, negation, number, present, real, string, truth
from .form import Effect, Expr, Refusal, constant, let, let_all, looking, operation, pure
from .formatting import formatted, text, to_str
from .lattice import (
    NUMBER,
    can_be_none,
    python_name,
    tuple_of,
)
from .operators import arithmetic, common_numbers, known

if TYPE_CHECKING:
    from .script import Script

Translate = Callable[["Script", ast.Call], Expr]


def _simple(translate: Callable[..., Expr], *parameters: str, required: int | None = None) -> Translate:
    """A function of plain values."""

    def call(script: Script, node: ast.Call) -> Expr:
        return translate(**{name: script.value(value) for name, value in bind(node, parameters, required).items()})

    return call


def _abs(x: Expr) -> Expr:
    x = number(x, "TypeError: bad operand type for abs(): 'NoneType'")
    return operation("absolute", x.type, x, own=Effect.NOTHING if x.type == FLOAT else Effect.OVERFLOW)


def _int(x: Expr | None = None, base: Expr | None = None) -> Expr:
    complaint = "TypeError: int() argument must be a string, a bytes-like object or a real number, not 'NoneType'"
    x = present(x or constant(0), complaint)
    if x.type == STR or base:
        return operation("to_int", INT, string(x), *([integer(base)] if base else []))
    if x.type == ANY:
        return _by_kind(x, _int, complaint)
    x = number(x)
    return x if x.type == INT else operation("to_int", INT, x)


def _float(x: Expr | None = None) -> Expr:
    complaint = "TypeError: float() argument must be a string or a real number, not 'NoneType'"
    x = present(x or constant(0), complaint)
    if x.type == ANY:
        return _by_kind(x, _float, complaint)
    return operation("to_float", FLOAT, x) if x.type == STR else real(x)


def _by_kind(value: Expr, convert: Callable[[Expr], Expr], complaint: str) -> Expr:
    return let(value, lambda x: conditional(_has_type(x, "str"), convert(string(x)), convert(number(x, complaint))))


def _round(number_: Expr, ndigits: Expr | None = None) -> Expr:
    value = number(number_, "TypeError: type NoneType doesn't define __round__ method")
    if ndigits is None or ndigits.type == NONE:
        return value if value.type == INT else operation("rounded", INT, coerce(value, NUMBER))
    return operation("rounded", value.type, value, integer(ndigits))


def _divmod(x: Expr, y: Expr) -> Expr:
    both = common_numbers(number(x), number(y))
    return operation("divmod", tuple_of(both[0].type, both[0].type), *both)


def _pow(base: Expr, exp: Expr, mod: Expr | None = None) -> Expr:
    return operation("power", INT, *map(integer, (base, exp, mod))) if mod else arithmetic(ast.Pow(), base, exp)


def _print(script: Script, node: ast.Call) -> Expr:
    def show(*values: Expr) -> Expr:
        parts = [part for value in values for part in (separator, to_str(value))]
        return operation("print", NONE, text([*parts[1:], end]))

    options = bind(ast.Call(node.func, [], node.keywords), ["sep", "end", "flush"], 0)
    separator = string(script.value(options["sep"])) if "sep" in options else constant(" ")
    end = string(script.value(options["end"])) if "end" in options else constant("\n")
    return let_all([script.value(argument) for argument in node.args], show)


def _has_type(value: Expr, name: str) -> Expr:
    return pure("has_type", BOOL, value, constant(name))


def _isinstance(script: Script, node: ast.Call) -> Expr:
    subject, kinds = bind(node, ("obj", "class_or_tuple")).values()
    value, names = script.value(subject), []
    for part in ast.walk(kinds):
        if isinstance(part, ast.Name) and part.id in script.program.events:
            names.append(part.id)
        elif isinstance(part, ast.Name) and part.id in (
            "bool",
            "int",
            "float",
            "str",
            "list",
            "deque",
            "dict",
            "tuple",
        ):
            names += [part.id, "bool"] if part.id == "int" else [part.id]
        elif isinstance(part, ast.expr) and not isinstance(part, ast.Tuple | ast.BinOp):
            raise Refusal("isinstance takes events and the types of the language, written out")
    if value.type.required not in (ANY, NUMBER):
        if python_name(value.type) not in names or not can_be_none(value.type):
            return known(value, python_name(value.type) in names)
        return negation(pure("is_none", BOOL, value))
    return let(value, lambda it: pure("or", BOOL, *(_has_type(it, name) for name in names or [""])))


FUNCTIONS: dict[str, Translate] = {
    **iterables.FUNCTIONS,
    "abs": _simple(_abs, "x"),
    "bool": _simple(lambda x=None: truth(x or constant(False)), "x", required=0),
    "chr": _simple(lambda i: operation("chr", STR, integer(i)), "i"),
    "divmod": _simple(_divmod, "x", "y"),
    "float": _simple(_float, "x", required=0),
    "format": _simple(
        lambda value, spec=None: formatted(value, string(spec or constant(""))), "value", "spec", required=1
    ),
    "int": _simple(_int, "x", "base", required=0),
    "isinstance": _isinstance,
    "ord": _simple(lambda c: operation("ord", INT, string(c)), "c"),
    "pow": _simple(_pow, "base", "exp", "mod", required=2),
    "print": _print,
    "replace": records.replace,
    "repr": _simple(lambda obj: looking("repr", STR, obj), "obj"),
    "round": _simple(_round, "number_", "ndigits", required=1),
    "snap": _simple(lambda t: pure("snap", FLOAT, real(t)), "t"),
    "str": _simple(lambda object=None: to_str(object or constant("")), "object", required=0),
}
