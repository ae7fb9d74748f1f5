"""Statements."""

from __future__ import annotations

import ast
import builtins
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from ...metamodel.diagnostics import DevsmithError
from ...metamodel.scripts import bound_names
from ...metamodel.types import ANY, NONE, STR, Type, parse_type
from . import containers, methods
from .coercion import coerce, negation, present
from .flow import Flow
from .form import Expr, Refusal, Statement, assign, changing, constant, evaluate, looking, operation, read, stand_in
from .formatting import percent, to_str
from .lattice import MUTABLE, NEVER, PORT, is_event, with_holes
from .loops import Statements, guarded, loop_item, streamed, unpack
from .operators import arithmetic
from .script import Script
from .solver import Variable

_UNSUPPORTED: dict[type[ast.AST], tuple[str, str | None]] = {
    ast.Import: ("this import", "the functions of math need none; the Python targets can import anything"),
    ast.ImportFrom: ("this import", "the functions of math need none; the Python targets can import anything"),
    ast.Try: ("`try`", "test for the case beforehand, with `if`"),
    ast.Match: ("`match`", "use `if` and `elif`"),
    ast.ClassDef: ("a class", "declare an event, or use a tuple"),
    ast.FunctionDef: ("a function that is not at the top of `code`", "move it there"),
    ast.With: ("`with`", None),
}


