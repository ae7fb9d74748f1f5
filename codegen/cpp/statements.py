"""Prints typed statements, with each local declared in the narrowest block that holds all its uses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from ...grammars.origins import origin
from ...metamodel.diagnostics import Position
from ...metamodel.types import DIST, NONE
from ..typed.form import CAN_FAIL, Body, Effect, Expr, Formula, Statement, expressions, walk
from ..typed.lattice import ITERATOR
from ..typed.program import Function
from ..typed.solver import Task, Variable
from ..typed.units import Unit
from .expressions import COMPARISON, Expressions, indented
from .spelling import identifier
from .translation import Translation

# Whose result can be dropped without a warning; and whose cannot, even if it is None.
_CALLS = ("invoke", "pop", "popleft", "popitem", "setdefault", "raise_error", "sort_by")
_NO_CALLS = ("conditional", "let", "read", "store", "member_of", "by_class")


def _parts(statements: Sequence[Statement]) -> Iterator[Expr]:
    return (part for statement in walk(statements) if statement.value for part in expressions(statement.value))


def _mentions(statements: Sequence[Statement]) -> Counter[Variable]:
    """How often each local is read or assigned. What a `let` binds is declared by it, and so is left out."""
    parts = list(_parts(statements))
    nested = [
        *statements,
        *(each for part in parts if isinstance(part.detail, Body) for each in part.detail.statements),
    ]
    bound = {part.detail for part in parts if part.op == "let"}
    bound.update(variable for part in parts if part.op == "closure" for variable in part.detail.parameters)
    found = [statement.variable for statement in walk(nested) if statement.variable]
    found += [part.detail for part in parts if part.op in ("read", "store")]
    return Counter(it for it in found if it.storage in ("local", "temporary") and it not in bound)


def _inner_blocks(statement: Statement) -> Iterator[Sequence[Statement]]:
    yield from (statement.body, statement.otherwise)
    for part in expressions(statement.value) if statement.value else ():
        if isinstance(part.detail, Body):
            yield part.detail.statements


class Printer(Expressions):
    """What templates call. Each method takes the task that typed a script."""

    def __init__(self, file: Translation, unit: Unit | None = None) -> None:
        super().__init__(file, unit)
        self._read: set[Variable] = set()
        self._marked: Position | None = None

    def name(self, thing: object, word: str, prefix: str = "", suffix: str = "") -> str:
        """A member of the class that the model does not name itself."""
        return self.members.of((thing, prefix, suffix), f"{prefix}{identifier(word)}{suffix}")

    def at(self, position: Position) -> str:
        return f"at({self.file.place(position)});{origin(position)}"

    def statements(self, task: Task[Body], enclosed: bool = False) -> str:
        """`enclosed` says that other scripts follow in the same block."""
        statements = task.result.statements
        self._read.update(part.detail for part in _parts(statements) if part.op == "read")
        with self.scope():
            lines = self._block(statements)
            declares = not self.names.is_empty
        if any(statement.op == "return" for statement in walk(statements)):
            lines = ["[&] {", *indented(lines), "}();"]
        elif enclosed and declares:
            lines = ["{", *indented(lines), "}"]
        return "\n".join(lines)

    def statement(self, pattern: str, task: Task[Formula], can_fail: bool = False, enclosed: bool = False) -> str:
        """`pattern` with a formula's value in place of its `@`. `can_fail` is about the pattern."""
        value, position = task.result
        self._read.update(part.detail for part in expressions(value) if part.op == "read")
        with self.scope():
            code = self.code(value)
            if value.op == "block" and can_fail:
                code = self._kept(code, value)
            mark = [self.at(position)] if position and (can_fail or value.effects & CAN_FAIL) else []
            start, _, end = pattern.rpartition("@")
            lines = [
                *mark,
                *self.before,
                *mark * (value.op == "block" and can_fail),
                start + code.text + end + origin(position),
            ]
            return "\n".join(["{", *indented(lines), "}"] if enclosed and self.before else lines)

    def test(self, task: Task[Formula], is_operand: bool) -> str:
        value, position = task.result
        self._read.update(part.detail for part in expressions(value) if part.op == "read")
        text = self._inline(value, position)
        return (
            f"({text})" if is_operand and (text.startswith("at(") or self.alone(value).binding < COMPARISON) else text
        )

    def value(self, task: Task[Formula]) -> str:
        return self.alone(task.result.value).text

    def signature(self, function: Function) -> str:
        kinds = ", ".join(self.file.type(variable.type) for variable in function.parameters.values())
        return f"{self.file.type(function.result.type)} {self.file.in_code(function)}({kinds})"

    def function(self, function: Function) -> str:
        body = function.task.result
        self._read.update(part.detail for part in _parts(body.statements) if part.op == "read")
        with self.scope():
            parameters = ", ".join(map(self._declaration, body.parameters))
            head = f"{self.file.type(function.result.type)} {self.file.in_code(function)}({parameters})"
            return "\n".join([f"{head} {{", *indented(self._called(body)), "}"])

    def _called(self, body: Body) -> list[str]:
        """What runs on behalf of another line of the model, which a fault then names too."""
        can_fail = any(part.effects & CAN_FAIL for part in _parts(body.statements))
        return ["const Frame frame;"] * can_fail + self.body(body)

    def closure(self, value: Expr) -> str:
        body: Body = value.detail
        with self.scope():
            if value.type == DIST:
                head, lines = "Dist::of([=](Stream& stream) {", self._called(body)
                head = (
                    head
                    if any(it.effects & Effect.DRAW for it in _parts(body.statements))
                    else head.replace(" stream", "")
                )
            else:
                message = body.parameters[0]
                head = f"translation<{self.file.type(message.type)}>([=]({self._declaration(message)}) {{"
                lines = self.body(body)
        return "\n".join([head, *indented(lines), "})"])

    def body(self, body: Body) -> list[str]:
        with self.scope():
            lines = self._block(body.statements)
        ends = bool(body.statements) and body.statements[-1].op in ("return", "abort")
        return lines if ends else [*lines, "unreachable();"]

    def _declaration(self, variable: Variable) -> str:
        kind = self.file.type(variable.type)
        unused = "" if variable in self._read else "[[maybe_unused]] "
        return f"{unused}{f'Maybe<{kind}>' if variable.may_be_unset else kind} {self.declare(variable)}"

    def _inline(self, test: Expr, position: Position | None) -> str:
        text = self.alone(test).text
        return f"at({self.file.place(position)}), {text}" if position and test.effects & CAN_FAIL else text

    def _nested(self, statements: Sequence[Statement]) -> list[str]:
        with self.scope():
            return indented(self._block(statements))

    def _block(self, statements: Sequence[Statement]) -> list[str]:
        """Whatever it mentions and is not declared yet is used nowhere else."""
        mentions = [_mentions([statement]) for statement in statements]
        total: Counter[Variable] = Counter()
        for counts in mentions:
            total.update(counts)
        lines: list[str] = []
        self._marked = None
        for statement, counts in zip(statements, mentions, strict=True):
            new = [variable for variable in counts if not self.names.find(variable)]
            inner = [_mentions(block) for block in _inner_blocks(statement)] if new else []
            declares = False
            for variable in new:
                if not variable.may_be_unset and any(block[variable] == total[variable] for block in inner):
                    continue
                if variable is statement.variable and self._can_declare(statement, counts[variable], total[variable]):
                    declares = True
                else:
                    lines.append(f"{self._declaration(variable)}{{}};")
            lines += self._statement(statement, declares)
        self._marked = None
        return lines

    def _can_declare(self, statement: Statement, here: int, total: int) -> bool:
        assert statement.variable
        if statement.op == "for":
            return here == total == 1 + _mentions(statement.body)[statement.variable]
        return here == 1 and not statement.variable.may_be_unset

    def _statement(self, statement: Statement, declares: bool) -> list[str]:
        value, position = statement.value, statement.position
        mark = []
        if value and position and value.effects & CAN_FAIL and statement.op != "while" and position != self._marked:
            mark, self._marked = [self.at(position)], position
        before: list[str] = []
        self.before = before
        first, *others = "\n".join(self._lines(statement, declares)).split("\n")
        return [*mark, *before, first + origin(position), *others]

    def _lines(self, statement: Statement, declares: bool) -> list[str]:
        value, variable = statement.value, statement.variable
        if value is None:
            return [f"{statement.op};"]
        if statement.op == "while":
            return [f"while ({self._inline(value, statement.position)}) {{", *self._nested(statement.body), "}"]
        text = self.text(value)
        match statement.op:
            case "assign" if variable:
                return [f"{self._declaration(variable) if declares else self.variable(variable)} = {text};"]
            case "for" if variable:
                return self._loop(statement, variable, text, declares)
            case "if":
                return self._branches(statement, text)
            case "return":
                return [f"return {text};"]
        is_call = value.op in _CALLS or (value.type == NONE and value.op not in _NO_CALLS and value.effects)
        ends = statement.op == "abort" and value.op != "raise_error"
        return [f"{text};" if is_call else f"(void)({text});", *["unreachable();"] * ends]

    def _loop(self, statement: Statement, variable: Variable, values: str, declares: bool) -> list[str]:
        assert statement.value
        kind = statement.value.type.name
        with self.scope():
            item = self._declaration(variable) if declares else f"const auto& {self.names.new(object(), 'the_item')}"
            first = [] if declares else [f"{self.variable(variable)} = {item.split()[-1]};"]
            lines = first + self._block(statement.body)
        # Going on to the next item fails if the loop has changed a deque or a dict.
        changes = any(part.effects & Effect.WRITE for part in _parts(statement.body))
        if statement.position and changes and kind in ("deque", ITERATOR):
            lines.append(self.at(statement.position))
        return [f"for ({item} : {values if kind == ITERATOR else f'each({values})'}) {{", *indented(lines), "}"]

    def _branches(self, statement: Statement, test: str) -> list[str]:
        lines = [f"if ({test}) {{", *self._nested(statement.body)]
        while len(rest := statement.otherwise) == 1 and rest[0].op == "if" and rest[0].value:
            if not all(map(self.names.find, _mentions(rest))):
                break
            statement = rest[0]
            test = self._inline(rest[0].value, statement.position)
            lines += [f"}} else if ({test}) {{{origin(statement.position)}", *self._nested(statement.body)]
        return [*lines, *(["} else {", *self._nested(rest)] if rest else []), "}"]
