"""The derivation view as one file that needs no server."""

from __future__ import annotations

import gzip
import html
import json
import re
from base64 import b64encode
from hashlib import sha256
from pathlib import Path

from ..grammars.replay import Trace
from .derivation_history import history_of

_STATIC = Path(__file__).with_name("static") / "derivation"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)
_PAGE = """\
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style id="derivation-style">{style}</style>
</head>
<body class="derivation-page">
<noscript>This page needs JavaScript.</noscript>
<script id="history" type="application/gzip">{history}</script>
<script type="module">{script}</script>
</body>
</html>
"""


def page_of(trace: Trace) -> str:
    """The history is compressed and in base 64, so that none of its text can be read as markup."""
    history = history_of(trace, folders=False)
    packed = gzip.compress(json.dumps(history, separators=(",", ":")).encode(), compresslevel=6, mtime=0)
    script, style = _joined("page.js", set()), (_STATIC / "view.css").read_text(encoding="utf-8")
    return _PAGE.format(
        title=html.escape(f"A derivation by {history['name']}").encode(errors="replace").decode(),
        history=b64encode(packed).decode(),
        script=script,
        style=style,
        policy=f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}",
    )


def _joined(name: str, seen: set[str]) -> str:
    """A module after those that it imports, as one. So no two of them may declare the same top-level name."""
    if name in seen:
        return ""
    seen.add(name)
    source = (_STATIC / name).read_text(encoding="utf-8")
    return "".join(_joined(imported, seen) for imported in _IMPORT.findall(source)) + _IMPORT.sub("", source)


def _hash(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
