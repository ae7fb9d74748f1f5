"""What this rule set's expressions and templates can call: script translators and name escapes."""

from devsmith.codegen.python.behaviour import Behaviour, chains_well
from devsmith.codegen.python.cells import Cells
from devsmith.codegen.python.experiment import is_escaped, observation, root_factory
from devsmith.codegen.python.imports import undefined_names
from devsmith.codegen.python.module import Module
from devsmith.codegen.python.names import argument_name, comment, docstring, file_name, literal
from devsmith.codegen.python.printing import unbracketed
from devsmith.codegen.python.scope import Scope
from devsmith.codegen.python.structure import Structure, path_name
from devsmith.metamodel.scripts import script_name

__all__ = [
    "RUNS_CELL_SPACES",
    "RUNS_DYNAMIC_STRUCTURE",
    "Behaviour",
    "Cells",
    "Module",
    "Scope",
    "Structure",
    "argument_name",
    "chains_well",
    "comment",
    "docstring",
    "file_name",
    "is_escaped",
    "literal",
    "observation",
    "path_name",
    "root_factory",
    "script_name",
    "unbracketed",
    "undefined_names",
]

RUNS_CELL_SPACES = True
RUNS_DYNAMIC_STRUCTURE = True
