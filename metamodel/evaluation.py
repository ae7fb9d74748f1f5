"""Works out a structure's plain expressions without running anything that a user wrote.

Whatever is not plain, fails, or would cost too much is `UNKNOWN`, and is left for set-up to find out.
"""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Container, Iterator, Mapping
from typing import Any, Final

from .types import ANY, BOOL, DIST, FLOAT, INT, STR, Type


class _Unknown:
    def __repr__(self) -> str:
        return "UNKNOWN"


UNKNOWN: Final[Any] = _Unknown()
Values = Mapping[str, Any]

_WORK_PER_EXPRESSION = 50_000
_WIDEST_INT = 256
_SIZED = (str, list, tuple, dict)
_CONSTANTS = {"inf": math.inf, "pi": math.pi, "true": True, "false": False}
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod, ast.Pow: operator.pow, ast.LShift: operator.lshift,
    ast.RShift: operator.rshift, ast.BitAnd: operator.and_, ast.BitOr: operator.or_, ast.BitXor: operator.xor,
    ast.UAdd: operator.pos, ast.USub: operator.neg, ast.Not: operator.not_,
    ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt,
    ast.GtE: operator.ge, ast.Is: operator.is_, ast.IsNot: operator.is_not,
}  # fmt: skip
# These take constant time, even on a long range.
_QUICK_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{function.__name__: function for function in (range, len, abs, bool, divmod)},
    **{name: getattr(math, name) for name in ("sqrt", "isqrt", "floor", "ceil", "log", "log2", "log10")},
    "round": lambda number: round(number),
    "reversed": lambda items: items[::-1],
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{function.__name__: function for function in (int, float, min, max, any, all, sorted, list, tuple)},
    "sum": lambda numbers: sum(numbers),
    "enumerate": lambda *arguments: list(enumerate(*arguments)),
    "zip": lambda *iterables: list(zip(*iterables, strict=False)),
}


class _NotPlainError(Exception):
    pass


