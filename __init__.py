"""Write a DEVS model once, as a YAML graph; graph grammars turn it into a simulator.

The names in `__all__`, here and in `devsmith.runtime`, are public. Nothing else is.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import check, generate, load, rewrite, simulate
    from .metamodel.diagnostics import DevsmithError, Diagnostic
    from .metamodel.loading import Model
    from .runtime.results import Result

__all__ = ["DevsmithError", "Diagnostic", "Model", "Result", "check", "generate", "load", "rewrite", "simulate"]

_HOMES = {
    "DevsmithError": ".metamodel.diagnostics",
    "Diagnostic": ".metamodel.diagnostics",
    "Model": ".metamodel.loading",
    "Result": ".runtime.results",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `import devsmith.runtime` needs only the standard library."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, ".api"), __name__), name)


def __dir__() -> list[str]:
    return __all__
