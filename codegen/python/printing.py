"""Prints translated syntax trees, with the script's comments and the origin of each statement."""

from __future__ import annotations

import ast
import io
import tokenize
from collections.abc import Iterator
from contextlib import suppress

from ...grammars.origins import origin
from ...metamodel.scripts import locate
from .names import comment


def print_expression(node: ast.expr) -> str:
    """`node` on one line, in a form that can stand as an argument."""
    text = ast.unparse(ast.fix_missing_locations(node))
    return _polished(text, ast.parse(text)) if "'" in text or "(" in text else text


def print_statements(body: list[ast.stmt], script: str) -> str:
    """`body`, whose line numbers are those of `script`."""
    tree = ast.fix_missing_locations(ast.Module(body, []))
    text = ast.unparse(tree)
    printed = ast.parse(text)
    lines = _polished(text, printed).split("\n")
    comments = _comments(script)
    before: dict[int, list[str]] = {}
    for source, result in zip(_statements(tree), _statements(printed), strict=True):
        at = result.lineno - 1
        margin = " " * (len(lines[at]) - len(lines[at].lstrip()))
        while comments and comments[0][0] < source.lineno:
            before.setdefault(at, []).append(margin + comments.pop(0)[1])
        if comments and comments[0][0] == source.lineno and result.end_lineno == result.lineno:
            lines[at] += f"  {comments.pop(0)[1]}"
        lines[at] += origin(locate(script, source))
    result_lines = [part for at, line in enumerate(lines) for part in (*before.get(at, ()), line)]
    return "\n".join(result_lines + [text for _, text in comments])


def unbracketed(code: str) -> str:
    """An expression without the brackets that enclose all of it, where it stands alone."""
    if not (code.startswith("(") and code.endswith(")")) or " for " in code:
        return code
    try:
        ast.parse(f"_[{code[1:-1]}]")
    except (SyntaxError, ValueError):
        return code
    return code[1:-1]


def _statements(node: ast.AST) -> Iterator[ast.stmt]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt):
            yield child
        if not isinstance(child, ast.expr):
            yield from _statements(child)


def _comments(script: str) -> list[tuple[int, str]]:
    found = []
    if "#" in script:
        with suppress(tokenize.TokenError, SyntaxError):
            for token in tokenize.generate_tokens(io.StringIO(script).readline):
                if token.type == tokenize.COMMENT:
                    found.append((token.start[0], comment(token.string.lstrip("#"))))
    return found


def _polished(text: str, tree: ast.AST) -> str:
    """Mends habits of `ast.unparse`: single quotes, and brackets round a generator or a late operand of `and`."""
    lines = [bytearray(line.encode()) for line in text.split("\n")]
    edits: list[tuple[int, int, bytes]] = []
    pending = [tree]
    while pending:
        node = pending.pop()
        match node:
            case ast.JoinedStr() | ast.Constant(str()) if node.end_col_offset:
                spelled = lines[node.lineno - 1][node.col_offset : node.end_col_offset]
                if node.lineno == node.end_lineno and spelled.count(b"'") == 2 and b'"' not in spelled:
                    opening = node.col_offset + spelled.index(b"'")
                    edits += [(node.lineno, opening, b'"'), (node.lineno, node.end_col_offset - 1, b'"')]
                continue
            case ast.Call(args=[ast.GeneratorExp(end_lineno=int(last), end_col_offset=int(end)) as inner], keywords=[]):
                edits += [(inner.lineno, inner.col_offset, b""), (last, end - 1, b"")]
            case ast.BoolOp(values=[_, *later]):
                for value in later:
                    row, start, stop = lines[value.lineno - 1], value.col_offset - 1, value.end_col_offset or 0
                    plain = not isinstance(value, ast.BoolOp | ast.IfExp | ast.Lambda | ast.NamedExpr | ast.Yield)
                    if plain and row[start : start + 1] + row[stop : stop + 1] == b"()":
                        edits += [(value.lineno, start, b""), (value.lineno, stop, b"")]
        pending += ast.iter_child_nodes(node)
    for line, offset, replacement in sorted(edits, reverse=True):
        lines[line - 1][offset : offset + 1] = replacement
    return "\n".join(line.decode() for line in lines)
