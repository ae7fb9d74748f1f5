"""Finds the mistakes in a model's graph without running any of its scripts."""

from __future__ import annotations

import networkx as nx

from ..diagnostics import DevsmithError, Diagnostic
from ..scripts import parse_formula

_SCRIPTS = ("text", "after", "at", "output", "guard", "action", "map", "select", "stop_when", "default")


def check_graph(graph: nx.MultiDiGraph[int]) -> list[Diagnostic]:
    found = []
    for _, attributes in graph.nodes(data=True):
        for text in filter(None, map(attributes.get, _SCRIPTS)):
            try:
                parse_formula(text)
            except DevsmithError as error:
                found += error.diagnostics
    return found
