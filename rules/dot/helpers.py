"""What this rule set's expressions and templates can call: escapes, and the shortening of scripts."""

import html
import re
import textwrap
from pathlib import Path

from devsmith.metamodel.diagnostics import DevsmithError, Position
from devsmith.metamodel.imports import LIBRARY
from devsmith.metamodel.structure import parse_endpoint
from devsmith.metamodel.text import Text

__all__ = ["brief", "clause_lines", "is_in_library", "markup", "port_name", "wrapped"]

_WIDTH = 38


def markup(text: str) -> str:
    """Text for an HTML-like label, where Graphviz reads backslashes too and refuses a span that is empty."""
    visible = "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
    return html.escape(visible.replace("\\", "\\\\")) if visible.strip() else "&#160;"


def wrapped(text: str | None, width: int = _WIDTH, most: int = 3) -> list[str]:
    """Prose or an expression in at most `most` lines."""
    words = " ".join((text or "")[: 20 * width * most].split())
    lines = textwrap.wrap(words, width, break_on_hyphens=False)
    return lines if len(lines) <= most else [*lines[: most - 1], lines[most - 1] + " …"]


def brief(script: str | None, keyword: str = "", most: int = 3) -> list[str]:
    """The start of a script in at most `most` lines, after a keyword. Statements keep their indentation."""
    statements = [line.rstrip() for line in (script or "").splitlines() if line.strip()[:1] not in ("", "#")]
    if len(statements) < 2:
        return wrapped(f"{keyword} {statements[0]}", most=most) if statements else []
    margins = [f"{keyword} " if keyword else "", *["    " if keyword else ""] * (most - 1)]
    lines = [margin + line.replace("    ", "  ") for margin, line in zip(margins, statements, strict=False)]
    lines = [line if len(line) <= _WIDTH else line[: _WIDTH - 1] + "…" for line in lines]
    if len(statements) > most:
        lines[-1] = lines[-1].removesuffix("…") + " …"
    return lines


def clause_lines(clauses: str | None) -> list[str]:
    """Each `for` and `if` on a line of its own."""
    return brief(re.sub(r" (?=for |if )", "\n", " ".join((clauses or "").split())), most=4)


def is_in_library(source: Position) -> bool:
    return Path(source.file).parent == LIBRARY


def port_name(end: Text | None) -> str:
    """The port in one end of a connection, without its index."""
    try:
        return str(parse_endpoint(end).port.name) if end else "?"
    except DevsmithError:
        return "?"
