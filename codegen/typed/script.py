"""One script being typed: the names that it sees, and its expressions."""

from __future__ import annotations

import ast
import math
from collections import ChainMap
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from ...metamodel.diagnostics import Diagnostic, Position
from ...metamodel.scripts import locate
from ...metamodel.types import ANY, BOOL, NONE, STR, Type
from . import calls, containers, loops, operators, parts, records
from .coercion import coerce, conditional, negation, present, truth
from .flow import Flow
from .form import Effect, Expr, Refusal, Unreached, constant, let, looking, operation, pure, read
from .formatting import formatted, percent, text
from .lattice import ITERATOR, MUTABLE, NEVER, PART, fleeting_part, list_of
from .solver import Variable

if TYPE_CHECKING:
    from .program import Program

_CONSTANTS = {"inf": math.inf, "pi": math.pi, "true": True, "false": False}
_OF_MATH = {"inf": math.inf, "pi": math.pi, "e": math.e, "tau": math.tau, "nan": math.nan}
_UNSUPPORTED: dict[type[ast.AST], tuple[str, str | None]] = {
    ast.Set: ("a set", "use a list, or the keys of a dict"),
    ast.SetComp: ("a set", "use a list, or the keys of a dict"),
    ast.Lambda: ("a lambda that is not a `key`", "define a function in `code`"),
    ast.GeneratorExp: ("a generator that is not used at once", "make it a list, with [...]"),
    ast.Starred: ("unpacking with * here", "write the values out"),
}


@dataclass
class Scope:
    """`own` names hide those of `code`, which hide those that are `built_in`. Only `variables` can be assigned."""

    own: Mapping[str, Callable[[], Expr]] = field(default_factory=dict)
    built_in: Mapping[str, Callable[[], Expr]] = field(default_factory=dict)
    variables: Mapping[str, Variable] = field(default_factory=dict)
    functions: Mapping[str, Callable[[Script, ast.Call], Expr]] = field(default_factory=dict)
    may_draw: bool = False


