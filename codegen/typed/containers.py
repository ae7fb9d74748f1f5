"""Making, indexing and walking lists, deques, tuples and dicts."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...metamodel.types import ANY, BOOL, ELLIPSIS, FLOAT, INT, NONE, STR, Type
from .coercion import coerce, conditional, integer, negation, present, unified
from .form import Effect, Expr, Refusal, Unreached, changing, constant, let, let_all, looking, operation, pure
from .lattice import (
    ITERATOR,
    NEVER,
    NUMERIC,
    PART,
    PORT,
    PORTS,
    RANGE,
    can_be_none,
    filled,
    is_fixed_tuple,
    is_sequence,
    join,
    join_all,
    list_of,
    or_none,
    series_of,
    spoken,
    tuple_of,
)

_SLICE = Type("<slice>")
_BAD_INDEX = {
    "list": "list indices must be integers or slices, not NoneType",
    "tuple": "tuple indices must be integers or slices, not NoneType",
    "str": "string indices must be integers, not 'NoneType'",
}


def list_display(items: Sequence[Expr]) -> Expr:
    return pure("display", list_of(join_all(item.type for item in items)), *unified(*items), fresh=True)


def tuple_display(items: Sequence[Expr]) -> Expr:
    return pure("display", tuple_of(*(item.type for item in items)), *items)


def dict_display(keys: Sequence[Expr], values: Sequence[Expr]) -> Expr:
    kind = Type("dict", (join_all(key.type for key in keys), join_all(value.type for value in values)))
    parts = [part for pair in zip(unified(*keys), unified(*values), strict=True) for part in pair]
    return pure("display", kind, *parts, fresh=True)


def widener(container: Expr, at: int) -> Callable[[Type], None]:
    """Widens one of the types that `container` is made of."""

    def widen(kind: Type) -> None:
        parts = list(container.type.arguments)
        if container.widen and parts:
            declared = container.declared.required.arguments
            parts[at] = filled(declared[at] if declared else ANY, parts[at], kind)
            container.widen(Type(container.type.name, tuple(parts)))

    return widen


def drawn_from(container: Expr, at: int, value: Expr) -> Expr:
    """`value`, which is one of the things in `container`."""
    declared = container.declared.required
    return value.but(declared=declared.arguments[at] if declared.arguments else ANY, widen=widener(container, at))


def admitted(container: Expr, at: int, value: Expr) -> Expr:
    """`value`, to be stored in `container` as an item, a key or a value."""
    widener(container, at)(value.type)
    kind, declared = container.type.arguments[at], container.declared.required
    if not declared.arguments and join(kind, value.type) != kind:
        hint = f"convert it to {spoken(kind)}, or change the container through the variable that declares it"
        if kind == NEVER:
            hint = "annotate the variable where it starts empty: rows: list[list[int]] = ..."
        raise Refusal(f"this puts {spoken(value.type)} into {spoken(container.type)}", hint)
    return coerce(value, kind)


def admitted_all(container: Expr, values: Expr) -> Expr:
    """As `admitted`, for all the items of a sequence or dict."""
    kinds = [
        admitted(container, at, Expr("read", kind, widen=widener(values, at), fresh=values.fresh)).type
        for at, kind in enumerate(values.type.arguments)
        if kind != ELLIPSIS
    ]
    return coerce(values, Type(values.type.name, (*kinds, *values.type.arguments[len(kinds) :])), may_copy=True)


def iterable(value: Expr) -> Expr:
    """`value` as a sequence, a range, a port array or an iterator."""
    value = present(value, "TypeError: 'NoneType' object is not iterable")
    kind = value.type
    if kind.name == "dict":
        return view(value, "keys")
    if kind in (STR, ANY):
        return operation("characters" if kind == STR else "contents", list_of(kind), value, fresh=True)
    if kind.name == PART:
        raise Refusal("only an array of components can be iterated")
    if is_fixed_tuple(kind):
        return coerce(value, series_of(join_all(kind.arguments)))
    if not (is_sequence(kind) or kind.name in (RANGE.name, ITERATOR, PORTS)):
        raise Refusal(f"{spoken(kind)} cannot be iterated")
    return value


def view(table: Expr, name: str) -> Expr:
    def widen(kind: Type) -> None:
        item = kind.arguments[0]
        if name == "values" or (name == "items" and len(item.arguments) == 2):
            widener(table, 1)(item if name == "values" else item.arguments[1])

    key, value = table.type.arguments
    item = {"keys": key, "values": value, "items": tuple_of(key, value)}[name]
    return operation(name, Type(ITERATOR, (item,)), table, widen=widen)


def item_type(values: Expr) -> Type:
    kind = values.type
    return INT if kind == RANGE else Type(PORT, kind.arguments) if kind.name == PORTS else kind.arguments[0]


def listed(values: Expr) -> Expr:
    """A new list of the items."""
    values = iterable(values)
    if values.type.name == "list" and values.fresh:
        return values
    return looking("to_list", list_of(item_type(values)), values, fresh=True)


def sequence(values: Expr, name: str | None = None) -> Expr:
    """The items in a list, a deque or a tuple of any length: the one that `name` says, else whichever is at hand."""
    values = iterable(values)
    if is_sequence(values.type) and name in (None, values.type.name):
        return values
    item = item_type(values)
    return coerce(listed(values), series_of(item) if name == "tuple" else Type(name or "list", (item,))).but(fresh=True)


def length(value: Expr) -> Expr:
    value = present(value, "TypeError: object of type 'NoneType' has no len()")
    if value.op in ("keys", "values", "items"):
        value = value.operands[0]
    if value.type.name not in ("list", "deque", "tuple", "dict", "str", "any", RANGE.name, PORTS):
        raise Refusal(f"{spoken(value.type)} has no length")
    return (operation if value.type == ANY else looking)("len", INT, value)


def keyed(table: Expr, key: Expr, for_change: bool = False) -> list[Expr]:
    """A dict and a key to look up in it, with one type of key."""
    own = table.type.arguments[0]
    if own != NEVER and not can_be_none(own):
        key = present(key, "KeyError: None")
    if for_change and (own, key.type) == (INT, FLOAT):
        raise Refusal("the keys of this dict are ints, and this one is a float", "convert it with int(...)")
    if for_change and own == NEVER:
        widener(table, 0)(key.type)
    if (for_change and own != NEVER) or join(own, key.type) == own or (own == FLOAT and key.type in NUMERIC):
        return [table, coerce(key, own, may_copy=True)]
    kind = join(own, key.type)
    return [coerce(table, Type("dict", (kind, table.type.arguments[1])), may_copy=True), coerce(key, kind, True)]


def has_key(table: Expr, key: Expr) -> Expr:
    if key.type.name in ("optional", "none") and not can_be_none(table.type.arguments[0]):
        if key.type == NONE:
            return let(table, lambda _: constant(False))
        return let(
            key, lambda it: pure("and", BOOL, negation(pure("is_none", BOOL, it)), has_key(table, present(it, "")))
        )
    return looking("contains", BOOL, *keyed(table, key))


def value_or(table: Expr, key: Expr, default: Expr, removing: bool) -> Expr:
    """`get`, or `pop` with a default."""

    def choose(table: Expr, key: Expr, default: Expr) -> Expr:
        if key.type == NONE and not can_be_none(table.type.arguments[0]):
            return default
        fetch = changing if removing else looking
        found = fetch("pop" if removing else "item", table.type.arguments[1], *keyed(table, key, removing))
        return conditional(has_key(table, key), found.but(widen=widener(table, 1)), default)

    if default.op == "display" and not default.operands:
        return let_all([table, key], lambda table, key: choose(table, key, default))
    return let_all([table, key, default], choose)


def position(container: Expr, index: Expr) -> Expr:
    complaint = _BAD_INDEX.get(container.type.name, "sequence index must be integer, not 'NoneType'")
    return integer(index, f"TypeError: {complaint}")


def member(items: Expr, at: int) -> Expr:
    """An item of a tuple of fixed length."""
    value = items.operands[at] if items.op == "display" and not items.effects else None
    return value or drawn_from(items, at, pure("member", items.type.arguments[at], items, detail=at))


def subscript(container: Expr, index: Expr) -> Expr:
    container = present(container, "TypeError: 'NoneType' object is not subscriptable")
    kind = container.type
    if kind.name == "dict":
        return drawn_from(container, 1, operation("item", kind.arguments[1], *keyed(container, index)))
    if kind == ANY:
        return operation("item", ANY, container, coerce(index, ANY))
    index = position(container, index)
    if is_fixed_tuple(kind):
        if index.op == "constant" and -len(kind.arguments) <= index.detail < len(kind.arguments):
            return member(container, index.detail % len(kind.arguments))
        container = iterable(container).but(declared=ANY)
    if is_sequence(container.type):
        return drawn_from(container, 0, operation("item", container.type.arguments[0], container, index))
    if kind not in (STR, RANGE) and kind.name != PORTS:
        raise Refusal(f"{spoken(kind)} cannot be indexed")
    return operation("item", STR if kind == STR else item_type(container), container, index)


def bounds(parts: Sequence[Expr]) -> Expr:
    """The start, stop and step of a slice."""
    complaint = "TypeError: slice indices must be integers or None or have an __index__ method"
    given = [part if part.type.name in ("optional", "none") else integer(part, complaint) for part in parts]
    return pure("bounds", _SLICE, *(coerce(part, or_none(INT)) for part in given))


def sliced(container: Expr, parts: Sequence[Expr]) -> Expr:
    container = present(container, "TypeError: 'NoneType' object is not subscriptable")
    if is_fixed_tuple(container.type):
        if all(part.op == "constant" and part.type in (INT, NONE) for part in parts) and parts[2].detail != 0:
            taken = range(len(container.type.arguments))[slice(*(part.detail for part in parts))]
            return let(container, lambda items: tuple_display([member(items, at) for at in taken]))
        container = iterable(container)
    if container.type.name not in ("list", "tuple", "str"):
        raise Refusal(f"{spoken(container.type)} cannot be sliced", "slice list(...) of it")
    return operation("slice", container.type, container, bounds(parts), fresh=True)


def changeable(container: Expr, action: str, sliced: bool = False) -> Expr:
    container = present(container, f"TypeError: 'NoneType' object does not support item {action}")
    if container.type.name not in (("list",) if sliced else ("list", "deque", "dict")):
        raise Refusal(f"{spoken(container.type)} cannot be changed in this way", declare_hint(container))
    return container


def set_item(container: Expr, index: Expr, value: Expr) -> Expr:
    container = changeable(container, "assignment")
    is_dict = container.type.name == "dict"
    if is_dict:
        widener(container, 1)(value.type)
    index = admitted(container, 0, index) if is_dict else position(container, index)
    own = Effect.WRITE if is_dict else Effect.WRITE | Effect.FAULT
    value = admitted(container, int(is_dict), value)
    return operation("set_item", NONE, value, container, index, own=own, arrangement=(1, 2, 0))


def delete_item(container: Expr, index: Expr) -> Expr:
    container = changeable(container, "deletion")
    if container.type.name == "dict":
        return changing("delete_item", NONE, *keyed(container, index, for_change=True))
    return changing("delete_item", NONE, container, position(container, index))


def declare_hint(value: Expr) -> str | None:
    return "values of several types reach it; declare one type in place of any" if value.type == ANY else None


def reached(value: Expr) -> Expr:
    if value.type == NEVER:
        raise Unreached(value)
    return value
