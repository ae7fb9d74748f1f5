"""Parses the values of keys."""

from __future__ import annotations

import re
from functools import cache
from math import inf, isfinite, nan
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from ...metamodel.diagnostics import Position, fault
from .sections import Entry, Word

Node = Tree[Token]

_GRAMMAR = r"""
rules: rule+
rule: term term "{" logic "}"
?term: "{" logic "}" | number | undefined | constant | ADD number -> signed

?logic: negation (CONNECTIVE negation)*
?negation: "not" negation -> negated | comparison
?comparison: sum (RELATION sum)?
?sum: product (ADD product)*
?product: factor (MULTIPLY factor)*
?factor: ADD factor -> signed | number | undefined | constant | call | group | neighbour
number: NUMBER
undefined: UNDEFINED
constant: NAME
call: NAME "(" (logic ("," logic)*)? ")"
group: "(" logic ")"
neighbour: "(" logic ("," logic)+ ")"

size: cell
neighbours: (WORD? cell ","?)+
zones: zone+
zone: WORD "{" (box ","?)* "}"
box: cell (".." cell)?
links: (end end)+
port_rules: (end WORD)+
end: WORD ("@" WORD cell?)?
cell: "(" INTEGER ("," INTEGER)* ")"

CONNECTIVE.2: /(and|or|xor|imp|eqv)\b/
RELATION: /[<>!]=|[<>=]/
ADD: /[-+]/
MULTIPLY: /[*\/]/
UNDEFINED: "?"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?/
INTEGER: /[-+]?[0-9]{1,18}/
NAME: /[a-z_][a-z_0-9]*/
WORD: /[^\s(){},@]+/
%ignore /\s+/
"""
_FORMS = {
    "rules": "rule : VALUE DELAY { CONDITION }",
    "size": "dim : (ROWS, COLUMNS)",
    "neighbours": "neighbors : NAME(-1,0) NAME(0,0)",
    "zones": "zone : RULES { (0,0)..(2,2) (5,5) }",
    "links": "link : PORT@COMPONENT PORT@COMPONENT",
    "port_rules": "portInTransition : PORT@NAME(0,0) RULES",
}
_EXTENSIONS = re.compile(r"[~$]|:=|\bsend\s*\(")
_CLOCK_TIME = re.compile(r"([0-9]{1,9}):([0-9]{1,9}):([0-9]{1,9}):([0-9]{1,9}(?:\.[0-9]+)?)(?::0+)?")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?")


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=list(_FORMS), propagate_positions=True)


def parse(entry: Entry, form: str) -> list[Any]:
    """The parts of an entry's value, which has one of the `_FORMS`."""
    # Lowering the case of other letters may change their number.
    text = re.sub("[A-Z]+", lambda letters: letters[0].lower(), entry.text)
    if form == "rules" and (found := _EXTENSIONS.search(text)):
        what = "send" if found[0].startswith("send") else "named ports and state variables"
        raise fault(f"rules with {what} are not supported", entry.position(found.start()))
    try:
        return _parser().parse(text, start=form).children
    except UnexpectedInput as error:
        at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        index = len(text.rstrip()) if at_end else error.pos_in_stream or 0
        problem = "this value ends too soon" if at_end else f"unexpected {text[index:].split()[0][:20]!r}"
        raise fault(problem, entry.position(index), f"the form is {_FORMS[form]}") from None


def place(entry: Entry, part: Node | Token) -> Position:
    return entry.position((part.start_pos or 0) if isinstance(part, Token) else part.meta.start_pos)


def word_of(entry: Entry, token: Token) -> Word:
    return Word(str(token), place(entry, token))


def coordinates(entry: Entry, cell: Node, dimensions: int | None = None) -> tuple[int, ...]:
    if dimensions not in (None, len(cell.children)):
        raise fault(f"expected {dimensions} coordinates, not {len(cell.children)}", place(entry, cell))
    return tuple(int(str(token)) for token in cell.children)


def value_of(word: Word) -> float:
    """A cell's value; NaN stands for the undefined one."""
    if word.text in ("?", "inf", "-inf"):
        return {"?": nan, "inf": inf, "-inf": -inf}[word.text]
    if not _NUMBER.fullmatch(word.text):
        raise fault(f"expected a number or ?, not {word.text[:40]!r}", word.position)
    return float(word.text)


def milliseconds(word: Word) -> float:
    if found := _CLOCK_TIME.fullmatch(word.text):
        hours, minutes, seconds, rest = map(float, found.groups())
        return ((hours * 60 + minutes) * 60 + seconds) * 1000 + rest
    if not _NUMBER.fullmatch(word.text) or not (isfinite(float(word.text)) and float(word.text) >= 0):
        raise fault(f"expected a time, not {word.text[:40]!r}", word.position, "write hh:mm:ss:ms, or milliseconds")
    return float(word.text)
