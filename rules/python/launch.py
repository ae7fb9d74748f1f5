"""Runs the generated module in this process."""

from devsmith.codegen.python.launching import run

__all__ = ["run"]
