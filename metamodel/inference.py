"""The exact run-time type of an expression, as far as the declarations settle it."""

from __future__ import annotations

import ast
from collections import ChainMap
from collections.abc import Iterable, Mapping, MutableMapping
from dataclasses import dataclass, field
from itertools import islice
from typing import cast

from .types import ANY, BOOL, DIST, ELLIPSIS, FLOAT, FUNCTION, INT, NONE, NUMBERS, STR, Type, optional
from .vocabulary import CONSTANTS, FIGURES, MATH_FUNCTIONS, SIGNATURES

# Generators, ranges and views have no type in the language, but their elements do.
_ITERABLE = "<iterable>"
_LARGEST_TYPE = 64
_LITERALS = {bool: BOOL, int: INT, float: FLOAT, str: STR, type(None): NONE}
_RESULTS = {
    **dict.fromkeys(("len", "int", "ord", "hash"), INT),
    **dict.fromkeys(("bool", "any", "all", "isinstance", "callable", "hasattr"), BOOL),
    **dict.fromkeys(("str", "repr", "chr", "format", "bin", "hex", "oct"), STR),
    "float": FLOAT,
    "range": Type(_ITERABLE, (INT,)),
    **MATH_FUNCTIONS,
    **{name: signature.result for name, signature in SIGNATURES.items()},
}
_TEXT_METHODS = {
    **dict.fromkeys(("lower", "upper", "title", "strip", "lstrip", "rstrip", "replace", "join", "format"), STR),
    **dict.fromkeys(("startswith", "endswith", "isdigit", "isalpha"), BOOL),
    **dict.fromkeys(("find", "rfind", "index", "count"), INT),
    **dict.fromkeys(("split", "splitlines"), Type("list", (STR,))),
}


def infer(
    node: ast.expr,
    names: Mapping[str, Type],
    events: Mapping[str, Mapping[str, Type]],
    ports: Mapping[str, Type] | None = None,
) -> Type:
    """The type that `node` has whenever it yields a value, or `any` if that is not certain.

    A name in `names` hides the built-in of that name. `ports` gives the message type of each input, for `bag` and
    `peek`. Declarations are trusted: an element of a `list[float]` is taken to be a float.
    """
    return Typing(names, events, ports or {}).type_of(node)


