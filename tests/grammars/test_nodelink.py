import json
import math

import networkx as nx
import pytest

from devsmith.grammars.engine import derive
from devsmith.grammars.nodelink import dump_graph, read_graph
from devsmith.metamodel.diagnostics import DevsmithError, Position
from devsmith.metamodel.text import located

HERE = Position("C:\\a: b.yaml", 3, 4)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "g.json").write_text(text, encoding="utf-8")
        return read_graph(tmp_path / "g.json")

    return read


@pytest.mark.parametrize("key", ["edges", "links"])
def test_networkx_reads_what_we_write_and_the_reverse(key, read):
    graph = nx.MultiDiGraph(title="t")
    graph.add_nodes_from(["1", 1, 2.5, False, (0, 1)], type="A", note='}, {"id": é')
    graph.add_edges_from([("1", 1), ("1", 1), ((0, 1), (0, 1))], label="e", weight=2)
    assert nx.utils.graphs_equal(read(json.dumps(nx.node_link_data(graph, edges=key))), graph)
    assert nx.utils.graphs_equal(nx.node_link_graph(json.loads(dump_graph(graph)), edges="edges"), graph)


def test_values_that_json_lacks_come_back(read, graph):
    script = located("a\nb", HERE, (HERE, HERE._replace(line=9)))
    values = {"source": HERE, "script": script, "more": [HERE, math.inf, {1: 2}, {"$node": 1}]}
    start = graph([("A", values), ("A", {"source": "host:1:2"})])
    text = dump_graph(start)
    assert json.loads(text)["nodes"][0]["script"] == "a\nb"
    result = read(text)
    assert nx.utils.graphs_equal(result, start)
    assert result.nodes[0]["script"].position_at(2) == HERE._replace(line=9)


def test_collected_nodes_come_back_even_if_deleted(read, graph, rules):
    gather = "rules: {r: {match: {nodes: {a: A, b: B}}, append: {a.items: [a, b]}, delete: {nodes: b}}}"
    result = read(derive(rules(gather), graph(["A", ("B", {"name": "gone"})])).to_json())
    mark = (
        "rules: {r: {match: {nodes: {a: A(seen=False)}}, set: {a.seen: 'a.items[0][0] is a and a.items[0][1].name'}}}"
    )
    assert dict(derive(rules(mark), result).graph.nodes(data="seen")) == {0: "gone"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"nodes": [\n {"id": 1,}]}', ":2:11: error: this is not valid JSON"),
        ("[]", ":1:1: error: a graph is an object"),
        ("[" * 100_000, ":1:1: error: this JSON is nested too deeply"),
        ('{"nodes": [{"id": 1, "type": "A", "x": ' + '{"x": ' * 300 + "1" + "}" * 301 + "]}", "more than 100 deep"),
        ('{"nodes": 3}', "'nodes' must be a list"),
        ('{"nodes": [], "egdes": []}', "did you mean 'edges'"),
        ('{"nodes": [{"id": 1, "type": "A"},\n {"id": 1, "type": "A"}]}', ":2:2: error: two nodes have the id 1"),
        ('{"nodes": [\n\n  {"id": 1}]}', ":3:3: error: the node 1 needs a 'type'"),
        ('{"nodes": [{"id": [{}], "type": "A"}]}', ":1:12: error"),
        ('{"nodes": [{"id": 1, "type": "A", "x": {"$node": 2}}]}', "there is no node 2"),
        ('{"nodes": [{"id": 1, "type": "A"}],\n"edges": [{"source": 1, "target": 1}]}', ":2:11: error: an edge needs"),
        ('{"nodes": [{"id": 1, "type": "A"}], "edges": [{"source": "1", "target": 1, "label": ""}]}', "did you mean 1"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_graph_gets_a_located_error(text, expected, read):
    with pytest.raises(DevsmithError, match=expected):
        read(text)
