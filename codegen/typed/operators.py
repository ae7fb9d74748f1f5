"""Arithmetic and comparisons."""

from __future__ import annotations

import ast

from ...metamodel.types import ANY, BOOL, FLOAT, INT, NONE, STR, Type
from .coercion import coerce, integer, negation, number, present, string, unified
from .containers import has_key, iterable, sequence
from .form import Effect, Expr, Refusal, constant, let, let_all, looking, operation, pure
from .lattice import (
    MUTABLE,
    NUMBER,
    NUMERIC,
    RANGE,
    can_be_none,
    is_fixed_tuple,
    is_sequence,
    join,
    python_name,
    spoken,
    tuple_of,
    with_item,
)

_ARITHMETIC: dict[type[ast.AST], tuple[str, str]] = {
    ast.Add: ("add", "+"),
    ast.Sub: ("subtract", "-"),
    ast.Mult: ("multiply", "*"),
    ast.Div: ("divide", "/"),
    ast.FloorDiv: ("floor_divide", "//"),
    ast.Mod: ("modulo", "%"),
    ast.Pow: ("power", "**"),
    ast.LShift: ("shift_left", "<<"),
    ast.RShift: ("shift_right", ">>"),
    ast.BitAnd: ("bit_and", "&"),
    ast.BitOr: ("bit_or", "|"),
    ast.BitXor: ("bit_xor", "^"),
    ast.MatMult: ("matrix_multiply", "@"),
}
_ORDERS: dict[type[ast.AST], tuple[str, str]] = {
    ast.Lt: ("less", "<"),
    ast.LtE: ("less_equal", "<="),
    ast.Gt: ("greater", ">"),
    ast.GtE: ("greater_equal", ">="),
}
_EXACT_IN_A_FLOAT = 2**53


def unary(op: ast.unaryop, value: Expr) -> Expr:
    sign = {ast.USub: "-", ast.UAdd: "+"}.get(type(op), "~")
    complaint = f"TypeError: bad operand type for unary {sign}: 'NoneType'"
    if sign == "~":
        return pure("invert", INT, integer(value, complaint))
    value = number(value, complaint)
    if sign == "+":
        return value if value.type != NUMBER else arithmetic(ast.Mult(), value, constant(1))
    if value.op == "constant":
        return constant(-value.detail)
    return operation("negate", value.type, value, own=Effect.NOTHING if value.type == FLOAT else Effect.OVERFLOW)


def common_numbers(left: Expr, right: Expr) -> list[Expr]:
    """Two numbers in the type that arithmetic on them takes."""
    kind = FLOAT if FLOAT in (left.type, right.type) else join(left.type, right.type)
    return [coerce(left, kind), coerce(right, kind)]


def arithmetic(op: ast.operator, left: Expr, right: Expr, in_place: bool = False) -> Expr:
    name, sign = _ARITHMETIC[type(op)]
    sign = f"{sign}=" if in_place else "** or pow()" if sign == "**" else sign
    unsupported = f"TypeError: unsupported operand type(s) for {sign}: '{{}}' and '{{}}'"
    of_left = unsupported.format("NoneType", python_name(right.type))
    of_right = unsupported.format(python_name(left.type), "NoneType")
    if name == "add" and (kind := python_name(left.type)) in ("str", "list", "tuple"):
        of_right = f'TypeError: can only concatenate {kind} (not "NoneType") to {kind}'
    left, right = present(left, of_left), present(right, of_right)
    kinds = {left.type, right.type}
    if name == "add" and ANY in kinds and not kinds & set(NUMERIC):
        return operation("add", ANY, coerce(left, ANY), coerce(right, ANY))
    if not kinds <= {*NUMERIC, ANY} or name == "matrix_multiply":
        if result := _on_containers(name, left, right):
            return result
        raise Refusal(f"{sign} cannot join {spoken(left.type)} and {spoken(right.type)}")
    if name.startswith(("bit", "shift")):
        if kinds == {BOOL} and name.startswith("bit"):
            return pure(name, BOOL, left, right)
        own = Effect.FAULT if name.startswith("shift") else Effect.NOTHING
        return operation(name, INT, integer(left, of_left), integer(right, of_right), own=own)
    return _on_numbers(name, *common_numbers(number(left, of_left), number(right, of_right)))


def _on_numbers(name: str, left: Expr, right: Expr) -> Expr:
    kind = left.type
    own = Effect.NOTHING if kind == FLOAT else Effect.OVERFLOW
    if name == "power":
        if kind == INT and not (right.op == "constant" and right.detail >= 0):
            kind, left, right = NUMBER, coerce(left, NUMBER), coerce(right, NUMBER)
        own = Effect.FAULT
    elif name in ("divide", "floor_divide", "modulo") and not (right.op == "constant" and right.detail):
        own = Effect.FAULT
    return operation(name, FLOAT if name == "divide" else kind, left, right, own=own)


