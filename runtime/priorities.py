"""The order that a coupled model's `priority` gives its components in Classic DEVS."""

from __future__ import annotations

import re
from collections.abc import Callable

from .coupled import Composite
from .models import BaseDEVS


def priority_in(model: Composite) -> Callable[[BaseDEVS], int]:
    """Gives each component's place in the model's list of priorities; those not listed share the last."""
    places: dict[str, int] = {}
    for place, name in enumerate(model.componentPriority):
        places.setdefault(name, place)

    def place_of_component(component: BaseDEVS) -> int:
        name = str(component.name)
        # A member that is listed by itself keeps that place, even if its array is listed too.
        enclosing = [name, *(name[: mark.start()] for mark in reversed(list(re.finditer(r"[\[.]", name))))]
        return next((places[listed] for listed in enclosing if listed in places), len(model.componentPriority))

    return place_of_component