class Script:
    def __init__(self, program: Program, source: str, scope: Scope) -> None:
        assert program.solver.running
        self.program = program
        self.source = source
        self.scope = scope
        self.task = program.solver.running
        self.flow: Flow | None = None
        # The variables of comprehensions and lambdas, and the locals that are other names for a part of a variable.
        self.inner: ChainMap[str, Expr] = ChainMap()
        self.aliases: dict[str, Type] = {}

    def place(self, node: ast.AST) -> Position | None:
        return locate(self.source, node)

    def refuse(self, refusal: Refusal, node: ast.AST) -> None:
        position = refusal.position or self.place(node)
        self.task.refusals.append(Diagnostic(f"this cannot be compiled: {refusal.message}", position, refusal.hint))

    def variable(self, key: Hashable, name: str) -> Variable:
        """A local, whose type outlasts this run of the task."""
        if key not in self.task.variables:
            self.task.variables[key] = Variable(name, NEVER, solver=self.program.solver)
        return self.task.variables[key]

    def local(self, name: ast.Name) -> Variable | None:
        if self.flow is None or name not in self.flow.names:
            return None
        variable = self.variable(key := self.flow.variable(name), name.id)
        variable.may_be_unset = key in self.flow.may_be_unset
        return variable

    def is_value(self, name: ast.Name) -> bool:
        """Whether the model gives the name a value, which hides any function of that name."""
        return bool(name.id in self.inner or self.local(name) or name.id in self.scope.own) or (
            name.id in self.program.constants
        )

    def built_in_name(self, node: ast.expr) -> str | None:
        """The built-in function that `node` names, also by way of an import."""
        match node:
            case ast.Name(name) if not self.is_value(node):
                return self.program.imported.get(name) or (None if name in self.program else name)
            case ast.Attribute(ast.Name() as module, name) if (known := self.built_in_name(module)) in calls.MODULES:
                return calls.imported_name(str(known), name)
        return None

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.inner = self.inner.new_child()
        try:
            yield
        finally:
            self.inner = self.inner.parents

    @contextmanager
    def reading(self, source: str) -> Iterator[None]:
        """For an element that is made of several texts."""
        outer, self.source = self.source, source
        try:
            yield
        finally:
            self.source = outer

    def value(self, node: ast.expr) -> Expr:
        return self.checked(self.anything(node), node)

    def checked(self, value: Expr, node: ast.expr) -> Expr:
        if what := fleeting_part(value.type):
            refusal = Refusal(f"{what} cannot be used as a value", "use list(...)" if "iter" in what else None)
            refusal.position = self.place(node)
            raise refusal
        return value

    def anything(self, node: ast.expr) -> Expr:
        """As `value`, but it may also be an iterator, a port or a dist."""
        try:
            return containers.reached(self._translate(node))
        except Refusal as refusal:
            refusal.position = refusal.position or self.place(node)
            raise

    def iterable(self, node: ast.expr) -> Expr:
        """For what is consumed at once, so that a generator can run beforehand."""
        value = loops.comprehension(self, node) if isinstance(node, ast.GeneratorExp) else self.anything(node)
        return parts.members(self, value) if value.type.name == PART else containers.iterable(value)

    def listed(self, node: ast.expr) -> Expr:
        """As `value`, but a generator or an iterator gives a list."""
        value = self.iterable(node) if isinstance(node, ast.GeneratorExp) else self.anything(node)
        return self.checked(containers.listed(value) if value.type.name == ITERATOR else value, node)

    def converted(self, node: ast.expr, place: Type) -> Expr:
        """The value for a place that is declared as `place`, which takes a generator if it is a sequence."""
        return self.listed(node) if place.required.name in ("list", "deque", "tuple") else self.value(node)

    def test(self, node: ast.expr) -> Expr:
        match node:
            case ast.BoolOp(op, operands):
                return _logical(op, [partial(self.test, operand) for operand in operands])
            case ast.UnaryOp(ast.Not(), operand):
                return negation(self.test(operand))
        return truth(self.value(node))

    def stored(self, node: ast.expr, place: Type, initial: bool = False) -> Expr:
        """As `converted`, and copied if other instances may hold it too."""
        value = self.converted(node, place)
        while isinstance(node, ast.Subscript | ast.Attribute):
            node = node.value
        if not isinstance(node, ast.Name) or not any(part.name in MUTABLE for part in place.walk()):
            return value
        is_own = node.id == "msg" or node.id in self.inner or self.local(node)
        if is_own or (node.id in self.scope.variables and not initial):
            return value
        return looking("isolate", value.type, value, fresh=True)

    def _translate(self, node: ast.expr) -> Expr:
        match node:
            case ast.Constant(value):
                return _literal(value)
            case ast.Name():
                return self._name(node)
            case ast.Attribute(owner, name):
                if self.built_in_name(owner) == "math" and name in _OF_MATH:
                    return constant(_OF_MATH[name])
                return records.attribute(self, self.value(owner), name)
            case ast.UnaryOp(ast.Not()):
                return self.test(node)
            case ast.UnaryOp(op, operand):
                return operators.unary(op, self.value(operand))
            case ast.BinOp(left, op, right):
                first, second = self.value(left), self.value(right)
                if isinstance(op, ast.Mod) and first.type == STR:
                    return percent(first, second)
                return operators.arithmetic(op, first, second)
            case ast.BoolOp(op, operands):
                return self._first_deciding(op, operands)
            case ast.Compare(left, ops, others):
                return self._chain(self.value(left), ops, others)
            case ast.IfExp(test, yes, no):
                return self.choice(self.test(test), partial(self.anything, yes), partial(self.anything, no))
            case ast.Subscript(owner, index):
                return self._subscript(self.anything(owner), index)
            case ast.Call():
                return calls.call(self, node)
            case ast.List(items) | ast.Tuple(items):
                return self._display(items, isinstance(node, ast.Tuple))
            case ast.Dict(keys, values):
                if None in keys:
                    raise Refusal("** in a dict is not supported", "join dicts with |")
                pairs = [(self.value(key), self.value(value)) for key, value in zip(keys, values, strict=True) if key]
                return containers.dict_display([key for key, _ in pairs], [value for _, value in pairs])
            case ast.ListComp() | ast.DictComp():
                return loops.comprehension(self, node)
            case ast.JoinedStr(pieces):
                return text([self.value(piece) for piece in pieces])
            case ast.FormattedValue(shown, conversion, specification):
                wanted = self.value(specification) if specification else constant("")
                return formatted(self.value(shown), wanted, chr(conversion) if conversion > 0 else None)
            case ast.NamedExpr(target, assigned):
                return self._store(target, assigned)
        what, hint = _UNSUPPORTED.get(type(node), (f"`{ast.unparse(node)[:40]}`", None))
        raise Refusal(f"{what} is not supported", hint)

    def _name(self, node: ast.Name) -> Expr:
        name = node.id
        if name in self.inner:
            return self.inner[name]
        if local := self.local(node):
            return read(local).but(declared=self.aliases.get(name, ANY))
        if name in self.scope.own:
            return self.scope.own[name]()
        if name in self.program.constants:
            return read(self.program.constants[name])
        if name in self.scope.built_in and name not in self.program:
            return self.scope.built_in[name]()
        known = _OF_MATH if name in self.program.imported else _CONSTANTS
        if (built_in := (self.built_in_name(node) or "").removeprefix("math.")) in known:
            return constant(known[built_in])
        raise Refusal(f"'{name}' cannot be used as a value here", "a function or a type can only be called")

    def _store(self, target: ast.Name, node: ast.expr) -> Expr:
        variable = self.local(target) or self.scope.variables.get(target.id)
        if variable is None:
            raise Refusal(":= is not supported here", "it works in the scripts of an atomic model, and in `code`")
        value = self.stored(node, variable.declared)
        variable.widen(value.type)
        stored = operation("store", variable.type, coerce(value, variable.type), own=Effect.STORE, detail=variable)
        return stored.but(widen=variable.widen)

    def choice(self, test: Expr, yes: Callable[[], Expr], no: Callable[[], Expr]) -> Expr:
        if test.op == "constant":
            return yes() if test.detail else no()
        return conditional(test, attempt(yes), attempt(no))

    def _first_deciding(self, op: ast.boolop, operands: Sequence[ast.expr]) -> Expr:
        first = self.value(operands[0])
        if len(operands) == 1:
            return first
        rest = attempt(partial(self._first_deciding, op, operands[1:]))
        if first.type == rest.type == BOOL:
            return _logical(op, [lambda: first, lambda: rest])
        if isinstance(op, ast.And):
            return let(first, lambda value: conditional(truth(value), rest, value))
        return let(first, lambda value: conditional(truth(value), attempt(partial(present, value, "")), rest))

    def _chain(self, left: Expr, ops: Sequence[ast.cmpop], others: Sequence[ast.expr]) -> Expr:
        if isinstance(ops[0], ast.In | ast.NotIn) and len(ops) == 1:
            node = ast.Tuple(others[0].elts, ast.Load()) if isinstance(others[0], ast.Set) else others[0]
            right = self.iterable(node) if isinstance(node, ast.GeneratorExp) else self.anything(node)
            if fleeting_part(right.type if right.type.name != ITERATOR else right.type.arguments[0]):
                raise Refusal("ports cannot be searched")
            return operators.comparison(ops[0], left, right)
        right = self.value(others[0])
        if len(ops) == 1:
            return operators.comparison(ops[0], left, right)

        def both(left: Expr, middle: Expr) -> Expr:
            first = partial(operators.comparison, ops[0], left, middle)
            return _logical(ast.And(), [first, partial(self._chain, middle, ops[1:], others[1:])])

        return let(left, lambda left: let(right, partial(both, left)))

    def _subscript(self, owner: Expr, index: ast.expr) -> Expr:
        if isinstance(index, ast.Slice):
            owner = parts.members(self, owner) if owner.type.name == PART else owner
            return containers.sliced(owner, self.slice_parts(index))
        if owner.type.name == PART:
            return parts.indexed(self, owner, self.value(index))
        return containers.subscript(owner, self.value(index))

    def slice_parts(self, node: ast.Slice) -> list[Expr]:
        return [self.value(part) if part else constant(None) for part in (node.lower, node.upper, node.step)]

    def _display(self, items: Sequence[ast.expr], is_tuple: bool) -> Expr:
        if not any(isinstance(item, ast.Starred) for item in items):
            values = [self.value(item) for item in items]
            return containers.tuple_display(values) if is_tuple else containers.list_display(values)
        result = pure("display", list_of(NEVER), fresh=True)
        for item in items:
            more = self.iterable(item.value) if isinstance(item, ast.Starred) else self._display([item], False)
            result = operators.arithmetic(ast.Add(), result, containers.listed(more))
        return containers.sequence(result, "tuple" if is_tuple else "list")


def attempt(translate: Callable[[], Expr]) -> Expr:
    """An expression that need not be evaluated, so that it is no matter if it has no result."""
    try:
        return translate()
    except Unreached as unreached:
        return unreached.value


def _logical(op: ast.boolop, operands: Sequence[Callable[[], Expr]]) -> Expr:
    name, deciding = ("and", False) if isinstance(op, ast.And) else ("or", True)
    tests = []
    for operand in operands:
        test = coerce(attempt(operand), BOOL)
        if test.op != "constant" or test.detail == deciding:
            tests.append(test)
        if test.op == "constant" and test.detail == deciding:
            break
    return pure(name, BOOL, *tests) if len(tests) > 1 else tests[0] if tests else constant(not deciding)


def _literal(value: Any) -> Expr:
    if isinstance(value, int) and value >> 63:
        raise Refusal("this integer does not fit in 64 bits", "write it as a float")
    result = constant(value)
    if result.type == NONE and value is not None:
        raise Refusal(f"a value of type {type(value).__name__} is not supported")
    return result
