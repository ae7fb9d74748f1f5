"""Pictures are read back from Graphviz's output, and compared with the higraph and the YAML."""

import json
import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from random_models import random_model
from support import CASES, MODELS, ROOT, write
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app
from devsmith.codegen.drawing import definition_svg, lay_out, model_dot, svg_of
from devsmith.metamodel.building import build_graph
from devsmith.metamodel.elements import Findings
from devsmith.metamodel.imports import read_files
from devsmith.metamodel.linking import link
from devsmith.metamodel.loading import load

SVG = "{http://www.w3.org/2000/svg}"
LIGHT = MODELS / "traffic_light.yaml"


def draw(*arguments):
    return CliRunner().invoke(app, ["draw", *map(str, arguments)])


def groups(svg):
    named = [group for group in ElementTree.fromstring(svg).iter(f"{SVG}g") if "id" in group.attrib]
    assert max(Counter(group.get("id") for group in named).values()) == 1
    return {group.get("id"): group for group in named}


def texts(element):
    element = ElementTree.fromstring(element) if isinstance(element, str) else element
    return [text.text.replace("\xa0", " ").strip() for text in element.iter(f"{SVG}text")]


def ids(graph, kind):
    return [f"n{key}" for key, node in graph.nodes(data=True) if node["type"] == kind]


def named(graph, name):
    return next(f"n{key}" for key, node in graph.nodes(data=True) if node.get("name") == name)


def arrows(dot):
    """Each arrow by its id, with its ends in the direction of its head."""
    laid_out = json.loads(lay_out(dot, "json0"))
    names = {each["_gvid"]: each["name"] for each in laid_out["objects"]}
    found = {}
    for edge in laid_out["edges"]:
        ends = [(names[edge[end]], edge.get(f"{end}port", "").split(":")[0]) for end in ("tail", "head")]
        found[edge.get("id")] = edge | {"ends": ends[::-1] if edge.get("dir") == "back" else ends}
    return found


def assert_is_complete(graph):
    drawn = groups(svg_of(model_dot(graph)))
    for key, node in graph.nodes(data=True):
        if node["type"] in ("Atomic", "Coupled", "Space") and not node["imported"]:
            for _, part in graph.out_edges(key):
                if graph.nodes[part]["type"] not in ("Parameter", "Port"):
                    assert f"n{part}" in drawn, graph.nodes[part]


@pytest.mark.parametrize("name", ["devstone", "road", "forest_fire", "bouncing_ball", "elastic_farm"])
def test_every_element_is_drawn_once_and_graphviz_has_no_complaint(name, capfd):
    assert_is_complete(load(MODELS / f"{name}.yaml").graph)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("seed", range(3))
def test_so_are_those_of_random_models(seed, tmp_path):
    assert_is_complete(load(write(tmp_path, random_model(seed))).graph)


def test_a_state_diagram_says_what_the_yaml_does():
    graph = load(LIGHT).graph
    dot = model_dot(graph)
    drawn, edges = groups(svg_of(dot)), arrows(dot)
    green, yellow, red, manual = (named(graph, name) for name in ("green", "yellow", "red", "manual"))
    assert texts(drawn[green]) == ["green", "after green_time", 'send(show, "yellow")']
    assert texts(drawn[manual]) == ["manual", "passive"]
    assert [key for key, group in drawn.items() if "initial" in group.get("class", "")] == [
        green,
        named(graph, "resting"),
    ]
    timeout, _, _, takeover, handback, *_ = ids(graph, "Transition")
    assert edges[timeout]["ends"] == [(green, ""), (yellow, "")]
    assert edges[handback]["ends"] == [(manual, ""), (red, "")]
    assert (edges[timeout]["style"], edges[handback].get("style")) == ("dashed", None)
    assert texts(drawn[takeover]) == ["on interrupt", 'if msg == "manual"', 'do send(show, "black")']
    assert "green, yellow, red" in texts(svg_of(dot))
    assert edges[ids(graph, "Connection")[0]]["ends"] == [
        (named(graph, "officer"), named(graph, "says")),
        (named(graph, "light"), named(graph, "interrupt")),
    ]


