"""The graph under rewriting. Every edit goes through `Graph`, so indexes and sleeping searches cannot drift."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from ..metamodel.diagnostics import Position
from .pools import Index, Pool, Reason, Watched

# Up to this many edges, scanning a list is as quick as a dictionary and takes a third of the memory.
_HUB_DEGREE = 12

# An edge label, and whether the edge leaves the vertex.
Direction: TypeAlias = tuple[str, bool]
Match: TypeAlias = Sequence["Vertex"]

DELETED = object()


class Node:
    """A node as expressions, templates and helpers see it: nothing but attributes, and None for a missing one."""

    __slots__ = ("vertex",)

    def __getattribute__(self, name: str) -> Any:
        if name[:2] == "__" == name[-2:]:
            return object.__getattribute__(self, name)
        vertex = vertex_of(self)
        reads = vertex.graph.reads
        if reads is not None:
            reads.append((vertex, name))
        return vertex.attributes.get(name)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"only a rule's `set` can change the attribute '{name}' of a node")

    def __hash__(self) -> int:
        # By age and not by address, so that a set of nodes has the same order in every run.
        return vertex_of(self).age

    def __repr__(self) -> str:
        return f"{self.type}#{self.id}"


vertex_of: Callable[[Node], Vertex] = vars(Node)["vertex"].__get__
_attach: Callable[[Node, Vertex], None] = vars(Node)["vertex"].__set__


class Collected(list[Any]):
    """A list that `append` grows in place, and that therefore belongs to one attribute alone."""

    __slots__ = ()


class Edge:
    __slots__ = ("extras", "label", "source", "target")

    def __init__(self, source: Vertex, label: str, target: Vertex, extras: dict[str, Any] | None) -> None:
        self.source = source
        self.label = label
        self.target = target
        self.extras = extras


class Vertex(Watched):
    """The engine's record of a node. `attributes` includes `id` and `type`.

    Searches watch it under an attribute's name, a Direction (an edge was added), a label with the target's age
    and None (an edge to that target was added or removed), or DELETED.
    """

    __slots__ = ("age", "attributes", "edges", "graph", "links", "node", "pools")

    def __init__(self, graph: Graph, attributes: dict[str, Any]) -> None:
        self.graph = graph
        self.age = graph.next_age
        graph.next_age += 1
        self.attributes = attributes
        self.watchers = None
        self.pools: dict[Direction, dict[object, Pool]] | None = None
        self.edges: list[Edge] = []
        # Takes over from `edges` at a hub: the edges by direction and by the neighbour's age.
        self.links: dict[Direction, dict[int, list[Edge]]] | None = None
        self.node = Node()
        _attach(self.node, self)

    def neighbours(self, direction: Direction) -> Collection[int]:
        """The ages of the vertices at the other end of such edges."""
        if self.links is not None:
            return self.links.get(direction, ())
        label, outgoing = direction
        if outgoing:
            return {edge.target.age for edge in self.edges if edge.label == label and edge.source is self}
        return {edge.source.age for edge in self.edges if edge.label == label and edge.target is self}

    def edges_to(self, label: str, target: Vertex) -> Sequence[Edge]:
        """Oldest first."""
        if self.links is None:
            edges = self.edges
        elif target.links is None:
            edges = target.edges
        else:
            return self.links.get((label, True), {}).get(target.age, ())
        return [edge for edge in edges if edge.target is target and edge.source is self and edge.label == label]

    def incident(self) -> Iterable[Edge]:
        if self.links is None:
            return list(self.edges)
        return {edge: None for by_age in self.links.values() for edges in by_age.values() for edge in edges}

    def connect(self, edge: Edge) -> None:
        if self.links is not None:
            for direction, age in self._ends(edge):
                self.links.setdefault(direction, {}).setdefault(age, []).append(edge)
        elif len(self.edges) < _HUB_DEGREE:
            self.edges.append(edge)
        else:
            edges, self.edges, self.links = self.edges, [], {}
            for each in (*edges, edge):
                self.connect(each)

    def disconnect(self, edge: Edge) -> None:
        if self.links is None:
            self.edges.remove(edge)
            return
        for direction, age in self._ends(edge):
            by_age = self.links[direction]
            by_age[age].remove(edge)
            if not by_age[age]:
                del by_age[age]

    def announce(self, direction: Direction, neighbour: Vertex) -> None:
        """Tells the searches that look along `direction` of a new edge."""
        if self.pools and direction in self.pools:
            for pool in self.pools[direction].values():
                pool.wake(neighbour.age)
        self.fire(direction)

    def _ends(self, edge: Edge) -> Iterable[tuple[Direction, int]]:
        if edge.source is self:
            yield (edge.label, True), edge.target.age
        if edge.target is self:
            yield (edge.label, False), edge.source.age


class Graph:
    def __init__(self) -> None:
        self.attributes: dict[str, Any] = {}
        self.vertices: dict[int, Vertex] = {}
        self.edges: dict[Edge, None] = {}
        self.next_age = 0
        self.next_id = 0
        # While a condition runs: the attributes that it has read through nodes.
        self.reads: list[Reason] | None = None
        self.by_type: defaultdict[str, set[int]] = defaultdict(set)
        self._indexes_of_type: defaultdict[str | None, list[Index]] = defaultdict(list)
        self._indexes_of_attribute: defaultdict[str, list[Index]] = defaultdict(list)

    @property
    def size(self) -> int:
        return len(self.vertices) + len(self.edges)

    def add(self, vertex: Vertex) -> None:
        self.vertices[vertex.age] = vertex
        self._file(vertex)

    def remove(self, vertex: Vertex) -> None:
        for edge in vertex.incident():
            self.unlink(edge)
        del self.vertices[vertex.age]
        self.by_type[vertex.attributes["type"]].discard(vertex.age)
        vertex.fire(DELETED)
        vertex.pools = None

    def link(self, source: Vertex, label: str, target: Vertex, extras: dict[str, Any] | None = None) -> None:
        edge = Edge(source, label, target, extras)
        self.edges[edge] = None
        source.connect(edge)
        if target is not source:
            target.connect(edge)
        if source.watchers or source.pools:
            source.announce((label, True), target)
            source.fire(edge_key(label, target))
        if target.watchers or target.pools:
            target.announce((label, False), source)

    def unlink(self, edge: Edge) -> None:
        source, target = edge.source, edge.target
        del self.edges[edge]
        source.disconnect(edge)
        if target is not source:
            target.disconnect(edge)
        if source.watchers:
            source.fire(edge_key(edge.label, target))

    def assign(self, vertex: Vertex, name: str, value: object) -> None:
        attributes = vertex.attributes
        if name == "type":
            self.by_type[attributes["type"]].discard(vertex.age)
            attributes["type"] = value
            self._file(vertex)
        elif name in self._indexes_of_attribute:
            indexes = [index for index in self._indexes_of_attribute[name] if index.covers(attributes["type"])]
            for index in indexes:
                index.pool_of(attributes).drop(vertex.age)
            attributes[name] = value
            for index in indexes:
                index.pool_of(attributes).wake(vertex.age)
        else:
            attributes[name] = value
        if vertex.watchers:
            vertex.fire(name)

    def append(self, vertex: Vertex, name: str, value: object) -> None:
        """Raises TypeError if the attribute holds something other than a list."""
        held = vertex.attributes.get(name)
        if type(held) is Collected:
            held.append(value)
            if vertex.watchers:
                vertex.fire(name)
        elif held is None or isinstance(held, list | tuple):
            self.assign(vertex, name, Collected([*(held or ()), value]))
        else:
            raise TypeError(f"cannot append to '{name}', which holds {held!r:.40} and not a list")

    def index(self, types: frozenset[str] | None, attributes: tuple[str, ...]) -> Index:
        """A new index of the vertices of these types (None for all), kept up to date until `forget_searches`."""
        index = Index(types, attributes)
        ages = self.vertices if types is None else sorted(age for kind in types for age in self.by_type[kind])
        if attributes:
            for age in ages:
                index.pool_of(self.vertices[age].attributes).wake(age)
        else:
            index.pools[()] = Pool(list(ages))
        for kind in types or [None]:
            self._indexes_of_type[kind].append(index)
        for name in set(attributes):
            self._indexes_of_attribute[name].append(index)
        return index

    def forget_searches(self) -> None:
        self._indexes_of_type.clear()
        self._indexes_of_attribute.clear()
        for vertex in self.vertices.values():
            vertex.watchers = vertex.pools = None

    def _file(self, vertex: Vertex) -> None:
        kind = vertex.attributes["type"]
        self.by_type[kind].add(vertex.age)
        for index in self._indexes_of_type[kind] + self._indexes_of_type[None]:
            index.pool_of(vertex.attributes).wake(vertex.age)


def edge_key(label: str, target: Vertex) -> Hashable:
    """What a source vertex fires when an edge to `target` comes or goes."""
    return label, target.age, None


def source_of(match: Match) -> Position | None:
    """The position of the first vertex that has one."""
    for vertex in match:
        source = vertex.attributes.get("source")
        if isinstance(source, Position):
            return source
    return None
