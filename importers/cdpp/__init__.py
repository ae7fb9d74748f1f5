"""Turns a CD++ Cell-DEVS model into a model file."""

from __future__ import annotations

from pathlib import Path

from ...metamodel.diagnostics import Diagnostic, Position, fault
from ...metamodel.layout import Data, ShortList, lay_out
from ...metamodel.schema import FORMAT_VERSION
from .. import Options
from .names import LIBRARY_NAME
from .sections import Sections
from .source import Source
from .structure import Structure, read_events
from .terms import spelled


def convert(source: Path, options: Options) -> str:
    # Rules that serve twice are read twice, and must not warn twice.
    warnings: dict[Diagnostic, None] = {}
    sections = Sections(Source(source), warnings.setdefault)
    if "top" not in sections:
        raise fault("a CD++ model needs a section [top]", Position(str(source), 1, 1))
    structure = Structure(sections)
    try:
        top = structure.define(sections["top"].name)
    except RecursionError:
        raise fault("a rule is too long or too deeply nested", Position(str(source), 1, 1)) from None
    experiment = {
        "model": top.name,
        "until": None if options.until is None else spelled(options.until),
        "inputs": options.events and read_events(options.events, top.interface),
    }
    document: dict[str, Data] = {
        "devsmith": str(FORMAT_VERSION),
        "doc": f"Imported from the CD++ model {source.name}. Times are in milliseconds.",
        "import": ShortList([LIBRARY_NAME]),
        "cells": structure.cells,
        "coupled": structure.coupled,
        "experiment": {key: value for key, value in experiment.items() if value},
    }
    for warning in warnings:
        options.warn(warning)
    return lay_out({key: value for key, value in document.items() if value}, spaced=("cells", "coupled"))