def test_recursion_arrays_and_feedback():
    graph = load(MODELS / "devstone.yaml").graph
    drawn = groups(svg_of(model_dot(graph)))
    assert "cluster" in drawn[named(graph, "level")].get("class")
    assert "recursive" in texts(drawn[named(graph, "inner")])
    assert "array" in drawn[named(graph, "stones")].get("class")
    assert texts(drawn[ids(graph, "Connection")[5] + "-label"]) == [
        *("stones[i].out", "→ stones[i + 1].in", "for i in range(width - 2)", 'if kind != "LI"')
    ]
    graph = load(CASES / "dispatch.yaml").graph
    edges = arrows(model_dot(graph))
    (back,) = (f"n{key}" for key, node in graph.nodes(data=True) if node.get("receiver") == "dispatcher.done[i]")
    assert edges[back]["ends"][1][0] == named(graph, "dispatcher")
    assert edges[f"{back}-from-1"]["ends"][1][0] == named(graph, "desks")


def test_a_transition_from_all_states_is_one_arrow_and_long_scripts_are_cut(tmp_path):
    states = {f"s{number}": {} for number in range(20)}
    script = "\n".join(f"count += {number}" for number in range(10))
    transitions = [{"on": "in", "if": f"msg == {n}", "do": script, "to": f"s{n}"} for n in range(20)]
    atomic = {"inputs": ["in"], "vars": {"count": 0}, "states": states, "transitions": transitions}
    dot = model_dot(load(write(tmp_path, json.dumps({"atomic": {"A": atomic}}))).graph)
    shown = texts(svg_of(dot))
    assert dot.count(" -> ") == 21
    assert shown.count("any state") == 1
    assert shown.count("count += 2 …") == 20
    assert "20. on in" in shown


def test_a_hierarchy_of_2_to_the_12_instances_is_as_small_as_its_file(tmp_path):
    coupled = {f"C{n}": {"components": dict.fromkeys("ab", f"C{n + 1}")} for n in range(12)}
    model = {"atomic": {"C12": {"states": {"idle": {}}}}, "coupled": coupled}
    shown = texts(svg_of(model_dot(load(write(tmp_path, json.dumps(model))).graph)))
    assert (shown.count("a"), shown.count("b"), shown.count("idle")) == (12, 12, 1)


def test_text_stays_text(tmp_path):
    odd = [r"\N \G \l \\", '"]; a -> b [', "<b>&amp;&#60;</b>", "]]> --> </svg>", "end\\", "{{ 7 }}", "é日本"]
    states = {name: {"doc": name} for name in odd} | {" ": {}, "bell\x07\ufffe": {}}
    model = {"atomic": {"A": {"doc": odd[0], "states": states}}}
    graph = load(write(tmp_path, json.dumps(model))).graph
    for svg in (svg_of(model_dot(graph)), definition_svg(graph, "A")):
        drawn = groups(svg)
        assert [texts(drawn[named(graph, name)]) for name in odd] == [[name, name, "passive"] for name in odd]
        assert r"bell\x07\ufffe" in texts(svg)
        assert {each.tag.removeprefix(SVG) for each in ElementTree.fromstring(svg).iter()} <= {
            *("svg", "g", "polygon", "path", "ellipse", "text")
        }