def _on_containers(name: str, left: Expr, right: Expr) -> Expr | None:
    if name == "multiply" and (left.type in NUMERIC) != (right.type in NUMERIC):
        swapped = left.type in NUMERIC
        items, times = (right, left) if swapped else (left, right)
        items = sequence(items, "tuple") if is_fixed_tuple(items.type) else items
        if items.type != STR and not is_sequence(items.type):
            return None
        times = integer(times, "TypeError: can't multiply sequence by non-int of type 'NoneType'")
        if swapped:
            return let(times, lambda count: operation("repeat", items.type, items, count, fresh=True))
        return operation("repeat", items.type, items, times, fresh=True)
    if left.type.name != right.type.name or name != ("bit_or" if left.type.name == "dict" else "add"):
        return None
    if left.type == STR:
        return pure("add", STR, left, right)
    if is_fixed_tuple(left.type) and is_fixed_tuple(right.type):
        return let_all([left, right], _joined_tuple)
    if left.type.name not in (*MUTABLE, "tuple"):
        return None
    both = unified(left, right, may_copy=True)
    return looking("concatenate", both[0].type, *both, fresh=True)


def _joined_tuple(*parts: Expr) -> Expr:
    items = [pure("member", kind, part, detail=at) for part in parts for at, kind in enumerate(part.type.arguments)]
    return pure("display", tuple_of(*(item.type for item in items)), *items)


def comparable(left: Expr, right: Expr) -> list[Expr]:
    """Both in one type. An int becomes a float only where that is exact."""
    for first, second in ((left, right), (right, left)):
        is_literal = first.op == "constant" and first.type == INT
        if second.type == FLOAT and (first.op == "len" or (is_literal and abs(first.detail) < _EXACT_IN_A_FLOAT)):
            return [coerce(left, FLOAT), coerce(right, FLOAT)]
    return unified(left, right, may_copy=True)


def equality(left: Expr, right: Expr) -> Expr:
    if NONE in (left.type, right.type) and (left.op == "constant" or right.op == "constant"):
        return is_none(left if right.op == "constant" and right.type == NONE else right)
    return looking("equal", BOOL, *comparable(left, right))


def is_none(value: Expr) -> Expr:
    return pure("is_none", BOOL, value) if can_be_none(value.type) else known(value, False)


def known(value: Expr, answer: bool) -> Expr:
    """An answer that the type of `value` decides. It is still evaluated, if that can be noticed."""
    return let(value, lambda _: constant(answer)) if value.effects & ~(Effect.LOAD | Effect.READ) else constant(answer)


def comparison(op: ast.cmpop, left: Expr, right: Expr) -> Expr:
    if opposite := {ast.NotEq: ast.Eq, ast.IsNot: ast.Is, ast.NotIn: ast.In}.get(type(op)):
        return negation(comparison(opposite(), left, right))
    match op:
        case ast.Eq():
            return equality(left, right)
        case ast.In():
            return let(left, lambda item: _membership(item, right))
        case ast.Is() if NONE in (left.type, right.type) or left.type.required == right.type.required == BOOL:
            return equality(left, right)
        case ast.Is() if left.type == right.type and left.type.name in MUTABLE:
            return pure("is_same", BOOL, left, right)
        case ast.Is():
            raise Refusal(f"`is` cannot compare {spoken(left.type)} with {spoken(right.type)} here", "use ==")
    name, sign = _ORDERS[type(op)]
    unordered = f"TypeError: '{sign}' not supported between instances of '{{}}' and '{{}}'"
    left = present(left, unordered.format("NoneType", python_name(right.type)))
    right = present(right, unordered.format(python_name(left.type), "NoneType"))
    both = comparable(left, right)
    if both[0].type in (INT, FLOAT, NUMBER, STR):
        return pure(name, BOOL, *both)
    return operation("holds", BOOL, *both, detail=name)


def _membership(item: Expr, container: Expr) -> Expr:
    container = present(container, "TypeError: argument of type 'NoneType' is not iterable")
    if container.op == "display" and container.type.name != "dict" and container.operands and _is_plain(container):
        tests = [equality(item, coerce(part, _own_type(part))) for part in container.operands]
        return pure("or", BOOL, *tests) if len(tests) > 1 else tests[0]
    if container.type == STR or (container.type, item.type) == (ANY, STR):
        if container.type == ANY:
            raise Refusal("the type of this container is known only at run time", "declare it in place of any")
        return pure("contains", BOOL, container, string(item))
    if container.op == "keys":
        container = container.operands[0]
    if container.type.name == "dict":
        return has_key(container, item)
    if container.type == RANGE and item.type == INT:
        return pure("contains", BOOL, container, item)
    return looking("contains", BOOL, *searched(sequence(iterable(container)), item))


def searched(items: Expr, item: Expr) -> list[Expr]:
    """A sequence and what is looked for in it, with one type of item."""
    kind = join(items.type.arguments[0], item.type)
    return [coerce(items, with_item(items.type, kind), may_copy=True), coerce(item, kind, may_copy=True)]


def _is_plain(value: Expr) -> bool:
    return not value.effects & ~(Effect.LOAD | Effect.READ)


def _own_type(part: Expr) -> Type:
    return part.operands[0].type if part.op == "convert" else part.type
