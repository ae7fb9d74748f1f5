"""The methods of containers, text and statistics."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from ...metamodel.types import ANY, BOOL, FLOAT, INT, LEVEL, NONE, STR, TALLY, Type
from .arguments import bind
from .coercion import coerce, integer, present, string
from .containers import (
    admitted,
    admitted_all,
    declare_hint,
    dict_display,
    keyed,
    sequence,
    value_or,
    view,
    widener,
)
from .form import Effect, Expr, Refusal, changing, constant, let, looking, operation, pure
from .formatting import format_method
from .iterables import sort, to_dict
from .lattice import is_sequence, list_of, or_none, spoken, tuple_of
from .operators import searched

if TYPE_CHECKING:
    from .script import Script

# For each method of str: its result, and a letter for each parameter. A capital one is required; `o` may be None.
_OF_TEXT: dict[str, tuple[Type, str]] = {
    **dict.fromkeys(("upper", "lower", "capitalize", "title"), (STR, "")),
    **dict.fromkeys(("isdigit", "isalpha", "isalnum", "isspace", "isupper", "islower"), (BOOL, "")),
    **dict.fromkeys(("strip", "lstrip", "rstrip"), (STR, "o")),
    **dict.fromkeys(("removeprefix", "removesuffix"), (STR, "S")),
    **dict.fromkeys(("startswith", "endswith"), (BOOL, "S")),
    **dict.fromkeys(("ljust", "rjust", "center"), (STR, "Is")),
    **dict.fromkeys(("partition", "rpartition"), (tuple_of(STR, STR, STR), "S")),
    **dict.fromkeys(("find", "index"), (INT, "Si")),
    **dict.fromkeys(("rfind", "count"), (INT, "S")),
    "replace": (STR, "SSi"),
    "split": (list_of(STR), "oi"),
    "zfill": (STR, "I"),
}
_COMMON = ("append", "clear", "copy", "count", "extend", "index", "insert", "pop", "remove", "reverse")
_OF_SEQUENCES = {
    "list": (*_COMMON, "sort"),
    "deque": (*_COMMON, "appendleft", "extendleft", "popleft", "rotate"),
    "tuple": ("count", "index"),
}


def call(script: Script, owner: Expr, name: str, node: ast.Call) -> Expr:
    owner = present(owner, f"AttributeError: 'NoneType' object has no attribute '{name}'")
    result = None
    if owner.type == STR or (owner.type == ANY and name in _OF_TEXT and name not in _COMMON):
        result = _of_text(script, string(owner), name, node)
    elif owner.type.name == "dict":
        result = _of_dict(script, owner, name, node)
    elif name in _OF_SEQUENCES.get(owner.type.name, ()):
        result = _of_sequence(script, owner if is_sequence(owner.type) else sequence(owner), name, node)
    elif (owner.type, name) in ((TALLY, "add"), (LEVEL, "set")):
        value = coerce(script.value(bind(node, ["x"])["x"]), FLOAT)
        result = operation("observe", NONE, owner, value, own=Effect.WRITE, detail=name)
    if result is None:
        raise Refusal(f"{spoken(owner.type)} has no method '{name}' here", declare_hint(owner))
    return result


def _of_text(script: Script, owner: Expr, name: str, node: ast.Call) -> Expr | None:
    if name == "format":
        names = [*map(str, range(len(node.args))), *(str(keyword.arg) for keyword in node.keywords)]
        return format_method(owner, {key: script.value(value) for key, value in bind(node, names).items()})
    if name == "join":
        parts = sequence(script.iterable(bind(node, ["iterable"])["iterable"]))
        return looking("join", STR, owner, coerce(parts, list_of(STR), may_copy=True))
    if name not in _OF_TEXT:
        return None
    if name.endswith("with") and len(node.args) == 1 and isinstance(node.args[0], ast.Tuple) and node.args[0].elts:
        options = [string(script.value(option)) for option in node.args[0].elts]
        return let(owner, lambda it: pure("or", BOOL, *(pure(name, BOOL, it, option) for option in options)))
    result, letters = _OF_TEXT[name]
    parameters = ["sep", "maxsplit"] if name == "split" else [f"argument {at + 1}" for at in range(len(letters))]
    given = bind(node, parameters, sum(map(str.isupper, letters)))
    operands = []
    for letter, parameter in list(zip(letters.lower(), parameters, strict=True))[
        : 2 if "maxsplit" in given else len(given)
    ]:
        value = script.value(given[parameter]) if parameter in given else constant(None)
        operands.append(
            integer(value) if letter == "i" else string(value) if letter == "s" else coerce(value, or_none(STR))
        )
    op = "index_of" if name == "index" else f"is_{name[2:]}" if name.startswith("is") else name
    return operation(op, result, owner, *operands, fresh=True)


def _of_sequence(script: Script, owner: Expr, name: str, node: ast.Call) -> Expr:
    item = owner.type.arguments[0]
    declared = owner.declared.required.arguments[0] if owner.declared.required.arguments else ANY
    match name:
        case "append" | "appendleft":
            value = admitted(owner, 0, script.stored(bind(node, ["object"])["object"], declared))
            return operation(name, NONE, owner, value, own=Effect.WRITE)
        case "insert":
            index, inserted = bind(node, ["index", "object"]).values()
            place = integer(script.value(index))
            return changing(name, NONE, owner, place, admitted(owner, 0, script.stored(inserted, declared)))
        case "extend" | "extendleft":
            return extended(owner, script.iterable(bind(node, ["iterable"])["iterable"]), name)
        case "sort":
            bind(ast.Call(node.func, node.args, []), [])
            return let(sort(script, owner, node), lambda _: constant(None))
        case "count" | "index" | "remove":
            given = [script.value(each) for each in bind(node, ["value", "start"][: 1 + (name == "index")], 1).values()]
            if name == "remove":
                return let(owner, lambda it: changing("remove_first", NONE, it, *searched(it, given[0])))
            op = "index_of" if name == "index" else name
            return operation(op, INT, *searched(owner, given[0]), *map(integer, given[1:]))
    takes_number = name == "rotate" or (name, owner.type.name) == ("pop", "list")
    operands = [integer(script.value(each)) for each in bind(node, ["n"] if takes_number else [], 0).values()]
    if name == "copy":
        return looking(name, owner.type, owner, fresh=True)
    return changing(name, item if name.startswith("pop") else NONE, owner, *operands, widen=widener(owner, 0))


def extended(owner: Expr, values: Expr, name: str = "extend") -> Expr:
    return operation(name, NONE, owner, admitted_all(owner, sequence(values)), own=Effect.WRITE)


def updated(owner: Expr, more: Expr) -> Expr:
    for at, kind in enumerate(more.type.arguments):
        widener(owner, at)(kind)
    return operation("update", NONE, owner, admitted_all(owner, more), own=Effect.WRITE)


def _of_dict(script: Script, owner: Expr, name: str, node: ast.Call) -> Expr | None:
    if name in ("get", "pop", "setdefault"):
        given = bind(node, ["key", "default"], 1)
        key = script.value(given["key"])
        declared = owner.declared.required.arguments if name == "setdefault" else ()
        default = script.stored(given["default"], declared[1] if declared else ANY) if "default" in given else None
        if name == "setdefault":
            default = default or constant(None)
            widener(owner, 1)(default.type)
            operands = owner, admitted(owner, 0, key), admitted(owner, 1, default)
            return operation(name, owner.type.arguments[1], *operands, own=Effect.WRITE, widen=widener(owner, 1))
        if name == "pop" and default is None:
            return changing(name, owner.type.arguments[1], *keyed(owner, key, True), widen=widener(owner, 1))
        return value_or(owner, key, default or constant(None), removing=name == "pop")
    if name == "update":
        if node.args:
            return updated(owner, to_dict(script, bind(node, ["other"])["other"]))
        names = [constant(keyword.arg) for keyword in node.keywords]
        return updated(owner, dict_display(names, [script.value(keyword.value) for keyword in node.keywords]))
    if name not in ("keys", "values", "items", "copy", "clear", "popitem"):
        return None
    bind(node, [])
    if name in ("clear", "popitem"):
        return changing(name, NONE if name == "clear" else tuple_of(*owner.type.arguments), owner)
    return looking(name, owner.type, owner, fresh=True) if name == "copy" else view(owner, name)
