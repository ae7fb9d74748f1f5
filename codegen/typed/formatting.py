"""f-strings, `str.format` and `%`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from string import Formatter

from ...metamodel.types import ANY, INT, STR
from .coercion import number, present, real
from .containers import member
from .form import Expr, Refusal, constant, let, let_all, looking, operation, pure
from .lattice import NUMBER, NUMERIC, is_fixed_tuple, spoken

_PLACEHOLDER = re.compile(r"%([-+ 0]*)(\d*)(\.\d+)?(.?)", re.DOTALL)
_USE_F_STRING = "write it as an f-string"


def to_str(value: Expr) -> Expr:
    return value if value.type == STR else looking("to_str", STR, value)


def text(parts: Sequence[Expr]) -> Expr:
    parts = [part for part in parts if not (part.op == "constant" and part.detail == "")] or [constant("")]
    return parts[0] if len(parts) == 1 else pure("text", STR, *parts)


def formatted(value: Expr, specification: Expr, conversion: str | None = None) -> Expr:
    if conversion not in (None, "r", "s"):
        raise Refusal(f"the conversion !{conversion} is not supported", "use !r or !s")
    if conversion:
        value = looking("repr", STR, value) if conversion == "r" else to_str(value)
    if specification.op == "constant" and not specification.detail:
        return to_str(value)
    value = present(value, "TypeError: unsupported format string passed to NoneType.__format__")
    if value.type not in (*NUMERIC, STR, ANY):
        raise Refusal(f"{spoken(value.type)} takes no format specification", "convert it first, with !s")
    return operation("format", STR, value, specification)


def _literal(template: Expr) -> str:
    if template.op != "constant":
        raise Refusal("the text to fill in must be written out here", _USE_F_STRING)
    return str(template.detail)


def format_method(template: Expr, arguments: Mapping[str, Expr]) -> Expr:
    """`arguments` are by keyword or by number."""
    return let_all([*arguments.values()], lambda *values: _filled(template, dict(zip(arguments, values, strict=True))))


def _filled(template: Expr, arguments: Mapping[str, Expr]) -> Expr:
    parts, automatic = [], 0
    try:
        for literal, name, specification, conversion in Formatter().parse(_literal(template)):
            parts.append(constant(literal))
            if name is not None:
                if "{" in (specification or ""):
                    raise ValueError
                parts.append(formatted(arguments[name or str(automatic)], constant(specification or ""), conversion))
                automatic += not name
    except (KeyError, ValueError):
        raise Refusal("these placeholders are too involved, or do not match the arguments", _USE_F_STRING) from None
    return text(parts)


def percent(template: Expr, given: Expr) -> Expr:
    def fill(given: Expr) -> Expr:
        is_tuple = is_fixed_tuple(given.type)
        values = [member(given, at) for at in range(len(given.type.arguments))] if is_tuple else [given]
        pieces = _PLACEHOLDER.split(_literal(template))
        parts = [constant(pieces[0])]
        for at in range(1, len(pieces), 5):
            flags, width, precision, kind, literal = (piece or "" for piece in pieces[at : at + 5])
            if kind != "%" and (not values or not kind or kind not in "srdifeEgGxXo"):
                raise Refusal("these placeholders are too involved, or do not match the values", _USE_F_STRING)
            parts += [constant("%") if kind == "%" else _placed(values.pop(0), flags, width, precision, kind)]
            parts += [constant(literal)]
        if values or given.type.is_variadic or given.type == ANY:
            raise Refusal("the values do not match the placeholders", _USE_F_STRING)
        return text(parts)

    return let(given, fill)


def _placed(value: Expr, flags: str, width: str, precision: str, kind: str) -> Expr:
    align = "<" if "-" in flags else ">" if kind in "sr" else ""
    if kind in "sr":
        return formatted(value, constant(f"{align * bool(width)}{width}{precision}"), kind)
    if kind in "dixXo":
        if precision:
            raise Refusal("a precision for an int is not supported", _USE_F_STRING)
        value = number(value)
        value = value if value.type == INT else operation("to_int", INT, value if value.type == NUMBER else real(value))
    sign = "+" if "+" in flags else " " * (" " in flags)
    zeros = "0" * ("0" in flags and not align)
    return formatted(number(value), constant(f"{align}{sign}{zeros}{width}{precision}{kind.replace('i', 'd')}"))
