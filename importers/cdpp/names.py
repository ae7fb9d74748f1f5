"""Spells CD++'s names, which may hold hyphens and much else, as names of the model language."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable
from functools import cache

from ...metamodel.imports import LIBRARY
from ...metamodel.reader import read_yaml
from ...metamodel.references import code_names
from ...metamodel.scripts import script_name
from ...metamodel.text import Mapping
from ...metamodel.types import ANY
from ...metamodel.vocabulary import LANGUAGE_NAMES, cell_names

LIBRARY_NAME = "cdpp"


class Names:
    """Hands out each name once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)

    def inner(self) -> Names:
        """For the locals of a script, which cannot be keywords."""
        return Names([*self._taken, *map(script_name, keyword.kwlist)])

    def new(self, wanted: str) -> str:
        stem = re.sub(r"[^0-9A-Za-z_]+", "_", wanted)
        name = stem = stem if re.match("[A-Za-z]", stem) else f"n{stem}"
        number = 1
        while script_name(name) in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(script_name(name))
        return name


def class_name(section: str) -> str:
    return "".join(word.capitalize() for word in re.findall("[0-9a-z]+", section)) or "Model"


def script_names(dimensions: int) -> Names:
    """With all taken that a rule's script may use, since a port or a local of such a name would hide it."""
    return Names([*_library_names(), *LANGUAGE_NAMES, *cell_names(dimensions, ANY), "abs", "int"])


@cache
def _library_names() -> list[str]:
    library = read_yaml(str(LIBRARY / f"{LIBRARY_NAME}.yaml"), [])
    assert isinstance(library, Mapping)
    return list(code_names(str(library[library.key("code")])))
