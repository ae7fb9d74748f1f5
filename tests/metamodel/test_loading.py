import codecs
import json
import re

import jsonschema
import pytest
import yaml
from support import CASES, write

from devsmith.metamodel.diagnostics import DevsmithError
from devsmith.metamodel.loading import examine, load
from devsmith.metamodel.schema import model_schema

MODELS = sorted(CASES.glob("*.yaml"))
QUEUE = (CASES / "queue.yaml").read_text()
BLOCK = """
atomic:
  A:
    inputs: [in]
    outputs: [out]
    states: {idle: }
    transitions: [{on: in}]
  B:
    inputs: [in, extra]
    states: {idle: }
    transitions: [{on: [in, extra]}]
"""


def linked(graph, node_type, label):
    """For each node of that type, the names at the ends of its edges with that label."""
    nodes = [node for node, found in graph.nodes(data="type") if found == node_type]
    edges = [graph.out_edges(node, data="label") for node in nodes]
    return [[graph.nodes[end]["name"] for _, end, found in each if found == label] for each in edges]


def network(components, connections=(), rest=""):
    body = {"coupled": {"C": {"inputs": ["in"], "components": components, "connections": list(connections)}}}
    return BLOCK + yaml.dump(body, sort_keys=False) + rest


def test_the_graph_of_a_model():
    graph = load(CASES / "dispatch.yaml").graph
    assert linked(graph, "Coupled", "instance_of") == [[]]
    assert linked(graph, "Component", "instance_of") == [["Dispatcher"], ["Desk"]]
    assert linked(graph, "Transition", "trigger") == [["done"], ["in"], ["in"], []]
    assert linked(graph, "Transition", "source") == [["ready"], ["ready"], ["open"], ["open"]]
    assert linked(graph, "Transition", "target") == [[], [], ["open"], []]
    assert linked(graph, "Connection", "source_component") == [[], ["dispatcher"], ["desks"], ["desks"]]
    assert linked(graph, "Connection", "target") == [["in"], ["in"], ["done"], ["out"]]
    assert linked(graph, "Input", "target") == [["in"]] * 4
    [done] = [node for node in graph.nodes.values() if node.get("name") == "done"]
    assert (done["size"], done["datatype"], done["source"][1:]) == ("n", "Job", (12, 7))


@pytest.mark.parametrize(
    ("text", "datatype", "default"),
    [
        ("-3", "int", "-3"),
        ("1e3", "float", "1e3"),
        ("-inf", "float", "-inf"),
        ("false", "bool", "false"),
        ("list[int]", "list[int]", None),
        ("bool = 1 == 2", "bool", "1 == 2"),
        ('str="a=b"', "str", '"a=b"'),
    ],
)
def test_declarations(tmp_path, text, datatype, default):
    graph = load(write(tmp_path, f"events:\n  E:\n    doc: not a field\n    x: {text}")).graph
    [field] = [node for node in graph.nodes.values() if node["type"] == "Field"]
    assert (field["datatype"], field["default"]) == (datatype, default)


