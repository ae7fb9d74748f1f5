"""The real PythonPDEVS under its own name, found as the `pypdevs` target finds it."""

import importlib


def install():
    importlib.import_module("devsmith.rules.pypdevs.bridge")
    # Its Classic mode sorts atomic models, as Python 2 allowed.
    atomic = importlib.import_module("pypdevs.DEVS").AtomicDEVS
    atomic.__lt__ = lambda one, other: one.getModelFullName() < other.getModelFullName()


def simulator(model):
    install()
    result = importlib.import_module("pypdevs.simulator").Simulator(model)
    # Else it opens a syslog handler.
    result.loglevel = None
    return result