def test_imports_get_boxes_and_no_code_runs(tmp_path):
    write(tmp_path, "atomic: {Part: {states: {inside: }}}", "parts.yaml")
    model = """
        import: [queueing, parts.yaml]
        code: |
          from nowhere import Relay
          raise SystemExit("this ran")
        coupled:
          Top:
            components: {source: Source(1), relay: Relay(3), part: Part}
            connections: [source.out -> relay.feed]
    """
    graph = load(write(tmp_path, model)).graph
    svg = svg_of(model_dot(graph))
    assert texts(groups(svg)[named(graph, "relay")]) == ["relay", "Relay(3)", "Python class", "feed"]
    assert "inside" in texts(svg)
    assert named(graph, "Source") not in groups(svg)
    assert named(graph, "Source") in groups(svg_of(model_dot(graph, "Source")))


def test_one_level_of_a_model_with_errors_has_an_id_for_each_element(tmp_path):
    model = """
        atomic:
          A:
            params: {p: 1}
            inputs: [go]
            vars: {v: "list["}
            states: {one: , two: {after: "("}}
            transitions: [{from: one, to: two}, {from: none, to: gone}, {on: nothing}, {from: [one, two], on: go}]
          Bare: {}
        cells:
          Grid: {inputs: [real], inlets: [{on: unreal, at: "(0, 0)", rules: [{value: 1}]}], rules: [{value: 0}]}
        coupled:
          Top:
            outputs: [out]
            components: {a: A, b: Missing, c: "A(", again: Top}
            connections: [a.no -> b.in, ghost.out -> a.go, nonsense, again.out -> out]
    """
    findings = Findings()
    graph = build_graph(link(read_files(str(write(tmp_path, model)), findings), findings), findings)
    assert any(node.get("broken") for node in graph.nodes.values())
    for name in ("A", "Bare", "Grid", "Top"):
        drawn, key = groups(definition_svg(graph, name)), int(named(graph, name)[1:])
        assert {int(group.get("data-node")) for group in drawn.values()} == {key, *graph.successors(key)}
        assert all(f"n{part}" in drawn for part in graph.successors(key))
    port = drawn[f"{named(graph, 'a')}-{named(graph, 'go')}"]
    assert (texts(port), f"n{port.get('data-port')}") == (["go"], named(graph, "go"))


def test_the_formats_are_what_they_say_and_the_same_each_time(tmp_path):
    for suffix, start in {"svg": b"<?xml", "PNG": b"\x89PNG", "pdf": b"%PDF", "dot": b"digraph"}.items():
        files = [tmp_path / f"{name}.{suffix}" for name in "ab"]
        assert [draw(LIGHT, "-o", file, "--definition", "Officer").exit_code for file in files] == [0, 0]
        assert files[0].read_bytes().startswith(start)
        assert files[0].read_bytes() == files[1].read_bytes()
    assert b"CreationDate" not in (tmp_path / "a.pdf").read_bytes()
    assert "Light" not in (tmp_path / "a.dot").read_text(encoding="utf-8")
    draw(LIGHT, "-o", tmp_path / "all.dot")
    (generated,) = devsmith.generate(LIGHT, "dot", tmp_path / "out")
    assert generated.read_bytes() == (tmp_path / "all.dot").read_bytes()


def test_faults_are_told_and_write_nothing(tmp_path, monkeypatch):
    unknown = draw(LIGHT, "-o", tmp_path / "a.svg", "--definition", "Lihgt")
    assert unknown.exit_code == 1
    assert re.search(r"no definition 'Lihgt'\n.*did you mean 'Light'", unknown.output)
    assert draw(LIGHT, "-o", tmp_path / "a.gif").exit_code == 2
    monkeypatch.setattr("devsmith.cli.extras.find_spec", lambda name: None)
    assert "pip install" in draw(LIGHT, "-o", tmp_path / "a.svg").output
    assert not list(tmp_path.iterdir())
    assert draw(LIGHT, "-o", tmp_path / "a.dot").exit_code == 0


def test_the_picture_in_the_docs_is_up_to_date():
    kept = (ROOT / "docs" / "images" / "traffic_light.svg").read_text(encoding="utf-8")
    assert sorted(texts(kept)) == sorted(texts(svg_of(model_dot(load(LIGHT).graph))))
