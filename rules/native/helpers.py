"""What this rule set's expressions and templates can call: type inference, the C++ printer and name escapes."""

from devsmith.codegen.cpp.building import FLAGS, OPTIMISATION, UNITS
from devsmith.codegen.cpp.spelling import cpp_comment, program_name, quoted, runtime_files
from devsmith.codegen.cpp.statements import Printer
from devsmith.codegen.cpp.translation import Translation
from devsmith.codegen.typed.behaviour import Behaviour as TypedAtomic
from devsmith.codegen.typed.cells import Space as TypedSpace
from devsmith.codegen.typed.experiment import Experiment as TypedExperiment
from devsmith.codegen.typed.program import Program as TypedProgram
from devsmith.codegen.typed.structure import Structure as TypedCoupled
from devsmith.codegen.typed.units import is_generic

__all__ = [
    "FLAGS",
    "OPTIMISATION",
    "RUNS_DYNAMIC_STRUCTURE",
    "UNITS",
    "Printer",
    "Translation",
    "TypedAtomic",
    "TypedCoupled",
    "TypedExperiment",
    "TypedProgram",
    "TypedSpace",
    "cpp_comment",
    "is_generic",
    "program_name",
    "quoted",
    "runtime_files",
]

RUNS_DYNAMIC_STRUCTURE = False
