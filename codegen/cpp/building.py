"""Compiles a generated program. The runtime is compiled once for each compiler and set of flags."""

from __future__ import annotations

import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ...metamodel.diagnostics import fault
from ..program import Program

# Without contraction a * b + c is rounded twice, as in Python.
FLAGS = ("-std=c++17", "-ffp-contract=off", "-fno-exceptions", "-fno-rtti")
OPTIMISATION = "-O2"
# The units of the runtime, and what overrides the optimisation for each.
UNITS = {"simulation": (), "support": ("-Og",), "interface": ("-O0",)}
_INSTALL = (
    "install one: `apt install g++` (Debian, Ubuntu), `dnf install gcc-c++` (Fedora) or `xcode-select --install` "
    "(macOS); or name one in the environment variable CXX. `-t flat` needs none"
)


def compiler() -> list[str]:
    """The command, with `$CXXFLAGS`."""
    try:
        named, extra = (shlex.split(os.environ.get(name, "")) for name in ("CXX", "CXXFLAGS"))
    except ValueError as error:
        raise fault(f"CXX or CXXFLAGS cannot be read: {str(error).lower()}") from None
    found = next(filter(None, map(shutil.which, named[:1] or ["g++", "clang++"])), None)
    if found is None:
        problem = f"CXX names '{named[0]}', which is no program" if named else "the native target needs a C++ compiler"
        raise fault(problem, hint=_INSTALL)
    return [found, *named[1:], *FLAGS, OPTIMISATION, *extra]


def executable(program: Program, flags: Sequence[str] = ()) -> Path:
    """The program as the present compiler and flags make it: built now, unless it is there. `flags` come last."""
    command = [*compiler(), *flags]
    status = Path(command[0]).stat()
    toolchain = _digest([command, status.st_mtime_ns, status.st_size])
    result = program.folder / f"program-{toolchain[:16]}"
    if not result.exists():
        with _alone(result):
            if not result.exists():
                _build(program, command, toolchain, result)
    return result


def _build(program: Program, command: list[str], toolchain: str, result: Path) -> None:
    source = next(name for name in program.files if name.endswith(".cpp") and "/" not in name)
    runtime = [(program.folder / name).read_bytes() for name in program.files if name.startswith("devsmith/")]
    shared = program.folder.parent / _digest([toolchain, runtime])
    shared.mkdir(exist_ok=True)
    os.utime(shared)
    with tempfile.TemporaryDirectory(dir=program.folder) as scratch:
        model, linked = Path(scratch, "model.o"), Path(scratch, "program")
        objects = [shared / f"{unit}.o" for unit in UNITS]
        with _compiling([[*command, "-c", source, "-o", str(model)]], program.folder), _alone(shared / "runtime"):
            missing = [unit for unit in UNITS if not (shared / f"{unit}.o").exists()]
            # A lower level never raises one that the user has chosen.
            lower = {unit: UNITS[unit] if "-O0" not in command else () for unit in missing}
            jobs = [
                [*command, *lower[it], "-c", f"devsmith/{it}.cpp", "-o", str(shared / f"{it}.new")] for it in missing
            ]
            with _compiling(jobs, program.folder):
                pass
            for unit in missing:
                (shared / f"{unit}.new").replace(shared / f"{unit}.o")
        with _compiling([[*command, str(model), *map(str, objects), "-o", str(linked)]], program.folder):
            pass
        linked.replace(result)


@contextmanager
def _compiling(commands: Sequence[list[str]], folder: Path) -> Iterator[None]:
    """Runs the commands beside each other and beside the block."""
    processes: list[subprocess.Popen[bytes]] = []
    try:
        for command in commands:
            processes.append(subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        yield
        for process in processes:
            lines = process.communicate()[0].decode(errors="replace").splitlines()
            if process.returncode:
                said = next((line for line in lines if "error" in line), lines[0] if lines else "nothing")
                hint = "it must know C++17; if it does, and CXXFLAGS is right, this is a fault in devsmith"
                raise fault(f"the compiler {commands[0][0]} failed, and said: {said[:500]}", hint=hint)
    finally:
        for process in processes:
            if process.returncode is None:
                process.terminate()
                process.communicate()


@contextmanager
def _alone(path: Path) -> Iterator[None]:
    """Processes that need the same file at once wait for the one that makes it."""
    import fcntl

    with path.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _digest(parts: list[object]) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:40]