class Evaluator:
    """`hidden` holds names, such as those of `code`, that hide built-ins. All evaluations share `budget` steps."""

    def __init__(self, hidden: Container[str], budget: int) -> None:
        self.spent = 0
        self._hidden = hidden
        self._budget = budget
        self._stop = 0

    @property
    def exhausted(self) -> bool:
        return self.spent >= self._budget

    def value(self, node: ast.expr | None, values: Values) -> Any:
        self._stop = min(self.spent + _WORK_PER_EXPRESSION, self._budget)
        try:
            return self._value(node, values)
        except (_NotPlainError, ArithmeticError, LookupError, TypeError, ValueError, RecursionError):
            return UNKNOWN

    def contains(self, items: Any, item: Any) -> Any:
        """`item in items`, in constant time for a range."""
        if isinstance(items, range):
            whole = isinstance(item, int) or (isinstance(item, float) and item.is_integer())
            return whole and int(item) in items
        if not isinstance(items, _SIZED):
            return UNKNOWN
        self.spent += len(items)
        return item in list(items)

    def conform(self, value: Any, declared: Type) -> Any:
        """`value` as a parameter of the declared type holds it."""
        self.spent += 1
        if value is UNKNOWN or declared == DIST or self.exhausted:
            return UNKNOWN
        if declared == ANY or (value is None and declared.name == "optional"):
            return value
        declared = declared.required
        if declared == FLOAT and isinstance(value, int | float):
            return float(value)
        if declared == INT and isinstance(value, int):
            return int(value)
        if (declared, type(value)) in ((BOOL, bool), (STR, str)):
            return value
        if declared.name in ("list", "tuple") and isinstance(value, list | tuple):
            fixed = declared.name == "tuple" and not declared.is_variadic
            places = declared.arguments if fixed else declared.arguments[:1] * len(value)
            items = list(map(self.conform, value, places))
            if len(places) == len(value) and all(item is not UNKNOWN for item in items):
                return items if declared.name == "list" else tuple(items)
        return UNKNOWN

    def _charge(self, steps: int) -> None:
        if self.spent + steps > self._stop:
            raise _NotPlainError
        self.spent += steps

    def _weighed(self, value: Any) -> Any:
        """Charges for every part of `value`, shared ones each time, as comparing or printing it would visit them."""
        pending = [value]
        while pending:
            part = pending.pop()
            if isinstance(part, _SIZED):
                self._charge(len(part))
                if not isinstance(part, str):
                    pending += part.items() if isinstance(part, dict) else part
            elif isinstance(part, complex | bytes) or (isinstance(part, int) and part.bit_length() > _WIDEST_INT):
                raise _NotPlainError
        return value

    def _value(self, node: ast.expr | None, values: Values) -> Any:
        self._charge(1)
        match node:
            case ast.Name(name):
                value = values[name] if name in values or name in self._hidden else _CONSTANTS[name]
                if value is not UNKNOWN:
                    return value
            case ast.Constant(value):
                return self._weighed(value)
            case ast.BinOp(left, action, right):
                return self._binary(self._value(left, values), action, self._value(right, values))
            case ast.UnaryOp(unary, operand):
                return _OPERATORS[type(unary)](self._value(operand, values))
            case ast.Call(ast.Name(name), arguments, []) if name not in values and name not in self._hidden:
                return self._call(name, [self._value(argument, values) for argument in arguments])
            case ast.Compare():
                return self._compare(node, values)
            case ast.IfExp(test, body, orelse):
                return self._value(body if self._value(test, values) else orelse, values)
            case ast.BoolOp(junction, operands):
                for operand in operands:
                    value = self._value(operand, values)
                    if bool(value) == isinstance(junction, ast.Or):
                        break
                return value
            case ast.Subscript(container, ast.Slice(lower, upper, step)):
                bounds = [bound and self._value(bound, values) for bound in (lower, upper, step)]
                return self._weighed(self._value(container, values)[slice(*bounds)])
            case ast.Subscript(container, index):
                return self._value(container, values)[self._value(index, values)]
            case _:
                return self._weighed(self._display(node, values))
        raise _NotPlainError

    def _display(self, node: ast.expr | None, values: Values) -> Any:
        match node:
            case ast.List(elements):
                return [self._value(element, values) for element in elements]
            case ast.Tuple(elements):
                return tuple(self._value(element, values) for element in elements)
            case ast.Dict(keys, items):
                return {self._value(k, values): self._value(v, values) for k, v in zip(keys, items, strict=True)}
            case ast.ListComp(element, generators) | ast.GeneratorExp(element, generators):
                return [self._value(element, inner) for inner in self._rounds(generators, values)]
        raise _NotPlainError

    def _rounds(self, generators: list[ast.comprehension], values: Values) -> Iterator[Values]:
        if not generators:
            yield values
            return
        for item in self._value(generators[0].iter, values):
            self._charge(1 + len(values))
            inner = {**values, **bind(generators[0].target, item)}
            if all(self._value(condition, inner) for condition in generators[0].ifs):
                yield from self._rounds(generators[1:], inner)

    def _binary(self, left: Any, action: ast.operator, right: Any) -> Any:
        if isinstance(action, ast.Pow | ast.LShift) and isinstance(left, int) and abs(right) > _WIDEST_INT:
            raise _NotPlainError
        # A format's width can ask for any amount of memory.
        if isinstance(action, ast.Mod) and isinstance(left, str):
            raise _NotPlainError
        for items, count in ((left, right), (right, left)):
            if isinstance(action, ast.Mult) and isinstance(items, _SIZED):
                self._charge(len(items) * max(count, 0))
        return self._weighed(_OPERATORS[type(action)](left, right))

    def _compare(self, node: ast.Compare, values: Values) -> bool:
        left = self._weighed(self._value(node.left, values))
        for action, operand in zip(node.ops, node.comparators, strict=True):
            right = self._weighed(self._value(operand, values))
            if isinstance(action, ast.In | ast.NotIn):
                found = self.contains(right, left) if isinstance(right, range) else left in right
                holds = found == isinstance(action, ast.In)
            elif isinstance(action, ast.Is | ast.IsNot) and left is not None and right is not None:
                raise _NotPlainError
            else:
                holds = _OPERATORS[type(action)](left, right)
            if not holds:
                return False
            left = right
        return True

    def _call(self, name: str, arguments: list[Any]) -> Any:
        if name in _QUICK_FUNCTIONS:
            return self._weighed(_QUICK_FUNCTIONS[name](*arguments))
        function = _FUNCTIONS[name]
        self._charge(sum(len(argument) for argument in self._weighed(arguments) if isinstance(argument, range)))
        return self._weighed(function(*arguments))


def bind(target: ast.expr, value: Any) -> dict[str, Any]:
    """The values that a loop's target gives its names. All are unknown if `value` does not unpack."""
    if isinstance(target, ast.Name):
        return {target.id: value}
    parts = target.elts if isinstance(target, ast.Tuple | ast.List) else []
    if parts and isinstance(value, list | tuple) and len(value) == len(parts):
        return {name: found for pair in zip(parts, value, strict=True) for name, found in bind(*pair).items()}
    return {node.id: UNKNOWN for node in ast.walk(target) if isinstance(node, ast.Name)}


def length(items: Any) -> int | None:
    """How many rounds a loop over `items` has, if that is known. `len` refuses a range beyond 64 bits."""
    if isinstance(items, range):
        return max(0, -((items.start - items.stop) // items.step))
    return len(items) if isinstance(items, _SIZED) else None
