"""Python's built-in functions that make or consume iterables."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial, reduce
from typing import TYPE_CHECKING

from ...metamodel.types import BOOL, INT, STR, Type
from .arguments import bind
from .coercion import coerce, conditional, integer, negation, present, truth, unified
from .containers import dict_display, item_type, length, list_display, listed, sequence, tuple_display, widener
from .form import Effect, Expr, Refusal, Statement, block, changing, constant, let, looking, operation, pure
from .lattice import (
    ITERATOR,
    NEVER,
    NUMERIC,
    PART,
    PORTS,
    RANGE,
    fleeting_part,
    is_fixed_tuple,
    list_of,
    or_none,
    spoken,
    tuple_of,
)
from .loops import accumulated, applied, collected, comprehension, each, lazily, mapped, streamed
from .operators import arithmetic

if TYPE_CHECKING:
    from .script import Script


def _items(script: Script, node: ast.expr) -> Expr:
    values = script.iterable(node)
    if what := fleeting_part(item_type(values)):
        raise Refusal(f"{what} cannot be used as a value")
    return values


def _unordered(script: Script, node: ast.expr) -> Expr | None:
    """The items of a set that is made on the spot, for a use to which their order makes no difference."""
    if isinstance(node, ast.SetComp):
        values = comprehension(script, node)
    elif isinstance(node, ast.Call) and script.built_in_name(node.func) == "set" and len(node.args) == 1:
        values = _items(script, node.args[0])
    else:
        return None
    return operation("distinct", list_of(item_type(values)), values, fresh=True)


def _len(script: Script, node: ast.Call) -> Expr:
    argument = bind(node, ["obj"])["obj"]
    value = _unordered(script, argument) or script.anything(argument)
    return length(script.iterable(argument) if value.type.name == PART else value)


def _range(script: Script, node: ast.Call) -> Expr:
    values = [integer(script.value(value)) for value in bind(node, ["1", "2", "3"], 1).values()]
    return operation("range", RANGE, *values, own=Effect.FAULT if len(values) == 3 else Effect.OVERFLOW)


def _extreme(name: str, script: Script, node: ast.Call) -> Expr:
    options = bind(ast.Call(node.func, [], node.keywords), ["key", "default"], 0)
    if len(node.args) == 1:
        items = sequence(_items(script, node.args[0]))
    else:
        values = [script.value(argument) for argument in node.args]
        if values and not options:
            return reduce(partial(_better, name), values)
        items = list_display(values)

    def best(items: Expr) -> Expr:
        keys = sort_keys(script, options.get("key"), items)
        found = operation("extreme", item_type(items), items, keys, detail=name, widen=widener(items, 0))
        return conditional(truth(items), found, script.value(options["default"])) if "default" in options else found

    return let(items, best)


def _better(name: str, first: Expr, second: Expr) -> Expr:
    both = unified(first, second)
    return (pure if both[0].type in (*NUMERIC, STR) else operation)(name, both[0].type, *both)


def sort_keys(script: Script, key: ast.expr | None, items: Expr) -> Expr:
    return items if key is None or (isinstance(key, ast.Constant) and key.value is None) else mapped(script, key, items)


def sort(script: Script, items: Expr, node: ast.Call) -> Expr:
    options = bind(ast.Call(node.func, [], node.keywords), ["key", "reverse"], 0)
    descending = script.value(options["reverse"]) if "reverse" in options else constant(False)
    descending = descending if descending.type == BOOL else truth(integer(descending))
    return let(
        items, lambda it: changing("sort_by", it.type, it, sort_keys(script, options.get("key"), it), descending)
    )


def _sorted(script: Script, node: ast.Call) -> Expr:
    argument = bind(ast.Call(node.func, node.args, []), ["iterable"])["iterable"]
    is_keyed = any(keyword.arg == "key" for keyword in node.keywords)
    items = (None if is_keyed else _unordered(script, argument)) or listed(_items(script, argument))
    return sort(script, items, node).but(fresh=True)


def _sum(script: Script, node: ast.Call) -> Expr:
    given = bind(node, ("iterable", "start"), 1)
    start = script.value(given["start"]) if "start" in given else constant(0)
    return accumulated(script, given["iterable"], start, partial(arithmetic, ast.Add()))


def _quantifier(deciding: bool, script: Script, node: ast.Call) -> Expr:
    def decide(item: Expr) -> list[Statement]:
        test = truth(item) if deciding else negation(truth(item))
        return [Statement("if", test, body=[Statement("return", constant(deciding))])]

    search = each(script, bind(node, ["iterable"])["iterable"], decide)
    return block(BOOL, [*search, Statement("return", constant(not deciding))])


def _next(script: Script, node: ast.Call) -> Expr:
    given = bind(node, ("iterator", "default"), 1)
    source = given["iterator"]
    if isinstance(source, ast.Call) and script.built_in_name(source.func) == "iter" and len(source.args) == 1:
        source = source.args[0]
    elif not isinstance(source, ast.GeneratorExp) and script.anything(source).type.name != ITERATOR:
        raise Refusal("next needs a generator, or iter(...), written out here")

    def first(default: Expr) -> Expr:
        def found(item: Expr) -> list[Statement]:
            nonlocal default
            item, default = unified(item, default)
            return [Statement("return", item)]

        search = each(script, source, found)
        return block(default.type, [*search, Statement("return", default)])

    if "default" in given:
        return let(script.value(given["default"]), first)
    return first(operation("raise_error", NEVER, constant(""), detail="StopIteration"))


def _enumerate(script: Script, node: ast.Call) -> Expr:
    def widen(kind: Type) -> None:
        if len(kind.arguments[0].arguments) == 2:
            widener(values, 0)(kind.arguments[0].arguments[1])

    given = bind(node, ("iterable", "start"), 1)
    values = streamed(script, given["iterable"])
    start = integer(script.value(given["start"])) if "start" in given else constant(0)
    return operation("enumerate", Type(ITERATOR, (tuple_of(INT, item_type(values)),)), values, start, widen=widen)


def _zip(script: Script, node: ast.Call) -> Expr:
    def widen(kind: Type) -> None:
        for source, item in zip(sources, kind.arguments[0].arguments, strict=False):
            widener(source, 0)(item)

    nodes = bind(node, [f"argument {at + 1}" for at in range(len(node.args) or 1)]).values()
    sources = [streamed(script, source) for source in nodes]
    return operation("zip", Type(ITERATOR, (tuple_of(*map(item_type, sources)),)), *sources, widen=widen)


def _reversed(script: Script, node: ast.Call) -> Expr:
    values = script.iterable(bind(node, ["sequence"])["sequence"])
    values = values if values.type == RANGE or values.type.name == PORTS else sequence(values)
    widen = widener(values, 0)
    return operation("reversed", Type(ITERATOR, (item_type(values),)), values, widen=lambda it: widen(it.arguments[0]))


def _map(script: Script, node: ast.Call) -> Expr:
    function, source = bind(node, ("function", "iterable")).values()
    values = lazily(mapped(script, function, _items(script, source)))
    return looking("each", Type(ITERATOR, values.type.arguments), values)


def _filter(script: Script, node: ast.Call) -> Expr:
    function, source = bind(node, ("function", "iterable")).values()

    def keep(add: Callable[[Expr], list[Statement]], item: Expr) -> list[Statement]:
        test = item if isinstance(function, ast.Constant) else applied(script, function, item)
        return [Statement("if", truth(test), body=add(item))]

    items = ast.copy_location(ast.List([ast.Starred(source, ast.Load())], ast.Load()), source)
    values = lazily(collected(lambda add: each(script, items, partial(keep, add))))
    return looking("each", Type(ITERATOR, values.type.arguments), values)


def _container(name: str, script: Script, node: ast.Call) -> Expr:
    given = bind(node, ("iterable", "maxlen") if name == "deque" else ("iterable",), 0)
    items = listed(_items(script, given["iterable"])) if "iterable" in given else list_display([])
    if name == "tuple" and "iterable" not in given:
        return tuple_display([])
    result = coerce(items, Type(name, items.type.arguments)) if name == "deque" else sequence(items, name)
    if "maxlen" in given:
        return operation(
            "bounded", result.type, result, coerce(script.value(given["maxlen"]), or_none(INT)), fresh=True
        )
    return result


def to_dict(script: Script, node: ast.expr) -> Expr:
    if not isinstance(node, ast.GeneratorExp) and (value := script.anything(node)).type.required.name == "dict":
        value = present(value, "TypeError: 'NoneType' object is not iterable")
        return looking("copy", value.type, value, fresh=True)
    pairs = sequence(_items(script, node))
    kind = item_type(pairs)
    if kind == NEVER:
        return let(pairs, lambda _: dict_display([], []))
    if not is_fixed_tuple(kind) or len(kind.arguments) != 2:
        raise Refusal(f"a dict is made of pairs, not of {spoken(kind)}")
    return operation("to_dict", Type("dict", kind.arguments), pairs, fresh=True)


def _dict(script: Script, node: ast.Call) -> Expr:
    names = [constant(keyword.arg) for keyword in node.keywords]
    given = bind(ast.Call(node.func, node.args, []), ["iterable"], 0)
    first = to_dict(script, given["iterable"]) if given else None
    named = dict_display(names, [script.value(keyword.value) for keyword in node.keywords])
    return arithmetic(ast.BitOr(), first, named) if first and names else first or named


def from_keys(script: Script, node: ast.Call) -> Expr:
    given = bind(node, ("iterable", "value"), 1)

    def fill(value: Expr) -> Expr:
        return collected(lambda add: each(script, given["iterable"], lambda key: add(key, value)), is_dict=True)

    return let(script.value(given["value"]) if "value" in given else constant(None), fill)


FUNCTIONS: dict[str, Callable[[Script, ast.Call], Expr]] = {
    "all": partial(_quantifier, False),
    "any": partial(_quantifier, True),
    "deque": partial(_container, "deque"),
    "dict": _dict,
    "enumerate": _enumerate,
    "filter": _filter,
    "len": _len,
    "list": partial(_container, "list"),
    "map": _map,
    "max": partial(_extreme, "greatest"),
    "min": partial(_extreme, "least"),
    "next": _next,
    "range": _range,
    "reversed": _reversed,
    "sorted": _sorted,
    "sum": _sum,
    "tuple": partial(_container, "tuple"),
    "zip": _zip,
}
