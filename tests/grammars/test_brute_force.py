"""The incremental matcher against a rewriter that tries every assignment at every step.

DEVSMITH_FUZZ_ROUNDS=3000 makes a long run.
"""

import itertools
import json
import os
import random
from collections import Counter

import pytest
from networkx.algorithms.isomorphism import DiGraphMatcher

from devsmith.grammars import graph as graph_module
from devsmith.grammars import pools, search
from devsmith.grammars.engine import derive
from devsmith.grammars.nodelink import dump_graph
from devsmith.grammars.replay import Trace
from devsmith.grammars.why_not import why_not
from devsmith.metamodel.diagnostics import DevsmithError

STEPS = 60
ROUNDS = int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "150"))
HELPERS = "def weight(node):\n    return (node.x or 0) + len(node.kept or ())\n"
VALUES = ["0", "1", "2", "False", "True", "None", "[1]"]


class Plain:
    def __init__(self, **attributes):
        vars(self).update(attributes)

    def __getattr__(self, name):
        return None


class BruteForce:
    def __init__(self, rules, nodes, edges):
        self.rules = sorted(rules.items(), key=lambda item: item[1]["priority"])
        self.nodes = [Plain(id=key, type=kind, **attributes) for key, (kind, attributes) in enumerate(nodes)]
        self.edges = Counter(edges)
        self.next_id = len(nodes)
        self.names = {}
        exec(HELPERS, self.names)
        self.compiled = {}

    def value(self, text, bound):
        if text not in self.compiled:
            self.compiled[text] = compile(text, "", "eval")
        return eval(self.compiled[text], self.names | bound)

    def matches(self, pattern, outer):
        typed = [[n for n in self.nodes if n.type in kinds or "Any" in kinds] for kinds, _ in pattern["nodes"].values()]
        for chosen in itertools.product(*typed):
            if len(set(chosen)) < len(chosen):
                continue
            bound = outer | dict(zip(pattern["nodes"], chosen, strict=True))
            wanted = [(bound[source].id, label, bound[target].id) for source, label, target in pattern["edges"]]
            if (
                all(self.edges.get(edge, 0) >= wanted.count(edge) for edge in wanted)
                and all(self.fits(bound[name], tests, bound) for name, (_, tests) in pattern["nodes"].items())
                and self.value(pattern["if"], bound)
                and all(next(self.matches(each, bound), None) is None for each in pattern.get("forbid", ()))
            ):
                yield bound

    def fits(self, node, tests, bound):
        pairs = [(getattr(node, name), self.value(text, bound)) for name, text in tests.items()]
        return all(held == wanted or (held is None and wanted is False) for held, wanted in pairs)

    def step(self):
        for name, rule in self.rules:
            for bound in self.matches(rule, {}):
                chosen = {variable: node.id for variable, node in bound.items()}
                self.apply(rule, bound)
                return name, chosen
        return None

    def apply(self, rule, bound):
        for name, ((kind,), given) in rule["new_nodes"].items():
            bound[name] = Plain(id=self.next_id, type=kind, **{k: self.value(v, bound) for k, v in given.items()})
            self.next_id += 1
        values = {key: {target: self.value(v, bound) for target, v in rule[key].items()} for key in ("set", "append")}
        self.edges.subtract((bound[source].id, label, bound[target].id) for source, label, target in rule["cut"])
        for name in rule["drop"]:
            self.nodes.remove(bound[name])
            self.edges = Counter({edge: n for edge, n in self.edges.items() if bound[name].id not in edge[::2]})
        self.nodes += [bound[name] for name in rule["new_nodes"]]
        self.edges.update((bound[source].id, label, bound[target].id) for source, label, target in rule["new_edges"])
        for target, value in values["set"].items():
            setattr(bound[target[0]], target[2:], value)
        for target, value in values["append"].items():
            bound[target[0]].kept = [*(bound[target[0]].kept or ()), value]


def random_value(rng, names):
    if rng.random() < 0.5 or not names:
        return rng.choice(VALUES)
    return rng.choice(["{}.x", "{}.y", "weight({}) % 3" if rng.random() < 0.5 else "not {}.y"]).format(
        rng.choice(names)
    )


def random_edges(rng, names, most):
    return [
        (rng.choice(names), rng.choice("eef"), rng.choice(names)) for _ in range(rng.randint(0, most) if names else 0)
    ]


