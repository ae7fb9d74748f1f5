import textwrap

import networkx as nx
import pytest

from devsmith.grammars.ruleset import load_rule_set


@pytest.fixture
def rules(tmp_path):
    """Writes a rule set and loads it. Others in `tmp_path` are found by name."""

    def write(grammar, files=None, name="rules"):
        for file, text in {"grammar.yaml": textwrap.dedent(grammar).lstrip("\n"), **(files or {})}.items():
            (tmp_path / name / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name / file).write_text(text, encoding="utf-8")
        return load_rule_set(tmp_path / name, lambda other: tmp_path / other if (tmp_path / other).is_dir() else None)

    return write


@pytest.fixture
def graph():
    """Builds a graph from nodes, each a type or a type with attributes, and (source, label, target) edges."""

    def build(nodes, edges=()):
        network = nx.MultiDiGraph()
        for key, node in enumerate(nodes):
            kind, attributes = (node, {}) if isinstance(node, str) else node
            network.add_nodes_from([(key, {"type": kind, **attributes})])
        network.add_edges_from((source, target, {"label": label}) for source, label, target in edges)
        return network

    return build
