"""Reads the declaration of a parameter, variable or field: `TYPE = EXPR`, `TYPE`, or a bare value."""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Collection

from .diagnostics import DevsmithError, fault, suggest
from .elements import Element
from .quoting import quote
from .salvage import Unreadable
from .scripts import parse_expression
from .text import Text, excerpt, located, typed_text
from .types import TYPE_NAMES, parse_type

_DIGITS = "[0-9](?:_?[0-9])*"
_BARE_VALUES = {
    "bool": re.compile("true|false|True|False"),
    "int": re.compile(r"[-+]? *(0+|[1-9](_?[0-9])*|0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+)"),
    "float": re.compile(rf"[-+]? *(inf|({_DIGITS}\.({_DIGITS})?|\.{_DIGITS}|{_DIGITS}(?=[eE]))([eE][-+]?{_DIGITS})?)"),
}
_ASSIGNMENT = re.compile(r"""[^="'{]*?(?<![<>!])=(?!=)""")
_COMPOUND_TYPE = re.compile(r"(\w+)\s*[\[<|]")
_CONTAINERS = {ast.List: "list[any]", ast.ListComp: "list[any]", ast.Dict: "dict[any, any]", ast.Tuple: "tuple"}


def split_declaration(name: Text, text: Text, earlier: dict[str, str]) -> tuple[Text, Text | None]:
    """The type and the value. `earlier` has the types of the names declared before this one."""
    if isinstance(text, Unreadable):
        typed = typed_text(text.original)
        if typed:
            raise _needs_type(name, located(typed, text.position), earlier)
        return located("any", name.position), None
    whole = text if text == text.strip() else excerpt(text, 0)
    if not whole:
        raise fault(f"'{name}' needs a type or a value", name.position, f"for example: {name}: float = 1.0")
    if datatype := bare_type(whole):
        return located(datatype, whole.position), whole
    assignment = _ASSIGNMENT.match(whole)
    if assignment and assignment[0].count("(") == assignment[0].count(")"):
        declared, value = excerpt(whole, 0, assignment.end() - 1), excerpt(whole, assignment.end())
        if not declared:
            raise _needs_type(name, value, earlier)
        if not value:
            raise fault(f"'{name}' has no value after '='", value.position)
        return declared, value
    if not _meant_as_type(whole, earlier):
        raise _needs_type(name, whole, earlier)
    return whole, None


def check_quoted_word(declaration: Element, events: Collection[str]) -> None:
    """`label: "abc"` reaches us as the type `abc`; only the events tell that it is not one."""
    word = declaration.attributes["datatype"]
    known = (*TYPE_NAMES, *events) if word.style and word.isidentifier() and word not in events else None
    if known and not suggest(word, known):
        declaration.attributes["datatype"] = located("any", word.position)
        raise _needs_type(declaration.name, word, {})


def bare_type(text: str) -> str | None:
    """The type of a value that may stand alone."""
    return next((datatype for datatype, pattern in _BARE_VALUES.items() if pattern.fullmatch(text)), None)


def _meant_as_type(text: Text, earlier: dict[str, str]) -> bool:
    """A faulty type counts: the checks explain those."""
    if text in TYPE_NAMES:
        return True
    if text in earlier or text == "pi":
        return False
    if compound := _COMPOUND_TYPE.match(text):
        return compound[1] not in earlier or compound[1] in TYPE_NAMES
    try:
        parse_type(text)
    except DevsmithError:
        return False
    return True


def _needs_type(name: Text, value: Text, earlier: dict[str, str]) -> DevsmithError:
    corrected = _corrected(value, earlier)
    message = f"'{name}' needs a type: only a number, true or false may stand alone"
    return fault(message, value.position, f"write {name}: {quote(corrected)}")


def _corrected(value: Text, earlier: dict[str, str]) -> str:
    for number in (value.replace(",", "."), value.lstrip("0"), value.lower().replace(".inf", "inf")):
        if bare_type(number):
            return number
    as_text = f"str = {json.dumps(value, ensure_ascii=False)}"
    try:
        tree = parse_expression(value)
    except DevsmithError:
        return as_text
    if value.style and isinstance(tree, ast.Name) and value not in earlier:
        return as_text
    return f"{_likely_type(tree, earlier)} = {value}"


def _likely_type(tree: ast.expr, earlier: dict[str, str]) -> str:
    match tree:
        case ast.Constant(value):
            return type(value).__name__ if isinstance(value, int | float | str) else "any"
        case ast.Name(name):
            return earlier.get(name, "float")
        case ast.JoinedStr():
            return "str"
        case ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return "bool"
        case ast.UnaryOp(operand=inner) | ast.IfExp(body=inner):
            return _likely_type(inner, earlier)
        case ast.BinOp(left, operator, right):
            sides = [_likely_type(left, earlier), _likely_type(right, earlier)]
            wider = [side for side in sides if side != "int"]
            return "float" if isinstance(operator, ast.Div) else wider[0] if wider else "int"
        case ast.Call(ast.Name(name)):
            return name if name[0].isupper() or name in TYPE_NAMES else "int" if name == "len" else "float"
    return _CONTAINERS.get(type(tree), "any")
