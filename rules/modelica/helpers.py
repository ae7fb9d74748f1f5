"""What this rule set's expressions and templates can call: script translators and name escapes."""

from devsmith.rules.modelica.names import comment, description, identifier, package_name, state_class, string
from devsmith.rules.modelica.scopes import Behaviour, Package, Scope
from devsmith.rules.modelica.structure import Observer, Structure

__all__ = [
    "RUNS_DYNAMIC_STRUCTURE",
    "Behaviour",
    "Observer",
    "Package",
    "Scope",
    "Structure",
    "comment",
    "description",
    "identifier",
    "package_name",
    "state_class",
    "string",
]

RUNS_DYNAMIC_STRUCTURE = False
