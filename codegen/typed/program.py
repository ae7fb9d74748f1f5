"""What all of a model's scripts share: its events, and the constants and functions in `code`."""

from __future__ import annotations

import ast
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any, TypeVar

from ...metamodel.scripts import bound_names, locate, parse_expression, parse_script, script_name
from ...metamodel.types import Type, parse_type
from .arguments import arranged, bind
from .calls import MODULES, imported_name
from .coercion import coerce
from .flow import Flow
from .form import ANYTHING, Body, Effect, Expr, Formula, Refusal, Statement, constant, walk
from .lattice import MUTABLE, NEVER, bounded, is_event, with_holes
from .loops import Statements, guarded
from .parts import Shape
from .records import for_field
from .script import Scope, Script, attempt
from .solver import Solver, Storage, Task, Variable
from .statements import Lowering

T = TypeVar("T")
# A node of the higraph, as rules and templates see it.
Node = Any

# Imports that serve annotations only.
_HARMLESS = ("__future__", "typing")


class Function:
    """A function for one set of argument types. Annotations play no part, as Python converts nothing to them."""

    task: Task[Body]

    def __init__(self, name: str, result: Variable, doc: str | None = None) -> None:
        self.name = name
        self.result = result
        self.doc = doc
        self.parameters: dict[str, Variable] = {}
        self.effects = ANYTHING


