"""Prints typed expressions. C++ leaves the order of operands open, so where it matters they are evaluated first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...metamodel.types import BOOL, FLOAT, INT, STR
from ..typed.form import Body, Effect, Expr, do_not_commute, expressions
from ..typed.lattice import NUMBER, is_fixed_tuple
from ..typed.program import Node
from ..typed.solver import Variable
from ..typed.units import Unit
from .spelling import Names, identifier, literal, quoted, variable_name
from .translation import Translation

# How tightly an expression binds.
LOOSE, LOGICAL, COMPARISON, SUM, PRODUCT, UNARY, PRIMARY = range(7)
_INFIX = {
    "add": ("+", SUM),
    "subtract": ("-", SUM),
    "multiply": ("*", PRODUCT),
    "less": ("<", COMPARISON),
    "less_equal": ("<=", COMPARISON),
    "greater": (">", COMPARISON),
    "greater_equal": (">=", COMPARISON),
    "bit_and": ("&", LOOSE),
    "bit_or": ("|", LOOSE),
    "bit_xor": ("^", LOOSE),
    "shift_left": ("<<", LOOSE),
    "shift_right": (">>", LOOSE),
}
_PREFIX = {"negate": "-", "invert": "~", "not": "!"}
# Operations that are not just a call of their own name. `first` is the first operand, ready for a dot, `rest` the
# others, `all` all of them; `name` is the detail as it is, and `text` the detail as a C string.
_FORMS = {
    "add_component": "add({text}, {all})",
    "add_member": "add(declare_array({text}), {all})",
    "attribute": "attribute({all}, {text})",
    "bounds": "Slice{{{all}}}",
    "component": "{first}.member({text})",
    "component_at": "{first}[{rest}]",
    "constant_dist": "Dist({all})",
    "convert": "as<{type}>({all})",
    "draw": "{first}.draw(stream)",
    "elapsed": "(now - last_transition)",
    "event": "{type}::make({all})",
    "figure": "{first}.{name}()",
    "holds": "holds({first}, Relation::{name}, {rest})",
    "imminent": "imminent",
    "index": "index",
    "is_same": "{first}.is({rest})",
    "lacks": "{first}.lacks({text})",
    "level": "Level({all})",
    "member": "item<{name}>({all})",
    "members": "{first}.members()",
    "message": "msg",
    "now": "now",
    "numeric": "numeric({all}, {text})",
    "observe": "{first}.{name}({rest})",
    "omitted": "Given<{type}>()",
    "outside_input": "input({first}, {text}, {rest})",
    "present": "present({all}, {text})",
    "raise_error": "raise_error({text}, {all})",
    "replaceable": "{first}.replaceable()",
    "required": "required({all}, {text})",
    "root": "Component{{root}}",
    "send": "sender.send({all})",
    "state": "state_name()",
    "state_of": "{first}.as<Atomic>().state_name()",
    "whole": "whole({all}, {text})",
}


class Code(NamedTuple):
    text: str
    binding: int = PRIMARY

    def at_least(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for text in lines for line in text.split("\n")]


class Expressions:
    """`before` collects the lines that must precede the expression that is being printed."""

    def __init__(self, file: Translation, unit: Unit | None = None) -> None:
        self.file = file
        self.unit = unit
        self.members = file.members(unit) if unit else Names(file.classes)
        self.names = Names(self.members)
        self.before: list[str] = []

    def body(self, body: Body) -> list[str]:
        raise NotImplementedError

    def closure(self, value: Expr) -> str:
        raise NotImplementedError

    @contextmanager
    def scope(self) -> Iterator[None]:
        outer, before = self.names, self.before
        self.names, self.before = Names(outer), []
        try:
            yield
        finally:
            self.names, self.before = outer, before

    def declare(self, variable: Variable) -> str:
        is_own = variable.storage == "temporary"
        return self.names.new(variable, f"the_{variable.name}" if is_own else variable_name(variable.name))

    def variable(self, variable: Variable) -> str:
        if variable.storage == "global":
            return f"code::{self.file.in_code(variable)}"
        name = self.file.member(self.unit, variable) if self.unit and variable.storage == "member" else None
        name = name or self.names.find(variable)
        assert name, f"{variable.name} is not declared"
        return name

    def port(self, port: Node) -> str:
        """The number of a port."""
        return self.members.of(port, f"{identifier(port.name)}_port")

    def port_itself(self, port: Node) -> str:
        return f"{'port_array' if port.size else 'port'}({self.port(port)})"

    def text(self, value: Expr) -> str:
        return self.code(value).text

    def alone(self, value: Expr) -> Code:
        """For a place that is not always evaluated, so that nothing may be moved in front of it."""
        with self.scope():
            code = self.code(value)
            lines = [*self.before, f"return {code.text};"]
        return code if len(lines) == 1 else self._called_at_once(value, lines)

    def _called_at_once(self, value: Expr, lines: Sequence[str]) -> Code:
        return Code("\n".join([f"[&]() -> {self.file.type(value.type)} {{", *indented(lines), "}()"]))

    def _kept(self, code: Code, thing: object) -> Code:
        name = self.names.new(thing, "the_value")
        self.before.append(f"const auto {name} = {code.text};")
        return Code(name)

    def _operands(self, value: Expr) -> list[Code]:
        later = [Effect.NOTHING]
        for operand in reversed(value.operands):
            later.append(later[-1] | operand.effects)
        codes = []
        for operand, following in zip(value.operands, reversed(later[:-1]), strict=True):
            code = self.code(operand)
            codes.append(self._kept(code, object()) if do_not_commute(operand.effects, following) else code)
        return [codes[at] for at in value.arrangement] if value.arrangement else codes

    def code(self, value: Expr) -> Code:
        special: Callable[[Expr], Code] | None = getattr(self, f"_print_{value.op}", None)
        if special:
            return special(value)
        operands = self._operands(value)
        if value.op in _PREFIX:
            return Code(_PREFIX[value.op] + operands[0].at_least(PRIMARY), UNARY)
        if infix := self._infix(value):
            sign, binding = infix
            first = operands[0].at_least(binding if binding >= SUM else SUM if binding else UNARY)
            text = f" {sign} ".join([first, *(it.at_least(binding + 1 if binding else UNARY) for it in operands[1:])])
            return Code(f"bool({text})") if value.type == BOOL and not binding else Code(text, binding)
        texts = [operand.text for operand in operands]
        if value.op == "display" and value.type.name == "dict":
            texts = [f"{{{key}, {item}}}" for key, item in zip(texts[::2], texts[1::2], strict=True)]
        return Code(
            self._form(value).format(
                all=", ".join(texts),
                first=operands[0].at_least(PRIMARY) if operands else "",
                rest=", ".join(texts[1:]),
                type=self.file.type(value.type),
                name=value.detail,
                text=quoted(value.detail) if isinstance(value.detail, str) else "",
            )
        )

    def _infix(self, value: Expr) -> tuple[str, int] | None:
        if value.op == "equal" and value.operands[0].type in (INT, FLOAT, NUMBER, STR):
            return "==", COMPARISON
        if value.op == "divide" and value.operands[1].type == FLOAT and value.operands[1].op == "constant":
            return ("/", PRODUCT) if value.operands[1].detail else None
        return _INFIX.get(value.op)

    def _form(self, value: Expr) -> str:
        """With the places for the operands still open."""
        file, detail = self.file, value.detail
        match value.op:
            case "field" | "with":
                event = value.operands[0].type.name
                method = "get" if value.op == "field" else "with"
                return f"{{first}}.{method}<{file.event(event)}::{file.field(event, detail)}>({{rest}})"
            case "display" if not is_fixed_tuple(value.type):
                return "{type}::of({{{all}}})" if value.operands else "{type}()"
            case "display":
                return "tuple({all})"
            case "invoke":
                return f"code::{file.in_code(detail)}({{all}})"
            case "instance":
                return f"make<{file.unit(detail)}>({{all}})"
            case "member_of":
                return f"{{first}}.as<{file.unit(detail[0])}>().{file.member(*detail)}"
            case "ask_space":
                return f"{{first}}.as<{file.unit(detail[0])}>().cells.report_{detail[1]}({{rest}})"
            case "port":
                return self.port_itself(detail)
            case "input" | "output":
                return f"{{first}}.{value.op}({{text}}{', {rest}' * (len(value.operands) > 1)})"
            case "carries":
                return f"carries<{file.type(detail)}>({{all}})"
            case "bag":
                return f"inputs.bag<{file.type(value.type.arguments[0])}>({{all}})"
            case "peek":
                return f"inputs.peek<{{type}}, {file.type(detail)}>({{all}})"
            case "extreme":
                return f"extreme({{all}}, Relation::{'less' if detail == 'least' else 'greater'})"
            case "setting":
                return f"setting<{{type}}>({quoted(detail[0])}, {literal(detail[1])}{', {all}' * len(value.operands)})"
        return _FORMS.get(value.op) or value.op.replace("draw.", "stream.").replace("math.", "math::") + "({all})"

    def _print_constant(self, value: Expr) -> Code:
        text = literal(value.detail)
        return Code(text, UNARY if text.startswith("-") else PRIMARY)

    def _print_read(self, value: Expr) -> Code:
        name = self.variable(value.detail)
        return Code(f"assigned({name}, {quoted(value.detail.name)})" if value.detail.may_be_unset else name)

    def _print_store(self, value: Expr) -> Code:
        stored = f"({self.variable(value.detail)} = {self.text(value.operands[0])})"
        return self._kept(Code(stored + ".value" * value.detail.may_be_unset), object())

    def _print_let(self, value: Expr) -> Code:
        self._kept(self.code(value.operands[0]), value.detail)
        is_used = any(part.detail is value.detail for part in expressions(value.operands[1]))
        self.before[-1] = "[[maybe_unused]] " * (not is_used) + self.before[-1]
        return self.code(value.operands[1])

    def _print_block(self, value: Expr) -> Code:
        return self._called_at_once(value, self.body(value.detail))

    def _print_closure(self, value: Expr) -> Code:
        return Code(self.closure(value))

    def _print_conditional(self, value: Expr) -> Code:
        test, yes, no = self.code(value.operands[0]), *map(self.alone, value.operands[1:])
        return Code(f"{test.at_least(LOGICAL)} ? {yes.at_least(LOGICAL)} : {no.text}", LOOSE)

    def _print_by_class(self, value: Expr) -> Code:
        model, *values, other = (self.alone(operand).at_least(PRIMARY) for operand in value.operands)
        cases = [
            f"{model}.is<{self.file.unit(it)}>() ? {text} : " for it, text in zip(value.detail, values, strict=True)
        ]
        return Code("".join(cases) + other, LOOSE)

    def _print_and(self, value: Expr) -> Code:
        tests = [self.code(value.operands[0]), *map(self.alone, value.operands[1:])]
        sign = " && " if value.op == "and" else " || "
        return Code(sign.join(test.at_least(COMPARISON) for test in tests), LOGICAL)

    _print_or = _print_and
