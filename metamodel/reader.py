"""Reads YAML into values that keep their text and their place, and explains what YAML could not read."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import NamedTuple

import yaml

from ..runtime.decoding import read_text
from ..runtime.errors import SimulationError
from ..runtime.limits import NESTING
from .composer import Composer
from .diagnostics import DevsmithError, Diagnostic, Position, fault, from_runtime
from .text import Value
from .traps import Correction, correct_line, enclosing_script, space_after_colon

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_SURROGATE_PAIR = re.compile(r"\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.IGNORECASE)
_INDENT = re.compile(r"(?:[ \t\xa0]|-(?=[ \t]))*+")
_TAB_WIDTHS = (2, 4, 8)
# Each correction costs another reading of the file, so a large file gets few.
_CHARACTERS_TO_REREAD = 1_000_000
_MOST_CORRECTIONS = 50
_ALIGN = "indent it as far as the entries that it belongs with"
# The parser's words for a fault, and ours: whether the cause is where the construct began, a message and a hint.
_EXPLANATIONS = {
    "',' or '}'": (True, "this '{' is not closed, or a comma is missing inside it", None),
    "',' or ']'": (True, "this '[' is not closed, or a comma is missing inside it", None),
    "unexpected end of stream": (True, "this quote is never closed", None),
    "expected ':'": (True, "expected 'key: value' here", "a key ends with a colon and a space"),
    "mapping values are not allowed": (
        False,
        "a key cannot start here",
        f"{_ALIGN}, and check the colon on the line above",
    ),
    "expected key": (False, "this line does not line up with the keys above it", _ALIGN),
    "'-' indicator": (False, "this line does not line up with the list above it", _ALIGN),
}


def read_yaml(path: str | Path, problems: list[Diagnostic]) -> Value:
    """The document in a file. Errors that leave it readable go to `problems`; others raise DevsmithError."""
    try:
        text = read_text(path)
    except SimulationError as error:
        raise DevsmithError(from_runtime(error)) from error
    return parse_yaml(text, str(path), problems)


def parse_yaml(text: str, file: str, problems: list[Diagnostic]) -> Value:
    """As `read_yaml`, for text that is already in memory."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if found := _UNPRINTABLE.search(text):
        position = Position(
            file, text.count("\n", 0, found.start()) + 1, found.start() - text.rfind("\n", 0, found.start())
        )
        raise fault(f"YAML does not allow the character U+{ord(found[0]):04X}", position, "remove it")
    reading = _Reading(text, file)
    try:
        document = reading.document()
    except SimulationError as error:
        raise DevsmithError(from_runtime(error)) from error
    except DevsmithError as error:
        raise DevsmithError(*reading.problems, *error.diagnostics) from None
    problems += reading.problems
    return document


class _Attempt(NamedTuple):
    composer: Composer
    outcome: Value | yaml.MarkedYAMLError

    @property
    def reached(self) -> tuple[int, int]:
        """The row and column at which the parser gave up; past the end if it did not."""
        mark = self.outcome.problem_mark if isinstance(self.outcome, yaml.MarkedYAMLError) else None
        return (mark.line, mark.column) if mark else (len(self.composer.lines) + 1, 0)