class Program:
    def __init__(self, code: Sequence[Node], events: Sequence[Node]) -> None:
        self.solver = Solver()
        self.shapes: dict[Shape, Type] = {}
        self.events = {
            script_name(event.name): {script_name(field.name): self.declare(field) for field in event.fields}
            for event in events
        }
        self.functions: dict[str, tuple[ast.FunctionDef, str]] = {}
        self.imported: dict[str, str] = {}
        self.constants: dict[str, Variable] = {}
        self.used_functions: list[Function] = []
        self._roots: list[Task[Any]] = []
        self._specialised: dict[tuple[object, ...], Function] = {}
        self._flows: dict[ast.Module, Flow] = {}
        self._defaults = {
            (script_name(event.name), script_name(field.name)): field.default
            for event in events
            for field in event.fields
        }
        self.code = [self._read_code(block.text) for block in code]

    def __str__(self) -> str:
        return "the typed model"

    def __contains__(self, name: str) -> bool:
        return name in self.constants or name in self.functions or name in self.events or name in self.imported

    def declare(self, element: Node, storage: Storage = "member") -> Variable:
        declared = parse_type(element.datatype)
        return Variable(element.name, with_holes(declared), declared, self.solver, storage)

    def is_mutable(self, kind: Type) -> bool:
        seen, pending = set(), [kind]
        while pending:
            for part in pending.pop().walk():
                if part.name in (*MUTABLE, "any", "tally", "level"):
                    return True
                if is_event(part) and part not in seen:
                    seen.add(part)
                    pending += [field.type for field in self.events[part.name].values()]
        return False

    def flow_of(self, tree: ast.Module, local: Collection[str], given: Collection[str]) -> Flow:
        if tree not in self._flows:
            self._flows[tree] = Flow(tree, local, given)
        return self._flows[tree]

    def task(self, source: str, scope: Scope, work: Callable[[Script], T], failed: T) -> Task[T]:
        """Has `work` typed. `failed` stands for its result while it is refused."""

        def run() -> T:
            script = Script(self, source, scope)
            try:
                return work(script)
            except Refusal as refusal:
                script.refuse(refusal, ast.Pass())
                return failed

        self._roots.append(task := Task(self.solver, run))
        return task

    def statements(self, source: str, scope: Scope, work: Callable[[Script], Statements]) -> Task[Body]:
        def run(script: Script) -> Body:
            statements = guarded(partial(work, script))
            for statement in walk(statements):
                statement.position = statement.position or locate(source, ast.Pass())
            return Body(statements)

        return self.task(source, scope, run, Body([]))

    def formula(self, source: str, scope: Scope, kind: Type | None, work: Callable[[Script], Expr]) -> Task[Formula]:
        def run(script: Script) -> Formula:
            value = attempt(partial(work, script))
            return Formula(coerce(value, kind or value.type), locate(source, ast.Pass()))

        return self.task(source, scope, run, Formula(constant(None), None))

    def settle(self) -> bool:
        """Infers all types, or raises every refusal."""
        needed = set(self.solver.settle(self._roots))
        self.used_functions = [function for function in self._specialised.values() if function.task in needed]
        return True

    def _read_code(self, source: str) -> Task[Body]:
        rest = ast.Module([], [])
        for node in parse_script(source).body:
            match node:
                case ast.FunctionDef(name, decorator_list=[]):
                    self.functions[name] = node, source
                case ast.Import(names) if all(alias.name in (*MODULES, *_HARMLESS) for alias in names):
                    self.imported |= {alias.asname or alias.name: alias.name for alias in names}
                case ast.ImportFrom(str(module), names) if module in _HARMLESS or _are_built_in(module, names):
                    self.imported |= {alias.asname or alias.name: imported_name(module, alias.name) for alias in names}
                case _:
                    rest.body.append(node)
        bound = bound_names(rest) | {name for node, _ in self.functions.values() for name in _globals_in(node)}
        for name in sorted(bound - self.constants.keys()):
            self.constants[name] = Variable(name, NEVER, solver=self.solver, storage="global")
        scope = Scope(variables=self.constants)
        return self.statements(source, scope, lambda script: Lowering(script, rest, lambda _: None).whole())

    def invoke(self, script: Script, name: str, node: ast.Call) -> Expr:
        definition, source = self.functions[name]
        signature = definition.args
        if signature.vararg or signature.kwarg:
            raise Refusal(f"'{name}' takes * or ** arguments", "give it a fixed list of parameters")
        names = [argument.arg for argument in (*signature.posonlyargs, *signature.args)]
        defaults = dict(zip(reversed(names), reversed(signature.defaults), strict=False))
        defaults |= {
            it.arg: value for it, value in zip(signature.kwonlyargs, signature.kw_defaults, strict=True) if value
        }
        names += [argument.arg for argument in signature.kwonlyargs]
        values = {key: script.value(value) for key, value in bind(node, names, 0).items()}
        for key in (key for key in names if key not in values):
            if key not in defaults:
                raise Refusal(f"{name} needs a value for '{key}'", f"it takes: {', '.join(names)}")
            values[key] = Script(self, source, Scope()).value(defaults[key])
            if self.is_mutable(values[key].type):
                raise Refusal(f"the default of '{key}' is a container, which all calls would share", "pass one")
        function = self._specialise(name, {key: bounded(values[key].type) for key in names})
        script.task.needs[function.task] = script.place(node)
        values = {key: coerce(value, function.parameters[key].type) for key, value in values.items()}
        result = function.result
        return arranged("invoke", result.type, values, names, own=function.effects, detail=function, widen=result.widen)

    def _specialise(self, name: str, kinds: dict[str, Type]) -> Function:
        key = (name, *kinds.values())
        if key in self._specialised:
            return self._specialised[key]
        definition, source = self.functions[name]
        function = Function(name, Variable("result", NEVER, solver=self.solver), ast.get_docstring(definition))
        tree = ast.Module(definition.body, [])
        shared = {name: self.constants[name] for name in _globals_in(definition)}
        if not any(_globals_in(node) for node, _ in self.functions.values()):
            function.effects &= ~Effect.STORE

        def result(script: Script, node: ast.expr | None) -> Expr:
            value = script.value(node) if node else constant(None)
            function.result.widen(value.type)
            return coerce(value, function.result.type)

        def run() -> Body:
            script = Script(self, source, Scope(variables=shared))
            lowering = Lowering(script, tree, partial(result, script))
            lowering.follow(list(kinds))
            return Body(lowering.whole(), list(function.parameters.values()))

        function.task = Task(self.solver, run)
        flow = self.flow_of(tree, (bound_names(tree) | kinds.keys()) - shared.keys(), kinds)
        for parameter, kind in kinds.items():
            variable = function.parameters[parameter] = Variable(parameter, kind, solver=self.solver)
            function.task.variables[flow.variable(parameter)] = variable
        self._specialised[key] = function
        return function

    def default(self, script: Script, event: str, name: str) -> Expr:
        """The value of a field that a call leaves out."""
        field, source = self.events[event][name], self._defaults[event, name]
        if source is None:
            raise Refusal(f"{event} needs a value for its field '{field.name}'", "give it one, or a default")
        node = parse_expression(source)
        if not any(isinstance(part, ast.Call) for part in ast.walk(node)):
            return for_field(field, Script(self, source, Scope()).converted(node, field.declared))
        if (event, name) not in self._specialised:
            function = self._specialised[event, name] = Function(f"default_{name}", field)
            function.task = self.statements(
                source,
                Scope(),
                lambda inner: [Statement("return", for_field(field, inner.converted(node, field.declared)))],
            )
        function = self._specialised[event, name]
        return Expr("invoke", field.type, detail=function, effects=function.effects)

    def has_default(self, event: str, name: str) -> bool:
        return self._defaults[event, name] is not None


def _are_built_in(module: str, names: Sequence[ast.alias]) -> bool:
    return module in MODULES and all(it.name != "*" and (module == "math" or it.name == "deque") for it in names)


def _globals_in(function: ast.FunctionDef) -> list[str]:
    return [name for node in ast.walk(function) if isinstance(node, ast.Global) for name in node.names]
