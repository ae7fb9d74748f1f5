"""Brings a value to the type that its place takes."""

from __future__ import annotations

from ...metamodel.types import ANY, BOOL, ELLIPSIS, FLOAT, INT, NONE, STR, Type
from .form import Effect, Expr, Refusal, Unreached, constant, looking, operation, pure
from .lattice import (
    NEVER,
    NUMBER,
    NUMERIC,
    fleeting_part,
    is_fixed_tuple,
    is_sequence,
    join,
    join_all,
    needs_copy,
    spoken,
)

_NOT_AN_INDEX = "TypeError: 'NoneType' object cannot be interpreted as an integer"


def coerce(value: Expr, target: Type, may_copy: bool = False) -> Expr:
    """`value` as `target`. Where that is no mere widening, it is the conversion that a declaration asks for."""
    while value.op == "convert" and value.detail == "widening" and value.type != target:
        value = value.operands[0]
    if value.type == target:
        return value
    if target.required == FLOAT and value.op == "constant" and value.type in (INT, BOOL):
        return coerce(constant(float(value.detail)), target)
    if (inner := _pushed_inwards(value, target, may_copy)) is not None:
        return inner
    if what := fleeting_part(value.type):
        raise Refusal(f"{what} cannot be used as {spoken(target)} here")
    widens = join(value.type, target) == target
    if widens and not (may_copy or value.fresh) and needs_copy(value.type, target):
        # Once its source is as wide, this is typed again and the two share their container.
        if value.widen:
            value.widen(target)
        raise Refusal(
            f"one container would be both {spoken(value.type)} and {spoken(target)}",
            "store in it only what its type holds, such as 1.0 rather than 1, or work on a copy: list(...)",
        )
    if value.type in NUMERIC and (widens or target.required == FLOAT or (value.type, target) == (BOOL, INT)):
        return pure("convert", target, value, detail="widening" if widens else None)
    if widens:
        return looking("convert", target, value, detail="widening", fresh=value.fresh)
    return operation("convert", target, value, fresh=value.type != ANY)


def _pushed_inwards(value: Expr, target: Type, may_copy: bool) -> Expr | None:
    """Converts the parts of an expression rather than its result, which spares copies and keeps them shared."""

    def rebuilt(*operands: Expr) -> Expr:
        effects = value.effects
        for operand in operands:
            effects |= operand.effects
        return value.but(type=target, operands=operands, effects=effects)

    def converted(parts: tuple[Expr, ...], kinds: tuple[Type, ...]) -> list[Expr]:
        return [coerce(part, kinds[at % len(kinds)], may_copy) for at, part in enumerate(parts)]

    first, kinds = value.operands[:1], tuple(kind for kind in target.arguments if kind != ELLIPSIS)
    if value.op in ("conditional", "let"):
        return rebuilt(*first, *converted(value.operands[1:], (target,)))
    if value.op in ("least", "greatest") and value.type in NUMERIC and target == FLOAT:
        return rebuilt(*converted(value.operands, (FLOAT,)))
    if value.op == "repeat" and value.type.name == target.name:
        return rebuilt(coerce(value.operands[0].but(fresh=True), target, may_copy), value.operands[1])
    if value.op != "display":
        return None
    if target.name == "optional":
        return looking("convert", target, coerce(value, target.required, may_copy), fresh=value.fresh)
    if value.type.name == "dict":
        fits = target.name == "dict"
    else:
        fits = is_sequence(target) or (is_fixed_tuple(target) and len(kinds) == len(value.operands))
    return rebuilt(*converted(value.operands, kinds)) if fits else None


def unified(*values: Expr, may_copy: bool = False) -> list[Expr]:
    kind = join_all(value.type for value in values)
    return [coerce(value, kind, may_copy) for value in values]


def conditional(test: Expr, yes: Expr, no: Expr) -> Expr:
    def widen(kind: Type) -> None:
        for branch in (yes, no):
            if branch.widen:
                branch.widen(kind)

    if test.op == "constant":
        return yes if test.detail else no
    both = unified(yes, no)
    return pure("conditional", both[0].type, test, *both, fresh=yes.fresh and no.fresh, widen=widen)


def truth(value: Expr) -> Expr:
    if value.op == "constant":
        return constant(bool(value.detail))
    return value if value.type == BOOL else looking("truth", BOOL, value)


def negation(test: Expr) -> Expr:
    return constant(not test.detail) if test.op == "constant" else pure("not", BOOL, test)


def present(value: Expr, complaint: str) -> Expr:
    """`value` where None will not do. `complaint` is what Python says of None there."""
    if value.type == NONE:
        raise Unreached(operation("present", NEVER, value, detail=complaint))
    if value.type.name != "optional":
        return value
    checked = operation("present", value.type.required, value, own=Effect.FAULT, detail=complaint)
    return checked.but(declared=value.declared.required, widen=value.widen, fresh=value.fresh)


def number(value: Expr, complaint: str = "TypeError: must be real number, not NoneType") -> Expr:
    """As an int, a float, or one of the two."""
    value = present(value, complaint)
    if value.type == ANY:
        return operation("numeric", NUMBER, value, detail=complaint)
    if value.type not in NUMERIC:
        raise Refusal(f"a number is needed here, not {spoken(value.type)}", "convert it with int(...) or float(...)")
    return coerce(value, INT) if value.type == BOOL else value


def real(value: Expr, complaint: str = "TypeError: must be real number, not NoneType") -> Expr:
    return coerce(number(value, complaint), FLOAT)


def integer(value: Expr, complaint: str = _NOT_AN_INDEX) -> Expr:
    value = number(value, complaint)
    if value.type == INT:
        return value
    return operation("whole", INT, coerce(value, NUMBER), detail=complaint.replace("NoneType", "float"))


def string(value: Expr) -> Expr:
    value = present(value, "TypeError: must be str, not NoneType")
    if value.type not in (STR, ANY):
        raise Refusal(f"a str is needed here, not {spoken(value.type)}", "convert it with str(...)")
    return coerce(value, STR)