def random_pattern(rng, own, outer):
    names = [*outer, *own]
    kinds = [["A"], ["A"], ["B"], ["A", "B"], ["Any"]]
    nodes = {n: (rng.choice(kinds), {a: random_value(rng, names) for a in "xy" if rng.random() < 0.15}) for n in own}
    forms = ["{}.x == {}.x", "{}.y != {}.y", "{}.id < {}.id", "weight({}) <= weight({})", "not {}.y", "{} is not {}"]
    forms += ["all(each.y != {}.y for each in {}.kept or ())", "any(a.x for a in {}.kept or [{}])"]
    parts = [rng.choice(forms).format(*rng.choices(names, k=2)) for _ in range(rng.choice([0, 0, 1, 1, 2]))]
    return {
        "nodes": nodes,
        "edges": random_edges(rng, names, 3 if len(names) > 1 else 1),
        "if": " and ".join(parts) or "True",
    }


def random_rules(rng):
    """Demanding rules that mostly fail, above easy ones that a clock takes in turn to keep the graph changing."""
    rules = {}
    for number in range(3):
        names = list("abcd"[: rng.choice([1, 2, 2, 2, 3, 3, 3, 4])])
        rule = rules[f"r{number}"] = random_rule(rng, random_pattern(rng, names, []), rng.randint(1, 2))
        count = rng.choice([0, 0, 1, 1, 2])
        rule["forbid"] = [random_pattern(rng, "uv"[: rng.randint(0, 2)], names) for _ in range(count)]
        if len(names) > 2 and rng.random() < 0.4:
            # The second node is reached only through the third.
            rule |= {"edges": [("a", "e", "c"), ("c", "e", "b")], "cut": []}
        for negative in rule["forbid"][: rng.choice([0, 2, 2])]:
            negative["edges"].append((rng.choice(names), "f", rng.choice([*negative["nodes"]] or names)))
        if (marked := rng.choice(names)) not in rule["drop"]:
            rule["nodes"][marked][1][f"r{number}"] = "False"
            rule["set"][f"{marked}.r{number}"] = "True"
    for number in range(5):
        nodes = {name: (["A", "B"], {}) for name in "ab"}
        pattern = {"nodes": nodes, "edges": random_edges(rng, "ab", 1), "if": "True"}
        rule = rules[f"stir{number}"] = random_rule(rng, pattern, 3)
        nodes["k"] = ["Clock"], {}
        rule["if"] += f" and k.t % 5 == {number} and hash((k.t, a.id, b.id)) % 3 == 0"
        rule["set"] |= {"k.t": "k.t + 1"} | ({} if "a" in rule["drop"] else {f"a.r{number % 3}": "False"})
    tick = random_rule(rng, {"nodes": {}, "edges": [], "if": f"k.t < {STEPS // 2}"}, 4)
    return rules | {"tick": tick | {"nodes": {"k": (["Clock"], {})}, "set": {"k.t": "k.t + 1"}}}


def random_rule(rng, pattern, priority):
    names = list(pattern["nodes"])
    rule = pattern | {"priority": priority, "forbid": []}
    rule["drop"] = [name for name in names if rng.random() < 0.05]
    rule["cut"] = [edge for edge in rule["edges"] if rng.random() < 0.4]
    rule["new_nodes"] = (
        {"n": ([rng.choice("AB")], {"y": random_value(rng, names)})} if names and rng.random() < 0.3 else {}
    )
    if rule["new_nodes"]:
        # Brute force is slow on a large graph, so there are at most three births.
        rule["if"] += " and a.id < 3 and not a.parent"
    alive = [name for name in [*names, *rule["new_nodes"]] if name not in rule["drop"]]
    rule["new_edges"] = random_edges(rng, alive, 2)
    numbers = ["0", "1", "None", *(f"(weight({name}) + 1) % 3" for name in names)]
    rule["set"] = {f"{name}.x": rng.choice(numbers) for name in alive if rng.random() < 0.5}
    rule["set"] |= {f"{name}.y": random_value(rng, names) for name in alive if rng.random() < 0.5}
    rule["set"] |= {f"{name}.type": rng.choice(["'A'", "'B'"]) for name in alive if rng.random() < 0.1}
    rule["set"] |= {"a.parent": "True"} if rule["new_nodes"] and "a" in alive else {}
    rule["append"] = {f"{name}.kept": rng.choice(names) for name in alive if rng.random() < 0.15}
    return rule


