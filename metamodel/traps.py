"""Corrects a line on which YAML's own syntax got in the way of a script."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from .diagnostics import DevsmithError
from .quoting import EMPTY_WORDS, quote
from .scripts import parse_expression

_KEY = r"""(?:\w[\w.-]*+(?:\[[^\]:]*+\][\w.]*+)*+|"[^"]*+"|'[^']*+'|<<)"""
_ENTRY = re.compile(rf"(?P<lead>\s*+(?:- ++)*+)(?:(?P<key>{_KEY}) *+:(?:\s++|$))?(?P<value>.*)")
_CRAMPED_KEY = re.compile(r" *+(?:- ++)?\w++:(?=[^ \t\n])")
_QUOTED = re.compile(r""""(?:\\.|[^"\\])*+"|'(?:''|[^'])*+'""")
_BAD_ESCAPE = re.compile(r"""\\(?![0abtnvfre "/\\N_LP]|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00[01][0-9a-fA-F]{5})""")
# A quote that follows a word is an apostrophe, unless the word is a string's prefix.
_TOKEN = re.compile(r"""(?<!\w)[fFrRbB]{0,2}(?:"(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+')|[][(){},]|(?:^|\s)#""")
_YAML_ONLY = re.compile(r"[|>][-+0-9]{0,2}|[*&][\w-]+")
_PROPERTY = re.compile(r"(?:&[\w-]+|!!\w+)\s+")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BLOCK_KEYS = ("code", "do", "output", "if", "after", "at", "doc")
_NAME_LISTS = ("inputs", "outputs", "priority", "from", "on", "on_any", "import")
# Neither is near what anyone types by hand; they bound the work spent on a hint.
LONGEST_LINE = 2000
_DEEPEST = 10


class Correction(NamedTuple):
    line: str
    column: int
    cause: str

    @property
    def hint(self) -> str:
        return f"{self.cause}; write {self.line.strip()}"


def correct_line(line: str, opener: str = "") -> Correction | None:
    """`line` with quotes wherever YAML would misread it. `opener` is the bracket that an earlier line left open."""
    if len(line) > LONGEST_LINE:
        return None
    code = line[: _comment_start(line)].rstrip()
    corrector = _Corrector()
    corrected = corrector.fragment(code, opener) if opener else corrector.entry(code, flow=False, depth=0)
    if not corrector.causes:
        return None
    column = next((at for at, pair in enumerate(zip(code, corrected, strict=False)) if pair[0] != pair[1]), 0)
    return Correction(corrected + line[len(code) :], column + 1, corrector.causes[0])


def space_after_colon(line: str) -> Correction | None:
    """For `key:value`, which YAML reads as one word."""
    key = _CRAMPED_KEY.match(line)
    if not key:
        return None
    cause = f"YAML needs {'an ordinary' if line[key.end()].isspace() else 'a'} space after the colon"
    return Correction(f"{key[0]} {line[key.end() :].lstrip()}", key.end(), cause)


class Script(NamedTuple):
    row: int
    key: str
    value: str


def enclosing_script(lines: list[str], row: int) -> Script | None:
    """The plain script of several lines, under a key such as `do:`, of which `row` is a part."""
    if row + 1 < len(lines) and _depth(lines[row + 1]) > _depth(lines[row]):
        row += 1
    depth, found = _depth(lines[row]), None
    for above in range(row - 1, -1, -1):
        entry = _ENTRY.match(lines[above])
        if entry and entry["key"] and len(entry["lead"]) < depth:
            depth = len(entry["lead"])
            found = Script(above, entry["key"], entry["value"]) if entry["key"] in _BLOCK_KEYS else found
    return found if found and not found.value.startswith(("|", ">", "{", "[", "'", '"', "#", "&")) else None


def _depth(line: str) -> int:
    content = line.lstrip(" -")
    return len(line) - len(content) if content[:1] not in ("", "#") else 0


def is_balanced(text: str) -> bool:
    """Whether every bracket and quote that `text` opens is closed."""
    bare = _TOKEN.sub(lambda token: "" if token[0][-1] in "\"'" else token[0], text)
    return '"' not in bare and "'" not in bare and _brackets_match(text)


def _brackets_match(text: str) -> bool:
    return all(token[0] not in ")]}" or depth >= 0 for token, depth in _tokens(text)) and not _unclosed(text)


def _tokens(text: str) -> Iterator[tuple[re.Match[str], int]]:
    """Python's strings, brackets and commas, each with the number of brackets around it."""
    depth = 0
    for token in _TOKEN.finditer(text):
        depth -= token[0] in _CLOSERS.values()
        yield token, depth
        depth += token[0] in _CLOSERS


def _unclosed(text: str) -> str:
    """The brackets that would close `text`."""
    closers: list[str] = []
    for token in _TOKEN.findall(text):
        if token in _CLOSERS:
            closers.append(_CLOSERS[token])
        elif closers and token == closers[-1]:
            closers.pop()
    return "".join(reversed(closers))


