"""Keeps devsmith's semantics on xdevs."""

from importlib.util import find_spec

# A mere folder of that name, such as one that code was generated into, has no origin.
if not getattr(find_spec("xdevs"), "origin", None):
    raise ModuleNotFoundError("xdevs is not installed: run `pip install 'xdevs>=3.0,<3.1'`", name="xdevs")