@pytest.mark.parametrize(
    ("text", "corrected"),
    [
        ("n * 2", "int = n * 2"),
        ("n / 2", "float = n / 2"),
        ("n", "int = n"),
        ('"abc"', 'str = "abc"'),
        ("hello world", 'str = "hello world"'),
        ("[]", "list[any] = []"),
        ("None", "any = None"),
        ("0,5", "0.5"),
        (".inf", "inf"),
    ],
)
def test_a_bare_expression_gets_its_corrected_line(errors_in, text, corrected):
    model = "atomic:\n  A:\n    states: {idle: }\n    params: {n: 1}\n    vars:\n      x: "
    assert [(line, hint) for line, _, _, hint in errors_in(model + text)] == [(6, f"write x: {corrected}")]
    assert errors_in(model + corrected) == []


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("after: job.size", "aftr: job.size", 26, "did you mean 'after'?"),
        ("    states:\n      idle", "    stats:\n      idle", 23, "did you mean 'states'?"),
        ("atomic:", "atomics:", 8, "did you mean 'atomic'?"),
        ("model: Queue", "modle: Queue", 45, "did you mean 'model'?"),
        ("model: Queue", "seed: 1", 44, "needs the key 'model'"),
        ("classic", "Classic", 2, "did you mean 'classic'?"),
        ("formalism: classic", "devsmith: 2\nnovelty: 1", 2, "format version 2"),
        ("inputs: {in: Job}", "inputs: in", 19, "must be a mapping or a list"),
        ("  Processor:", "atomic:\n  Processor:", 18, "repeated key 'atomic'"),
        ("after: job.size", "after: 1\n        at: 2", 27, "both 'after' and 'at'"),
        ("after: job.size", "after:", 26, "'after' is empty"),
        ("on: in,", "on: in, on_any: in,", 29, "both 'on' and 'on_any'"),
        ("to: working", "to: workin", 29, "did you mean 'working'?"),
        ("from: idle", "from: [idle, zzz]", 29, "its states are idle, working"),
        ("on: in,", "on: out,", 29, "'out' is an output"),
        ("    vars:", "    initial: idel\n    vars:", 21, "did you mean 'idle'?"),
        ("    vars:", "    params: {job: 1}\n    vars:", 23, "'job' is already defined"),
        ("    vars:", "    vars:\n      my-count: 0", 22, "write my_count"),
        ("events:", "events:\n  Queue:", 34, "'Queue' is already defined"),
        ("events:", "code: 'def Queue(): pass'\nevents:", 34, "also defined in 'code'"),
        ("first: Processor", "first: Procesor", 37, "did you mean 'Processor'?"),
        ("first: Processor", "first: Job", 37, "an event, not a model"),
        ("first: Processor", "first: 3", 37, "expected Model"),
        ("first: Processor", "first: Processor(", 37, "syntax"),
        ("first.out -> second.in", "second.in -> first.out", 41, "write first.out -> second.in"),
        ("first.out -> second.in", "frist.out -> second.in", 41, "did you mean 'first'?"),
        ("first.out -> second.in", "first -> second.in", 41, "a component, not a port"),
        ("first.out -> second.in", "first.out -> second.inn", 41, "did you mean 'in'?"),
        ("first.out -> second.in", "first.out -> second.x.in", 41, "cannot reach inside"),
        ("first.out -> second.in", "first.out second.in", 41, "FROM -> TO"),
        ("until: 5", "inputs: [{time: 0, port: in, value: 1}]", 46, "'Queue' has no input 'in'"),
    ],
)
def test_one_mistake_gives_one_error(errors_in, old, new, line, words):
    [(found_line, _, message, hint)] = errors_in(QUEUE.replace(old, new, 1))
    assert words in f"{message} {hint}"
    assert found_line == line


def test_all_errors_come_at_once_and_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = QUEUE.replace("after: 1", "aftr: 1").replace("job.size", "jb.size").replace("second.out", "second.ot")
    write(tmp_path, text, "sub/m.yaml")
    with pytest.raises(DevsmithError) as raised:
        load("sub/m.yaml")
    assert [str(each.position) for each in raised.value.diagnostics] == [
        "sub/m.yaml:13:9",
        "sub/m.yaml:26:16",
        "sub/m.yaml:42:16",
    ]


def test_an_input_cannot_go_straight_to_an_output(errors_in):
    [(_, _, message, _)] = errors_in("coupled:\n  C: {inputs: [x], outputs: [x], connections: [x -> x]}")
    assert "own input straight to its own output" in message


def test_endpoints_find_components_declared_one_by_one(tmp_path):
    components = {"s[0]": "A", "s[1]": "A", "g.c[0,1]": "A", "g.c[1, 1]": "A", "l[2].s": "A for i in range(2)"}
    ends = ["s[i].in for i in range(2)", "s[1].in", "g.c[1, j].in for j in [1]", "l[2].s[0].in"]
    graph = load(write(tmp_path, network(components, [f"in -> {end}" for end in ends]))).graph
    assert linked(graph, "Connection", "target_component") == [["s[0]", "s[1]"], ["s[1]"], ["g.c[1, 1]"], ["l[2].s"]]


@pytest.mark.parametrize(
    ("components", "words"),
    [
        ({"s[0]": "A", "s[1]": "A"}, "no component 's[2]'"),
        ({"s[2]": "A", "s[ 2 ]": "A"}, "already defined"),
        ({"s[n]": "A"}, "must be a constant"),
        ({"s[2]": "A for i in range(3)"}, "give it its index"),
    ],
)
def test_faulty_component_names(errors_in, components, words):
    [(_, _, message, _)] = errors_in(network(components, ["in -> s[2].in"]))
    assert words in message


def test_a_conditional_component_needs_the_port_in_one_definition(tmp_path):
    graph = load(write(tmp_path, network({"x": "A if 1 > 2 else B"}, ["in -> x.in", "in -> x.extra"]))).graph
    assert linked(graph, "Connection", "target") == [["in", "in"], ["extra"]]


