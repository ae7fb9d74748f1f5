"""Follows assignments to their uses. A name that is used for two unrelated things becomes two variables."""

from __future__ import annotations

import ast
from collections.abc import Collection, Hashable, Sequence

from ...metamodel.scripts import outer_names

# For each name, the assignments that may have given it its value; None among them if there may have been none.
# Where no path leads, there is no such table.
Reaching = dict[str, frozenset[Hashable]] | None
_UNSET: frozenset[Hashable] = frozenset([None])


class Flow:
    """`local` are the names to follow. One in `given` starts with a value, whose assignment is the name itself."""

    def __init__(self, tree: ast.Module, local: Collection[str], given: Collection[str] = ()) -> None:
        self.names = {name for name in outer_names(tree) if name.id in local}
        self._leader: dict[Hashable, Hashable] = {}
        self._risky: set[ast.Name] = set()
        self._loops: list[dict[type[ast.stmt], Reaching]] = []
        self.can_end = self._block(tree.body, {name: frozenset([name]) for name in given}) is not None
        self.may_be_unset = {self.variable(name) for name in self._risky}

    def variable(self, mention: Hashable) -> Hashable:
        """The same for all the mentions of one variable."""
        while mention in self._leader:
            mention = self._leader[mention]
        return mention

    def _use(self, name: ast.Name, state: dict[str, frozenset[Hashable]]) -> None:
        for source in state.get(name.id, _UNSET):
            if source is None:
                self._risky.add(name)
            elif self.variable(source) != self.variable(name):
                self._leader[self.variable(name)] = self.variable(source)

    def _evaluate(self, node: ast.AST | None, state: Reaching) -> Reaching:
        if state is None or node is None:
            return state
        state = dict(state)
        parts = list(ast.walk(node))
        # `:=` may be skipped by `and` or `or`, so it adds to what reaches.
        maybe = {part.target for part in parts if isinstance(part, ast.NamedExpr)} & self.names
        for name in maybe:
            state[name.id] = state.get(name.id, _UNSET) | {name}
        names = [part for part in parts if isinstance(part, ast.Name) and part in self.names and part not in maybe]
        for name in names:
            if not isinstance(name.ctx, ast.Store) or (isinstance(node, ast.AugAssign) and name is node.target):
                self._use(name, state)
        return state | {name.id: frozenset([name]) for name in names if isinstance(name.ctx, ast.Store)}

    def _block(self, statements: Sequence[ast.stmt], state: Reaching) -> Reaching:
        for statement in statements:
            state = self._statement(statement, state)
        return state

    def _statement(self, node: ast.stmt, state: Reaching) -> Reaching:
        match node:
            case ast.If(test, body, otherwise):
                state = self._evaluate(test, state)
                return _either(self._block(body, state), self._block(otherwise, state))
            case ast.For() | ast.While():
                return self._loop(node, state)
            case ast.Break() | ast.Continue() if self._loops:
                self._loops[-1][type(node)] = _either(self._loops[-1][type(node)], state)
                return None
            case ast.AnnAssign(value=None):
                return state
            case ast.Assign(targets, value):
                for part in (value, *targets):
                    state = self._evaluate(part, state)
                return state
        state = self._evaluate(node, state)
        return None if isinstance(node, ast.Return | ast.Raise) else state

    def _loop(self, node: ast.For | ast.While, state: Reaching) -> Reaching:
        head = self._evaluate(node.iter, state) if isinstance(node, ast.For) else state
        self._loops.append({ast.Break: None, ast.Continue: None})
        while True:
            inside = self._evaluate(node.target if isinstance(node, ast.For) else node.test, head)
            again = _either(_either(head, self._block(node.body, inside)), self._loops[-1][ast.Continue])
            if again == head:
                break
            head = again
        broken = self._loops.pop()[ast.Break]
        if isinstance(node, ast.While):
            head = None if isinstance(node.test, ast.Constant) and node.test.value else inside
        return _either(self._block(node.orelse, head), broken)


def _either(first: Reaching, second: Reaching) -> Reaching:
    if first is None or second is None:
        return second if first is None else first
    return {name: first.get(name, _UNSET) | second.get(name, _UNSET) for name in first | second}
