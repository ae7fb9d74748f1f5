"""Translates one Python expression into Modelica, or refuses it at its place in the YAML."""

from __future__ import annotations

import ast
import math
from collections.abc import Iterable, Mapping
from copy import copy
from typing import NamedTuple, Self

from ...codegen.modelica import FUNCTIONS, OPERATOR_FUNCTIONS, has_effects, shifted
from ...metamodel.diagnostics import DevsmithError, fault
from ...metamodel.inference import Typing
from ...metamodel.scripts import locate
from .names import identifier, member, string

LOOSEST, OR, AND, NOT, RELATION, SUM, PRODUCT, POWER, PRIMARY, REFERENCE = range(10)
_INFIX = {ast.Add: ("+", SUM), ast.Sub: ("-", SUM), ast.Mult: ("*", PRODUCT), ast.Div: ("/", PRODUCT)}
_RELATIONS = {ast.Eq: "==", ast.NotEq: "<>", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
CONSTANTS = {"inf": "INFINITY", "pi": "Modelica.Constants.pi", "true": "true", "false": "false"}


class Code(NamedTuple):
    text: str
    level: int = REFERENCE

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


class Expressions:
    """`names` spells each name that the script `source` sees."""

    def __init__(self, names: Mapping[str, Code], typing: Typing) -> None:
        self.names, self.typing = names, typing
        self.ports: Mapping[str, str] = {}
        self.states: list[str] = []
        self.source = ""

    def refusal(self, node: ast.AST, what: str | None = None) -> DevsmithError:
        what = what or f"`{ast.unparse(node).splitlines()[0][:60]}`"
        return fault(f"the Modelica dialect cannot say {what}", locate(self.source, node))

    def binding(self, names: Iterable[str], typing: Typing | None = None) -> Self:
        inner = copy(self)
        inner.names = {**self.names, **{name: Code(member(name)) for name in names}}
        inner.typing = typing or self.typing
        return inner

    def text(self, node: ast.expr, level: int = LOOSEST) -> str:
        return self.code(node).at(level)

    def condition(self, node: ast.expr) -> Code:
        if self.typing.type_of(node).name in ("list", "deque", "dict"):
            return Code(f"size({self.text(node)}, 1) > 0", RELATION)
        if isinstance(node, ast.BoolOp):
            return self._junction(node.op, [self.condition(value) for value in node.values])
        return self.code(node)

    def code(self, node: ast.expr) -> Code:
        match node:
            case ast.Constant():
                return self._constant(node)
            case ast.Name(name) if name in self.names:
                return self.names[name]
            case ast.Attribute(owner, name) if not name.startswith("__"):
                return self.attribute(owner, name)
            case ast.Subscript(owner, index):
                return self._subscript(owner, index)
            case ast.Call():
                return self._call(node)
            case ast.UnaryOp(ast.Not(), operand):
                return Code(f"not {self.condition(operand).at(RELATION)}", NOT)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return Code("+-"[isinstance(sign, ast.USub)] + self.text(operand, POWER), SUM)
            case ast.BinOp(left, ast.Pow(), right):
                return Code(f"{self.text(left, PRIMARY)} ^ {self.text(right, PRIMARY)}", POWER)
            case ast.BinOp(left, ast.Add(), right) if self._is_sequence(left) or self._is_sequence(right):
                return self.applied("cat", ast.Constant(1), left, right)
            case ast.BinOp(left, ast.Mult(), right) if self._is_sequence(left) or self._is_sequence(right):
                return self.applied("repeat", left, right)
            case ast.BinOp(left, operator, right) if type(operator) in _INFIX:
                symbol, level = _INFIX[type(operator)]
                return Code(f"{self.text(left, level)} {symbol} {self.text(right, level + 1)}", level)
            case ast.BinOp(left, operator, right) if type(operator) in OPERATOR_FUNCTIONS:
                return self.applied(OPERATOR_FUNCTIONS[type(operator)], left, right)
            case ast.BoolOp(junction, values):
                return self._junction(junction, [self.code(value) for value in values])
            case ast.Compare(left, operators, rights) if not any(map(has_effects, rights[:-1])):
                links = zip([left, *rights], operators, rights, strict=False)
                return self._junction(ast.And(), [self._relation(*link) for link in links])
            case ast.IfExp(test, body, orelse):
                branches = f"{self.text(body, OR)} else {self.text(orelse)}"
                return Code(f"if {self.condition(test).at(OR)} then {branches}", LOOSEST)
        return self._display(node)

    def _is_sequence(self, node: ast.expr) -> bool:
        """Modelica's operators work on an array's elements."""
        return self.typing.type_of(node).required.name in ("list", "deque", "tuple")

    def _display(self, node: ast.expr) -> Code:
        match node:
            case ast.List(elements):
                return Code(f"{{{', '.join(map(self.text, elements))}}}" if elements else "DevsList()", PRIMARY)
            case ast.Tuple(elements):
                return self.applied("tupleOf", *elements)
            case ast.Dict(keys, values) if all(keys):
                return self.applied(
                    "mapOf", *(part for pair in zip(keys, values, strict=True) for part in pair if part)
                )
            case ast.ListComp(element, generators):
                return self._comprehension(element, generators)
            case ast.DictComp(key, value, generators):
                return Code(f"mapOf({self._comprehension(ast.Tuple([key, value]), generators).text})", PRIMARY)
            case ast.JoinedStr(parts):
                texts = [self.text(part, PRODUCT) for part in parts] or ['""']
                return Code(" + ".join(texts), SUM if len(texts) > 1 else PRIMARY)
            case ast.FormattedValue(value, -1, spec):
                return self.applied("format", value, spec) if spec else self.applied("String", value)
            case ast.FormattedValue(value, conversion, None) if chr(conversion) in "rs":
                return self.applied("repr" if chr(conversion) == "r" else "String", value)
        raise self.refusal(node)

    def applied(self, function: str, *arguments: ast.expr) -> Code:
        return Code(f"{function}({', '.join(map(self.text, arguments))})", PRIMARY)

    def attribute(self, owner: ast.expr, name: str) -> Code:
        code = self.code(owner)
        if code.level == REFERENCE:
            return Code(f"{code.text}.{member(name)}")
        return Code(f"field({code.text}, {string(name)})", PRIMARY)

    def port(self, node: ast.expr, direction: str) -> str:
        match node:
            case ast.Name(name) if f"{direction} {name}" in self.ports:
                return self.ports[f"{direction} {name}"]
            case ast.Subscript(ast.Name(name), index) if f"{direction} {name}" in self.ports:
                return f"{self.port(ast.Name(name), direction)}[{self.subscripts(index)}]"
        raise self.refusal(node, "a port that is computed")

    def subscripts(self, index: ast.expr) -> str:
        """Modelica counts from 1."""
        match index:
            case ast.Tuple(indexes):
                return ", ".join(map(self.subscripts, indexes))
            case ast.UnaryOp(ast.USub(), ast.Constant(int(back))) if back:
                return f"end - {back - 1}" if back > 1 else "end"
        return self.text(shifted(index, 1))

    def _constant(self, node: ast.Constant) -> Code:
        match node.value:
            case None | bool():
                return Code({None: "null", True: "true", False: "false"}[node.value], PRIMARY)
            case str(text) if not any("\ud800" <= letter <= "\udfff" or letter in "\0\x1a" for letter in text):
                # Some parsers take a last backslash, though doubled, for an escape of the closing quote.
                padded = f"part({string(text + ' ')}, null, -1, null)"
                return Code(padded if text.endswith("\\") else string(text), PRIMARY)
            case int(number) | float(number):
                return Code("INFINITY" if number == math.inf else repr(number), PRIMARY if number >= 0 else SUM)
        raise self.refusal(node)

    def _junction(self, operator: ast.boolop, operands: list[Code]) -> Code:
        word, level = (" and ", AND) if isinstance(operator, ast.And) else (" or ", OR)
        return Code(word.join(each.at(level + 1) for each in operands), level) if operands[1:] else operands[0]

    def _relation(self, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> Code:
        match left, operator, right:
            case _, ast.In() | ast.NotIn(), _ if not (has_effects(left) and has_effects(right)):
                test = self.applied("contains", right, left)
                return test if isinstance(operator, ast.In) else Code(f"not {test.text}", NOT)
            case _, ast.Is() | ast.IsNot(), ast.Constant(None):
                operator = ast.Eq() if isinstance(operator, ast.Is) else ast.NotEq()
            case ast.Name(), ast.Eq() | ast.NotEq(), ast.Constant(str(name)) if name in self.states:
                if self.text(left) == "String(state.seqState)":
                    return Code(f"state.seqState {_RELATIONS[type(operator)]} SeqStates.{identifier(name)}", RELATION)
        if type(operator) not in _RELATIONS:
            raise self.refusal(left, "this comparison")
        return Code(f"{self.text(left, SUM)} {_RELATIONS[type(operator)]} {self.text(right, SUM)}", RELATION)

    def is_keyed(self, owner: ast.expr, index: ast.expr) -> bool:
        is_position = self.typing.type_of(index).required.name in ("int", "bool", "any")
        return self.typing.type_of(owner).required.name == "dict" or not is_position

    def _subscript(self, owner: ast.expr, index: ast.expr) -> Code:
        if isinstance(index, ast.Slice):
            bounds = (bound or ast.Constant(None) for bound in (index.lower, index.upper, index.step))
            return self.applied("part", owner, *bounds)
        if self.is_keyed(owner, index):
            return self.applied("lookup", owner, index)
        code = self.code(owner)
        if code.level == REFERENCE and not code.text.endswith("]"):
            return Code(f"{code.text}[{self.subscripts(index)}]")
        return Code(f"item({code.text}, {self.text(shifted(index, 1))})", PRIMARY)

    def _call(self, call: ast.Call) -> Code:
        match call:
            case ast.Call(ast.Name(name)) if name in self.names:
                return Code(f"{self.names[name].text}({self._arguments(call)})", PRIMARY)
            case ast.Call(ast.Name("bag" | "peek" as name), [port], []):
                return Code(f"{name}({self.port(port, 'in')})", PRIMARY)
            case ast.Call(ast.Name("len"), [sequence], []):
                return self.applied("size", sequence, ast.Constant(1))
            case ast.Call(ast.Name("range"), [*starts, stop], []) if len(starts) < 2:
                first = self.text(starts[0], SUM) if starts else "0"
                return Code(f"{first}:{self.text(shifted(stop, -1), SUM)}", LOOSEST)
            case ast.Call(ast.Name(name)) if name in FUNCTIONS:
                return Code(f"{FUNCTIONS[name]}({self._arguments(call)})", PRIMARY)
            case ast.Call(ast.Attribute(owner, name)) if not name.startswith("__"):
                code, arguments = self.code(owner), self._arguments(call)
                if code.level == REFERENCE:
                    return Code(f"{code.text}.{identifier(name)}({arguments})", PRIMARY)
                return Code(f"invoke({', '.join(filter(None, (code.text, string(name), arguments)))})", PRIMARY)
        raise self.refusal(call, f"a call of `{ast.unparse(call.func)[:60]}`")

    def _arguments(self, call: ast.Call) -> str:
        texts = []
        for argument in call.args:
            if not isinstance(argument, ast.GeneratorExp):
                texts.append(self.text(argument))
            elif len(call.args) == len(argument.generators) == 1 and not call.keywords:
                texts.append(self._comprehension(argument.elt, argument.generators).text[1:-1])
            elif ast.unparse(call.func) not in ("any", "all"):
                texts.append(self._comprehension(argument.elt, argument.generators).text)
            else:
                # These two stop early, which an array of all the elements would not.
                texts.append(f"concatenate({self._comprehension(argument.elt, argument.generators).text[13:-2]})")
        for keyword in call.keywords:
            if keyword.arg is None:
                raise self.refusal(keyword)
            texts.append(f"{member(keyword.arg)} = {self.text(keyword.value)}")
        return ", ".join(texts)

    def _comprehension(self, element: ast.expr, generators: list[ast.comprehension]) -> Code:
        first, *rest = generators
        if not isinstance(first.target, ast.Name):
            raise self.refusal(first.target, "a comprehension that unpacks")
        inner, name = self.looping(first), member(first.target.id)
        source = self.text(first.iter)
        if first.ifs:
            tests = self._junction(ast.And(), [inner.condition(test) for test in first.ifs])
            source = f"where({tests.text} for {name} in {source})"
        if rest:
            return Code(f"concatenate({{{inner._comprehension(element, rest).text} for {name} in {source}}})", PRIMARY)
        return Code(f"{{{inner.text(element, OR)} for {name} in {source}}}", PRIMARY)

    def looping(self, generator: ast.comprehension) -> Self:
        return self.binding([ast.unparse(generator.target)], self.typing.inside([generator]))
