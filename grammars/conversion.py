"""Between networkx's graphs and the engine's."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from ..metamodel.diagnostics import fault
from .graph import Graph, Node, Vertex, vertex_of
from .values import PLAIN, replace_nodes

if TYPE_CHECKING:
    Network: TypeAlias = nx.MultiDiGraph[Any]
else:
    Network = nx.MultiDiGraph


def from_networkx(network: Network) -> Graph:
    """A copy. Nodes that attributes refer to, such as those that an earlier derivation collected, are copied too."""
    graph = Graph()
    graph.attributes = dict(network.graph)
    by_id = {}
    for key, attributes in network.nodes(data=True):
        if not isinstance(attributes.get("type"), str):
            raise fault(f"the node {key!r} needs a 'type' that is text")
        by_id[key] = vertex = Vertex(graph, {"id": key, "type": None, **attributes})
        vertex.attributes["id"] = key
        graph.add(vertex)
    for source, target, attributes in network.edges(data=True):
        if not isinstance(attributes.get("label"), str):
            raise fault(f"the edge from {source!r} to {target!r} needs a 'label' that is text")
        extras = {name: value for name, value in attributes.items() if name != "label"} if len(attributes) > 1 else None
        graph.link(by_id[source], attributes["label"], by_id[target], extras)
    _adopt_references(graph, by_id)
    graph.next_id = first_free_id(by_id)
    return graph


def first_free_id(ids: Iterable[object]) -> int:
    whole = (key for key in ids if isinstance(key, int) or (isinstance(key, float) and key.is_integer()))
    return 1 + max(map(int, whole), default=-1)


def to_networkx(graph: Graph) -> Network:
    network: Network = nx.MultiDiGraph()
    network.graph.update(graph.attributes)
    for vertex in graph.vertices.values():
        attributes = {name: replace_nodes(value, lambda node: node) for name, value in vertex.attributes.items()}
        network.add_nodes_from([(attributes.pop("id"), attributes)])
    network.add_edges_from(
        (edge.source.attributes["id"], edge.target.attributes["id"], {"label": edge.label, **(edge.extras or {})})
        for edge in graph.edges
    )
    return network


def _adopt_references(graph: Graph, by_id: dict[Any, Vertex]) -> None:
    pending = list(graph.vertices.values())

    def adopt(node: Node) -> Node:
        if node.id not in by_id:
            # A deleted node: readable, but not part of the graph.
            by_id[node.id] = Vertex(graph, dict(vertex_of(node).attributes))
            pending.append(by_id[node.id])
        return by_id[node.id].node

    for vertex in pending:
        for name, value in vertex.attributes.items():
            if type(value) not in PLAIN:
                vertex.attributes[name] = replace_nodes(value, adopt)
