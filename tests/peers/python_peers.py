"""What the tests of the `pypdevs` and `xdevs` targets share."""

import os
import subprocess
import sys

from support import exactly, traced

import devsmith

PEERS = ["pypdevs", "xdevs"]
# Blocks the modules named in HIDDEN, then runs a program as `python PROGRAM` would.
ALONE = """
import os, runpy, sys
sys.modules.update(dict.fromkeys(os.environ["HIDDEN"].split()))
del sys.argv[0]
sys.path[0] = os.path.dirname(sys.argv[0])
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def accepts(target, text):
    return not (target == "xdevs" and "formalism: classic" in text) and "executive:" not in text


def outcome(model, folder, target, **options):
    """A run's result and trace, or else its errors, in a form to compare."""
    try:
        return exactly(traced(model, folder, target, **options))
    except devsmith.DevsmithError as error:
        return [(each.message, each.position, each.hint) for each in error.diagnostics if each.severity == "error"]


def run_alone(program, *arguments, hidden="devsmith"):
    command = [sys.executable, "-c", ALONE, *map(str, (program, *arguments))]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"HIDDEN": hidden}, timeout=120)
