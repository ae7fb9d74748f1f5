"""Compiles the generated program, and runs it as a process of its own."""

from devsmith.codegen.cpp.launching import build, run

__all__ = ["build", "run"]
