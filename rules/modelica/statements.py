"""Translates the statements of one script into the lines of a Modelica algorithm."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from copy import deepcopy

from ...codegen.modelica import has_effects
from ...metamodel.inference import Typing, common, unpack
from ...metamodel.scripts import bound_names, scope_nodes
from ...metamodel.types import ANY, Type, parse_type
from .expressions import OR, REFERENCE, Expressions
from .names import string


def local_types(body: list[ast.stmt], typing: Typing, declared: set[str]) -> dict[str, Type]:
    """The type of each name that the statements bind: the one that all its values have, or else `any`."""
    found: dict[str, Type] = {}
    bindings = [node for node in scope_nodes(list(body)) if isinstance(node, ast.stmt)]
    # A second pass sees the types that later statements brought.
    for node in sorted(bindings, key=lambda node: (node.lineno, node.col_offset)) * 2:
        for name, datatype in _bound_by(node, typing.having(found)).items():
            if name not in declared:
                found[name] = common((found.get(name, datatype), datatype))
    return dict.fromkeys(sorted(bound_names(ast.Module(body, [])) - declared), ANY) | found


def _bound_by(node: ast.stmt, typing: Typing) -> dict[str, Type]:
    match node:
        case ast.Assign([target], value):
            return unpack(target, typing.type_of(value))
        case ast.AugAssign(target, operator, value):
            return unpack(target, typing.type_of(ast.BinOp(target, operator, value)))
        case ast.AnnAssign(target, annotation):
            return unpack(target, annotated(annotation))
        case ast.For(target, iterable):
            return unpack(target, typing.element_type(iterable))
    return {}


def annotated(annotation: ast.expr | None) -> Type:
    return parse_type(ast.unparse(annotation)) if annotation else ANY


def _returns(node: ast.AST) -> bool:
    return any(isinstance(part, ast.Return) for part in ast.walk(node))


def without_early_returns(body: list[ast.stmt]) -> list[ast.stmt]:
    """Moves what follows an `if` that returns into its branches, so that a `return` ends each."""
    for place, statement in enumerate(body):
        if isinstance(statement, ast.Return):
            return body[: place + 1]
        if isinstance(statement, ast.If) and _returns(statement):
            branches = (without_early_returns(part + body[place + 1 :]) for part in (statement.body, statement.orelse))
            return [*body[:place], ast.copy_location(ast.If(statement.test, *branches), statement)]
    return body


def as_expression(body: list[ast.stmt], script: Expressions) -> ast.expr:
    """The value of a formula that has only assignments, `if` and `return`."""
    match without_early_returns(body):
        case [] | [ast.Return(None)]:
            return ast.Constant(False)
        case [ast.Return(ast.expr() as value)]:
            return value
        case [ast.If(test, yes, no)]:
            return ast.IfExp(test, as_expression(yes, script), as_expression(no, script))
        case [ast.Assign([ast.Name(name)], value), *rest] if not has_effects(value):
            result = deepcopy(as_expression(rest, script))
            if not any(isinstance(part, ast.comprehension) for part in ast.walk(result)):
                replaced: ast.expr = _Replacer(name, value).visit(result)
                return replaced
    raise script.refusal(body[0], "a condition with such statements; move them to a function in `code`")


class _Replacer(ast.NodeTransformer):
    def __init__(self, name: str, value: ast.expr) -> None:
        self.name, self.value = name, value

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self.value if node.id == self.name else node


class Statements:
    """`give` spells a returned value. `sender` is the function that stands for `send`."""

    def __init__(self, script: Expressions, give: Callable[[ast.expr], str] | None = None, sender: str = "poke"):
        self.script, self.give, self.sender = script, give, sender

    def lines(self, body: list[ast.stmt], is_last: bool = True) -> Iterator[str]:
        for statement in body:
            yield from self._statement(statement, is_last and statement is body[-1])

    def _block(self, body: list[ast.stmt], is_last: bool = False) -> Iterator[str]:
        return (f"  {line}" for line in self.lines(body, is_last))

    def _statement(self, node: ast.stmt, is_last: bool) -> Iterator[str]:
        script = self.script
        match node:
            case ast.If():
                yield from self._conditional(node, "if", is_last)
            case ast.For(ast.Name(name), iterable, body, []) if "." not in (counter := script.names[name].text):
                yield from (f"for {counter} in {script.text(iterable)} loop", *self._block(body), "end for;")
            case ast.For(ast.Tuple(targets), iterable, body, []):
                yield from (
                    f"for each_ in {script.text(iterable)} loop",
                    f"  {self._targets(targets)} := tuple(each_);",
                )
                yield from (*self._block(body), "end for;")
            case ast.While(test, body, []):
                yield from (f"while {script.condition(test).text} loop", *self._block(body), "end while;")
            case ast.Return(value) if is_last or self.sender != "hold":
                if self.give and value and ast.unparse(value) != "None":
                    yield self.give(value)
                elif value and ast.unparse(value) != "None":
                    raise script.refusal(node)
                elif self.give:
                    yield self.give(ast.Constant(None))
                yield from ["return;"] * (not is_last)
            case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
                pass
            case _:
                yield self._simple(node)

    def _conditional(self, node: ast.If, word: str, is_last: bool) -> Iterator[str]:
        yield f"{word} {self.script.condition(node.test).at(OR)} then"
        yield from self._block(node.body, is_last)
        match node.orelse:
            case [ast.If() as inner]:
                yield from self._conditional(inner, "elseif", is_last)
            case rest:
                otherwise = list(self._block(rest, is_last))
                yield from (*["else"] * bool(otherwise), *otherwise, "end if;")

    def _simple(self, node: ast.stmt) -> str:
        script = self.script
        match node:
            case ast.Break():
                return "break;"
            case ast.Expr(ast.Call(ast.Name("send"), [port, value], [])) if "send" not in script.names:
                return f"{self.sender}({script.port(port, 'out')}, {script.text(value)});"
            case ast.Expr(ast.Call() as call) if script.text(call).endswith(")"):
                return f"{script.text(call)};"
            case ast.Assert(test, message):
                return f"assert({script.condition(test).text}, {script.text(message) if message else string('')});"
            case ast.Assign([ast.Tuple(targets)], value):
                is_call = isinstance(value, ast.Tuple) or script.text(value).startswith("divmod(")
                return (
                    f"{self._targets(targets)} := {script.text(value) if is_call else f'tuple({script.text(value)})'};"
                )
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                return self._assignment(target, value)
            case ast.AugAssign(target, operator, value) if not has_effects(target):
                if script.typing.type_of(target).required.name not in ("list", "deque", "dict"):
                    return self._assignment(target, ast.copy_location(ast.BinOp(target, operator, value), node))
                if isinstance(operator, ast.Add):
                    return f"{script.text(ast.Call(ast.Attribute(target, 'extend'), [value], []))};"
            case ast.Delete([ast.Subscript(owner, key)]) if script.is_keyed(owner, key) and not isinstance(
                key, ast.Slice
            ):
                return f"{script.text(ast.Call(ast.Attribute(owner, 'pop'), [key], []))};"
        raise script.refusal(node)

    def _assignment(self, target: ast.expr, value: ast.expr) -> str:
        script = self.script
        if isinstance(target, ast.Subscript) and script.code(target).level != REFERENCE:
            if isinstance(target.slice, ast.Slice):
                raise script.refusal(target, "an assignment to a slice")
            return f"store({script.text(target)}, {script.text(value)});"
        return f"{self._targets([target])[1:-1]} := {script.text(value)};"

    def _targets(self, targets: list[ast.expr]) -> str:
        for target in targets:
            if self.script.code(target).level != REFERENCE:
                raise self.script.refusal(target, "an assignment to this")
        return f"({', '.join(map(self.script.text, targets))})"