@pytest.mark.parametrize(
    ("code", "model"), [("from m import K", "K"), ("from m import *", "K(1)"), ("import m", "m.K")]
)
def test_a_class_from_code_can_be_a_component(tmp_path, code, model):
    graph = load(write(tmp_path, network({"x": model}, ["in -> x.any"], f"code: {code}"))).graph
    assert linked(graph, "Component", "instance_of") == [[]]
    assert linked(graph, "Connection", "target_component") == [["x"]]


def test_a_missing_input_file_is_a_warning(tmp_path):
    write(tmp_path, "time,port,value", "rows.csv")
    path = write(tmp_path, QUEUE + "  inputs: row.csv")
    [warning] = load(path).warnings
    assert (warning.position.line, warning.hint) == (47, "did you mean 'rows.csv'?")
    with pytest.raises(DevsmithError, match="error: there is no input file"):
        load(path, strict=True)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"- a", "must be a mapping"),
        (b"PK\x03\x04", "workbook"),
        ("doc: Модель".encode("cp1251"), "encoding"),
        ("# é\n".encode() + "doc: é".encode("cp1252"), "encoding"),
    ],
)
def test_a_file_that_is_no_model(tmp_path, data, words):
    (tmp_path / "m.yaml").write_bytes(data)
    model, [found] = examine(tmp_path / "m.yaml")
    assert model is None
    assert words in found.message


def as_json(text, **options):
    def with_nulls(value):
        if isinstance(value, dict):
            return {key: with_nulls(entry) for key, entry in value.items()}
        return value or None

    return json.dumps(with_nulls(yaml.load(text, yaml.BaseLoader)), **options).encode()


WAYS_OF_SAVING = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "document markers": lambda text: f"%YAML 1.2\n---\n{text}...\n---\n".encode(),
    "a tab on an empty line": lambda text: text.replace("\n\n", "\n\t\n").encode(),
    "JSON": as_json,
    "JSON with tabs": lambda text: as_json(text, indent="\t", ensure_ascii=False),
}


@pytest.mark.parametrize("way", WAYS_OF_SAVING)
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_every_way_of_saving_gives_the_same_graph(tmp_path, shape, path, way):
    text = "doc: “Café” €\n" + path.read_text()
    clean = write(tmp_path, text, "modèle.yaml")
    saved = write(tmp_path, "", "我的 модели/modèle.yaml")
    saved.write_bytes(WAYS_OF_SAVING[way](text))
    assert shape(load(saved).graph) == shape(load(clean).graph)


def test_json_escapes_for_emoji(tmp_path):
    assert load(write(tmp_path, json.dumps({"doc": "😀"}))).graph.nodes[0]["doc"] == "😀"


def test_anchors_and_merge_keys_give_the_same_graph(tmp_path, shape):
    head = "atomic:\n  A: &a\n    params: &p {größe: 1}\n    states: {idle: }\n"
    shared = write(tmp_path, head + "  B:\n    <<: *a\n    params: {<<: *p, n: 2}", "a/m.yaml")
    plain = write(tmp_path, head + "  B:\n    params: {größe: 1, n: 2}\n    states: {idle: }", "b/m.yaml")
    assert shape(load(shared).graph) == shape(load(plain).graph)


class EditorLoader(yaml.BaseLoader):
    """YAML 1.2's core schema, with which a language server reads a file."""

    def construct_scalar(self, node):
        if node.style or not re.fullmatch(r"|null|true|false|-?\d+(\.\d+)?", node.value):
            return node.value
        return json.loads(node.value or "null")


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_an_editor_accepts_valid_models_and_refuses_a_typo(path):
    validator = jsonschema.Draft7Validator(json.loads(json.dumps(model_schema())))
    validator.check_schema(validator.schema)
    text = "devsmith: 1\n" + path.read_text()
    validator.validate(yaml.load(text, EditorLoader))
    assert not validator.is_valid(yaml.load(text.replace("states:", "stats:"), EditorLoader))


def test_every_key_of_the_schema_has_a_description():
    pending = [model_schema()]
    for schema in pending:
        for key, entry in schema.get("properties", {}).items():
            assert entry["description"].endswith("."), key
            pending.append(entry)
        pending += filter(None, [schema.get("items"), schema.get("additionalProperties")])
    assert len(pending) > 50
