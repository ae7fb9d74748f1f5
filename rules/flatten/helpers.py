"""What this rule set's expressions can call. Each rewrites a script or a name, and runs none of the model's code."""

from devsmith.metamodel.scripts import script_name
from devsmith.metamodel.text import position_of
from devsmith.rules.expand.values import constants, names_in
from devsmith.rules.flatten.levels import (
    argument,
    level_names,
    outside_names,
    path_to,
    port_index,
    port_text,
    root_names,
)
from devsmith.rules.flatten.maps import composed, joined, numbered
from devsmith.rules.flatten.reports import observed
from devsmith.rules.flatten.scripts import renamed, words_in
from devsmith.rules.flatten.ties import by_rank, can_be_moved, narrowing, place_of, places, selection

__all__ = [
    "argument",
    "by_rank",
    "can_be_moved",
    "composed",
    "constants",
    "joined",
    "level_names",
    "names_in",
    "narrowing",
    "numbered",
    "observed",
    "outside_names",
    "path_to",
    "place_of",
    "places",
    "port_index",
    "port_text",
    "position_of",
    "renamed",
    "root_names",
    "script_name",
    "selection",
    "words_in",
]
