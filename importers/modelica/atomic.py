"""Turns a class that extends AtomicDEVS into states and transitions."""

from __future__ import annotations

import ast
from typing import Any

from ...metamodel.diagnostics import Position, fault, suggest
from ...metamodel.layout import ShortMapping
from .branching import Entangled
from .declarations import assigned_paths
from .expressions import call, expression
from .package import Package
from .scope import Path
from .scripts import draws, names, returning, script, settled, substituted, tidied, walk, written
from .state import State
from .statements import Function
from .syntax import Class, names_in
from .transitions import Transitions

_FUNCTIONS = ("timeAdvance", "outputFnc", "intTransition", "extTransition")


class Atomic:
    def __init__(self, model: Class, package: Package) -> None:
        self.model, self.package, self.source = model, package, package.source
        self.scope = package.scope_of(model)
        self.scope.words = {"time": "now", "elapsed": "e"}
        self.state = State(model, self.scope, has_phase=model not in package.library.lessons.marks)
        self.due, self.scope.timer = self._own_timer()
        self.place = self.source.place(model.name)

    def _own_timer(self) -> tuple[Path | None, Class | None]:
        """A field that holds the time of the next event, and the one function that sets it, make our timer."""
        advance = self.model.classes.get("timeAdvance")
        match [node.children[1] for node in advance.algorithm if node.data == "assignment"] if advance else []:
            case [value] if advance and len(advance.algorithm) == 1 and value.data == "binary":
                left, sign, right = value.children
                due: Path = tuple(names_in(left))
                setters = [each for each in self.model.classes.values() if due in assigned_paths(each.algorithm)]
                calls = [names_in(node.children[0]) if node.data == "call" else [] for node in self.model.initial]
                is_deadline = sign == "-" and names_in(right) == ["time"] and due in self.state.fields
                if is_deadline and len(setters) == 1 and calls == [[setters[0].name]]:
                    return due, setters[0]
        return None, None

    def _function(self, name: str) -> Function:
        definition = self.model.classes.get(name) or Class(self.model.name, "function")
        function = Function(definition, self.scope).read()
        for given, slot in function.inputs.items():
            if given not in ("e", "elapsed"):
                self.source.findings += self.source.fault(
                    f"'{name}' takes no input '{given}'", definition.name
                ).diagnostics
            function.body = [substituted(each, {slot.name: ast.Name("e")}) for each in function.body]
        if self.due:
            function.body = [_Remaining(self.scope.slots[self.due].name).visit(each) for each in function.body]
        return function

    def definition(self) -> dict[str, Any]:
        for node in [*self.model.equations, *self.model.algorithm][:1]:
            raise self.source.fault("an atomic model's behaviour belongs in its functions", node)
        self._check_function_names()
        starts = self.state.starts()
        advance = self._function(self.scope.timer.name if self.scope.timer else "timeAdvance")
        output, internal, external = map(self._function, _FUNCTIONS[1:])
        states, replays = {}, {}
        for name, doc in self.state.states().items():
            timer = self._timer(advance, name)
            sending, replays[name] = self._output(output, name) if timer else ([], [])
            states[name] = (
                ({"doc": doc} if doc else {}) | timer | ({"output": script(sending, self.place)} if sending else {})
            )
        timed = [name for name, state in states.items() if "after" in state or "at" in state]
        internal.starts |= output.starts
        counts_elapsed = "e" in names(*advance.body, *output.body, *internal.body, *external.body)
        transitions = Transitions(self.scope, self.place, list(states), timed, counts_elapsed)
        try:
            listed = transitions.external(external) + transitions.internal(internal, replays)
        except Entangled as error:
            listed = self._entangled(error.statement)
        return {
            **self.package.interface(self.scope),
            "vars": self.state.declared(starts, self.due),
            **self._options(starts, next(iter(states))),
            "states": states,
            "transitions": [ShortMapping(each) for each in listed],
        }

    def _check_function_names(self) -> None:
        """A misspelt function would leave the model without that behaviour."""
        bodies = [node for each in self.model.classes.values() for node in each.algorithm] + self.model.initial
        used = {token for node in bodies for token in node.scan_values(lambda _: True)}
        for name, function in self.model.classes.items():
            if function.kind == "function" and name not in (*_FUNCTIONS, *used):
                hint = suggest(name, set(_FUNCTIONS) - set(self.model.classes))
                self.source.warn(f"nothing calls '{name}'" + f"; {hint}" * bool(hint), function.name)
        if self.model in self.package.library.lessons.marks:
            message = f"a guard cannot tell the next state of '{self.model.name}', so its enumeration is a variable"
            self.source.warn(message, self.model.name)

    def _entangled(self, statement: ast.stmt) -> list[dict[str, Any]]:
        if self.scope.timer:
            place = Position(
                self.source.file, getattr(statement, "lineno", self.place.line), getattr(statement, "col_offset", 1)
            )
            hint = f"test first, and end a branch with the new state and {self.scope.timer.name}()"
            raise fault("this cannot be made into transitions", place, hint)
        self.package.library.lessons.marks.add(self.model)
        return []

    def _options(self, starts: dict[Path, ast.expr], first: str) -> dict[str, Any]:
        options: dict[str, Any] = {}
        modifiers = self.package.library.roles[self.model][1]
        self.package.library.check_names(modifiers, ["elapsed", "externalFirst"], "AtomicDEVS")
        if self.state.phase in starts and self.state.phase:
            initial = starts[self.state.phase]
            if not isinstance(initial, ast.Constant):
                raise self.source.fault("the first state must be a literal", self.state.fields[self.state.phase].name)
            options["initial"] = (
                self.source.text(str(initial.value), self.model.name) if initial.value != first else None
            )
        for name, node in modifiers.named.items():
            text = ast.unparse(expression(node, self.scope))
            if name == "elapsed":
                options["elapsed"] = self.source.text(text, node)
            elif text not in ("True", "False"):
                raise self.source.fault("expected true or false", node)
            elif text == "True":
                options["confluent"] = "external-first"
        return options

    def _timer(self, advance: Function, state: str) -> dict[str, str]:
        if self.due:
            result = self.scope.slots[self.due].name
        elif advance.outputs:
            result = advance.outputs[0].name
        else:
            result = slot.name if (slot := advance.scope.slots.get(("timespan",))) else "timespan"
        body = returning(settled(advance.body, state), result)
        unset = ast.Assign(
            [ast.Name(result)],
            ast.BinOp(ast.Name("now"), ast.Add(), ast.Name("remaining")) if self.due else ast.Name("inf"),
        )
        body = tidied(body, advance.starts | {result: unset})
        if body[0] is unset and not self.due:
            if advance.definition.algorithm:
                self.source.warn(
                    f"timeAdvance may give no value in state '{state}'; that is read as INFINITY",
                    advance.definition.name,
                )
            body = [ast.Return(ast.Name("inf"))] if ast.unparse(body[1]) == f"return {result}" else body
        match body:
            case [ast.Return(ast.Name("inf"))]:
                return {}
        returns = [node for node in walk(body) if isinstance(node, ast.Return)]
        is_delay = not self.due or all(_delay(each.value) for each in returns)
        for each in returns:
            each.value = _bare(_delay(each.value) if is_delay and self.due else each.value)
        return {"after" if is_delay else "at": script(body, self.place)}

    def _output(self, output: Function, state: str) -> tuple[list[ast.stmt], list[ast.stmt]]:
        """Our outputs change no variable. One that does works on copies, and its transition repeats the changes."""
        body = settled(output.body, state) if "state" not in written(output.body) else self._entangled_output(output)
        changed = written(body) & self.scope.variables
        if not changed:
            return tidied(body, output.starts), []
        if draws(
            *(node for node in walk(body) if isinstance(node, ast.Call) and not names(node.func) & self.package.taken)
        ) or any(isinstance(node, ast.Return) for node in walk(body)):
            raise self.source.fault(
                "an outputFnc that changes the state cannot draw or return early", output.definition.name
            )
        copies: dict[str, ast.expr] = {name: ast.Name(output.scope.fresh(f"new_{name}")) for name in sorted(changed)}
        starts = dict(output.starts)
        for name, copy in copies.items():
            kind = self.scope.type_of(ast.Name(name)).name
            starts[ast.unparse(copy)] = ast.Assign(
                [copy], call(kind, ast.Name(name)) if kind in ("list", "deque", "dict") else ast.Name(name)
            )
        replay = _Silence().visit(substituted(ast.Module(body, []), {})).body
        return tidied([substituted(each, copies) for each in body], starts), replay

    def _entangled_output(self, output: Function) -> list[ast.stmt]:
        self._entangled(output.body[0])
        return []


def _delay(value: ast.expr | None) -> ast.expr | None:
    match value:
        case ast.BinOp(ast.Name("now"), ast.Add(), delay):
            return delay
    return None


def _bare(value: ast.expr | None) -> ast.expr | None:
    """Times are floats in any case."""
    match value:
        case ast.Call(ast.Name("float"), [ast.BinOp() | ast.Name() as inner]):
            return inner
    return value


class _Remaining(ast.NodeTransformer):
    def __init__(self, due: str) -> None:
        self.due = due

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        return (
            ast.Name("remaining")
            if ast.dump(node) == ast.dump(ast.BinOp(ast.Name(self.due), ast.Sub(), ast.Name("now")))
            else self.generic_visit(node)
        )

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        node.value = self.visit(node.value)
        node.targets = [each if isinstance(each, ast.Name) else self.visit(each) for each in node.targets]
        return node

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.BinOp(ast.Name("now"), ast.Add(), ast.Name("remaining")) if node.id == self.due else node


class _Silence(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.stmt | None:
        match node.value:
            case ast.Call(ast.Name("send"), [_, value]):
                return ast.copy_location(ast.Expr(value), node) if written([node]) else None
        return node
