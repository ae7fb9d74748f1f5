"""Compiles the generated program with the headers of adevs, and runs it as `native` does."""

from devsmith.codegen.cpp import building, launching
from devsmith.codegen.program import Program
from devsmith.rules.adevs.headers import compiler_flags
from devsmith.runtime.results import Request, Result


def build(program: Program) -> None:
    building.executable(program, compiler_flags())


def run(program: Program, request: Request) -> Result:
    return launching.run(program, request, compiler_flags())
