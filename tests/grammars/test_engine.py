import copy
import json
from pathlib import Path

import pytest
from support import CASES

from devsmith.grammars import bounds
from devsmith.grammars.engine import derive
from devsmith.grammars.nodelink import read_graph
from devsmith.grammars.ruleset import load_rule_set
from devsmith.metamodel.diagnostics import DevsmithError, Position
from devsmith.metamodel.text import located
from devsmith.runtime.limits import Limit


def at(line):
    return Position("model.yaml", line, 1)


def failure(rule_set, graph):
    with pytest.raises(DevsmithError) as raised:
        derive(rule_set, graph)
    return [(each.message, Path(each.position.file).name, each.position.line) for each in raised.value.diagnostics]


@pytest.mark.parametrize("generations", [0, 1, 4, 6])
def test_sierpinski_follows_its_formulas(generations):
    start = read_graph(CASES / "sierpinski" / "start.json")
    start.nodes[0]["last"] = generations
    derivation = derive(load_rule_set(CASES / "sierpinski", lambda _: None), start)
    power = 3**generations
    assert len(derivation.graph) - 1 == 3 * (power + 1) // 2
    assert derivation.graph.number_of_edges() == len(json.loads(derivation.to_json())["edges"]) == 3 * power
    assert derivation.steps == (power - 1) // 2 + generations


def test_expressions_see_the_graph_before_the_rewrite(rules, graph):
    rule_set = rules("""
        rules:
          swap:
            match: {nodes: {a: A(done=False), b: B}}
            delete: {nodes: b}
            create: {nodes: {c: C(was=a.x)}}
            set: {a.x: b.x, a.done: True, c.friend: b, a.made: c, a.both: [a.x, b.x]}
    """)
    result = derive(rule_set, graph([("A", {"x": 1}), ("B", {"x": 2, "source": at(4)})], [(0, "e", 1)])).graph
    assert (list(result), result.number_of_edges()) == ([0, 2], 0)
    assert (result.nodes[0]["x"], result.nodes[0]["both"], result.nodes[0]["made"].was) == (2, [1, 2], 1)
    assert (result.nodes[2]["friend"].x, result.nodes[2]["source"]) == (2, at(4))


def test_append_changes_no_other_list(rules, graph):
    rule_set = rules("""
        rules:
          gather:
            match: {nodes: {bag: Bag, item: Item(done=False)}}
            set: {item.done: True, item.before: bag.items, item.nested: "(1, [bag.items])"}
            append: {bag.items: item.id}
    """)
    start = graph([("Bag", {"items": [0]}), "Item", "Item", "Item"])
    kept = copy.deepcopy(dict(start.nodes(data=True)))
    result = derive(rule_set, start).graph
    assert dict(start.nodes(data=True)) == kept
    assert [result.nodes[key]["before"] for key in (1, 2, 3)] == [[0], [0, 1], [0, 1, 2]]
    assert result.nodes[2]["nested"] == (1, [[0, 1]])


@pytest.mark.parametrize("name", ["items", "name", "vertex", "attributes", "age", "graph", "node", "get", "_x"])
def test_no_attribute_collides_with_the_engine(name, rules, graph):
    grammar = f"""
        rules:
          show:
            match: {{nodes: {{a: A(copy=False)}}}}
            set: {{a.copy: "[a.{name} for a in [a]][0]"}}
            emit: {{template: t, to: out}}
    """
    text = located("x", at(1))
    derivation = derive(rules(grammar, {"t": f"{{{{ a.{name} }}}} {{{{ a.other }}}}"}), graph([("A", {name: text})]))
    assert derivation.graph.nodes[0]["copy"] is text
    assert derivation.files["out"].text == "x None"


def test_a_missing_attribute_matches_false_and_none_but_not_zero(rules, graph):
    def count(value):
        grammar = f"rules: {{r: {{match: {{nodes: {{a: A(x={value})}}}}, delete: {{nodes: a}}}}}}"
        return derive(rules(grammar), graph("A")).steps

    assert [count(value) for value in ("False", "None", "0")] == [1, 1, 0]


def test_deleting_a_forbidden_node_frees_the_rule(rules, graph):
    rule_set = rules("""
        rules:
          wait: {match: {nodes: {a: A}}, forbid: {nodes: {b: B}}, delete: {nodes: a}}
          clear: {match: {nodes: {b: B}}, delete: {nodes: b}}
    """)
    assert not derive(rule_set, graph("ABB")).graph


