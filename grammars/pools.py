"""Candidates for a pattern node, oldest first. One that fails sleeps until the reason for its failure changes."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeAlias

NONE_LEFT = -1
_BLOCK = 512
_UNHASHABLE = object()


class Sleeper(Protocol):
    def wake(self, age: int, /) -> None: ...


class Watched:
    """Something whose changes, each kind under a key, wake sleepers once."""

    __slots__ = ("watchers",)
    watchers: dict[Hashable, set[tuple[Sleeper, int]]] | None

    def fire(self, key: Hashable) -> None:
        if self.watchers and key in self.watchers:
            for sleeper, age in self.watchers.pop(key):
                sleeper.wake(age)


Reason: TypeAlias = tuple[Watched, Hashable]


def sleep(sleeper: Sleeper, age: int, reasons: Iterable[Reason]) -> None:
    entry = sleeper, age
    for watched, key in reasons:
        if watched.watchers is None:
            watched.watchers = {key: {entry}}
        elif key in watched.watchers:
            watched.watchers[key].add(entry)
        else:
            watched.watchers[key] = {entry}


class Pool(Watched):
    """A sorted set of ages, in blocks so that no edit moves much. Fires None when it gains one."""

    __slots__ = ("blocks", "gains", "lasts", "size", "views")

    def __init__(self, ages: list[int] | None = None) -> None:
        self.watchers = None
        self.size = len(ages) if ages else 0
        self.blocks = [ages[start : start + _BLOCK] for start in range(0, len(ages), _BLOCK)] if ages else []
        self.lasts = [block[-1] for block in self.blocks] if ages else []
        self.views: dict[tuple[int, ...], View] = {}
        # What it has gained since it had views, which catch up when they are next asked.
        self.gains: list[int] = []

    def after(self, age: int) -> int:
        number = bisect_right(self.lasts, age)
        if number == len(self.lasts):
            return NONE_LEFT
        block = self.blocks[number]
        return block[bisect_right(block, age)]

    def wake(self, age: int) -> None:
        if self._insert(age):
            if self.views:
                self.gains.append(age)
            if self.watchers:
                self.fire(None)

    def drop(self, age: int) -> None:
        number = bisect_left(self.lasts, age)
        if number == len(self.lasts):
            return
        block = self.blocks[number]
        place = bisect_left(block, age)
        if block[place] != age:
            return
        del block[place]
        self.size -= 1
        if block:
            self.lasts[number] = block[-1]
        else:
            del self.blocks[number], self.lasts[number]

    def _insert(self, age: int) -> bool:
        blocks, lasts = self.blocks, self.lasts
        if not lasts:
            blocks.append([age])
            lasts.append(age)
            self.size = 1
            return True
        if age > lasts[-1]:
            number, block = len(lasts) - 1, blocks[-1]
            block.append(age)
            lasts[-1] = age
        else:
            number = bisect_left(lasts, age)
            block = blocks[number]
            place = bisect_left(block, age)
            if block[place] == age:
                return False
            block.insert(place, age)
        if len(block) > 2 * _BLOCK:
            blocks[number : number + 1] = block[:_BLOCK], block[_BLOCK:]
            lasts.insert(number, block[_BLOCK - 1])
        self.size += 1
        return True


class View(Pool):
    """A pool less the candidates that fail beside one choice of other nodes. It copies only what it has met."""

    __slots__ = ("caught_up", "pool", "seen")

    def __init__(self, pool: Pool) -> None:
        super().__init__()
        self.pool = pool
        self.seen = -1
        self.caught_up = len(pool.gains)

    def catch_up(self) -> None:
        for age in self.pool.gains[self.caught_up :]:
            if age <= self.seen:
                self._insert(age)
        self.caught_up = len(self.pool.gains)

    def after(self, age: int) -> int:
        while (found := super().after(age)) == NONE_LEFT:
            unseen = self.pool.after(self.seen)
            if unseen == NONE_LEFT:
                break
            self.seen = unseen
            self._insert(unseen)
        return found


class Index:
    """Pools of the vertices of some types, by the values of some attributes. A pool may hold more than it should."""

    def __init__(self, types: frozenset[str] | None, attributes: tuple[str, ...]) -> None:
        self.types = types
        self.attributes = attributes
        self.pools: dict[Hashable, Pool] = {}

    def covers(self, kind: str) -> bool:
        return self.types is None or kind in self.types

    def pool_of(self, attributes: Mapping[str, Any]) -> Pool:
        return self.pool_for(map(attributes.get, self.attributes))

    def pool_for(self, values: Iterable[object]) -> Pool:
        key = tuple(map(_key, values))
        pool = self.pools.get(key)
        if pool is None:
            pool = self.pools[key] = Pool()
        return pool


def _key(value: object) -> Hashable:
    """Values that can match have one key: a missing attribute matches False, and a frozenset equals a set."""
    if value is None:
        return False
    if isinstance(value, frozenset):
        return _UNHASHABLE
    try:
        hash(value)
    except TypeError:
        return _UNHASHABLE
    return value