class Lowering:
    """Types a script's statements. `result` gives the value of a `return`, from its expression."""

    def __init__(self, script: Script, tree: ast.Module, result: Callable[[ast.expr | None], Expr | None]) -> None:
        self.script = script
        self.tree = tree
        self.result = result
        self._bindings: Counter[str] = Counter()
        # For each enclosing loop that has an `else`, the variable that says whether it was left by `break`.
        self._broken: list[Variable | None] = []

    def follow(self, given: Sequence[str] = ()) -> Flow:
        """Finds the locals. Those in `given` have a value from the start."""
        local = (bound_names(self.tree) | set(given)) - self.script.scope.variables.keys()
        flow = self.script.flow = self.script.program.flow_of(self.tree, local, given)
        self._bindings.update(name.id for name in flow.names if isinstance(name.ctx, ast.Store))
        return flow

    def script_body(self) -> Statements:
        """A script of an atomic model, where `e = e + 1` starts from the built-in value."""
        script = self.script
        names = sorted((bound_names(self.tree) & script.scope.built_in.keys()) - script.scope.own.keys())
        flow = self.follow(names)
        used = {flow.variable(name) for name in flow.names}
        first: Statements = []
        for name in (name for name in names if flow.variable(name) in used):
            value = script.scope.built_in[name]()
            first += self._assign(script.variable(flow.variable(name), name), value)
        return first + self.whole()

    def whole(self) -> Statements:
        statements = self.block(self.tree.body)
        if self.script.flow and self.script.flow.can_end:
            statements += guarded(lambda: [Statement("return", value)] if (value := self.result(None)) else [])
        return statements

    def block(self, nodes: Sequence[ast.stmt]) -> Statements:
        statements: Statements = []
        for node in nodes:
            try:
                lowered = guarded(partial(self._statement, node))
            except Refusal as refusal:
                self.script.refuse(refusal, node)
                continue
            for statement in lowered:
                statement.position = statement.position or self.script.place(node)
            statements += lowered
            if isinstance(node, ast.Return | ast.Raise | ast.Break | ast.Continue):
                break
        return statements

    def _statement(self, node: ast.stmt) -> Statements:
        script = self.script
        match node:
            case ast.Pass() | ast.Global() | ast.Expr(ast.Constant()) | ast.AnnAssign(value=None):
                return []
            case ast.Expr(value):
                return [evaluate(script.value(value))]
            case ast.Assign([target], value):
                return self._assignment(target, value)
            case ast.AnnAssign(target, annotation, ast.expr() as value):
                self._take_hint(target, annotation)
                return self._assignment(target, value)
            case ast.Assign(targets, value):
                shared = script.variable(node, "value")
                stores = self._assign(shared, script.value(value))
                return stores + [each for target in targets for each in unpack(target, read(shared), self._store)]
            case ast.AugAssign():
                return self._update(node)
            case ast.Delete(targets):
                return [evaluate(self._deletion(target)) for target in targets]
            case ast.If(test, body, otherwise):
                condition = script.test(test)
                if condition.op == "constant":
                    return self.block(body if condition.detail else otherwise)
                return [Statement("if", condition, body=self.block(body), otherwise=self.block(otherwise))]
            case ast.For() | ast.While():
                return self._loop(node)
            case ast.Break():
                flag = self._broken[-1]
                return [*([assign(flag, constant(True))] if flag else []), Statement("break")]
            case ast.Continue():
                return [Statement("continue")]
            case ast.Return(value):
                return [Statement("return", self.result(value))]
            case ast.Assert(test, message):
                failure = guarded(lambda: [self._raise("AssertionError", [message] if message else [])])
                return [Statement("if", negation(script.test(test)), body=failure)]
            case ast.Raise(ast.Call(ast.Name(name), arguments, []), None) if _is_exception(name) and len(arguments) < 2:
                return [self._raise(name, arguments)]
            case ast.Raise(ast.Name(name), None) if _is_exception(name):
                return [self._raise(name, [])]
            case ast.Raise():
                raise Refusal("this `raise` is not supported", 'raise one of Python\'s own: ValueError("why")')
        what, hint = _UNSUPPORTED.get(type(node), ("this statement", None))
        raise Refusal(f"{what} is not supported", hint)

    def _raise(self, name: str, arguments: Sequence[ast.expr]) -> Statement:
        message = self.script.value(arguments[0]) if arguments else constant("")
        message = looking("repr", STR, message) if name == "KeyError" and arguments else to_str(message)
        return Statement("abort", operation("raise_error", NEVER, message, detail=name))

    def _variable(self, name: ast.Name) -> Variable:
        return self.script.local(name) or self.script.scope.variables[name.id]

    def _take_hint(self, target: ast.expr, annotation: ast.expr) -> None:
        """Python converts nothing to an annotation, but that of a container says what may come into it."""
        try:
            hint = with_holes(parse_type(ast.unparse(annotation)))
        except DevsmithError:
            return
        is_known = all(part.name in self.script.program.events for part in hint.walk() if is_event(part))
        if isinstance(target, ast.Name) and hint.name in MUTABLE and is_known:
            self._variable(target).widen(hint)

    def _declared(self, target: ast.expr) -> Type:
        match target:
            case ast.Name():
                return self._variable(target).declared
            case ast.Subscript(owner, index):
                kind = self.script.value(owner).declared.required
                return ANY if kind.name not in MUTABLE else kind if isinstance(index, ast.Slice) else kind.arguments[-1]
        return ANY

    def _assignment(self, target: ast.expr, node: ast.expr) -> Statements:
        script = self.script
        if isinstance(target, ast.Tuple | ast.List):
            if isinstance(node, ast.Tuple) and _pairs_off(target.elts, node.elts):
                places = [self._declared(part) for part in target.elts]
                return unpack(target, containers.tuple_display([*map(script.stored, node.elts, places)]), self._store)
            return unpack(target, script.listed(node), self._store)
        if isinstance(target, ast.Name) and script.local(target) and not isinstance(node, ast.GeneratorExp):
            value = script.anything(node)
            if self._bindings[target.id] == 1 and any(part.name in MUTABLE for part in value.declared.walk()):
                script.aliases[target.id] = value.declared
            return self._store(target, value if value.type.name == PORT else script.checked(value, node))
        is_slice = isinstance(target, ast.Subscript) and isinstance(target.slice, ast.Slice)
        place = self._declared(target)
        return self._store(target, script.listed(node) if is_slice and place == ANY else script.stored(node, place))

    def _assign(self, variable: Variable, value: Expr) -> Statements:
        variable.widen(value.type)
        return [assign(variable, coerce(value, variable.type))]

    def _store(self, target: ast.expr, value: Expr) -> Statements:
        script = self.script
        match target:
            case ast.Name():
                return self._assign(
                    self._variable(target), value if script.local(target) else script.checked(value, target)
                )
            case ast.Subscript(owner, ast.Slice() as part):
                items = containers.changeable(script.value(owner), "assignment", sliced=True)
                values = containers.admitted_all(items, containers.sequence(value, "list"))
                bounds = containers.bounds(script.slice_parts(part))
                return [evaluate(changing("set_slice", NONE, values, items, bounds, arrangement=(1, 2, 0)))]
            case ast.Subscript(owner, index):
                value = script.checked(value, target)
                return [evaluate(containers.set_item(script.value(owner), script.value(index), value))]
        raise Refusal("an attribute cannot be assigned", "make a changed event with replace(event, name=...)")

    def _update(self, node: ast.AugAssign) -> Statements:
        script, target = self.script, node.target
        statements: Statements = []

        def kept(value: Expr) -> Expr:
            if value.op in ("constant", "read") and not any(isinstance(it, ast.NamedExpr) for it in ast.walk(node)):
                return value
            variable, name = stand_in(value)
            statements.append(assign(variable, value))
            return name

        if isinstance(target, ast.Subscript) and not isinstance(target.slice, ast.Slice):
            owner, index = kept(script.value(target.value)), kept(script.value(target.slice))
            old = containers.reached(containers.subscript(owner, index))
        else:
            old = script.value(target)
        kind, of_none = old.type.required.name, "TypeError: unsupported operand type(s) for +=: 'NoneType' and 'list'"
        if kind in ("list", "deque") and isinstance(node.op, ast.Add):
            return [*statements, evaluate(methods.extended(present(old, of_none), script.iterable(node.value)))]
        given = script.value(node.value)
        if kind == "dict" and given.type.name == "dict" and isinstance(node.op, ast.BitOr):
            return [*statements, evaluate(methods.updated(present(old, of_none), given))]
        if kind in MUTABLE or (old.type == ANY and given.type.name in MUTABLE):
            raise Refusal("a container cannot be changed in place in this way", "write x = x * n, or use a method")
        is_format = kind == "str" and isinstance(node.op, ast.Mod)
        new = percent(old, given) if is_format else arithmetic(node.op, old, given, in_place=True)
        if isinstance(target, ast.Subscript) and not isinstance(target.slice, ast.Slice):
            return [*statements, evaluate(containers.set_item(owner, index, new))]
        return self._store(target, new)

    def _deletion(self, target: ast.expr) -> Expr:
        script = self.script
        if not isinstance(target, ast.Subscript):
            raise Refusal("`del` works only on the items of a container", "leave the name as it is, or assign None")
        if isinstance(target.slice, ast.Slice):
            items = containers.changeable(script.value(target.value), "deletion", sliced=True)
            return changing("delete_slice", NONE, items, containers.bounds(script.slice_parts(target.slice)))
        return containers.delete_item(script.value(target.value), script.value(target.slice))

    def _loop(self, node: ast.For | ast.While) -> Statements:
        script = self.script
        flag, broken = stand_in(constant(False), "broken")
        if isinstance(node, ast.While):
            loop = Statement("while", script.test(node.test))
        else:
            if isinstance(node.iter, ast.GeneratorExp):
                raise Refusal(
                    "a loop over a generator is not supported", "move its clauses into the loop, or use [...]"
                )
            values = streamed(script, node.iter)
            variable, item = loop_item(values)
            loop = Statement("for", values, variable, guarded(lambda: unpack(node.target, item, self._store)))
            match loop.body:
                case [Statement("assign", value, Variable(storage="local", may_be_unset=False) as own)] if (
                    value is item
                ):
                    loop.variable, loop.body = own, []
            for statement in loop.body:
                statement.position = script.place(node)
        self._broken.append(flag if node.orelse else None)
        loop.body += self.block(node.body)
        self._broken.pop()
        if not node.orelse:
            return [loop]
        return [assign(flag, constant(False)), loop, Statement("if", negation(broken), body=self.block(node.orelse))]


def _is_exception(name: str) -> bool:
    kind = getattr(builtins, name, None)
    return isinstance(kind, type) and issubclass(kind, Exception)


def _pairs_off(targets: Sequence[ast.expr], values: Sequence[ast.expr]) -> bool:
    return len(targets) == len(values) and not any(isinstance(part, ast.Starred) for part in (*targets, *values))
