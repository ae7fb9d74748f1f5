"""The real PythonPDEVS, which PyPI has only inside devsimpy, under its own name."""

import importlib
import sys
from importlib.metadata import distribution
from types import ModuleType


def install():
    if "pypdevs" in sys.modules:
        return
    sys.path.append(str(distribution("devsimpy").locate_file("devsimpy")))
    package = sys.modules["pypdevs"] = ModuleType("pypdevs")
    for name in ("DEVS", "simulator", "infinity", "util"):
        module = sys.modules[f"pypdevs.{name}"] = importlib.import_module(f"DEVSKernel.PyPDEVS.pypdevs221.src.{name}")
        setattr(package, name, module)
    # Its Classic mode sorts atomic models, as Python 2 allowed.
    package.DEVS.AtomicDEVS.__lt__ = lambda one, other: one.getModelFullName() < other.getModelFullName()


def simulator(model):
    install()
    result = sys.modules["pypdevs.simulator"].Simulator(model)
    # Else it opens a syslog handler.
    result.loglevel = None
    return result
