"""Translates a Modelica function: its variables and its statements."""

from __future__ import annotations

import ast
from dataclasses import dataclass, field

from lark import Token

from ...codegen.modelica import has_effects
from ...metamodel.types import ANY, FLOAT, INT, Type
from ...metamodel.vocabulary import DRAWS, PORT_FUNCTIONS
from .declarations import annotation, assigned_paths, bound, start_value
from .expressions import call, expression, loops, reference
from .library import EVENT
from .scope import Scope
from .scripts import RESTART, names, returning, substituted, tidied, walk, written
from .slots import OPEN, Slot, zero
from .syntax import Class, Element, Node, names_in, read_modifiers, statements


@dataclass(eq=False)
class Function:
    """`starts` has each local variable's first assignment, which is made only where it is needed."""

    definition: Class
    scope: Scope
    name: str = ""
    inputs: dict[str, Slot] = field(default_factory=dict)
    defaults: dict[str, ast.expr] = field(default_factory=dict)
    outputs: list[Slot] = field(default_factory=list)
    starts: dict[str, ast.stmt] = field(default_factory=dict)
    body: list[ast.stmt] = field(default_factory=list)
    is_read: bool = False
    recurs: bool = False

    def read(self) -> Function:
        scope = self.scope = self.scope.inner()
        for element in self.definition.elements:
            with scope.source.going_on():
                self._declare(element)
        for path in assigned_paths(self.definition.algorithm):
            if len(path) == 1 and path not in scope.slots and not scope.package.constant(path[0]):
                self._add(path[0], Slot(scope.fresh(path[0]), OPEN, (self.definition, path), scope.library.lessons))
        if len(self.outputs) == 1 and self.name:
            scope.package.result_types[self.name] = self.outputs[0].type
        self.body += self.block(self.definition.algorithm, scope)
        self.is_read = True
        return self

    def _add(self, name: str, slot: Slot) -> None:
        self.scope.slots[name,] = slot
        self.starts[slot.name] = self._assign_name(slot, zero(slot.type), self.scope)

    def _declare(self, element: Element) -> None:
        scope = self.scope
        slot = scope.library.slot(scope.fresh(element.name), element, scope.owner)
        if "input" in element.prefixes:
            scope.slots[element.name,] = self.inputs[element.name] = slot
            self.defaults |= {slot.name: expression(element.value, scope)} if element.value else {}
            return
        self._add(element.name, slot)
        self.outputs += [slot] * ("output" in element.prefixes)
        value = start_value(element, scope)
        found = scope.library.find(element.type_name, scope.owner)
        if not value and found and self._is_filled_by_fields(element) and scope.library.role(found) == EVENT:
            value = scope.package.constructed(found, [], {}, element.name, scope)
        if value:
            self.body.append(_placed(self._assign_name(slot, value, scope), element.name, scope))

    def _is_filled_by_fields(self, element: Element) -> bool:
        paths = [path for path in assigned_paths(self.definition.algorithm) if path[0] == element.name]
        return bool(paths) and len(paths[0]) > 1

    def block(self, nodes: list[Node], scope: Scope) -> list[ast.stmt]:
        body = []
        for node in nodes:
            with scope.source.going_on():
                body += [_placed(each, node, scope) for each in self._statement(node, scope)]
        return body

    def _statement(self, node: Node, scope: Scope) -> list[ast.stmt]:
        match node.data, node.children:
            case "assignment", [target, value]:
                before, result = self._inlined(value, scope)
                return [*before, self._assign(reference(target, scope), result, target, scope)]
            case "unpacking", [*targets, value]:
                result = expression(value, scope)
                result = (
                    result.args[0]
                    if isinstance(result, ast.Call) and names(result.func) == {"tuple"} and result.args
                    else result
                )
                return [ast.Assign([ast.Tuple([self._target(each, scope) for each in targets])], result)]
            case "call", _:
                return self._call_statement(node, scope)
            case "if", parts:
                return self._conditional(parts, scope)
            case "for", [iterators, block]:
                return self._for(iterators, block, scope)
            case "while", [test, block]:
                return [ast.While(expression(test, scope), self.block(statements(block), scope), [])]
        return [ast.Break() if node.data == "break" else ast.Return(None)]

    def _conditional(self, parts: list[Node], scope: Scope) -> list[ast.stmt]:
        if len(parts) < 2:
            return self.block(statements(parts[0]), scope) if parts else []
        test: ast.expr = ast.Constant(False)
        with scope.source.going_on():
            test = expression(parts[0], scope)
        branch = ast.If(test, self.block(statements(parts[1]), scope), self._conditional(parts[2:], scope))
        return [_placed(branch, parts[0], scope)]

    def _for(self, iterators: Node, block: Node, scope: Scope) -> list[ast.stmt]:
        inner = scope.inner()
        # A loop variable that is also declared is that variable.
        for name in iterators.children[::2]:
            is_read = any(name in each.scan_values(lambda _: True) for each in iterators.children[1::2])
            if (slot := inner.slots.get((name,))) and slot.name in self.starts and not is_read:
                del inner.slots[name,]
        found = loops(iterators, inner)
        body = self.block(statements(block), inner)
        for loop in reversed(found):
            body = [ast.For(loop.target, ast.ListComp(loop.target, [loop]) if loop.ifs else loop.iter, body, [])]
        return body

    def _call_statement(self, node: Node, scope: Scope) -> list[ast.stmt]:
        callee = names_in(node.children[0])
        word = callee[0] if len(callee) == 1 and not scope.library.find(callee, scope.owner) else None
        if word == "print" or callee[-2:] == ["Streams", "print"]:
            scope.source.warn("this print is left out", node)
            return []
        if word in ("assert", "store"):
            given = read_modifiers([each for each in node.children[1:] if each.data == "argument"], scope.source)
            match word, [expression(each, scope) for each in given.positional]:
                case "assert", [test, *message]:
                    return [ast.Assert(test, message[0] if message else None)]
                case "store", [ast.Subscript() as target, value]:
                    return [ast.Assign([target], value)]
            raise scope.source.fault(f"'{word}' does not take these arguments", node)
        before, value = self._inlined(node, scope, needs_value=False)
        return before if isinstance(value, ast.Name | ast.Constant) else [*before, ast.Expr(value)]

    def _inlined(self, node: Node, scope: Scope, needs_value: bool = True) -> tuple[list[ast.stmt], ast.expr]:
        """A call that is a whole statement, or all of an assigned value, may put the function's statements first."""
        callee = names_in(node.children[0]) if node.data == "call" else []
        found = scope.library.find(callee, scope.owner) if len(callee) == 1 else None
        if not found or found.kind != "function" or found is scope.timer or (callee[0],) in scope.slots:
            return [], expression(node, scope)
        function = scope.package.function(found, scope)
        if not function.needs_instance() or any(each.data != "argument" for each in node.children[1:]):
            return [], expression(node, scope)
        if any(isinstance(each, ast.Return) for each in walk(function.body)) or (needs_value and not function.outputs):
            raise scope.source.fault(
                f"'{found.name}' uses the model, so it must run to its end and set its output", node
            )
        given = read_modifiers(node.children[1:], scope.source)
        keywords = {name: expression(each, scope) for name, each in given.named.items()}
        values = function.bound([expression(each, scope) for each in given.positional], keywords, callee[0], scope)
        renamed: dict[str, ast.expr] = {}
        for slot in function.scope.slots.values():
            if slot.name in (*values, *function.starts):
                renamed[slot.name] = ast.Name(scope.bind(f"{found.name}_{slot.name}", slot.type).name)
        for loop in walk(function.body):
            if isinstance(loop, ast.For | ast.comprehension) and (name := ast.unparse(loop.target)) not in renamed:
                renamed[name] = ast.Name(scope.bind(f"{found.name}_{name}", ANY).name)
        self.starts |= {
            ast.unparse(renamed[name]): substituted(each, renamed) for name, each in function.starts.items()
        }
        body = [substituted(each, renamed) for each in tidied([*function.body, *function._results()], function.starts)]
        body[:0] = [ast.Assign([renamed[name]], value) for name, value in values.items()]
        last = body.pop() if function.outputs else None
        return body, last.value if isinstance(last, ast.Expr) else ast.Constant(None)

    def _results(self) -> list[ast.stmt]:
        return [ast.Expr(ast.Name(slot.name)) for slot in self.outputs[:1]]

    def _target(self, node: Node, scope: Scope) -> ast.expr:
        if not isinstance(target := reference(node, scope), ast.Name | ast.Subscript):
            raise scope.source.fault("this cannot be assigned", node)
        return target

    def _assign(self, target: ast.expr, value: ast.expr, place: Node, scope: Scope) -> ast.stmt:
        if isinstance(target, ast.Attribute):
            # Events are values: one with another field is a new one.
            scope.package.learn_field(scope.type_of(target.value), target.attr, scope.type_of(value))
            changed = ast.Call(ast.Name("replace"), [target.value], [ast.keyword(target.attr, value)])
            return self._assign(target.value, changed, place, scope)
        if isinstance(target, ast.Subscript):
            if slot := scope.slot_named(target.value):
                slot.learn_element(scope.type_of(value))
            return ast.Assign([target], value)
        slot = scope.slot_named(target)
        if not slot or slot.name in scope.members - scope.variables:
            raise scope.source.fault("only a variable can be assigned", place)
        return self._assign_name(slot, value, scope)

    def _assign_name(self, slot: Slot, value: ast.expr, scope: Scope) -> ast.stmt:
        if slot.declared == OPEN and isinstance(value, ast.BinOp) and scope.slot_named(value.left) is slot:
            # A counter that is never declared has only its steps to show its type.
            slot.learn(scope.type_of(value.right))
        given, target = scope.type_of(value), ast.Name(slot.name)
        is_start = slot.name not in self.starts and slot.name not in scope.members and slot not in self.inputs.values()
        if not is_start:
            slot.learn(given)
        if slot.is_array and isinstance(value, ast.Name):
            is_matrix = slot.type.arguments[0].name == "list"
            rows = ast.ListComp(call("list", ast.Name("_")), [ast.comprehension(ast.Name("_"), value, [], 0)])
            value = rows if is_matrix else call("list", value)
        if slot.name in scope.variables:
            return ast.Assign([target], value)
        if (slot.type, given) == (FLOAT, INT):
            if scope.timer or not scope.owner:
                # This may have been a script, in which an annotation converts nothing.
                is_input = slot in self.inputs.values()
                return ast.Assign([target], value) if is_input else ast.AnnAssign(target, ast.Name("float"), value, 1)
            is_number = isinstance(value, ast.Constant) and len(ast.unparse(value)) < 300
            value = ast.Constant(float(ast.unparse(value))) if is_number else call("float", value)
        if slot.type.name in ("list", "deque", "dict") and given != slot.type and ANY not in slot.type.walk():
            return ast.AnnAssign(target, annotation(slot.type) or target, value, 1)
        return ast.Assign([target], value)

    def needs_instance(self) -> bool:
        """Whether it cannot be a function in `code`, which has no ports, variables or draws."""
        own = {slot.name for slot in self.scope.slots.values() if slot.type.name == "dist"}
        used = names(*self.body) & {*PORT_FUNCTIONS, *DRAWS, RESTART, *own} - self.scope.package.taken
        return bool(used or written(self.body) & self.scope.variables)

    def extra_inputs(self) -> list[str]:
        """What it reads of its model is passed to it."""
        return sorted(names(*self.body) & {*self.scope.members, "now", "e"})

    def bound(
        self, arguments: list[ast.expr], keywords: dict[Token, ast.expr], place: Token, scope: Scope
    ) -> dict[str, ast.expr]:
        given = bound(self.inputs, arguments, keywords, place, scope)
        for name, slot in self.inputs.items():
            if slot.name not in given and slot.name not in self.defaults:
                raise scope.source.fault(f"'{place}' needs a value for '{name}'", place)
        return given | {name: value for name, value in self.defaults.items() if name not in given}

    def called(
        self, arguments: list[ast.expr], keywords: dict[Token, ast.expr], place: Token, scope: Scope
    ) -> ast.expr:
        values = self.bound(arguments, keywords, place, scope)
        self.recurs |= not self.is_read
        if self.is_read and self.needs_instance():
            match self.finished():
                case [ast.Return(ast.expr() as value)] if not any(map(has_effects, values.values())):
                    return substituted(value, values)
            message = f"'{place}' draws or uses its model, so its call must be a statement or all of an assigned value"
            raise scope.source.fault(message, place)
        named = [ast.keyword(self.inputs[key].name, value) for key, value in keywords.items()]
        extras = [ast.Name(name) for name in self.extra_inputs()] if self.is_read else []
        return ast.Call(ast.Name(self.name), [*extras, *arguments], named)

    def finished(self, body: list[ast.stmt] | None = None) -> list[ast.stmt]:
        """The statements, returning the output."""
        body = [substituted(each, {}) for each in (self.body if body is None else body)]
        if len(self.outputs) == 1:
            body = returning(body, self.outputs[0].name)
        elif self.outputs:
            body.append(ast.Return(None))
            for node in walk(body):
                if isinstance(node, ast.Return):
                    node.value = ast.Tuple([ast.Name(slot.name) for slot in self.outputs])
        return tidied(body, self.starts)

    def as_python(self) -> ast.FunctionDef:
        scope, typing = self.scope, self.scope.typing()
        if self.recurs and (self.extra_inputs() or self.needs_instance()):
            raise scope.source.fault("a recursive function cannot draw or use its model", self.definition.name)
        inputs = [*self.extra_inputs(), *(slot.name for slot in self.inputs.values())]
        defaults: list[ast.expr] = []
        for name in reversed(inputs):
            if name not in self.defaults:
                break
            defaults.insert(0, self.defaults[name])
        if len(defaults) < len(self.defaults):
            raise scope.source.fault("the inputs with defaults must come last", self.definition.name)
        arguments = [ast.arg(name, annotation(typing.type_of(ast.Name(name)))) for name in inputs]
        types = tuple(slot.type for slot in self.outputs)
        result = annotation(Type("tuple", types) if types[1:] else types[0]) if types else ast.Constant(None)
        doc: list[ast.stmt] = [ast.Expr(ast.Constant(self.definition.doc))] * bool(self.definition.doc)
        signature = ast.arguments([], arguments, None, [], [], None, defaults)
        return ast.FunctionDef(self.name, signature, doc + self.finished(), [], result)


def _placed(statement: ast.stmt, node: Node | Token, scope: Scope) -> ast.stmt:
    if not hasattr(statement, "lineno"):
        _, statement.lineno, statement.col_offset = scope.source.place(node)
    return statement
