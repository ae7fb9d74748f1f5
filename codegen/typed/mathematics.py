"""The functions of `math`, and random draws."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from ...metamodel.types import BOOL, FLOAT, INT
from ...metamodel.vocabulary import DRAWS, MATH_FUNCTIONS
from .arguments import arranged, bind
from .coercion import coerce, integer, number, real
from .containers import item_type, list_display, sequence, widener
from .form import Effect, Expr, Refusal, constant, operation
from .lattice import NUMBER, PORTS, RANGE, list_of
from .loops import accumulated
from .operators import arithmetic

if TYPE_CHECKING:
    from .script import Script

# Python computes lgamma by a method of its own, whose last bits no C library repeats.
NAMES = frozenset(MATH_FUNCTIONS) - {"lgamma"} | {"math.pow"}
# A letter for each parameter, where that is not one float: a float, an int, either, or a list of floats.
_PARAMETERS = {
    **dict.fromkeys(("atan2", "copysign", "fmod", "nextafter", "remainder", "math.pow"), "ff"),
    **dict.fromkeys(("ceil", "floor", "trunc"), "n"),
    **dict.fromkeys(("factorial", "isqrt"), "i"),
    **dict.fromkeys(("comb", "perm"), "ii"),
    "ldexp": "fi",
    "fsum": "l",
    "dist": "ll",
}
_CANNOT_FAIL = ("random", "uniform", "exponential")


def call(script: Script, name: str, node: ast.Call) -> Expr:
    if name == "prod":
        given = bind(node, ("iterable", "start"), 1)
        start = script.value(given["start"]) if "start" in given else constant(1)
        return accumulated(script, given["iterable"], start, lambda so_far, item: arithmetic(ast.Mult(), so_far, item))
    if name == "isclose":
        parameters = ("a", "b", "rel_tol", "abs_tol")
        values = {key: real(script.value(value)) for key, value in bind(node, parameters, 2).items()}
        values |= {key: constant(value) for key, value in (("rel_tol", 1e-9), ("abs_tol", 0.0)) if key not in values}
        return arranged("math.isclose", BOOL, values, parameters)
    letters = _PARAMETERS.get(name, "f")
    if name in ("gcd", "lcm", "hypot") or (name, len(node.args)) == ("log", 2):
        letters = ("i" if name in ("gcd", "lcm") else "f") * len(node.args)
    nodes = bind(node, [f"argument {at + 1}" for at in range(len(letters))]).values()
    operands = [_operand(script, letter, each) for letter, each in zip(letters, nodes, strict=True)]
    if name in ("gcd", "lcm"):
        result = operands.pop(0) if len(operands) > 1 else constant(int(name == "lcm"))
        for operand in operands:
            result = operation(f"math.{name}", INT, result, operand)
        return result
    if name == "hypot":
        operands = [coerce(list_display(operands), list_of(FLOAT))]
    if name == "math.pow":
        return operation(name, FLOAT, *operands)
    return operation(f"math.{name}", MATH_FUNCTIONS[name], *operands)


def _operand(script: Script, letter: str, node: ast.expr) -> Expr:
    if letter == "l":
        return coerce(sequence(script.iterable(node)), list_of(FLOAT), may_copy=True)
    value = script.value(node)
    return real(value) if letter == "f" else integer(value) if letter == "i" else coerce(number(value), NUMBER)


def draw(script: Script, name: str, node: ast.Call) -> Expr:
    parameters, result = DRAWS[name]
    given = bind(node, parameters)
    own = Effect.DRAW if name in _CANNOT_FAIL else Effect.DRAW | Effect.FAULT
    if name == "choice":
        items = script.iterable(given["items"])
        if items.op in ("keys", "values", "items"):
            raise Refusal("choice needs a sequence", "pass list(...) of it")
        items = items if items.type == RANGE or items.type.name == PORTS else sequence(items)
        return operation("draw.choice", item_type(items), items, own=own | Effect.READ, widen=widener(items, 0))
    values = {key: script.value(each) for key, each in given.items()}
    values = {key: coerce(value, INT) if name == "randint" else real(value) for key, value in values.items()}
    if name == "exponential" and (mean := script.value(given["mean"])).type != FLOAT and not values["mean"].detail:
        # Negating the int 0 gives no -0.0, so the product has the other sign.
        negated = real(arithmetic(ast.Mult(), number(mean), constant(-1)))
        values["mean"] = operation("negate", FLOAT, negated, own=Effect.NOTHING)
    return arranged(f"draw.{name}", result, values, parameters, own=own)
