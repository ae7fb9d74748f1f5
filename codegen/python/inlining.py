"""Translates an atomic model's scripts to stand inside an event loop, where the model and the time are locals."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from ...metamodel.scripts import FUNCTIONS, outer_names, parse_formula, parse_script
from ...metamodel.types import BOOL, FLOAT, INT, NONE, STR, Type, parse_type
from ...runtime import flat
from .behaviour import Behaviour, T
from .conversions import Verbatim, call
from .imports import PROVIDERS
from .module import Module, Node
from .names import literal
from .renaming import CallRewrite

FLAT_PROVIDERS: Mapping[str, str] = {
    **PROVIDERS,
    **dict.fromkeys(flat.__all__, "devsmith.runtime.flat"),
    "repeat": "itertools",
    **dict.fromkeys(("heappop", "heappush", "heapreplace"), "heapq"),
}
_LOOP_LOCALS = """
    clock counted deadline delay due entry error handler horizon inputs kernel kind model models now port route
    schedule senders sent steps stop_when suspicious time timeout times unread until value
"""


class Inlined(Behaviour):
    reserved = frozenset(_LOOP_LOCALS.split())
    now = "now"
    clock_arguments: ClassVar[list[tuple[str, str]]] = [("now", "float"), ("deadline", "float")]
    time_method = "delay_in"

    def __init__(
        self,
        module: Module,
        parameters: Sequence[Node],
        variables: Sequence[Node],
        ports: Sequence[Node],
        scripts: Iterable[Sequence[str | None]],
        time_decimals: str | None,
        external_first: bool,
    ) -> None:
        super().__init__(module, parameters, variables, ports, scripts, "model")
        self.snaps = time_decimals is not None
        self.external_first = external_first

    def built_in(self, port: Node | None, state: str | None) -> dict[str, str]:
        return super().built_in(port, state) | {"remaining": "deadline - now"}

    def bindings(self, built_in: Mapping[str, str] | None = None) -> dict[str, str]:
        hidden = {name: f"globals()[{literal(name)}]" for name in self.reserved if name in self.module}
        return hidden | super().bindings(built_in)

    def is_expression(self, formula: str) -> bool:
        return super().is_expression(formula) and not _defines_function(parse_formula(formula))

    def needs_method(self, script: str) -> bool:
        return super().needs_method(script) or _defines_function(parse_script(script))

    def constant_delay(self, formula: str) -> float | None:
        """The value of an `after` that is a plain number, which needs no check."""
        match parse_formula(formula).body:
            case [ast.Return(ast.Constant(int() | float() as number))] if number < 1e300:
                return float(number)
        return None

    def sends_once(self, output: str | None) -> bool:
        """Whether a state's output is one message at most, known without running anything else."""
        return not output or (not self.needs_method(output) and len(self.sends(output) or ()) == 1)

    def _renamed(self, tree: T, port: Node | None, state: str | None) -> T:
        # A comprehension's own variable must not hide the loop's `model` or `now` from the code put inside it.
        outer = set(outer_names(tree))
        for node in ast.walk(tree):
            if isinstance(node, ast.Name) and node not in outer and node.id in ("model", "now", "deadline", "inputs"):
                node.id += "_"
            elif isinstance(node, ast.arg) and node.arg in ("model", "now", "deadline", "inputs"):
                node.arg += "_"
        return super()._renamed(tree, port, state)

    def built_in_calls(self, tree: ast.AST, port: Node | None) -> dict[str, CallRewrite]:
        calls = super().built_in_calls(tree, port)
        general_send = calls.get("send")

        def send(node: ast.Call) -> ast.expr:
            assert general_send
            target = node.args[0].value if isinstance(node.args[0], ast.Subscript) else node.args[0]
            known = self._ports.get((getattr(target, "id", ""), "out"))
            if known is None or len(node.args) != 2 or (known.size is None) != (target is node.args[0]):
                return general_send(node)
            wanted = parse_type(known.datatype)
            value = prepared.converted(node.args[1], wanted)
            value = value if self._is_immutable(wanted) else call(self.module.ref("isolate"), value)
            return call("model.hold", self._as_port(node.args[0], "out"), value)

        def exponential(node: ast.Call) -> ast.expr:
            if len(node.args) != 1 or isinstance(node.args[0], ast.Starred):
                return node
            rest = ast.BinOp(ast.Constant(1.0), ast.Sub(), ast.Call(Verbatim("model.random.random"), [], []))
            return ast.BinOp(ast.UnaryOp(ast.USub(), node.args[0]), ast.Mult(), call(self.module.ref("log"), rest))

        if general_send and any(name.id == "send" for name in outer_names(tree)):
            prepared = self._conversions(tree, port)
            calls["send"] = send
        if self._is_built_in("exponential"):
            calls["exponential"] = exponential
        return calls

    def _is_immutable(self, kind: Type, seen: tuple[Type, ...] = ()) -> bool:
        if kind in (INT, FLOAT, BOOL, STR, NONE, *seen) or kind.name == "...":
            return True
        parts = self.module.events[kind.name].values() if kind.name in self.module.events else kind.arguments
        fixed = kind.name in ("tuple", "optional") or kind.name in self.module.events
        return fixed and all(self._is_immutable(part, (*seen, kind)) for part in parts)


def mentions(code: str, name: str) -> bool:
    """Whether translated code uses one of the loop's locals, which need not be loaded otherwise."""
    return re.search(rf"(?<![\w.]){name}\b", code) is not None


def reads_timer(code: str) -> bool:
    """Whether translated code has `remaining` in it, or calls a script's method, which is passed the timer."""
    return "deadline - now" in code or "(now, deadline" in code


def _defines_function(tree: ast.AST) -> bool:
    """A function may outlive the step, and must not then see the loop's later values."""
    return any(isinstance(node, FUNCTIONS) for node in ast.walk(tree))
