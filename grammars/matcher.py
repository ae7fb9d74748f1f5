"""A rule's search, with its negative conditions. A rule with no match sleeps until it may have one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from .conditions import Condition, mask_of, slots_of
from .graph import DELETED, Graph, Match, Vertex
from .pools import Reason, Watched, sleep
from .rules import Pattern, Rule
from .search import Search


class Matcher:
    def __init__(self, rule: Rule, graph: Graph, namespace: dict[str, Any]) -> None:
        self.awake = True
        self.rule = rule
        self._graph = graph
        self._namespace = namespace
        self._search: Search | None = None
        self._doubted: list[_Verdict] = []
        self._disturbed = True

    def find(self) -> list[Vertex] | None:
        """The match with the oldest nodes."""
        search = self._search = self._search or self._prepare()
        while self._doubted:
            self._doubted.pop().review()
        if self._disturbed:
            if search.run():
                return search.match[:]
            sleep(self, 0, search.reasons)
        self.awake = self._disturbed = False
        return None

    def every_match(self) -> Iterator[list[Vertex]]:
        """Oldest first. The graph must not change meanwhile."""
        search = self._prepare()
        unseen = _Unseen(len(self.rule.match.nodes))
        search.conditions.append(unseen)
        while search.run():
            unseen.seen.add(tuple(search.match))
            yield search.match[:]

    def wake(self, _: int, /) -> None:
        self.awake = self._disturbed = True

    def doubt(self, verdict: _Verdict) -> None:
        self.awake = True
        self._doubted.append(verdict)

    def _prepare(self) -> Search:
        rule, size = self.rule, len(self.rule.match.nodes)
        search = Search(rule.match, self._graph, self._namespace)
        search.conditions += [Absent(negative, self._graph, self._namespace, size) for negative in rule.forbid]
        for number, condition in enumerate(search.conditions):
            # Unless it reads all of the earlier nodes, many choices of those may wait on one failure.
            if condition.runs_code and condition.mask & (condition.mask + 1):
                search.conditions[number] = _Shared(condition, self)
        return search


class Absent(Condition):
    """A negative condition. It fails for as long as one occurrence of its pattern, the witness, lasts."""

    runs_code = True

    def __init__(self, pattern: Pattern, graph: Graph, namespace: dict[str, Any], outer: int) -> None:
        self.search = Search(pattern, graph, namespace, outer)
        self.search.ordered = False
        self.position = pattern.position
        self.mask = mask_of(slot for each in self.search.conditions for slot in slots_of(each.mask) if slot < outer)

    def fails(self, match: Match) -> list[Reason] | None:
        search = self.search
        search.match[: search.outer] = match
        if not search.run():
            return None
        reasons: list[Reason] = [(vertex, DELETED) for vertex in search.match[search.outer :]]
        for condition in search.conditions:
            reasons += condition.supports(search.match)
        return reasons


class _Shared(Condition):
    """Remembers a condition's failures, so that a change which leaves one standing wakes nothing behind it."""

    def __init__(self, condition: Condition, matcher: Matcher) -> None:
        self.condition = condition
        self.matcher = matcher
        self.mask = condition.mask
        self.position = condition.position
        self.verdicts: dict[tuple[Vertex, ...], _Verdict] = {}
        self._slots = slots_of(condition.mask)

    def fails(self, match: Match) -> list[Reason] | None:
        key = tuple([match[slot] for slot in self._slots])
        verdict = self.verdicts.get(key)
        if verdict is None:
            reasons = self.condition.fails(match)
            if reasons is None:
                return None
            verdict = self.verdicts[key] = _Verdict(self, key, match)
            sleep(verdict, 0, reasons)
        return [(verdict, None)]


class _Verdict(Watched):
    """That a condition fails for some nodes. Fires None when this may no longer be so."""

    __slots__ = ("key", "match", "settled", "shared")

    def __init__(self, shared: _Shared, key: tuple[Vertex, ...], match: Match) -> None:
        self.watchers = None
        self.shared = shared
        self.key = key
        self.match = tuple(match)
        self.settled = True

    def wake(self, _: int, /) -> None:
        if self.settled:
            self.settled = False
            self.shared.matcher.doubt(self)

    def review(self) -> None:
        reasons = None
        if self.watchers and all(vertex.age in vertex.graph.vertices for vertex in self.key):
            with suppress(Exception):  # The search meets the error again, if it belongs to a match.
                reasons = self.shared.condition.fails(self.match)
        if reasons is None:
            del self.shared.verdicts[self.key]
            self.fire(None)
        else:
            self.settled = True
            sleep(self, 0, reasons)


class _Unseen(Condition):
    def __init__(self, size: int) -> None:
        self.mask = (1 << size) - 1
        self.seen: set[tuple[Vertex, ...]] = set()

    def fails(self, match: Match) -> list[Reason] | None:
        return [] if tuple(match) in self.seen else None
