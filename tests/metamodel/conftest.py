import pytest
from support import write

from devsmith.metamodel.loading import examine


@pytest.fixture
def errors_in(tmp_path):
    """The errors in a model's text, each as (line, column, message, hint)."""

    def errors_in(text):
        found = examine(write(tmp_path, text))[1]
        return [(*each.position[1:], each.message, each.hint) for each in found if each.severity == "error"]

    return errors_in


@pytest.fixture
def shape():
    """A graph as plain data, without the places that its nodes came from."""

    def shape(graph, ignoring=()):
        skipped = {"source", *ignoring}
        nodes = [{key: value for key, value in node.items() if key not in skipped} for node in graph.nodes.values()]
        return nodes, list(graph.edges(data="label"))

    return shape
