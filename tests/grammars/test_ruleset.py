import contextlib
import os
import random
import re

import pytest
from support import CASES, ROOT

from devsmith.grammars.engine import derive
from devsmith.grammars.nodelink import read_graph
from devsmith.metamodel.diagnostics import DevsmithError


def say(word, template="t"):
    once = f"match: {{nodes: {{a: A({word}=False)}}}}, set: {{a.{word}: True}}"
    return f"{{{once}, emit: {{template: {template}, to: {word}}}}}"


def written(rule_set, graph):
    return [(name, file.text) for name, file in derive(rule_set, graph("A")).files.items()]


def test_the_manuals_example_works(rules, graph):
    grammar, template = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs" / "rule-sets.md").read_text("utf-8"), re.DOTALL)
    nodes = [("Coupled", {"name": "Line"}), ("Port", {"name": "jobs"}), ("Port", {"name": "done"})]
    model = graph(nodes, [(0, "contains", 2), (0, "contains", 1)])
    assert derive(rules(grammar, {"ports.txt.j2": template}), model).files["ports.txt"].text == "Line: jobs done\n"


def test_extends_replaces_drops_and_adds_rules(rules, graph):
    phases = f"phases:\n  one:\n    rules: {{p: {say('p')}, q: {say('q')}}}\n  two:\n    rules: {{r: {say('r')}}}"
    rules(phases, {"t": ""}, "base")
    plain = rules(f"extends: base\nrules:\n  s: {say('s')}\n  p: {say('p2')}\n  q:\n")
    assert [name for name, _ in written(plain, graph)] == ["p2", "r", "s"]
    phased = rules(
        f"extends: ../base\nphases:\n  new: {{rules: {{s: {say('s')}}}}}\n  one: {{rules: {{t: {say('t')}}}}}"
    )
    assert [name for name, _ in written(phased, graph)] == ["p", "q", "t", "r", "s"]


def test_an_empty_phase_drops_the_inherited_one(rules, graph):
    rules(f"phases:\n  one: {{rules: {{p: {say('p')}}}}}\n  two: {{rules: {{r: {say('r')}}}}}", {"t": ""}, "base")
    assert [name for name, _ in written(rules("extends: base\nphases:\n  one:\n"), graph)] == ["r"]
    with pytest.raises(DevsmithError, match=r"(?s)3:3: error: the phase 'twoo' is empty.*did you mean 'two'"):
        rules("extends: base\nphases:\n  twoo:\n")


def test_a_template_and_a_helper_replace_inherited_ones(rules, graph, tmp_path):
    base = {
        "t": "{% block b %}\n{{ who() }}\n{% endblock %}\n",
        "helpers.py": "def who(): return 'base'\nloud = str.upper",
    }
    rules(f"trim_blocks: true\nrules: {{p: {say('p')}}}", base, "base")
    child = {
        "t": "{% extends 'base/t' %}{% block b %}\n{{ super() | loud }}{% endblock %}",
        "helpers.py": "__all__ = ['who']\ndef who(): return 'child'\nloud = None",
    }
    rule_set = rules("extends: base", child)
    assert written(rule_set, graph) == [("p", "\nCHILD\n")]
    assert [folder.name for folder in rule_set.folders] == ["rules", "base"]
    assert not list(tmp_path.rglob("__pycache__"))


def test_before_runs_once_with_its_own_templates(rules, graph):
    rules(f"rules: {{p: {say('p')}}}", {"t": "first"}, "first")
    rules("before: first", name="second")
    rule_set = rules(f"before: [second, first]\nrules: {{q: {say('q')}}}", {"t": "own"})
    assert written(rule_set, graph) == [("p", "first"), ("q", "own")]
    assert [phase.rule_set for phase in rule_set.phases] == ["first", "rules"]
    assert {folder.name for folder in rule_set.all_folders} == {"first", "second", "rules"}


def test_all_faults_come_at_once_at_their_places(rules):
    with pytest.raises(DevsmithError) as raised:
        rules("""
            rules:
              r:
                match:
                  nodes:
                    port: Port(size=prot.size)
                    other: Port(3)
                  edges: [port -e-> othr, port -> other]
                if: port.size >
                delete: {nodes: [other], edges: [port -f-> other]}
                create:
                  nodes: {new: A | B}
                  edges: [new -e-> other]
                set: {other.x: 1, port.id: 1, port: 1, port.y: true}
                emit: {template: missing.j2, to: ../x}
        """)
    assert [(*each.position[1:], each.message) for each in raised.value.diagnostics] == [
        (5, 25, "unknown name 'prot'"),
        (6, 16, "this is not a node pattern"),
        (7, 25, "unknown node 'othr'"),
        (7, 31, "this is not an edge"),
        (8, 9, "this expression does not parse: invalid syntax"),
        (9, 38, "only a matched edge can be deleted"),
        (11, 20, "a new node needs exactly one type"),
        (12, 15, "this edge joins 'other', which the rule deletes"),
        (13, 11, "this changes 'other', which the rule deletes"),
        (13, 23, "`set` cannot change the 'id' of a node"),
        (13, 35, "'port' is not an attribute of a node"),
        (13, 52, "unknown name 'true'"),
        (14, 22, "there is no template 'missing.j2'"),
        (14, 38, "cannot emit to '../x': it must be a relative path that stays inside the output folder"),
    ]


