"""Loads the `helpers.py` of a rule set."""

from __future__ import annotations

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from ..metamodel.diagnostics import DevsmithError, Position, fault
from .files import read_source


def load_helpers(folder: Path) -> dict[str, Any]:
    """Its public names. It is run from source, which leaves no `__pycache__` in the folder."""
    path = folder / "helpers.py"
    if not path.is_file():
        return {}
    source = read_source(path)
    module = ModuleType(f"devsmith_helpers_{hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]}")
    module.__file__ = str(path)
    # Dataclasses look their module up.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
        public = getattr(module, "__all__", [name for name in vars(module) if not name.startswith("_")])
        return {name: getattr(module, name) for name in public}
    except DevsmithError:
        raise
    except SyntaxError as error:
        position = Position(error.filename or str(path), error.lineno or 1, error.offset or 1)
        raise fault(f"this does not parse: {error.msg}", position) from error
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        position = Position(str(path), (lines and lines[-1]) or 1, 1)
        raise fault(f"cannot load these helpers: {type(error).__name__}: {error}", position) from error