@dataclass(frozen=True)
class Typing:
    """What is known of the names at one place in a script."""

    names: Mapping[str, Type]
    events: Mapping[str, Mapping[str, Type]]
    ports: Mapping[str, Type] = field(default_factory=dict)

    def type_of(self, node: ast.expr) -> Type:
        return _in_language(self._type(node))

    def element_type(self, iterable: ast.expr) -> Type:
        return _in_language(_element(self._type(iterable)))

    def having(self, inner: Mapping[str, Type]) -> Typing:
        """This knowledge inside a scope that binds the names of `inner`."""
        hidden_ports = {name: ANY for name in inner if name in self.ports}
        return Typing(_layered(inner, self.names), self.events, _layered(hidden_ports, self.ports))

    def inside(self, generators: list[ast.comprehension]) -> Typing:
        """This knowledge inside a comprehension."""
        bound: dict[str, Type] = {}
        for generator in generators:
            for name, datatype in unpack(generator.target, self.having(bound).element_type(generator.iter)).items():
                bound[name] = common((bound.get(name, datatype), datatype))
        return self.having(bound)

    def _type(self, node: ast.expr) -> Type:
        match node:
            case ast.Constant(value):
                return _LITERALS.get(type(value), ANY)
            case ast.JoinedStr():
                return STR
            case ast.Name(name):
                return self.names[name] if name in self.names else CONSTANTS.get(name, ANY)
            case ast.Attribute(owner, name):
                kind = self._type(owner).required
                return (FIGURES.get(kind) or self.events.get(kind.name, {})).get(name, ANY)
            case ast.Subscript(container, index):
                return _item(self._type(container).required, index, self._type(index))
            case ast.UnaryOp(ast.Not()):
                return BOOL
            case ast.UnaryOp(_, operand):
                return {BOOL: INT, INT: INT, FLOAT: FLOAT}.get(self._type(operand).required, ANY)
            case ast.BinOp(left, operator, right):
                return binary_result(self._type(left), operator, self._type(right))
            case ast.BoolOp(operator, [*firsts, last]):
                # `or` passes over None.
                types = [self._type(first) for first in firsts]
                types = [first.required for first in types] if isinstance(operator, ast.Or) else types
                return common((*types, self._type(last)))
            case ast.Compare(left, operators, rights):
                # An unknown operand may overload comparison, as an array does.
                plain = all(isinstance(operator, ast.Is | ast.IsNot | ast.In | ast.NotIn) for operator in operators)
                return BOOL if plain or ANY not in map(self._type, (left, *rights)) else ANY
            case ast.IfExp(_, body, orelse):
                return common((self._type(body), self._type(orelse)))
            case ast.Call(ast.Name(name)):
                return self._call(name, node)
            case ast.Call(ast.Attribute(owner, method), arguments):
                return _method(self._type(owner).required, method, [self._type(given) for given in arguments])
        return self._display(node)

    def _display(self, node: ast.expr) -> Type:
        match node:
            case ast.List(elements):
                return _of("list", common(map(self._type, elements)))
            case ast.Tuple(elements) if any(isinstance(element, ast.Starred) for element in elements):
                return _of("tuple", ANY, ELLIPSIS)
            case ast.Tuple(elements):
                return _of("tuple", *map(self._type, elements))
            case ast.Dict(keys, values):
                pairs = [(self._type(k), self._type(v)) if k else (ANY, ANY) for k, v in zip(keys, values, strict=True)]
                return _of("dict", common(pair[0] for pair in pairs), common(pair[1] for pair in pairs))
            case ast.ListComp(element, generators):
                return _of("list", self.inside(generators)._type(element))
            case ast.GeneratorExp(element, generators) | ast.SetComp(element, generators):
                return _of(_ITERABLE, self.inside(generators)._type(element))
            case ast.DictComp(key, value, generators):
                return _of("dict", *map(self.inside(generators)._type, (key, value)))
        return ANY

    def _call(self, name: str, call: ast.Call) -> Type:
        if name in self.names and self.names[name].name == FUNCTION:
            return self.names[name].arguments[0]
        if name in self.names:
            return FLOAT if self.names[name] == DIST else ANY
        if name in self.events:
            return Type(name)
        if name in ("bag", "peek"):
            message = self.message_type(call.args[0]) if call.args else ANY
            return _of("list", message) if name == "bag" else optional(message)
        if _RESULTS.get(name, ANY) != ANY:
            return _RESULTS[name]
        if any(isinstance(argument, ast.Starred) for argument in call.args):
            return ANY
        # Only these keywords leave the result's type to the positional arguments.
        if name != "replace" and any(keyword.arg not in ("key", "reverse", "maxlen") for keyword in call.keywords):
            return ANY
        return _generic_result(name, [self._type(argument) for argument in call.args])

    def message_type(self, port: ast.expr) -> Type:
        match port:
            case ast.Name(name) | ast.Subscript(ast.Name(name)):
                return self.ports.get(name, ANY)
        return ANY


def common(types: Iterable[Type]) -> Type:
    """The one type of all of `types`, None aside, or `any`."""
    distinct = set(types)
    required = {datatype.required for datatype in distinct} - {NONE}
    if len(distinct) == 1:
        return distinct.pop()
    return optional(required.pop()) if len(required) == 1 else ANY


def unpack(target: ast.expr, datatype: Type) -> dict[str, Type]:
    """The type of each name in an assignment's target, given the value's."""
    match target:
        case ast.Name(name):
            return {name: datatype}
        case ast.Starred(inner):
            return unpack(inner, ANY)
        case ast.Tuple(targets) | ast.List(targets):
            parts = datatype.arguments
            exact = datatype.name == "tuple" and not datatype.is_variadic and len(parts) == len(targets)
            parts = parts if exact else (_element(datatype),) * len(targets)
            return {name: found for pair in zip(targets, parts, strict=True) for name, found in unpack(*pair).items()}
    return {}


def binary_result(left: Type, operator: ast.operator, right: Type) -> Type:
    left, right = left.required, right.required
    if left in NUMBERS and right in NUMBERS:
        match operator:
            case ast.Div():
                return FLOAT
            case ast.Pow():
                # A negative exponent makes a float of an int, and a fraction makes a complex of a negative base.
                return FLOAT if left == FLOAT and right != FLOAT else ANY
            case ast.BitAnd() | ast.BitOr() | ast.BitXor() if left == right == BOOL:
                return BOOL
        return FLOAT if FLOAT in (left, right) else INT
    sequences = ("str", "list", "deque")
    if isinstance(operator, ast.Add) and left.name == right.name and left.name in sequences:
        return left if left == right else _of(left.name, ANY)
    if isinstance(operator, ast.Mult):
        for sequence, count in ((left, right), (right, left)):
            if sequence.name in sequences and count == INT:
                return sequence
    return ANY


