"""Finds the oldest match of a pattern again and again, without repeating work that no edit has touched.

The search binds one node at each Level, oldest candidate first, so the first match is the one to apply. Successes are
never stored. A failure comes with the slots that it depends on and the changes that could undo it. The slots say how
widely it holds: for every choice of the other nodes, for this choice only, or whatever this level chooses. The
candidate then leaves its pool and sleeps until one of those changes.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias, cast

from .conditions import Condition, HasEdges, Join, conditions_of, joins_of, slots_of
from .graph import Direction, Graph, Match, Vertex
from .pools import NONE_LEFT, Index, Pool, Reason, View, sleep
from .rules import NodePattern, Pattern

# A pool or a few ages; the slots that chose them; and the slots for which the pool is kept.
Candidates: TypeAlias = tuple[Pool | list[int], int, int]

FOUND = -1
# So few neighbours are tried afresh each time, as remembering their failures would cost more.
FEW = 6


class Search:
    """One pattern on one graph. `outer` slots are already bound when it is a negative condition."""

    def __init__(self, pattern: Pattern, graph: Graph, namespace: dict[str, Any], outer: int = 0) -> None:
        self.graph = graph
        self.nodes = pattern.nodes
        self.outer = outer
        self.conditions = conditions_of(pattern, graph, namespace, outer)
        self.joins = list(joins_of(pattern, graph, namespace))
        self.match = cast("list[Vertex]", [None] * (outer + len(pattern.nodes)))
        # What could undo the latest failure.
        self.reasons: list[Reason] = []
        # A condition that raises counts as met until the whole match is known, as it may belong to no match.
        self.doubtful = False
        self.ordered = True
        # How often a candidate has been put to sleep.
        self.setbacks = 0
        self._levels: dict[tuple[int, int], Level] = {}

    def run(self) -> bool:
        """Fills `match`, or else `reasons`."""
        self.doubtful = False
        first, opening = self._start
        if opening and self.test(opening) != FOUND:
            return False
        if self.setbacks > self.graph.size and any(guard.search() != FOUND for guard in self._guards):
            return False
        if first and first.search() != FOUND:
            return False
        if self.doubtful:
            for condition in self.conditions:
                condition.fails(self.match)
        return True

    def test(self, conditions: Sequence[Condition]) -> int:
        """FOUND, or the slots of the first condition that fails."""
        for condition in conditions:
            try:
                reasons = condition.fails(self.match)
            except Exception:
                self.doubtful = True
                continue
            if reasons is not None:
                self.reasons = reasons
                return condition.mask
        return FOUND

    def level(self, bound: int, slot: int) -> Level:
        if (bound, slot) not in self._levels:
            self._levels[bound, slot] = Level(self, bound, self.nodes[slot - self.outer])
        return self._levels[bound, slot]

    def plan(self, bound: int) -> Level | Detour | None:
        """How to go on once the slots in `bound` are chosen."""
        free = [node.slot for node in self.nodes if not bound >> node.slot & 1]
        if not free:
            return None
        # Spread along the pattern's edges, to learn through which neighbour of `bound` each free slot is reached.
        through = {slot: slot for slot in free if self.anchors(bound, slot)}
        if not self.ordered:
            return self.level(bound, next(iter(through), free[0]))
        reached = list(through)
        for known in reached:
            for slot in free:
                if slot not in through and self.anchors(1 << known, slot):
                    through[slot] = through[known]
                    reached.append(slot)
        direct = self.level(bound, free[0])
        if through.get(free[0], free[0]) == free[0] or direct.joins:
            return direct
        return Detour(direct, self.level(bound, through[free[0]]))

    def anchors(self, bound: int, slot: int) -> list[tuple[int, Direction]]:
        """The bound slots from which an edge leads to `slot`."""
        edges = [each for each in self.conditions if isinstance(each, HasEdges) and each.source != each.target]
        anchors = [(edge.source, (edge.label, True)) for edge in edges if edge.target == slot]
        anchors += [(edge.target, (edge.label, False)) for edge in edges if edge.source == slot]
        return [anchor for anchor in anchors if bound >> anchor[0] & 1]

    @cached_property
    def _guards(self) -> list[Level]:
        """Searches for each later node alone, which pay once the same candidates fail again and again.

        While a lock that the pattern lists last is taken, they spare all that wait for it another try.
        """
        guards = [Level(self, 0, node) for node in self.nodes[1:]]
        for guard in guards:
            guard.following = None
        return guards

    @cached_property
    def _start(self) -> tuple[Level | Detour | None, list[Condition]]:
        bound = (1 << self.outer) - 1
        return self.plan(bound), [each for each in self.conditions if not each.mask & ~bound]


class Detour:
    """The next node in the pattern's order is reached only through a later one.

    Either try every candidate for the later one and keep the oldest result, or, from a hub, go through the next
    node's whole type.
    """

    def __init__(self, direct: Level, bridge: Level) -> None:
        self.direct = direct
        self.bridge = bridge
        bridge.exhaustive = True

    def search(self) -> int:
        owner = self.direct.owner
        degree = min(len(owner.match[slot].neighbours(direction)) for slot, direction in self.bridge.anchors)
        types = self.direct.types
        population = sum(len(owner.graph.by_type[kind]) for kind in types) if types else len(owner.graph.vertices)
        return (self.direct if degree > FEW and degree * degree > population else self.bridge).search()


class Level:
    """The choice of one node, given the slots in `bound`."""

    def __init__(self, owner: Search, bound: int, node: NodePattern) -> None:
        self.owner = owner
        self.slot = node.slot
        self.types = node.types
        self.bit = 1 << node.slot
        self.bound = bound
        self.exhaustive = False
        self.anchors = owner.anchors(bound, node.slot)
        self.joins: list[Join] = [j for j in owner.joins if j.slot == node.slot and not j.value.mask & ~bound]
        self.rivals = [other.slot for other in owner.nodes if bound >> other.slot & 1 and _overlap(node, other)]
        ready = [each for each in owner.conditions if each.mask & self.bit and not each.mask & ~(bound | self.bit)]
        # A failure of the node alone is the most useful kind, as it holds beside any others.
        self.tests = sorted(ready, key=lambda each: each.mask != self.bit)
        self.context = 0
        for condition in owner.conditions:
            if condition.mask & ~bound:
                self.context |= condition.mask & bound
        self._context_slots = slots_of(self.context)

    @cached_property
    def following(self) -> Level | Detour | None:
        return self.owner.plan(self.bound | self.bit)

    def search(self) -> int:
        """FOUND, with the match filled in; or the slots on which the failure depends."""
        reasons: list[Reason] = []
        source, depends, kept_for = self._candidates(reasons)
        if isinstance(source, list):
            return self._try_few(source, depends, reasons)
        return self._try_pool(source, depends, kept_for, reasons)

    def _try_few(self, ages: list[int], depends: int, reasons: list[Reason]) -> int:
        owner, best = self.owner, None
        for age in ages:
            outcome = self._try(owner.graph.vertices[age])
            if outcome == FOUND:
                if not self.exhaustive:
                    return FOUND
                best = _older(best, owner.match)
            elif not outcome & self.bit:
                return outcome
            else:
                depends |= outcome
                reasons += owner.reasons
        return self._conclude(best, depends, reasons)

    def _try_pool(self, pool: Pool, depends: int, kept_for: int, reasons: list[Reason]) -> int:
        owner, best = self.owner, None
        view = pool.views.get(self._context_key()) if pool.views else None
        if view:
            view.catch_up()
        age = -1
        while (age := (view or pool).after(age)) != NONE_LEFT:
            vertex = owner.graph.vertices.get(age)
            if vertex is None:
                outcome, owner.reasons = self.bit, []
            else:
                outcome = self._try(vertex)
            if outcome == FOUND:
                if not self.exhaustive:
                    return FOUND
                best = _older(best, owner.match)
            elif not outcome & self.bit:
                return outcome
            elif not outcome & ~(self.bit | kept_for):
                pool.drop(age)
                if view:
                    view.drop(age)
                sleep(pool, age, owner.reasons)
                owner.setbacks += vertex is not None
            elif not outcome & ~(self.bit | self.context):
                if not view:
                    view = pool.views[self._context_key()] = View(pool)
                    view.after(age - 1)
                view.drop(age)
                sleep(view, age, owner.reasons)
            else:
                depends |= outcome
                reasons += owner.reasons
        reasons.append((pool, None))
        if view:
            depends |= self.context
            reasons.append((view, None))
        return self._conclude(best, depends, reasons)

    def _try(self, vertex: Vertex) -> int:
        owner = self.owner
        match = owner.match
        match[self.slot] = vertex
        outcome = owner.test(self.tests)
        if outcome != FOUND:
            return outcome
        for rival in self.rivals:
            if match[rival] is vertex:
                owner.reasons = []
                return self.bit | 1 << rival
        following = self.following
        return following.search() if following else FOUND

    def _conclude(self, best: list[Vertex] | None, depends: int, reasons: list[Reason]) -> int:
        if best:
            self.owner.match[:] = best
            return FOUND
        self.owner.reasons = reasons
        return depends & ~self.bit

    def _candidates(self, reasons: list[Reason]) -> Candidates:
        """The smallest supply: the neighbours of a bound node, or an index. Adds what could change it to `reasons`."""
        match = self.owner.match
        nearest = None
        for slot, direction in self.anchors:
            ages = match[slot].neighbours(direction)
            if len(ages) <= FEW:
                reasons.append((match[slot], direction))
                return sorted(ages), 1 << slot, 0
            if nearest is None or len(ages) < nearest[0]:
                nearest = len(ages), slot, direction
        if self.joins:
            reads: list[Reason] = []
            try:
                pool = self._joined.pool_for([join.value.evaluate(match, reads) for join in self.joins])
            except Exception:
                self.owner.doubtful = True
            else:
                if nearest is None or pool.size < nearest[0]:
                    depends = 0
                    for join in self.joins:
                        depends |= join.value.mask
                        reads += join.value.named_reads(match)
                    reasons += reads
                    return pool, depends, 0
        if nearest is None:
            return self._typed, 0, 0
        _, slot, direction = nearest
        return self._neighbour_pool(slot, direction), 1 << slot, 1 << slot

    def _neighbour_pool(self, slot: int, direction: Direction) -> Pool:
        anchor = self.owner.match[slot]
        if anchor.pools is None:
            anchor.pools = {}
        pools = anchor.pools.setdefault(direction, {})
        key = self, slot
        if key not in pools:
            pools[key] = Pool(sorted(anchor.neighbours(direction)))
        return pools[key]

    @cached_property
    def _typed(self) -> Pool:
        return self.owner.graph.index(self.types, ()).pool_for(())

    @cached_property
    def _joined(self) -> Index:
        return self.owner.graph.index(self.types, tuple(join.attribute for join in self.joins))

    def _context_key(self) -> tuple[int, ...]:
        match = self.owner.match
        return tuple([match[slot].age for slot in self._context_slots])


def _overlap(one: NodePattern, other: NodePattern) -> bool:
    return one.types is None or other.types is None or bool(one.types & other.types)


def _older(best: list[Vertex] | None, match: Match) -> list[Vertex]:
    if best and [vertex.age for vertex in best] < [vertex.age for vertex in match]:
        return best
    return list(match)