def as_grammar(rules):
    def part(nodes, edges):
        given = {name: ", ".join(f"{k}={v}" for k, v in tests.items()) for name, (_, tests) in nodes.items()}
        return {
            "nodes": {name: f"{' | '.join(kinds)}({given[name]})" for name, (kinds, _) in nodes.items()},
            "edges": [f"{source} -{label}-> {target}" for source, label, target in edges],
        }

    bodies = {
        name: {
            **{key: rule[key] for key in ("priority", "if", "set", "append")},
            "match": part(rule["nodes"], rule["edges"]),
            "forbid": [{**part(each["nodes"], each["edges"]), "if": each["if"]} for each in rule["forbid"]],
            "delete": {**part({}, rule["cut"]), "nodes": rule["drop"]},
            "create": part(rule["new_nodes"], rule["new_edges"]),
        }
        for name, rule in rules.items()
    }
    return json.dumps({"rules": bodies}, indent=1)


@pytest.mark.parametrize(("few", "hub", "block"), [(0, 2, 1), (1, 0, 2), (6, 12, 512)])
def test_every_step_is_the_one_that_brute_force_chooses(few, hub, block, rules, graph, tmp_path, monkeypatch):
    # Low thresholds send small graphs down the paths that hubs take.
    monkeypatch.setattr(search, "FEW", few)
    monkeypatch.setattr(graph_module, "_HUB_DEGREE", hub)
    monkeypatch.setattr(pools, "_BLOCK", block)
    monkeypatch.setenv("DEVSMITH_MAX_REWRITE_STEPS", str(STEPS))
    compared, path = 0, tmp_path / "trace.jsonl"
    for seed in range(few, 7 * (ROUNDS // 10), 7):
        rng = random.Random(seed)
        specs = random_rules(rng)
        rule_set = rules(as_grammar(specs), {"helpers.py": HELPERS})
        for _ in range(3):
            size = rng.randint(3, 5)
            nodes = [
                (rng.choice("AAB"), {a: rng.randint(0, 1) for a in "xy" if rng.random() < 0.6}) for _ in range(size)
            ]
            nodes.append(("Clock", {"t": 0}))
            edges = random_edges(rng, range(size), 6 * size)
            try:
                final = derive(rule_set, graph(nodes, edges), trace=path)
            except DevsmithError as error:
                assert " applying" in str(error), seed
                final = None
            oracle, trace = BruteForce(specs, nodes, edges), Trace(path)
            replay = trace.start()
            for step in trace.steps():
                assert (step["rule"], step["match"]) == oracle.step(), (seed, step["step"])
                replay.apply(step)
                compared += step["rule"].startswith("r")
            result = json.loads(dump_graph(replay.graph))
            assert Counter((e["source"], e["label"], e["target"]) for e in result["edges"]) == +oracle.edges
            assert [(n["id"], n.get("x"), n.get("y")) for n in result["nodes"]] == [
                (n.id, n.x, n.y) for n in oracle.nodes
            ]
            assert not final or final.to_json() == dump_graph(replay.graph)
            possible = next(oracle.matches(specs["r0"], {}), None) is not None
            assert (oracle.step() is None) == bool(final), seed
        if seed % 3 == 0:
            assert (why_not(trace, "r0", lambda _: None).obstacle is None) == possible, seed
    assert compared > 100


def test_refuse_finds_as_many_matches_as_vf2(rules, graph):
    edges = [(0, "e", 1), (1, "e", 2), (0, "e", 2)]
    rule_set = rules("""
        rules:
          triangle:
            match: {nodes: {a: A, b: A, c: A}, edges: [a -e-> b, b -e-> c, a -e-> c]}
            refuse: "{{ a.id }} {{ b.id }} {{ c.id }}"
    """)
    rng = random.Random(1)
    host = graph("A" * 20, [(a, "e", b) for a, b in itertools.permutations(range(20), 2) if rng.random() < 0.3])
    found = DiGraphMatcher(host, graph("AAA", edges)).subgraph_monomorphisms_iter()
    expected = sorted(sorted(mapping, key=mapping.get) for mapping in found)
    with pytest.raises(DevsmithError) as raised:
        derive(rule_set, host)
    assert [list(map(int, each.message.split())) for each in raised.value.diagnostics] == expected
