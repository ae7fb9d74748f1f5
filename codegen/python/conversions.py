"""Adds the conversions that keep values to their declared types, wherever the type is not certain already."""

from __future__ import annotations

import ast
import copy
from collections import ChainMap, Counter
from collections.abc import Mapping

from ...metamodel.inference import infer
from ...metamodel.scripts import SCOPES, name_bound_by, outer_names, scope_names, scope_nodes
from ...metamodel.types import ANY, FLOAT, INT, NONE, Type
from .module import Module

_MUTABLE = ("list", "deque", "dict")
# For each method that stores something, which argument that is.
_STORES_ELEMENT = {"append": 0, "appendleft": 0, "insert": 1}
_STORES_ELEMENTS = ("extend", "extendleft")


class Verbatim(ast.Name):
    """Finished code inside a script's tree, which later passes leave alone."""

    def __init__(self, id: str = "", ctx: ast.expr_context | None = None) -> None:
        super().__init__(id, ctx or ast.Load())


# `ast.unparse` and visitors choose their method by the class's name.
Verbatim.__name__ = "Name"


def call(function: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(Verbatim(function), list(arguments), [])


def checked(value: ast.expr, wanted: Type, module: Module) -> ast.expr:
    """`value`, converted at run time."""
    if wanted == ANY:
        return value
    if wanted.name in ("int", "float", "bool", "str", "dist"):
        return call(module.ref(f"as_{wanted}"), value)
    return call(module.ref("conform"), value, Verbatim(module.annotation(wanted)))


def is_mutable(kind: Type) -> bool:
    return any(part.name in _MUTABLE for part in kind.walk())


class Conversions(ast.NodeTransformer):
    """Works on a script whose names are not translated yet. `variables` are the names that it may assign."""

    def __init__(self, tree: ast.AST, module: Module, types: Mapping[str, Type], variables: Mapping[str, Type]) -> None:
        self._module = module
        self._variables = variables
        self._outer = {id(name) for name in outer_names(tree)}
        self._locals = {name: ANY for node in ast.walk(tree) if isinstance(node, SCOPES) for name in scope_names(node)}
        self._types = ChainMap(self._locals, dict(types), module.types)
        self._type_locals(tree)

    def _type_locals(self, tree: ast.AST) -> None:
        """A local that is assigned once has its value's type. A fresh container has none: anything may go into it."""
        nodes = list(scope_nodes([tree]))
        bindings = Counter(name for node in nodes if (name := name_bound_by(node)) and name not in self._variables)
        once = {name for name, count in bindings.items() if count == 1 and name not in self._types}
        self._locals |= dict.fromkeys(bindings, ANY)
        for node in sorted((node for node in nodes if isinstance(node, ast.stmt)), key=lambda node: node.lineno):
            match node:
                case ast.Assign([ast.Name(name)], value) if name in once:
                    kind = self.type_of(value)
                    self._locals[name] = kind if not is_mutable(kind) else self._declared(value)
                case ast.For(ast.Name(name), values) if name in once:
                    kind = self.type_of(values)
                    if (
                        isinstance(values, ast.Call)
                        and ast.unparse(values.func) == "range"
                        and "range" not in self._types
                    ):
                        self._locals[name] = INT
                    elif kind.name in ("list", "deque") and not is_mutable(kind.arguments[0]):
                        self._locals[name] = kind.arguments[0]

    def type_of(self, node: ast.expr) -> Type:
        return infer(node, self._types, self._module.events)

    def _declared(self, place: ast.expr) -> Type:
        """The type that a variable, or a part of one, must keep."""
        match place:
            case ast.Name(name) if id(place) in self._outer:
                return self._variables.get(name) or (kind if is_mutable(kind := self._locals.get(name, ANY)) else ANY)
            case ast.Subscript(container, index):
                kind = self._declared(container).required
                if kind.name in _MUTABLE:
                    return kind if isinstance(index, ast.Slice) else kind.arguments[-1]
                if kind.name == "tuple":
                    return self.type_of(place)
        return ANY

    def converted(self, value: ast.expr, wanted: Type) -> ast.expr:
        if wanted == ANY or _needs_nothing(self.type_of(value), wanted):
            return value
        kind = wanted.required
        match value:
            case ast.Constant(int(number)) | ast.UnaryOp(ast.USub(), ast.Constant(int(number))) if kind == FLOAT:
                if number < 2**53:
                    return ast.Constant(float(number) if isinstance(value, ast.Constant) else float(-number))
            case ast.IfExp(test, body, orelse):
                return ast.IfExp(test, self.converted(body, wanted), self.converted(orelse, wanted))
            case ast.List([]) | ast.Call(ast.Name("deque"), [], []) if kind.name == "deque":
                return call(self._module.ref("deque"))
            case ast.Dict([]) if kind.name == "dict":
                return value
            case ast.List(items) if kind.name == "list" and not _starred(items):
                return ast.List([self.converted(item, kind.arguments[0]) for item in items], ast.Load())
            case ast.BinOp(ast.List() as items, ast.Mult(), times) if kind.name == "list":
                return ast.BinOp(self.converted(items, kind), ast.Mult(), times)
            case ast.ListComp(item, generators) if kind.name == "list":
                return ast.ListComp(self.converted(item, kind.arguments[0]), generators)
            case ast.Tuple(items) if kind.name == "tuple" and _pairs_off(items, kind):
                return ast.Tuple(list(map(self.converted, items, kind.arguments)), ast.Load())
        return checked(value, wanted, self._module)

    def stored(self, value: ast.expr, wanted: Type, initial: bool = False) -> ast.expr:
        """As `converted`, and copied if other instances may hold it too, as with a parameter or a constant."""
        source = value
        while isinstance(source, ast.Subscript | ast.Attribute):
            source = source.value
        own = ("msg", *self._locals, *(() if initial else self._variables))
        shared = is_mutable(wanted) and isinstance(source, ast.Name) and source.id not in own
        result = self.converted(value, wanted)
        return call(self._module.ref("isolate"), result) if shared else result

    def visit_Assign(self, node: ast.Assign) -> list[ast.stmt]:
        first = node.targets[0]
        later: list[ast.stmt] = []
        if len(node.targets) > 1:
            later = [fix for target in node.targets for fix in self._after(target, self.type_of(node.value), node)]
        elif not isinstance(first, ast.Tuple | ast.List):
            node.value = self.stored(node.value, self._declared(first))
            self._convert_key(first)
        elif isinstance(node.value, ast.Tuple) and _unpacks_plainly(first.elts, node.value.elts):
            node.value.elts = list(map(self.stored, node.value.elts, map(self._declared, first.elts)))
        else:
            later = self._after(first, self.type_of(node.value), node)
        self.generic_visit(node)
        return [node, *later]

    def visit_AnnAssign(self, node: ast.AnnAssign) -> list[ast.stmt]:
        if node.value is None or not isinstance(node.target, ast.Name) or node.target.id not in self._variables:
            self.generic_visit(node)
            return [node]
        return self.visit_Assign(ast.copy_location(ast.Assign([node.target], node.value), node))

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        wanted = self._declared(node.target).required
        later: list[ast.stmt] = []
        if wanted.name in ("list", "deque") and isinstance(node.op, ast.Add):
            node.value = self._elements(node.value, wanted)
        elif wanted == INT and not isinstance(node.op, ast.Div | ast.Pow):
            node.value = self.converted(node.value, INT)
        elif wanted != FLOAT:
            later = self._after(node.target, self.type_of(ast.BinOp(node.target, node.op, node.value)), node)
        self.generic_visit(node)
        return [node, *later]

    def visit_For(self, node: ast.For) -> ast.AST:
        first = self._after(node.target, ANY, node)
        self.generic_visit(node)
        node.body[:0] = first
        return node

    def visit_NamedExpr(self, node: ast.NamedExpr) -> ast.AST:
        node.value = self.stored(node.value, self._declared(node.target))
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if isinstance(node.func, ast.Attribute) and node.args and not _starred(node.args):
            kind, method, arguments = self._declared(node.func.value).required, node.func.attr, node.args
            if kind.name in ("list", "deque") and len(arguments) == _STORES_ELEMENT.get(method, -1) + 1:
                arguments[-1] = self.stored(arguments[-1], kind.arguments[0])
            elif kind.name in ("list", "deque") and method in _STORES_ELEMENTS:
                arguments[0] = self._elements(arguments[0], kind)
            elif kind.name == "dict" and method == "setdefault":
                arguments[:2] = map(self.stored, arguments, kind.arguments)
            elif kind.name == "dict" and method == "update" and self.type_of(arguments[0]) != kind:
                arguments[0] = self.converted(call(self._module.ref("dict"), arguments[0]), kind)
        return self.generic_visit(node)

    def _elements(self, values: ast.expr, container: Type) -> ast.expr:
        element, given = container.arguments[0], self.type_of(values)
        if element == ANY or (given.name in ("list", "deque") and _needs_nothing(given.arguments[0], element)):
            return values
        return self.converted(values, Type("list", (element,)))

    def _convert_key(self, target: ast.expr) -> None:
        if isinstance(target, ast.Subscript) and (kind := self._declared(target.value).required).name == "dict":
            target.slice = self.converted(target.slice, kind.arguments[0])

    def _after(self, target: ast.expr, given: Type, statement: ast.stmt) -> list[ast.stmt]:
        """Statements that convert what an assignment of another form has left in `target`."""
        if isinstance(target, ast.Tuple | ast.List):
            kinds = given.arguments if given.name == "tuple" and _pairs_off(target.elts, given) else None
            parts = zip(target.elts, kinds or [ANY] * len(target.elts), strict=True)
            return [fix for part, kind in parts for fix in self._after(part, kind, statement)]
        target = target.value if isinstance(target, ast.Starred) else target
        wanted = self._declared(target)
        if wanted == ANY or _needs_nothing(given, wanted):
            return []
        # An index that holds a call must not be evaluated again, so the whole variable is converted.
        while isinstance(target, ast.Subscript) and any(isinstance(part, ast.Call) for part in ast.walk(target)):
            target = target.value
            wanted = self._declared(target)
        check = checked(copy.deepcopy(target), wanted, self._module)
        return [ast.copy_location(ast.Assign([copy.deepcopy(target)], check), statement)]


def _needs_nothing(given: Type, wanted: Type) -> bool:
    if wanted in (ANY, given):
        return True
    if wanted.name == "optional" or wanted.is_event:
        return given == NONE or given.required == wanted.required
    return False


def _starred(items: list[ast.expr]) -> bool:
    return any(isinstance(item, ast.Starred) for item in items)


def _pairs_off(items: list[ast.expr], kind: Type) -> bool:
    return not kind.is_variadic and len(items) == len(kind.arguments) and not _starred(items)


def _unpacks_plainly(targets: list[ast.expr], values: list[ast.expr]) -> bool:
    nested = any(isinstance(target, ast.Tuple | ast.List) for target in targets)
    return len(targets) == len(values) and not nested and not _starred(targets + values)
