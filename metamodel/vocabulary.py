"""The names that scripts see without declaring them."""

from __future__ import annotations

import builtins
from typing import NamedTuple

from .types import ANY, BOOL, ELLIPSIS, FLOAT, FUNCTION, INT, LEVEL, NONE, STR, TALLY, Type


class Signature(NamedTuple):
    """Every parameter is required. `result` is `any` where it depends on the arguments."""

    parameters: tuple[str, ...]
    result: Type


# Listed rather than read from `math`, so that a model means the same under every version of Python.
_MATH_BY_RESULT = {
    FLOAT: """acos acosh asin asinh atan atan2 atanh cbrt copysign cos cosh degrees dist erf erfc exp exp2 expm1 fabs
        fmod fsum hypot ldexp lgamma log log10 log1p log2 nextafter radians remainder sin sinh sqrt tan tanh ulp""",
    INT: "ceil comb factorial floor gcd isqrt lcm perm trunc",
    BOOL: "isclose isfinite isinf isnan",
    Type("tuple", (FLOAT, INT)): "frexp",
    Type("tuple", (FLOAT, FLOAT)): "modf",
    ANY: "prod",
}
MATH_FUNCTIONS = {name: result for result, names in _MATH_BY_RESULT.items() for name in names.split()}
MATH_NAMES = frozenset((*MATH_FUNCTIONS, "inf", "pi"))
CONSTANTS = {"inf": FLOAT, "pi": FLOAT, "true": BOOL, "false": BOOL}

DRAWS = {
    "random": Signature((), FLOAT),
    "uniform": Signature(("a", "b"), FLOAT),
    "exponential": Signature(("mean",), FLOAT),
    "randint": Signature(("a", "b"), INT),
    "choice": Signature(("items",), ANY),
    "bernoulli": Signature(("p",), BOOL),
    "normal": Signature(("mean", "sd"), FLOAT),
    "lognormal": Signature(("mu", "sigma"), FLOAT),
    "triangular": Signature(("low", "high", "mode"), FLOAT),
    "gamma": Signature(("shape", "scale"), FLOAT),
    "weibull": Signature(("scale", "shape"), FLOAT),
    "poisson": Signature(("mean",), INT),
}

PORT_FUNCTIONS = {
    "send": Signature(("port", "value"), NONE),
    "bag": Signature(("port",), Type("list", (ANY,))),
    "peek": Signature(("port",), ANY),
}

# Only in the `do` of a definition that is some coupled model's executive.
STRUCTURE_CHANGES = {
    "add": Signature(("name", "model"), NONE),
    "remove": Signature(("name",), NONE),
    "connect": Signature(("connection",), NONE),
    "disconnect": Signature(("connection",), NONE),
}

SIGNATURES = {**DRAWS, **PORT_FUNCTIONS, **STRUCTURE_CHANGES, "snap": Signature(("t",), ANY)}

# What every script of an atomic model knows of its instance.
INSTANCE_NAMES = {"state": STR, "now": FLOAT, "e": FLOAT, "remaining": FLOAT}
MESSAGE_NAMES = frozenset(("msg", "index"))

PYTHON_NAMES = frozenset(vars(builtins)) - {"_"}
# Visible in every script and expression, `code` included.
COMMON_NAMES = frozenset((*MATH_NAMES, *CONSTANTS, "deque", "replace", "snap"))
# Every name that the language adds to Python's.
LANGUAGE_NAMES = frozenset((*COMMON_NAMES, *SIGNATURES, *INSTANCE_NAMES, *MESSAGE_NAMES))

# What can be read of each statistic, and the one method that changes it.
FIGURES = {
    TALLY: {"count": INT, **dict.fromkeys(("mean", "stdev", "min", "max"), FLOAT)},
    LEVEL: dict.fromkeys(("value", "mean", "min", "max"), FLOAT),
}
RECORDERS = {TALLY: "add", LEVEL: "set"}

# The methods that change a list, deque or dict in place.
MUTATORS = frozenset(
    ("append", "appendleft", "clear", "extend", "extendleft", "insert", "pop", "popitem", "popleft", "remove",
     "reverse", "rotate", "setdefault", "sort", "update")
)  # fmt: skip


def axis_names(dimensions: int) -> list[str]:
    return [f"x{axis}" for axis in range(dimensions)]


def cell_names(dimensions: int, value: Type) -> dict[str, Type]:
    """What a rule knows of its cell, in a space whose cells are of the type `value`."""
    return {
        **dict.fromkeys(axis_names(dimensions), INT),
        "cell": value,
        "neighbours": Type("tuple", (value, ELLIPSIS)),
        "near": Type(FUNCTION, (value,)),
        "count": Type(FUNCTION, (INT,)),
    }


def space_members(value: Type) -> dict[str, Type]:
    """What a report can ask of a space."""
    results = {"cell": value, "count": INT, "values": Type("list", (value,))}
    return {name: Type(FUNCTION, (result,)) for name, result in results.items()}
