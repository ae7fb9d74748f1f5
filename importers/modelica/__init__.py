"""Reads the Modelica dialect for DEVS."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ...metamodel.diagnostics import DevsmithError, Diagnostic, Position, fault, from_runtime
from ...metamodel.layout import lay_out
from ...runtime.decoding import read_text
from ...runtime.errors import SimulationError
from .. import Options
from . import checking
from .atomic import Atomic
from .coupled import Coupled
from .experiment import experiment
from .library import ATOMIC, COUPLED, EVENT, EXPERIMENT, Library
from .package import Package
from .scope import Scope
from .slots import declared_name
from .syntax import Source, parse

# Types only widen, so readings come to an end; this bounds those of a list that is put inside itself.
_MOST_READINGS = 40


def convert(path: Path, options: Options) -> str:
    """The model as YAML. Every fault is placed in the Modelica file."""
    if options.events:
        raise fault("--events is for CD++ models", hint="list the input in the experiment, or use `run --inputs`")
    source = Source(str(path))
    try:
        library = Library(parse(read_text(path), source), source)
        document = _settled_document(library)
    except SimulationError as error:
        raise DevsmithError(from_runtime(error)) from None
    except RecursionError:
        raise fault("this file is nested too deep", Position(source.file, 1, 1)) from None
    if options.until is not None and "experiment" in document:
        document["experiment"]["until"] = repr(options.until)
    elif options.until is not None:
        raise fault(f"--until needs an experiment, and {path} has none")
    text = lay_out(document, spaced=("atomic", "coupled"))
    if not _has_errors(source.findings):
        source.findings += checking.findings(text, document, source.place(library.package.name))
    findings = sorted(dict.fromkeys(source.findings), key=lambda finding: finding.position or ())
    if _has_errors(findings):
        raise DevsmithError(*findings)
    for finding in findings:
        options.warn(finding)
    return text


def _has_errors(findings: list[Diagnostic]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def _settled_document(library: Library) -> dict[str, Any]:
    """Files in the wild say little of types, or the wrong thing, so each reading learns from the last."""
    lessons, earlier = library.lessons, list(library.source.findings)
    for _ in range(_MOST_READINGS):
        library.source.findings = list(earlier)
        before = dict(lessons.types), set(lessons.marks)
        document = _document(library)
        if before[0] != lessons.types:
            # With better types, a guard may be able to tell the next state after all.
            lessons.marks -= set(library.roles)
        elif before[1] == lessons.marks:
            if lessons.unknown_is_final or not lessons.types:
                break
            lessons.unknown_is_final = True
    return document


def _document(library: Library) -> dict[str, Any]:
    package, source = Package(library), library.source
    for element in library.constants:
        package.constant(element.name)
    sections: dict[str, dict[str, Any]] = {EVENT: {}, ATOMIC: {}, COUPLED: {}}
    for each in library.classes.values():
        with source.going_on():
            name, role = source.text(declared_name(each.name), each.name), library.role(each)
            if each.kind == "function":
                package.function(each, Scope(package))
            elif role == EVENT:
                fields = package.declared_parameters(package.scope_of(each))
                sections[role][name] = ({"doc": each.doc} if each.doc and "doc" not in fields else {}) | fields
            elif role in (ATOMIC, COUPLED):
                sections[role][name] = _present((Atomic if role == ATOMIC else Coupled)(each, package).definition())
    chosen: dict[str, Any] = {}
    for number, each in enumerate(library.having(EXPERIMENT)):
        with source.going_on():
            if number:
                source.warn(f"a model has one experiment, so '{each.name}' is left out", each.name)
            else:
                chosen = _present(experiment(each, package))
    if not library.roles:
        source.findings += source.fault(
            "no class here extends AtomicDEVS or CoupledDEVS", library.package.name
        ).diagnostics
    return _present(
        {
            "doc": library.package.doc,
            "formalism": "parallel" if library.is_parallel else "classic",
            "events": sections[EVENT],
            "code": package.shared_code(),
            "atomic": sections[ATOMIC],
            "coupled": sections[COUPLED],
            "experiment": chosen,
        }
    )


def _present(entries: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value}
