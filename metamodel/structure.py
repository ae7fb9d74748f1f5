"""The small grammar of components and connections: paths, endpoints and trailing clauses."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from .diagnostics import DevsmithError, Position, fault
from .scripts import parse_enclosed, parse_expression
from .text import Text, excerpt, position_of

_TOKEN = re.compile(
    r"""\#[^\n]*|'''.*?(?:'''|\Z)|\"\"\".*?(?:\"\"\"|\Z)|'(?:\\.|[^'\\\n])*+'?|"(?:\\.|[^"\\\n])*+"?|\w+|->|\S""",
    re.DOTALL,
)
_PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,17}")


class Clause(NamedTuple):
    """`for target in iterable if condition ...`; a leading lone `if` has neither target nor iterable."""

    target: ast.expr | None
    iterable: ast.expr | None
    conditions: list[ast.expr]


class Segment(NamedTuple):
    name: str
    index: ast.expr | None  # type: ignore[assignment]  # hides tuple.index, which nobody needs here


class Endpoint(NamedTuple):
    """`component` is empty for a port of the coupled model itself."""

    component: tuple[Segment, ...]
    port: Segment


def split_clauses(text: str, lone_if: bool = False) -> tuple[str, str | None]:
    """The text before the first top-level `for` (or `if`, when one may stand alone), and the clauses from there on."""
    keywords = ("for", "if") if lone_if else ("for",)
    previous = "."
    for token in _top_level(text):
        # A keyword where a name must stand is a name.
        if token[0] in keywords and previous not in (".", "->"):
            return _piece(text, 0, token.start()), _piece(text, token.start(), len(text))
        previous = token[0]
    return _piece(text, 0, len(text)), None


def split_connection(text: str) -> tuple[str, str, str | None]:
    head, clauses = split_clauses(text, lone_if=True)
    arrows = [token for token in _top_level(head) if token[0] == "->"]
    if len(arrows) > 1:
        raise fault("a connection has one '->'", _place(head, arrows[1].start()), "write one connection for each hop")
    if arrows:
        sender, receiver = _piece(head, 0, arrows[0].start()), _piece(head, arrows[0].end(), len(head))
        if sender and receiver:
            return sender, receiver, clauses
    raise fault("expected a connection, FROM -> TO", position_of(text), "for example: source.out -> server.in")


def parse_clauses(text: str) -> list[Clause]:
    lone_if = re.match(r"\s*if\b", text) is not None
    tree = parse_enclosed(text, "[0 for _ in _" if lone_if else "[0", "]")
    if not isinstance(tree, ast.ListComp) or not isinstance(tree.elt, ast.Constant):
        raise fault("expected 'for' and 'if' clauses", position_of(text))
    if any(generator.is_async for generator in tree.generators):
        raise fault("a clause cannot be 'async'", position_of(text))
    clauses = [Clause(generator.target, generator.iter, generator.ifs) for generator in tree.generators]
    if lone_if:
        clauses[0] = Clause(None, None, clauses[0].conditions)
    return clauses


def parse_path(text: str) -> tuple[Segment, ...]:
    """`line.servers[i + 1]` as segments. Indexes carry the lines and columns of `text`."""
    tokens = list(_top_level(text))
    segments = []
    at = 0
    while True:
        if at == len(tokens) or not tokens[at][0].isidentifier():
            raise _unexpected(text, tokens, at, "a name")
        name, index = _piece(text, *tokens[at].span()), None
        at += 1
        if at < len(tokens) and tokens[at][0] == "[":
            if at + 1 == len(tokens) or tokens[at + 1][0] != "]":
                raise fault("this '[' is never closed", _place(text, tokens[at].start()))
            index = _parse_index(text, tokens[at].end(), tokens[at + 1].start())
            at += 2
        segments.append(Segment(name, index))
        if at == len(tokens):
            return tuple(segments)
        if tokens[at][0] != ".":
            raise _unexpected(text, tokens, at, "'.' or the end of the name")
        at += 1


def parse_endpoint(text: str) -> Endpoint:
    path = parse_path(text)
    return Endpoint(path[:-1], path[-1])


def target_names(clauses: list[Clause]) -> list[str]:
    """The loop variables in the order typed. Their values make an array member's index."""
    targets = [node for clause in clauses if clause.target for node in ast.walk(clause.target)]
    names = [node for node in targets if isinstance(node, ast.Name)]
    return [name.id for name in sorted(names, key=lambda name: (name.lineno, name.col_offset))]


def branches(expression: ast.expr) -> list[ast.expr]:
    if isinstance(expression, ast.IfExp):
        return branches(expression.body) + branches(expression.orelse)
    return [expression]


def _piece(text: str, start: int, end: int) -> str:
    return excerpt(text, start, end) if isinstance(text, Text) else text[start:end].strip()


def _top_level(text: str) -> Iterator[re.Match[str]]:
    """The tokens outside all brackets, the outermost brackets included."""
    depth = 0
    for token in _TOKEN.finditer(text):
        if token[0] in (")", "]", "}"):
            depth = max(depth - 1, 0)
        if depth == 0 and not token[0].startswith("#"):
            yield token
        if token[0] in ("(", "[", "{"):
            depth += 1


def _parse_index(text: str, start: int, end: int) -> ast.expr:
    start = end - len(text[start:end].lstrip())
    line, offset = _line_and_offset(text, start)
    shift = len(text[start - offset : start].encode(errors="replace"))
    # A flattened model has tens of thousands of plain numbers here, for which Python's parser is slow.
    if number := _PLAIN_NUMBER.fullmatch(text, start, end):
        stop = shift + end - start
        return ast.Constant(int(number[0]), lineno=line, col_offset=shift, end_lineno=line, end_col_offset=stop)
    index = parse_expression(_piece(text, start, end))
    for node in ast.walk(index):
        if isinstance(node, ast.expr | ast.keyword | ast.arg):
            node.col_offset += shift if node.lineno == 1 else 0
            node.end_col_offset = (node.end_col_offset or 0) + (shift if node.end_lineno == 1 else 0)
    return ast.increment_lineno(index, line - 1)


def _unexpected(text: str, tokens: list[re.Match[str]], at: int, expected: str) -> DevsmithError:
    if at == len(tokens):
        return fault(f"expected {expected} here", _place(text, len(text)))
    hint = "several indexes share one pair of brackets: cells[i, j]" if tokens[at][0] == "[" else None
    return fault(f"expected {expected}, not {tokens[at][0][:40]!r}", _place(text, tokens[at].start()), hint)


def _line_and_offset(text: str, at: int) -> tuple[int, int]:
    return text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at) - 1


def _place(text: str, at: int) -> Position | None:
    return position_of(text, *_line_and_offset(text, at))