class _Reading:
    """Reads on past each line that it can correct, so that all of a file's errors come at once."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.lines = text.split("\n")
        self.problems: list[Diagnostic] = []
        self.corrections_left = min(_MOST_CORRECTIONS, 1 + _CHARACTERS_TO_REREAD // (len(text) + 1))

    def document(self) -> Value:
        attempt = self._attempt(self.lines)
        if isinstance(attempt.outcome, yaml.MarkedYAMLError) and (tidy := list(map(_tidied, self.lines))) != self.lines:
            attempt = self._attempt(tidy)
        while isinstance(attempt.outcome, yaml.MarkedYAMLError):
            attempt = self._past_error(attempt, attempt.outcome)
        document, composer = attempt.outcome, attempt.composer
        self._check_no_break_spaces(composer)
        corrections = {
            row: correction
            for row, opener in composer.suspects.items()
            if (correction := correct_line(composer.lines[row], opener))
        }
        if corrections:
            retry = self._corrected(composer.lines, corrections)
            if not isinstance(retry.outcome, yaml.MarkedYAMLError):
                self._report(corrections)
                document, composer = retry.outcome, retry.composer
        self.problems += composer.problems
        return document

    def _attempt(self, lines: list[str]) -> _Attempt:
        composer = Composer(lines, self.file)
        try:
            return _Attempt(composer, composer.compose())
        except yaml.MarkedYAMLError as error:
            return _Attempt(composer, error)

    def _corrected(self, lines: list[str], corrections: dict[int, Correction]) -> _Attempt:
        return self._attempt([corrections[row].line if row in corrections else line for row, line in enumerate(lines)])

    def _report(self, corrections: dict[int, Correction]) -> None:
        for row, (line, column, cause) in corrections.items():
            self.problems.append(Diagnostic(cause, Position(self.file, row + 1, column), f"write {line.strip()}"))

    def _past_error(self, attempt: _Attempt, error: yaml.MarkedYAMLError) -> _Attempt:
        """A reading that gets further once one line is corrected. Raises the error if there is none."""
        lines = attempt.composer.lines
        if fences := [row for row, line in enumerate(lines) if line.startswith("```")]:
            hint = "remove the lines that begin with ```"
            raise fault("this is a Markdown code fence, not YAML", Position(self.file, fences[0] + 1, 1), hint)
        self._check_indentation(attempt)
        if "nesting" in (error.problem or ""):
            # The parser has a limit of its own, which it meets first as it looks ahead.
            raise fault("values are nested too deeply", Position(self.file, attempt.reached[0] + 1, 1), NESTING.hint)
        self.corrections_left -= 1
        for row, correction in _candidates(attempt, error):
            retry = self._corrected(lines, {row: correction})
            if retry.reached[0] > row and retry.reached != attempt.reached:
                self._report({row: correction})
                if self.corrections_left <= 0 and isinstance(retry.outcome, yaml.MarkedYAMLError):
                    raise DevsmithError
                return retry
        raise self._explained(attempt, error)

    def _check_no_break_spaces(self, composer: Composer) -> None:
        """They come with text copied from a web page, and YAML takes them for part of a key."""
        if composer.no_break_row is not None:
            raise self._badly_indented(composer.lines, composer.no_break_row)

    def _check_indentation(self, attempt: _Attempt) -> None:
        self._check_no_break_spaces(attempt.composer)
        lines, row = attempt.composer.lines, attempt.reached[0]
        if row < len(lines) and re.search("[\t\xa0]", _indent(lines[row])):
            raise self._badly_indented(lines, row)

    def _badly_indented(self, lines: list[str], row: int) -> DevsmithError:
        indent = _indent(lines[row])
        attempts = (self._attempt([_spaced(line, width) for line in lines]) for width in _TAB_WIDTHS)
        corrected = max(attempts, key=lambda each: (each.reached, _lines_up(each.composer.lines, row))).composer.lines[
            row
        ]
        character, name = ("\t", "a tab") if "\t" in indent else ("\xa0", "a no-break space")
        others = sum(character in _indent(line) for line in lines) - 1
        hint = f"use spaces{f', here and on {others} more lines' if others > 1 else ''}: {corrected!r}"
        return fault(
            f"YAML cannot be indented with {name}", Position(self.file, row + 1, indent.find(character) + 1), hint
        )

    def _explained(self, attempt: _Attempt, error: yaml.MarkedYAMLError) -> DevsmithError:
        lines, (row, column) = attempt.composer.lines, attempt.reached
        message, hint = f"this is not valid YAML: {error.problem}", error.note
        for words, (at_start, ours, advice) in _EXPLANATIONS.items():
            if words in (error.problem or ""):
                message, hint = ours, advice
                if at_start and error.context_mark:
                    row, column = error.context_mark.line, error.context_mark.column
        if row >= len(lines):
            row, column = len(lines) - 1, len(lines[-1])
        if any(line.lstrip().startswith("//") for line in lines[max(row - 2, 0) : row + 1]):
            hint = "a comment begins with '#', not '//'"
        script = enclosing_script(lines, row)
        if script and script.value:
            message = "a script of several lines must begin on the line below its key"
            hint = f"write '{script.key}: |', and the whole script below it"
            row, column = script.row, lines[script.row].index(script.value)
        return fault(message, Position(self.file, row + 1, column + 1), hint)


def _candidates(attempt: _Attempt, error: yaml.MarkedYAMLError) -> list[tuple[int, Correction]]:
    """The parser often stops some way past the cause: at the next line, or at the end of the file."""
    composer = attempt.composer
    lines, stopped = composer.lines, min(attempt.reached[0], len(composer.lines) - 1)
    found = []
    script = enclosing_script(lines, stopped)
    if script and not script.value:
        line = lines[script.row].rstrip()
        cause = "a script of several lines needs '|' after its key"
        found.append((script.row, Correction(f"{line} |", len(line) + 1, cause)))
    began = error.context_mark.line if error.context_mark else stopped
    for row in dict.fromkeys([composer.last_row, began, stopped]):
        if row < len(lines) and not (script and row >= script.row):
            corrections = space_after_colon(lines[row]), correct_line(lines[row], composer.opener(row))
            found += [(row, correction) for correction in corrections if correction]
    return found


def _tidied(line: str) -> str:
    """Without what the parser refuses though it does no harm: tabs on an empty line, and JSON's escapes for emoji."""
    if "\t" in line and line.lstrip()[:1] in ("", "#"):
        return line.replace("\t", " ") if line.strip() else ""
    return _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"') if len(pair[0]) > 2 else pair[0], line)


def _indent(line: str) -> str:
    found = _INDENT.match(line)
    return found[0] if found else ""


def _lines_up(lines: list[str], row: int) -> list[bool]:
    """Whether the row is indented like the one above it, and like the one below."""
    return [_indent(line) == _indent(lines[row]) for line in lines[max(row - 1, 0) : row + 2]]


def _spaced(line: str, tab_width: int) -> str:
    indent = _indent(line)
    return indent.replace("\xa0", " ").expandtabs(tab_width) + line[len(indent) :]
