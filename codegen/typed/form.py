"""The typed form of a script.

Every operand has exactly the type that its operation takes: conversions, checks for None and the like are spelled
out. Operands are listed in the order in which Python evaluates them, and `effects` tells when that order matters.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntFlag, auto
from typing import Any, NamedTuple

from ...metamodel.diagnostics import Position
from ...metamodel.types import ANY, BOOL, FLOAT, INT, NONE, STR, Type
from .solver import Variable


class Effect(IntFlag):
    NOTHING = 0
    # Stops the run as Python would, or prints; stops it where only 64 bits are at fault.
    FAULT = auto()
    OVERFLOW = auto()
    DRAW = auto()
    # Of the contents of a container; and of a variable.
    READ = auto()
    WRITE = auto()
    LOAD = auto()
    STORE = auto()


ANYTHING = Effect.FAULT | Effect.READ | Effect.WRITE | Effect.LOAD | Effect.STORE
CAN_FAIL = Effect.FAULT | Effect.OVERFLOW


def do_not_commute(first: Effect, second: Effect) -> bool:
    def spoils(writer: Effect, reader: Effect) -> bool:
        return bool(
            (writer & Effect.WRITE and reader & (Effect.READ | Effect.WRITE))
            or (writer & Effect.STORE and reader & (Effect.LOAD | Effect.STORE))
        )

    return bool(first & second & (Effect.FAULT | Effect.DRAW)) or spoils(first, second) or spoils(second, first)


@dataclass(frozen=True, eq=False)
class Expr:
    """`op` is the name of an operation of the runtime, or one of these, with its `detail`.

    constant: the value. read, store: the Variable. let: the Variable that holds the first operand in the second.
    block, closure: a Body. invoke: a Function. and, or, conditional: none; they evaluate only what they need.
    """

    op: str
    type: Type
    operands: tuple[Expr, ...] = ()
    detail: Any = None
    effects: Effect = Effect.NOTHING
    # Which operand each of the operation's parameters takes, if not in order.
    arrangement: tuple[int, ...] | None = None

    # The rest serves inference only. Whether nothing else refers to the value;
    fresh: bool = False
    # the type to which Python converts what is stored in it;
    declared: Type = ANY
    # and how to make its source hold a wider type.
    widen: Callable[[Type], None] | None = None

    @property
    def is_settled(self) -> bool:
        """Whether it costs nothing, and gives the same throughout a script."""
        is_leaf = not (self.operands or self.effects or self.op in ("block", "closure"))
        return is_leaf and (self.op == "read" or not self.fresh)

    def but(self, **changes: Any) -> Expr:
        return replace(self, **changes)


@dataclass(eq=False)
class Statement:
    """assign, evaluate, if, while, for, break, continue, return; or abort, whose `value` never comes about."""

    op: str
    value: Expr | None = None
    variable: Variable | None = None
    body: list[Statement] = field(default_factory=list)
    otherwise: list[Statement] = field(default_factory=list)
    position: Position | None = None


class Body(NamedTuple):
    statements: list[Statement]
    parameters: Sequence[Variable] = ()


class Formula(NamedTuple):
    value: Expr
    position: Position | None


def operation(op: str, kind: Type, *operands: Expr, own: Effect = Effect.FAULT | Effect.READ, **others: Any) -> Expr:
    for operand in operands:
        own |= operand.effects
    return Expr(op, kind, operands, effects=own, **others)


def pure(op: str, kind: Type, *operands: Expr, **others: Any) -> Expr:
    return operation(op, kind, *operands, own=Effect.NOTHING, **others)


def looking(op: str, kind: Type, *operands: Expr, **others: Any) -> Expr:
    """An operation that reads containers and cannot fail."""
    return operation(op, kind, *operands, own=Effect.READ, **others)


def changing(op: str, kind: Type, *operands: Expr, **others: Any) -> Expr:
    return operation(op, kind, *operands, own=Effect.FAULT | Effect.WRITE, **others)


def constant(value: bool | int | float | str | None) -> Expr:
    return Expr("constant", {bool: BOOL, int: INT, float: FLOAT, str: STR}.get(type(value), NONE), detail=value)


def read(variable: Variable) -> Expr:
    effects = Effect.LOAD | Effect.FAULT if variable.may_be_unset else Effect.LOAD
    return Expr("read", variable.type, (), variable, effects, declared=variable.declared, widen=variable.widen)


def stand_in(value: Expr, name: str = "value") -> tuple[Variable, Expr]:
    """A temporary for `value`, and the expression that reads it."""
    variable = Variable(name, value.type, storage="temporary")
    return variable, value.but(op="read", operands=(), detail=variable, effects=Effect.NOTHING, arrangement=None)


def let(value: Expr, use: Callable[[Expr], Expr]) -> Expr:
    """Evaluates `value` once, however often `use` refers to it."""
    if value.is_settled:
        return use(value)
    variable, name = stand_in(value)
    result = use(name)
    if value.op == "read" and not value.effects & Effect.FAULT and not result.effects & Effect.STORE:
        return _substituted(result, variable, value)
    effects = value.effects | result.effects
    return result.but(op="let", operands=(value, result), detail=variable, effects=effects, arrangement=None)


def let_all(values: Sequence[Expr], use: Callable[..., Expr]) -> Expr:
    if not values:
        return use()
    return let(values[0], lambda first: let_all(values[1:], lambda *others: use(first, *others)))


def _substituted(tree: Expr, variable: Variable, value: Expr) -> Expr:
    if tree.op == "read" and tree.detail is variable:
        return value
    if not any(part.detail is variable for part in expressions(tree)):
        return tree
    if tree.op == "block":
        return tree.but(op="let", operands=(value, tree), detail=variable, effects=tree.effects | value.effects)
    operands = tuple(_substituted(operand, variable, value) for operand in tree.operands)
    return tree.but(operands=operands, effects=tree.effects | value.effects)


def block(kind: Type, statements: list[Statement], fresh: bool = False) -> Expr:
    """Statements that `return` the expression's value."""
    effects = Effect.NOTHING
    for statement in walk(statements):
        effects |= statement.value.effects if statement.value else Effect.NOTHING
    return Expr("block", kind, detail=Body(statements), effects=effects, fresh=fresh)


def assign(variable: Variable, value: Expr) -> Statement:
    return Statement("assign", value, variable)


def evaluate(value: Expr) -> Statement:
    return Statement("evaluate", value)


def walk(statements: Sequence[Statement]) -> Iterator[Statement]:
    """The statements and those nested in them, but not those inside expressions."""
    for statement in statements:
        yield statement
        yield from walk(statement.body)
        yield from walk(statement.otherwise)


def expressions(value: Expr) -> Iterator[Expr]:
    """An expression and all those within it."""
    pending = [value]
    while pending:
        yield (part := pending.pop())
        pending += part.operands
        if isinstance(part.detail, Body):
            pending += [statement.value for statement in walk(part.detail.statements) if statement.value]


class Refusal(Exception):
    """What cannot be translated faithfully. Whoever knows the place of the fault adds it."""

    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint or "the Python targets run any Python"
        self.position: Position | None = None


class Unreached(Exception):
    """Evaluating `value` never gives a result, as far as is known yet. What would use the result needs no type."""

    def __init__(self, value: Expr) -> None:
        super().__init__()
        self.value = value
