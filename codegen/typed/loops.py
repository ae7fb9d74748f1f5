"""Loops, comprehensions, and the unpacking of values into targets."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ...metamodel.structure import Clause
from ...metamodel.types import INT, NONE, Type
from .coercion import coerce, present
from .containers import item_type, listed, member, reached, sliced, subscript, widener
from .form import (
    Effect,
    Expr,
    Refusal,
    Statement,
    Unreached,
    assign,
    block,
    constant,
    evaluate,
    looking,
    operation,
    pure,
    stand_in,
)
from .lattice import NEVER, PORTS, RANGE, is_fixed_tuple, list_of
from .solver import Variable

if TYPE_CHECKING:
    from .script import Script

Statements = list[Statement]
Store = Callable[[ast.expr, Expr], Statements]


def guarded(translate: Callable[[], Statements]) -> Statements:
    try:
        return translate()
    except Unreached as unreached:
        return [Statement("abort", unreached.value)]


def loop_item(values: Expr, name: str = "item") -> tuple[Variable, Expr]:
    has_source = values.type != RANGE and values.type.name != PORTS
    return stand_in(Expr("item", item_type(values), widen=widener(values, 0) if has_source else None), name)


def unpack(target: ast.expr, value: Expr, store: Store) -> Statements:
    """Takes `value` apart as far as `target` asks, and leaves each piece to `store`."""
    if not isinstance(target, ast.Tuple | ast.List):
        return store(target, value)
    count = len(target.elts)
    star = next((at for at, part in enumerate(target.elts) if isinstance(part, ast.Starred)), None)
    value = present(reached(value), "TypeError: cannot unpack non-iterable NoneType object")
    statements: Statements = []

    def kept(value: Expr) -> Expr:
        if value.is_settled:
            return value
        variable, name = stand_in(value)
        statements.append(assign(variable, value))
        return name

    if is_fixed_tuple(value.type) and star is None and len(value.type.arguments) == count:
        whole = None if value.op == "display" else kept(value)
        pieces = [member(whole, at) if whole else kept(value.operands[at]) for at in range(count)]
    else:
        items = kept(listed(value)).but(fresh=False)
        wanted = constant(count - (star is not None)), constant(star is not None)
        statements.append(evaluate(operation("require_count", NONE, looking("len", INT, items), *wanted)))
        pieces = [
            sliced(items, [constant(at), constant(at + 1 - count or None), constant(None)])
            if at == star
            else subscript(items, constant(at if star is None or at < star else at - count))
            for at in range(count)
        ]
    for part, piece in zip(target.elts, pieces, strict=True):
        statements += unpack(part.value if isinstance(part, ast.Starred) else part, piece, store)
    return statements


def bind_inner(script: Script, target: ast.expr, value: Expr) -> Statements:
    """Gives a variable of a comprehension or lambda its value."""
    if not isinstance(target, ast.Name):
        raise Refusal("only names can be the variables of this loop")
    if value.is_settled:
        script.inner[target.id] = value
        return []
    variable, script.inner[target.id] = stand_in(value.but(fresh=False), target.id)
    variable.storage = "local"
    return [assign(variable, value)]


def clauses(
    script: Script,
    remaining: Sequence[Clause],
    innermost: Callable[[], Statements],
    before: Callable[[Sequence[Clause]], Statements] = lambda _: [],
) -> Statements:
    """Nested loops and conditions around `innermost`. `before` gives what precedes the first of some loops."""
    if not remaining:
        return guarded(innermost)
    target, source, conditions = remaining[0]

    def inside(conditions: Sequence[ast.expr]) -> Statements:
        if not conditions:
            return clauses(script, remaining[1:], innermost, before)
        test = script.test(conditions[0])
        if test.op == "constant" and not test.detail:
            return []
        return [Statement("if", test, body=guarded(partial(inside, conditions[1:])))]

    if target is None or source is None:
        return guarded(partial(inside, conditions))

    def loop() -> Statements:
        first, values = before(remaining), script.iterable(source)
        variable, item = loop_item(values, target.id if isinstance(target, ast.Name) else "item")
        variable.storage = "local" if isinstance(target, ast.Name) else "temporary"
        with script.nested():
            body = guarded(lambda: unpack(target, item, partial(bind_inner, script)) + inside(conditions))
        return [*first, Statement("for", values, variable, body)]

    return guarded(loop)


def _clauses_of(node: ast.ListComp | ast.DictComp | ast.GeneratorExp | ast.SetComp) -> list[Clause]:
    return [Clause(each.target, each.iter, each.ifs) for each in node.generators]


def each(script: Script, node: ast.expr, body: Callable[[Expr], Statements]) -> Statements:
    """A loop over the values of `node`, which runs a generator no further than `body` goes."""
    if isinstance(node, ast.GeneratorExp):
        return clauses(script, _clauses_of(node), lambda: body(script.value(node.elt)))
    values = script.iterable(node)
    if values.type.name == PORTS:
        raise Refusal("a port cannot be used as a value")
    variable, item = loop_item(values)
    return [Statement("for", values, variable, guarded(lambda: body(reached(item))))]


def collected(translate: Callable[[Callable[..., Statements]], Statements], is_dict: bool = False) -> Expr:
    """The list or dict of what the statements from `translate` add to it. They add in one place only."""
    result = Variable("result", Type("dict", (NEVER, NEVER)) if is_dict else list_of(NEVER), storage="temporary")

    def add(*parts: Expr) -> Statements:
        nonlocal result
        result = Variable("result", Type(result.type.name, tuple(part.type for part in parts)), storage="temporary")
        return [
            evaluate(pure("set_item" if is_dict else "append", NONE, Expr("read", result.type, (), result), *parts))
        ]

    statements = translate(add)
    return block(result.type, [*statements, Statement("return", Expr("read", result.type, (), result))], fresh=True)


def comprehension(script: Script, node: ast.ListComp | ast.DictComp | ast.GeneratorExp | ast.SetComp) -> Expr:
    results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
    return collected(
        lambda add: clauses(script, _clauses_of(node), lambda: add(*map(script.value, results))),
        is_dict=isinstance(node, ast.DictComp),
    )


def applied(script: Script, function: ast.expr, value: Expr) -> Expr:
    """The result of a `key`, which is a lambda or the name of a function, for `value`."""
    with script.nested():
        if not isinstance(function, ast.Lambda):
            script.inner["<argument>"] = value
            argument = ast.copy_location(ast.Name("<argument>", ast.Load()), function)
            return script.value(ast.copy_location(ast.Call(function, [argument], []), function))
        if len(function.args.args) != 1 or len(list(ast.iter_child_nodes(function.args))) != 1:
            raise Refusal("this lambda must take exactly one argument")
        script.inner[function.args.args[0].arg] = value
        return script.value(function.body)


def mapped(script: Script, function: ast.expr, values: Expr) -> Expr:
    variable, item = loop_item(values)
    return collected(
        lambda add: [Statement("for", values, variable, guarded(lambda: add(applied(script, function, reached(item)))))]
    )


def lazily(values: Expr) -> Expr:
    """`values`, which Python would work out one at a time and which are worked out beforehand here."""
    if values.op == "block" and values.effects & (Effect.DRAW | Effect.WRITE | Effect.STORE):
        raise Refusal("this generator draws or changes something while it is being consumed", "make it a list first")
    return values


def streamed(script: Script, node: ast.expr) -> Expr:
    return lazily(script.iterable(node)) if isinstance(node, ast.GeneratorExp) else script.iterable(node)


def accumulated(script: Script, node: ast.expr, start: Expr, combine: Callable[[Expr, Expr], Expr]) -> Expr:
    """`sum` and `prod`."""
    total = script.variable(("total", node.lineno, node.col_offset, start.type), "total")
    total.widen(start.type)
    so_far = Expr("read", total.type, (), total)

    def add(item: Expr) -> Statements:
        result = combine(so_far, item)
        total.widen(result.type)
        return [assign(total, coerce(result, total.type, may_copy=True))]

    first = assign(total, coerce(start, total.type, may_copy=True))
    return block(total.type, [first, *each(script, node, add), Statement("return", so_far)], fresh=True)
