"""`devsmith targets`."""

from __future__ import annotations

import json
from dataclasses import asdict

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
    for each in found:
        print(f"{each.name:<{names}}  {_KINDS[each.command]:<{kinds}}  {each.doc}".rstrip())
        if each.supports:
            print(f"{'':<{names + kinds + 4}}Supports: {', '.join(each.supports)}.")
