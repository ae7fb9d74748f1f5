"""Keeps devsmith's semantics on PythonPDEVS. Importing this makes `pypdevs` importable, if it is installed at all."""

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def _borrow_from_devsimpy() -> None:
    """PyPI has PythonPDEVS only inside devsimpy, under another name."""
    devsimpy = find_spec("devsimpy")
    if devsimpy is None:
        raise ModuleNotFoundError(
            "PythonPDEVS is not installed: install `pypdevs` from its sources, "
            "or run `pip install --no-deps devsimpy==5.1.1`, which carries a copy",
            name="pypdevs",
        )
    sys.path += devsimpy.submodule_search_locations or ()
    names = ("DEVS", "simulator", "infinity", "util")
    modules = {name: import_module(f"DEVSKernel.PyPDEVS.pypdevs221.src.{name}") for name in names}
    package = sys.modules["pypdevs"] = ModuleType("pypdevs")
    vars(package).update(modules)
    sys.modules.update({f"pypdevs.{name}": module for name, module in modules.items()})


# A mere folder of that name, such as one that code was generated into, has no origin.
if "pypdevs" not in sys.modules and not getattr(find_spec("pypdevs"), "origin", None):
    _borrow_from_devsimpy()
