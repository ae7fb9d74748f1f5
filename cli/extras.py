"""Optional libraries."""

from __future__ import annotations

from importlib.metadata import requires
from importlib.util import find_spec

from ..metamodel.diagnostics import fault


def require(module: str, extra: str) -> None:
    """Stops with the command that installs `extra`, unless `module` is there."""
    if find_spec(module) is None:
        # The libraries are named, not the extra: devsmith may have come from a clone or a wheel that pip cannot find.
        wanted = (line.partition(";") for line in requires("devsmith") or ())
        libraries = " ".join(f'"{name.strip()}"' for name, _, marker in wanted if f'extra == "{extra}"' in marker)
        raise fault(f"this needs {module}, from devsmith's '{extra}' extra", hint=f"pip install {libraries}")
