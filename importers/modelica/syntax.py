"""Parses a Modelica file into classes. Expressions and statements stay Lark trees."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, cast

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from ...metamodel.diagnostics import DevsmithError, Diagnostic, Position, fault
from ...metamodel.text import Text, located

_DEEPEST = 150
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "a": "\a", "b": "\b", "f": "\f", "v": "\v"}
_TERMINALS = {"NAME": "a name", "NUMBER": "a number", "STRING": "a string", "$END": "the end of the file"}


class Node(Tree[Any]):
    """The grammar says which children are tokens and which are nodes."""

    children: list[Any]


@dataclass
class Source:
    """The file, and what is wrong with it."""

    file: str
    findings: list[Diagnostic] = field(default_factory=list)

    def place(self, node: Node | Token) -> Position:
        start = node.meta if isinstance(node, Node) else node
        return Position(self.file, getattr(start, "line", 1), getattr(start, "column", 1))

    def text(self, text: str, node: Node | Token) -> Text:
        return located(text, self.place(node))

    def fault(self, message: str, node: Node | Token, hint: str | None = None) -> DevsmithError:
        return fault(message, self.place(node), hint)

    def warn(self, message: str, node: Node | Token) -> None:
        self.findings.append(Diagnostic(message, self.place(node), severity="warning"))

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """Notes a fault, so that the rest of the file is still read."""
        try:
            yield
        except DevsmithError as error:
            self.findings += error.diagnostics


@dataclass(frozen=True)
class Modifiers:
    """`(1, a = 2, b(start = 3), redeclare type T = Real)`."""

    positional: list[Node] = field(default_factory=list)
    named: dict[Token, Node] = field(default_factory=dict)
    each: set[str] = field(default_factory=set)
    types: dict[str, Node] = field(default_factory=dict)


@dataclass(eq=False)
class Element:
    name: Token
    type_name: list[Token]
    prefixes: set[str]
    sizes: list[Node]
    modifiers: Modifiers
    value: Node | None

    @property
    def is_parameter(self) -> bool:
        return bool(self.prefixes & {"parameter", "constant"})


@dataclass(eq=False)
class Class:
    name: Token
    kind: str
    doc: str = ""
    bases: list[tuple[Token, Modifiers]] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    classes: dict[str, Class] = field(default_factory=dict)
    equations: list[Node] = field(default_factory=list)
    algorithm: list[Node] = field(default_factory=list)
    initial: list[Node] = field(default_factory=list)
    # An enumeration's literals, with their descriptions.
    literals: dict[Token, str] = field(default_factory=dict)
    # What a short definition, `type Time = Real`, stands for.
    alias: Node | None = None


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("modelica.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", propagate_positions=True, tree_class=Node)


def parse(text: str, source: Source) -> Class:
    """The file's package. Classes that stand outside any are given one."""
    try:
        tree = cast(Node, _parser().parse(text))
    except UnexpectedCharacters as error:
        problem = "this text is never closed" if error.char in "\"'" else f"unexpected character {error.char!r}"
        raise fault(problem, Position(source.file, error.line, error.column)) from None
    except UnexpectedToken as error:
        raise _unexpected(error, source) from None
    _check_depth(tree, source)
    top = Class(Token("NAME", "", line=1, column=1), "package")
    _fill(top, [child for child in tree.children if child.data != "dotted"], source)
    first, *others = top.classes.values() or [top]
    return first if first.kind == "package" and not others else top


def _unexpected(error: UnexpectedToken, source: Source) -> DevsmithError:
    found = _TERMINALS["$END"] if error.token.type == "$END" else repr(error.token[:40])
    expected = sorted(
        _TERMINALS.get(name) or repr(_parser().get_terminal(name).pattern.value)
        for name in error.accepts or error.expected
    )
    hint = "is a ';' missing before it?" if "';'" in expected else f"expected {' or '.join(expected)}"
    return source.fault(f"did not expect {found}", error.token, hint if "';'" in hint or len(expected) < 7 else None)


