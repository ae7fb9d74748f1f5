"""The language's types: how they are spelled, and which fits which."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from .diagnostics import DevsmithError, fault, suggest
from .scripts import locate, parse_expression
from .text import position_of


@dataclass(frozen=True)
class Type:
    """`T | None` is `Type("optional", (T,))`, and `tuple[T, ...]` is `Type("tuple", (T, ELLIPSIS))`."""

    name: str
    arguments: tuple[Type, ...] = ()

    def __str__(self) -> str:
        if self.name == "optional":
            return f"{self.arguments[0]} | None"
        if self.name == "none":
            return "None"
        if self.name == "tuple" and not self.arguments:
            return "tuple[()]"
        return f"{self.name}[{', '.join(map(str, self.arguments))}]" if self.arguments else self.name

    @property
    def is_event(self) -> bool:
        return self.name not in _BUILT_IN

    @property
    def is_variadic(self) -> bool:
        return self.arguments[-1:] == (ELLIPSIS,)

    @property
    def required(self) -> Type:
        """This type without its `| None`."""
        return self.arguments[0] if self.name == "optional" else self

    def walk(self) -> Iterator[Type]:
        yield self
        for argument in self.arguments:
            yield from argument.walk()


INT = Type("int")
FLOAT = Type("float")
BOOL = Type("bool")
STR = Type("str")
ANY = Type("any")
DIST = Type("dist")
TALLY = Type("tally")
LEVEL = Type("level")
NONE = Type("none")
ELLIPSIS = Type("...")
# The name of the type of a function that only some scripts have. Its one argument is the type of its result.
FUNCTION = "function of the language"

NUMBERS = (BOOL, INT, FLOAT)
STATISTICS = (TALLY, LEVEL)
SIMPLE_NAMES = ("int", "float", "bool", "str", "any", "dist", "tally", "level")
_SEQUENCES = ("list", "deque", "tuple")
_BARE_ARGUMENTS = {"list": (ANY,), "deque": (ANY,), "dict": (ANY, ANY), "tuple": (ANY, ELLIPSIS)}
TYPE_NAMES = (*SIMPLE_NAMES, *_BARE_ARGUMENTS)
_BUILT_IN = frozenset((*TYPE_NAMES, "optional", "none", "...", FUNCTION))
_HINT = "the types are int, float, bool, str, an event, list[T], deque[T], dict[K, V], tuple[...], T | None and any"


def optional(inner: Type) -> Type:
    return inner if inner.name in ("any", "optional", "none") else Type("optional", (inner,))


def parse_type(text: str) -> Type:
    """Any name that is not built in is taken for an event's; the checker knows which exist."""
    try:
        tree = parse_expression(text)
    except DevsmithError:
        raise fault(f"{text[:60]!r} is not a type", position_of(text), _HINT) from None
    return _type_of(tree, text)


def _type_of(node: ast.expr, text: str) -> Type:
    match node:
        case ast.Name(name) if name not in ("optional", "none"):
            return Type(name, _BARE_ARGUMENTS.get(name, ()))
        case ast.Attribute(ast.Name(file), name):
            return Type(f"{file}.{name}")
        case ast.BinOp(inner, ast.BitOr(), ast.Constant(None)) | ast.BinOp(ast.Constant(None), ast.BitOr(), inner):
            return optional(_type_of(inner, text))
        case ast.BinOp(op=ast.BitOr()):
            raise fault("the only union is T | None", locate(text, node), "use any for a value of several types")
        case ast.Subscript(ast.Name(name), inside):
            return _container(name, inside.elts if isinstance(inside, ast.Tuple) else [inside], node, text)
    raise fault(f"{ast.unparse(node)[:60]!r} is not a type", locate(text, node), _HINT)


def _container(name: str, arguments: list[ast.expr], node: ast.expr, text: str) -> Type:
    if name not in _BARE_ARGUMENTS:
        raise fault(f"'{name}[...]' is not a type", locate(text, node), suggest(name, _BARE_ARGUMENTS) or _HINT)
    match arguments:
        case [element, ast.Constant(value)] if name == "tuple" and value is ...:
            return Type(name, (_type_of(element, text), ELLIPSIS))
    if name != "tuple" and len(arguments) != len(_BARE_ARGUMENTS[name]):
        wanted = "two types: dict[K, V]" if name == "dict" else f"one type: {name}[T]"
        raise fault(f"{name} takes {wanted}", locate(text, node))
    return Type(name, tuple(_type_of(argument, text) for argument in arguments))


def fits(source: Type, target: Type) -> bool:
    """Whether a value of type `source` may go where `target` is declared. `any` and `T | None` get the benefit."""
    if source == target or ANY in (source, target):
        return True
    if source == NONE:
        return target.name == "optional" or target.is_event
    source, target = source.required, target.required
    if source in NUMBERS and target in NUMBERS:
        return NUMBERS.index(source) <= NUMBERS.index(target)
    if target == DIST:
        return source == DIST or source in NUMBERS
    if source.name in _SEQUENCES and target.name in _SEQUENCES:
        return _elements_fit(source, target)
    return source.name == target.name and all(map(fits, source.arguments, target.arguments))


def _elements_fit(source: Type, target: Type) -> bool:
    """A sequence of one kind is converted to another, so only the elements matter."""
    given, wanted = ([part for part in side.arguments if part != ELLIPSIS] for side in (source, target))
    if all(side.name == "tuple" and not side.is_variadic for side in (source, target)):
        return len(given) == len(wanted) and all(map(fits, given, wanted))
    return all(fits(element, place) for element in given for place in wanted)