def _generic_result(name: str, arguments: list[Type]) -> Type:
    elements = [_element(argument) for argument in arguments]
    match name, arguments:
        case "abs", [number] if number in NUMBERS:
            return FLOAT if number == FLOAT else INT
        case "round", [number] if number in NUMBERS:
            return INT
        case "round", [number, digits] if number in (INT, FLOAT) and digits == INT:
            return number
        case "snap", [number] if number == FLOAT:
            return FLOAT
        case "divmod", [left, right] if left in NUMBERS and right in NUMBERS:
            return _of("tuple", *[binary_result(left, ast.Mod(), right)] * 2)
        case "min" | "max" | "choice" | "next", [_]:
            return elements[0]
        case "min" | "max", _:
            return common(arguments)
        # The sum of no floats is the int 0.
        case "sum", [_] if elements[0] in (BOOL, INT):
            return INT
        case "sum", [_, start] if elements[0] in NUMBERS and start == FLOAT:
            return FLOAT
        case "replace", [event] if event.required.is_event and not event.required.arguments:
            return event.required
        case "list" | "sorted" | "deque", _:
            return _of("deque" if name == "deque" else "list", elements[0] if elements else ANY)
        case "tuple", _:
            return _of("tuple", elements[0] if elements else ANY, ELLIPSIS)
        case "reversed" | "iter" | "set", [_]:
            return _of(_ITERABLE, elements[0])
        case "enumerate", [_, *_]:
            return _of(_ITERABLE, _of("tuple", INT, elements[0]))
        case "zip", _:
            return _of(_ITERABLE, _of("tuple", *elements))
    return ANY


def _method(owner: Type, method: str, arguments: list[Type]) -> Type:
    match owner.name, method:
        case "str", _:
            return _TEXT_METHODS.get(method, ANY)
        case ("tally", "add") | ("level", "set"):
            return NONE
        case "list" | "deque" | "dict", "copy":
            return owner
        case "list" | "deque" | "tuple", "index" | "count":
            return INT
        case "list" | "deque", "pop" | "popleft":
            return owner.arguments[0]
        case "list" | "deque", "append" | "appendleft" | "extend" | "insert" | "remove" | "reverse" | "sort" | "clear":
            return NONE
        case "dict", "get" | "pop" | "setdefault":
            absent = arguments[1:] or ([] if method == "pop" else [NONE])
            return common((owner.arguments[1], *absent))
        case "dict", "keys" | "values":
            return _of(_ITERABLE, owner.arguments[method == "values"])
        case "dict", "items":
            return _of(_ITERABLE, _of("tuple", *owner.arguments))
        case "dict", "popitem":
            return _of("tuple", *owner.arguments)
    return ANY


def _item(container: Type, index: ast.expr, index_type: Type) -> Type:
    if container.name == "dict":
        return container.arguments[1]
    if isinstance(index, ast.Slice):
        if container.name == "tuple":
            return _of("tuple", _element(container), ELLIPSIS)
        return container if container.name in ("list", "str") else ANY
    if container.name == "tuple" and not container.is_variadic:
        match index:
            case ast.Constant(int(at)) if at < len(container.arguments):
                return container.arguments[at]
            case ast.UnaryOp(ast.USub(), ast.Constant(int(at))) if 0 < at <= len(container.arguments):
                return container.arguments[-at]
    # An index of unknown type could be a slice, though only one that `slice()` built.
    return ANY if isinstance(index, ast.Call) and index_type == ANY else _element(container)


def _element(container: Type) -> Type:
    container = container.required
    if container.name in ("list", "deque", "dict", _ITERABLE) or container.is_variadic:
        return container.arguments[0]
    if container.name == "tuple":
        return common(container.arguments)
    return STR if container == STR else ANY


def _of(name: str, *arguments: Type) -> Type:
    """A container type. Nested comprehensions can double a type's size at each level, so a large one is given up."""
    result = Type(name, arguments)
    return ANY if any(islice(result.walk(), _LARGEST_TYPE, None)) else result


def _in_language(datatype: Type) -> Type:
    if datatype.required.name == _ITERABLE:
        return ANY
    return Type(datatype.name, tuple(map(_in_language, datatype.arguments))) if datatype.arguments else datatype


def _layered(inner: Mapping[str, Type], outer: Mapping[str, Type]) -> Mapping[str, Type]:
    """`inner` over `outer`, without the cost of copying a model's names for each comprehension."""
    if not inner:
        return outer
    below = outer.maps if isinstance(outer, ChainMap) else [cast(MutableMapping[str, Type], outer)]
    return ChainMap(dict(inner), *below)