def _check_depth(tree: Node, source: Source) -> None:
    level = [tree]
    for _ in range(_DEEPEST):
        level = [child for node in level for child in node.children if isinstance(child, Node)]
    if level:
        raise source.fault(f"this is nested more than {_DEEPEST} deep", level[0])


def unescaped(quoted: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), quoted[1:-1], flags=re.DOTALL)


def plain(name: str) -> str:
    """A name without its quotes, in which `{e9}` stands for the character of that number."""
    if not name.startswith("'"):
        return str(name)
    return re.sub(
        r"\{(?!d[89a-f]..\})((?:10|[0-9a-f])?[0-9a-f]{1,4})\}", lambda code: chr(int(code[1], 16)), unescaped(name)
    )


def described(node: Node) -> str:
    description = node.children[0] if node.data == "comment" else node
    return "".join(map(unescaped, description.children))


def names_in(node: Node) -> list[Token]:
    """The names of a reference that has no subscripts; none for any other expression."""
    is_plain = node.data in ("reference", "dotted") and all(isinstance(child, Token) for child in node.children)
    return node.children if is_plain else []


def statements(block: Node) -> list[Node]:
    return [child for child in block.children if child.data not in ("comment", "annotation")]


def read_modifiers(arguments: list[Node], source: Source) -> Modifiers:
    found = Modifiers()
    for argument in arguments:
        if argument.data == "redeclaration":
            found.types[argument.children[0]] = argument
            continue
        each, left, right = argument.children
        if right is None:
            found.positional.append(left)
            continue
        if not (names := names_in(left)):
            raise source.fault("expected a name before '='", left)
        name = names[0].update(value=".".join(names))
        if name in found.named:
            raise source.fault(f"'{name}' is given twice", name)
        found.named[name] = right
        found.each.update([name] if each else [])
    return found


def modifiers_of(node: Node | None, source: Source) -> Modifiers:
    return read_modifiers(node.children if node else [], source)


def _class(node: Node, source: Source) -> Class:
    kind, name, *rest = node.children
    made = Class(name, str(kind.children[0]))
    if node.data == "enumeration":
        for literal in rest[:-1]:
            if literal.children[0] in made.literals:
                raise source.fault(f"'{literal.children[0]}' is listed twice", literal)
            made.literals[literal.children[0]] = described(literal.children[1])
    elif node.data == "alias":
        made.alias = node
    else:
        made.doc = described(rest[0])
        _fill(made, rest[1].children, source)
        if rest[2] != name:
            source.findings += source.fault(
                f"'{name}' is ended as '{rest[2]}'", rest[2], f"write: end {name};"
            ).diagnostics
    return made


def _fill(owner: Class, parts: list[Node], source: Source) -> None:
    taken: set[str] = set()

    def claim(name: Token) -> None:
        if name in taken:
            raise source.fault(f"'{name}' is declared twice", name)
        taken.add(name)

    for part in parts:
        with source.going_on():
            match part.data:
                case "class" | "enumeration" | "alias":
                    claim(part.children[1])
                    owner.classes[part.children[1]] = _class(part, source)
                case "extends":
                    owner.bases.append((part.children[0].children[-1], modifiers_of(part.children[1], source)))
                case "declaration":
                    for element in _elements(part, source):
                        claim(element.name)
                        owner.elements.append(element)
                case "equations":
                    owner.equations += statements(part)
                case "algorithm":
                    owner.algorithm += statements(part.children[0])
                case "initial":
                    owner.initial += statements(part.children[0])


def _elements(declaration: Node, source: Source) -> Iterator[Element]:
    prefixes, kind, shared_sizes, *declared = declaration.children
    for name, sizes, modifiers, value, _ in (each.children for each in declared):
        dimensions = [size for group in (sizes, shared_sizes) if group for size in group.children]
        yield Element(name, kind.children, set(prefixes.children), dimensions, modifiers_of(modifiers, source), value)
