"""Chooses among the models that are due at one instant in Classic DEVS.

Where no `select` intervenes, priorities at any number of levels amount to one fixed order, so such a region of the
hierarchy is a single heap. A choice then costs the logarithm of the number of tied models, not that number.
"""

from __future__ import annotations

from heapq import heappop, heappush
from weakref import WeakValueDictionary

from .atomic import Actor
from .coupled import Composite, CoupledDEVS, overrides
from .errors import SimulationError
from .faults import FAULTS, located, place_of
from .models import BaseDEVS
from .network import Network
from .priorities import priority_in


class _Region:
    """Candidates in a fixed order. `tied` holds them by their place in it."""

    def __init__(self) -> None:
        self.tied: dict[int, Actor | _Region] = {}
        self.seat: tuple[_Region, int] | None = None
        self.size = 0
        self._heap: list[int] = []

    def new_seat(self, model: BaseDEVS, row: int = 0) -> tuple[_Region, int]:
        """The next place in a row. Rows leave room for components that are added with a priority."""
        self.size += 1
        return self, (row << 48) + self.size

    def add(self, place: int, candidate: Actor | _Region) -> None:
        self.tied[place] = candidate
        heappush(self._heap, place)

    def first(self) -> Actor | _Region:
        while self._heap[0] not in self.tied:
            heappop(self._heap)
        return self.tied[self._heap[0]]

    def remove(self, place: int) -> None:
        del self.tied[place]
        if not self.tied:
            self._heap.clear()


class _Selection(_Region):
    """The components of a model that has a `select`."""

    def __init__(self, model: Composite) -> None:
        super().__init__()
        self._model = model
        self._components: WeakValueDictionary[int, BaseDEVS] = WeakValueDictionary()

    def new_seat(self, model: BaseDEVS, row: int = 0) -> tuple[_Region, int]:
        seat = super().new_seat(model, row)
        self._components[seat[1]] = model
        return seat

    def add(self, place: int, candidate: Actor | _Region) -> None:
        self.tied[place] = candidate

    def first(self) -> Actor | _Region:
        places = sorted(self.tied)
        if len(places) == 1:
            return self.tied[places[0]]
        by_name = overrides(self._model, Composite.selectByName)
        select = getattr(self._model, "selectByName" if by_name else "select")
        imminent = [self._components[place].name if by_name else self._components[place] for place in places]
        try:
            chosen = select(list(imminent))
            if chosen not in imminent:
                names = [self._components[place].name for place in places]
                line = select.__code__.co_filename, select.__code__.co_firstlineno
                raise SimulationError(f"select gave {chosen!r}, which is not one of {names}", place_of(*line))
        except FAULTS as error:
            raise located(error, self._model, self._model.currentTime()) from error
        return self.tied[places[imminent.index(chosen)]]


class Ties:
    def __init__(self, network: Network, environment: Actor) -> None:
        self._network = network
        self._top = _Region()
        self._seats = {environment._rank: self._top.new_seat(environment)}
        # By id, the region of each model that has an executive.
        self._managed: dict[int, _Region] = {}
        self._seat(network.root, self._top, 0)

    def admit(self, model: BaseDEVS) -> None:
        """Seats a component that an executive has added."""
        assert model.parent
        self._seat(model, self._managed[id(model.parent)], priority_in(model.parent)(model))

    def dismiss(self, model: BaseDEVS) -> None:
        self._managed.pop(id(model), None)
        if isinstance(model, Actor):
            del self._seats[self._network.actor_of(model)._rank]

    def _seat(self, top: BaseDEVS, top_region: _Region, top_row: int) -> None:
        pending = [(top, top_region, top_row)]
        while pending:
            model, region, row = pending.pop()
            if isinstance(model, Actor):
                self._seats[self._network.actor_of(model)._rank] = region.new_seat(model, row)
            elif isinstance(model, Composite):
                components = reversed(_in_priority_order(model))
                if _selects(model) or isinstance(region, _Selection) or model.executiveName is not None:
                    inner = _Selection(model) if _selects(model) else _Region()
                    inner.seat = region.new_seat(model, row)
                    if model.executiveName is not None:
                        self._managed[id(model)] = inner
                    row_of = priority_in(model)
                    pending += [(component, inner, row_of(component)) for component in components]
                else:
                    pending += [(component, region, row) for component in components]

    def __bool__(self) -> bool:
        return bool(self._top.tied)

    def add(self, model: Actor) -> None:
        region, place = self._seats[model._rank]
        region.add(place, model)
        while len(region.tied) == 1 and region.seat:
            outer, place = region.seat
            outer.add(place, region)
            region = outer

    def remove(self, model: Actor) -> None:
        region, place = self._seats[model._rank]
        region.remove(place)
        while not region.tied and region.seat:
            region, place = region.seat
            region.remove(place)

    def pop(self) -> Actor:
        chosen = self._top.first()
        while isinstance(chosen, _Region):
            chosen = chosen.first()
        self.remove(chosen)
        return chosen


def _selects(model: Composite) -> bool:
    return overrides(model, Composite.selectByName) or overrides(model, CoupledDEVS.select)


def _in_priority_order(model: Composite) -> list[BaseDEVS]:
    if not overrides(model, Composite.addComponents):
        return sorted(model.component_set, key=lambda component: str(component.name))
    return sorted(model.component_set, key=priority_in(model)) if model.componentPriority else model.component_set
