import random

import pytest
import yaml
from support import CASES, write

from devsmith.metamodel.diagnostics import DevsmithError
from devsmith.metamodel.layout import ShortList, ShortMapping, lay_out
from devsmith.metamodel.loading import load
from devsmith.metamodel.writing import dump_model

EVERY_KEY = """
doc: "Every key: once"
formalism: classic
events: {Tick: , Job: {doc: A job, size: float = 1}}
code: N = 2
atomic:
  A:
    doc: |
      Two
      lines
    inputs: [in, "more[N]"]
    outputs: [out]
    initial: "b: c"
    elapsed: 0.5
    confluent: external-first
    states: {"null": , "b: c": {doc: Odd, after: 1}}
    transitions: [{}, {doc: All, on_any: [more, in], from: ["b: c", "null"], to: "null"}]
coupled:
  C:
    inputs: {in: str}
    components: {a: A, "b[0]": A}
    connections: [{connect: in -> a.in, map: '"x" + msg', doc: Mapped}, "a.out -> b[0].in if N"]
    priority: ["b[0]", a]
experiment: {model: C, seed: 3, stop_when: now > 1, time_decimals: 2, inputs: [{time: 0, port: in, value: ""}]}
"""


def named(graph, name, node_type):
    return next(node for node, data in graph.nodes.items() if (data.get("name"), data["type"]) == (name, node_type))


@pytest.mark.parametrize("path", [*sorted(CASES.glob("*.yaml")), None], ids=lambda path: path and path.stem)
def test_a_written_model_loads_as_the_same_graph(tmp_path, shape, path):
    path = path or write(tmp_path, EVERY_KEY)
    graph = load(path).graph
    assert shape(load(write(tmp_path, dump_model(graph), f"out/{path.name}")).graph) == shape(graph)


def test_short_forms_are_used():
    text = dump_model(load(CASES / "tandem.yaml").graph)
    for part in ("inputs: {in: float}", "count: 0\n", "- {from: busy, on: in, do: queue.append(msg)}", "do: |\n"):
        assert part in text


def test_imports_are_written_in(tmp_path):
    write(tmp_path, "code: N = 1\natomic: {A: {params: {n: int = N}, states: {s: }}}", "lib.yaml")
    graph = load(write(tmp_path, "import: lib.yaml\ncode: N = 2\nexperiment: {model: A(N)}")).graph
    written = yaml.safe_load(write(tmp_path, dump_model(graph), "elsewhere/m.yaml").read_text())
    assert written["code"] == "lib_N = 1\n\nN = 2\n"
    assert written["atomic"]["A"]["params"] == {"n": "int = lib_N"}
    assert load(tmp_path / "elsewhere/m.yaml").files == [tmp_path / "elsewhere/m.yaml"]


def test_the_edges_decide_what_is_written(tmp_path):
    graph = load(CASES / "tandem.yaml").graph
    graph.nodes[named(graph, "Server", "Atomic")]["name"] = "Desk"
    graph.nodes[named(graph, "servers", "Component")]["name"] = "desks"
    graph.nodes[named(graph, "out", "Port")].update(name="jobs", marked=True)
    graph.remove_node(named(graph, "idle", "State"))
    graph.add_node("note", type="Collector")
    line, source, sink = (
        named(graph, "Line", "Coupled"),
        named(graph, "source", "Component"),
        named(graph, "Sink", "Atomic"),
    )
    graph.add_node("spare", type="Component", name="spare")
    graph.add_node("wire", type="Connection")
    port = next(node for node in graph[sink] if graph.nodes[node]["type"] == "Port")
    edges = [(line, "spare", "contains"), (line, "wire", "contains"), (line, "note", "contains")]
    edges += [
        ("spare", sink, "instance_of"),
        ("wire", source, "source_component"),
        ("wire", "spare", "target_component"),
    ]
    edges += [("wire", named(graph, "jobs", "Port"), "source"), ("wire", port, "target")]
    graph.add_edges_from((start, end, {"label": label}) for start, end, label in edges)

    written = yaml.load(dump_model(graph), yaml.BaseLoader)
    assert [each["from"] for each in written["atomic"]["Desk"]["transitions"]] == ["busy"] * 3
    assert written["coupled"]["Line"]["components"] == {
        "source": "Source",
        "desks": "Desk(service) for i in range(n)",
        "sink": "Sink",
        "spare": "Sink",
    }
    assert written["coupled"]["Line"]["connections"] == [
        "source.jobs -> desks[0].in",
        "desks[i].out -> desks[i + 1].in for i in range(n - 1)",
        "desks[n - 1].out -> sink.in",
        "source.jobs -> spare.in",
    ]


def test_a_name_that_is_taken_twice_is_refused():
    graph = load(CASES / "tandem.yaml").graph
    graph.nodes[named(graph, "Sink", "Atomic")]["name"] = "Server"
    with pytest.raises(DevsmithError, match="also named 'Server'"):
        dump_model(graph)


def test_an_input_file_is_still_found_from_another_folder(tmp_path):
    graph = load(write(tmp_path, (CASES / "queue.yaml").read_text() + "  inputs: data/in.csv", "a/m.yaml")).graph
    assert "inputs: data/in.csv" in dump_model(graph)
    assert "inputs: ../a/data/in.csv" in dump_model(graph, tmp_path / "b")


def test_pyyaml_reads_any_text_back():
    draw = random.Random(3)
    for _ in range(500):
        text = "".join(draw.choices("aab  \n\n\t:#,[{'\"-|", k=draw.randrange(8)))
        document = {"a": [text, ShortMapping(k=text, names=ShortList([text])), {"k": text}], "b": {text: text}}
        assert yaml.load(lay_out(document), yaml.CBaseLoader) == document