@pytest.mark.parametrize(
    ("grammar", "files", "expected"),
    [
        ("rules: {r: {mach: {}}}", {}, "did you mean 'match'"),
        ("", {}, "must be a mapping"),
        ("rules: {}\nphases: {}", {}, "not both"),
        ("rules: {r: }", {}, "no inherited one to drop"),
        ("extends: nowhere", {}, "grammar.yaml:1:10: error: there is no rule set"),
        ("extends: rules", {}, "leads back"),
        ("before: [.]", {}, "leads back"),
        ("rules: {r: {refuse: '{{ x }}'}}", {}, "unknown name 'x'"),
        ("rules: {}", {"helpers.py": "\n1 / 0"}, "helpers.py:2:1: error"),
        ("rules: {}", {"helpers.py": "\ndef"}, "helpers.py:2:4: error"),
        (f"rules: {{r: {say('x')}}}", {"t": "\n{% if %}"}, "t:2:1: error"),
        (f"rules: {{r: {say('x')}}}", {"t": "{% include 'u' %}"}, "there is no template 'u'"),
        (f"rules: {{r: {say('x')}}}", {"t": "{% extends 't' %}"}, "extends itself"),
        (f"rules: {{r: {say('x', '../rules/t')}}}", {"t": ""}, "there is no template"),
        (f"rules: {{r: {{if: {'-' * 5000}1}}}}", {}, "deeply nested"),
        (f"rules: {{r: {{if: {'1+' * 900}1}}}}", {}, "deeply nested"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_faulty_rule_set_is_refused(grammar, files, expected, rules):
    with pytest.raises(DevsmithError, match=re.escape(expected)):
        rules(grammar, files)


@pytest.mark.parametrize(
    ("rest", "warned"),
    [
        ("set: {a.dnoe: True}", True),
        ("set: {a.done: False}", True),
        ("set: {b.done: True}", True),
        ("delete: {edges: a -e-> b}, create: {edges: a -e-> b}", True),
        ("forbid: {edges: a -f-> b}, create: {edges: a -g-> b}", True),
        ("set: {a.done: True}", False),
        ("delete: {edges: a -e-> b}", False),
        ("if: b.n < 3, set: {b.n: b.n + 1}", False),
        ("if: len(b.all) < 3, append: {b.all: 1}", False),
        ("forbid: {edges: a -f-> b}, create: {edges: a -f-> b}", False),
        ("forbid: {nodes: {c: C}}, create: {nodes: {c: C}}", False),
    ],
)
def test_a_rule_that_cannot_disable_its_match_is_warned_of(rest, warned, rules):
    rule_set = rules(f"rules: {{r: {{match: {{nodes: {{a: A(done=False), b: B}}, edges: a -e-> b}}, {rest}}}}}")
    assert [each.severity for each in rule_set.warnings] == ["warning"] * warned


def test_no_mutation_of_a_grammar_gives_a_traceback(rules, monkeypatch):
    monkeypatch.setenv("DEVSMITH_MAX_REWRITE_STEPS", "10")
    start = read_graph(CASES / "sierpinski" / "start.json")
    more = """
    forbid: [{nodes: {c: Corner(gen=9)}, edges: [c -left-> clock], if: c.gen == clock.gen}]
    append: {clock.log: [clock.gen, {1: clock}]}
    emit: [{template: t, to: "{{ clock.gen }}.txt", prepend: true}]
  end: {priority: 3, match: {nodes: {c: Clock | Corner}}, refuse: "{{ c.gen }}"}
"""
    tokens = re.findall(r"\w+|\s+|.", (CASES / "sierpinski" / "grammar.yaml").read_text(encoding="utf-8") + more)
    strays = [
        *"[]{}():,|-&*!#'\"\\é\n\t",
        "",
        "~",
        "null",
        "Any",
        "None",
        "type",
        "id",
        "lambda: ",
        "{%",
        "1e999",
        ":=",
    ]
    rng, ran = random.Random(0), 0
    words = [place for place, token in enumerate(tokens) if token.isalnum()]
    for _ in range(int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "150"))):
        mutant = tokens[:]
        for _ in range(rng.choice([1, 1, 2, 4])):
            place = rng.choice(words) if rng.random() < 0.7 else rng.randrange(len(tokens))
            mutant[place] = rng.choice(strays) if rng.random() < 0.5 else tokens[rng.choice(words)]
        with contextlib.suppress(DevsmithError):
            rule_set = rules("".join(mutant), {"t": "{{ clock.gen }}"})
            ran += 1
            derive(rule_set, start)
    assert ran > 10