@pytest.mark.parametrize("size", [3, 30])
def test_the_patterns_order_decides_even_against_its_edges(size, rules, graph):
    rule_set = rules("""
        rules:
          visit:
            match: {nodes: {root: Root, leaf: Leaf, branch: Branch}, edges: [root -e-> branch, branch -e-> leaf]}
            append: {root.order: leaf.id}
            delete: {nodes: leaf}
    """)
    leaves = range(size + 1, 2 * size + 1)
    edges = [edge for branch in range(1, size + 1) for edge in ((0, "e", branch), (branch, "e", leaves[-branch]))]
    start = graph(["Root", *["Branch"] * size, *["Leaf"] * size], edges)
    assert derive(rule_set, start).graph.nodes[0]["order"] == list(leaves)


def test_a_condition_raises_only_for_a_whole_match(rules, graph):
    rule_set = rules("""
        rules:
          big:
            match: {nodes: {a: A, b: B}, edges: a -e-> b}
            if: a.size > 1
            delete: {nodes: b}
    """)
    nodes = ["A", ("A", {"size": 2}), "B"]
    assert derive(rule_set, graph(nodes, [(1, "e", 2)])).steps == 1
    [(message, file, line)] = failure(rule_set, graph(nodes, [(0, "e", 2)]))
    assert message.startswith("TypeError") and message.endswith("(step 1, rule 'big')")
    assert (file, line) == ("grammar.yaml", 4)


def test_a_fault_in_a_template_is_at_its_line(rules, graph):
    grammar = "rules: {r: {match: {nodes: {a: A}}, emit: {template: t, to: out}, delete: {nodes: a}}}"
    rule_set = rules(
        grammar, {"t": "{% import 'm' as m %}{{ m.f() }}", "m": "{% macro f() %}\n\n{{ b }}{% endmacro %}"}
    )
    assert failure(rule_set, graph("A")) == [("'b' is undefined (step 1, rule 'r')", "m", 3)]


def test_a_helpers_own_error_passes_through(rules, graph):
    helpers = "from devsmith.metamodel.diagnostics import fault\ndef check(a):\n    raise fault('no', a.source)\n"
    rule_set = rules("rules: {r: {match: {nodes: {a: A}}, if: check(a)}}", {"helpers.py": helpers})
    assert failure(rule_set, graph([("A", {"source": at(7)})])) == [("no", "model.yaml", 7)]


def test_refuse_reports_every_match(rules, graph):
    rule_set = rules("rules: {r: {match: {nodes: {a: A}}, refuse: 'cannot do {{ a.name }}'}}")
    nodes = [("A", {"name": "{{ x }}", "source": at(3)}), "B", ("A", {"name": "y"})]
    assert failure(rule_set, graph(nodes)) == [
        ("cannot do {{ x }}", "model.yaml", 3),
        ("cannot do y", "grammar.yaml", 1),
    ]


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(bounds, "STEPS", Limit("DEVSMITH_MAX_REWRITE_STEPS", 1500))
    monkeypatch.setattr(bounds, "GRAPH_SIZE", Limit("DEVSMITH_MAX_GRAPH_SIZE", 2500))


@pytest.mark.usefixtures("small_limits")
@pytest.mark.parametrize(
    ("effect", "expected"),
    [
        ("set: {a.on: False}", "the rules have not stopped after 1,510 steps: the rules 'down', 'up' keep"),
        ("create: {nodes: {b: B}}", "the graph is still growing after 1,511 steps: the rule 'down' keeps"),
        ("create: {nodes: {b: B}, edges: a -e-> b}", "the graph has grown past 2,510 nodes and edges: the rule 'down'"),
    ],
)
def test_a_loop_ends_with_its_rules_named(effect, expected, rules, graph):
    rule_set = rules(f"""
        rules:
          up: {{match: {{nodes: {{a: A(on=False)}}}}, set: {{a.on: True}}}}
          down: {{match: {{nodes: {{a: A(on=True)}}}}, {effect}}}
    """)
    [(message, _, _)] = failure(rule_set, graph("A"))
    assert message.replace("'up', 'down'", "'down', 'up'").startswith(expected)


@pytest.mark.usefixtures("small_limits")
def test_the_step_limit_grows_with_the_graph(rules, graph):
    rule_set = rules("""
        rules:
          age: {match: {nodes: {b: B}}, if: b.age < 4, set: {b.age: b.age + 1}}
          grow: {match: {nodes: {a: A}}, if: a.n < 1000, set: {a.n: a.n + 1}, create: {nodes: {b: B(age=0)}}}
    """)
    assert derive(rule_set, graph([("A", {"n": 0})])).steps == 5000