def _comment_start(line: str) -> int:
    return next((token.start() for token in _TOKEN.finditer(line) if token[0].strip() == "#"), len(line))


def _split(text: str) -> list[str]:
    commas = [token.start() for token, depth in _tokens(text) if token[0] == "," and depth == 0]
    return [text[start + 1 : end] for start, end in zip([-1, *commas], [*commas, len(text)], strict=True)]


class _Corrector:
    def __init__(self) -> None:
        self.causes: list[str] = []

    def entry(self, text: str, flow: bool, depth: int) -> str:
        """`key: value`, or a value alone, with the space around it."""
        content = text.rstrip()
        parts = _ENTRY.match(content)
        assert parts
        key, head = parts["key"], content[: parts.start("value")]
        if flow and key and "[" in key and not _QUOTED.fullmatch(key):
            head = head.replace(key, self._quoted(key, flow), 1)
        return head + self._value(parts["value"], key, flow, depth) + text[len(content) :]

    def fragment(self, text: str, opener: str) -> str:
        """A line in the middle of a `{...}` or `[...]`."""
        end = next((token.start() for token, depth in _tokens(text) if depth < 0), len(text))
        return self._inside(text[:end], opener, 0) + text[end:]

    def _value(self, value: str, key: str | None, flow: bool, depth: int) -> str:
        if value in EMPTY_WORDS or _YAML_ONLY.fullmatch(value) or depth > _DEEPEST:
            return value
        if found := _PROPERTY.match(value):
            return found[0] + self._value(value[found.end() :], key, flow, depth + 1)
        if _QUOTED.fullmatch(value):
            return self._escapes(value)
        if value[0] in "[{":
            whole = value + _unclosed(value)
            if _brackets_match(whole) and _is_collection(whole, key):
                corrected = whole[0] + self._inside(whole[1:-1], whole[0], depth + 1) + whole[-1]
                return corrected.removesuffix(_unclosed(value))
        if flow and key in _NAME_LISTS and re.fullmatch(r"\w+(, *\w+)+", value):
            self.causes.append(_cause(value, flow))
            return f"[{value}]"
        if re.match(r"![\w(]", value):
            self.causes.append("YAML reads '!' as the start of a tag, and Python spells it 'not'")
            return quote(f"not {value[1:]}", flow)
        if quote(value, flow) == value or not (key == "doc" or is_balanced(value)):
            return value
        return self._quoted(value, flow)

    def _inside(self, text: str, opener: str, depth: int) -> str:
        pieces: list[str] = []
        for piece in _split(text):
            entry = _ENTRY.match(piece)
            continues = entry and not entry["key"] and piece.strip() and pieces and ": " in pieces[-1]
            if opener == "{" and continues:
                pieces[-1] += f",{piece}"
            else:
                pieces.append(piece)
        return ",".join(self.entry(piece, flow=True, depth=depth) for piece in pieces)

    def _escapes(self, value: str) -> str:
        if value[0] == "'" or not _BAD_ESCAPE.search(value.replace("\\\\", "")):
            return value
        self.causes.append("inside double quotes, YAML reads a backslash as an escape")
        return "'" + value[1:-1].replace("'", "''") + "'"

    def _quoted(self, value: str, flow: bool) -> str:
        self.causes.append(_cause(value, flow))
        return quote(value, flow)


def _is_collection(value: str, key: str | None) -> bool:
    """Whether a value that begins with a bracket is meant as YAML, not as Python."""
    if (
        any(depth == 0 and 0 < token.start() < len(value) - 1 for token, depth in _tokens(value))
        or value[-1] not in "]}"
    ):
        return False
    if key in _NAME_LISTS:
        return True
    try:
        tree = parse_expression(value)
    except DevsmithError:
        return True
    if isinstance(tree, ast.List):
        return all(isinstance(entry, ast.Dict | ast.Constant | ast.Name | ast.Starred) for entry in tree.elts)
    return isinstance(tree, ast.Dict) or (
        isinstance(tree, ast.Set) and all(isinstance(each, ast.Name) for each in tree.elts)
    )


def _cause(value: str, flow: bool) -> str:
    if value[0] in "\"'":
        return "this value starts with a quote, so YAML ends it at the matching one"
    if value[0] in "[{":
        return f"this value starts with '{value[0]}', so YAML reads it as a {'list' if value[0] == '[' else 'mapping'}"
    if value[0] in "&*!|>%@`":
        return f"YAML gives '{value[0]}' a meaning of its own at the start of a value"
    if re.search(r"\s#", value):
        return "YAML reads ' #' as the start of a comment"
    if re.search(r":(\s|$)", value):
        return "YAML reads ': ' as the end of a key"
    if flow and "," in value:
        return "inside {...} or [...], YAML ends a value at a comma"
    return "inside {...} or [...], YAML ends a value at a bracket" if flow else "YAML cannot read this value unquoted"
