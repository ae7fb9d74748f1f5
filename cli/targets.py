"""`devsmith targets`."""

from __future__ import annotations

import json
from dataclasses import asdict
from shutil import get_terminal_size
from textwrap import TextWrapper

from ..codegen.targets import describe_installed
from .options import AsJson, warn

_KINDS = {"run": "runs", "generate": "writes files", "rewrite": "rewrites a model"}


def targets(as_json: AsJson = False) -> None:
    """List the bundled rule sets and the plug-ins."""
    found, warnings = describe_installed()
    warn(warnings)
    if as_json:
        print(json.dumps({"targets": [asdict(each) for each in found]}))
        return
    names = max((len(each.name) for each in found), default=0)
    kinds = max(map(len, _KINDS.values()))
    margin = " " * (names + kinds + 4)
    wrapper = TextWrapper(max(get_terminal_size((120, 24)).columns, len(margin) + 40), subsequent_indent=margin)
    for each in found:
        print(wrapper.fill(f"{each.name:<{names}}  {_KINDS[each.command]:<{kinds}}  {each.doc}"))
        if each.supports:
            print(wrapper.fill(f"{margin}Supports: {', '.join(each.supports)}."))
