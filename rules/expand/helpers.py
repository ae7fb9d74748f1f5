"""What this rule set's expressions can call. Each evaluates or rewrites one piece of text, and runs none of it."""

from devsmith.metamodel.scripts import script_name
from devsmith.rules.expand.calls import branch, fixed_arguments, model_names, open_arguments, with_settings
from devsmith.rules.expand.paths import end_of, endpoint, loop_names, member_key, member_name, rounds, unhidden
from devsmith.rules.expand.values import attributes_in, constants, names_in, substituted
from devsmith.runtime.limits import DEPTH

__all__ = [
    "DEPTH",
    "attributes_in",
    "branch",
    "constants",
    "end_of",
    "endpoint",
    "fixed_arguments",
    "loop_names",
    "member_key",
    "member_name",
    "model_names",
    "names_in",
    "open_arguments",
    "rounds",
    "script_name",
    "substituted",
    "unhidden",
    "unused_name",
    "with_settings",
]


def unused_name(name: str, taken: list[str]) -> str:
    while script_name(name) in taken:
        name += "_"
    return name
