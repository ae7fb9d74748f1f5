"""The rewriting engine: beside hand-written networkx code, and against itself at growing sizes."""

import gc
import json
import tempfile
import time
from pathlib import Path

import networkx as nx

from devsmith.grammars.engine import derive
from devsmith.grammars.nodelink import read_graph
from devsmith.grammars.ruleset import load_rule_set

SIERPINSKI = Path(__file__).parents[1] / "tests" / "cases" / "sierpinski"
SIZES = (10_000, 100_000)
SHAPES = {
    "disconnected, with a counter": """
        match: {nodes: {hub: Hub, item: Item(done=False)}}
        set: {item.done: True, hub.count: hub.count + 1}
        append: {hub.items: item}""",
    "disconnected, in pairs": """
        match: {nodes: {one: Item(done=False), other: Item(done=False)}}
        set: {one.done: True, other.done: True}""",
    "on one hub": """
        match: {nodes: {hub: Hub, item: Item(done=False)}, edges: [hub -has-> item]}
        set: {item.done: True, hub.count: hub.count + 1}""",
    "on one hub, with forbid": """
        match: {nodes: {hub: Hub, item: Item}, edges: [hub -has-> item]}
        forbid: [{edges: [hub -saw-> item]}]
        create: {edges: [hub -saw-> item]}""",
}


def sierpinski_by_hand(generations):
    graph = read_graph(SIERPINSKI / "start.json")
    graph.nodes[0].update(gen=generations, last=generations)
    triangles = [(1, 2, 3)]
    for generation in range(1, generations + 1):
        smaller = []
        for top, left, right in triangles:
            graph.remove_edge(top, left)
            graph.remove_edge(top, right)
            graph.remove_edge(left, right)
            top_left, top_right, base = range(len(graph), len(graph) + 3)
            graph.add_node(top_left, type="Corner", gen=generation)
            graph.add_node(top_right, type="Corner", gen=generation)
            graph.add_node(base, type="Corner")
            graph.nodes[top]["gen"] = generation
            for corners in ((top, top_left, top_right), (top_left, left, base), (top_right, base, right)):
                graph.add_edge(corners[0], corners[1], label="left")
                graph.add_edge(corners[0], corners[2], label="right")
                graph.add_edge(corners[1], corners[2], label="base")
                smaller.append(corners)
        triangles = smaller
    return json.dumps(nx.node_link_data(graph, edges="edges"))


def sierpinski_by_rules(rule_set, generations):
    graph = read_graph(SIERPINSKI / "start.json")
    graph.nodes[0]["last"] = generations
    return derive(rule_set, graph).to_json()


def star(size):
    graph = nx.MultiDiGraph()
    graph.add_node("hub", type="Hub", count=0)
    graph.add_nodes_from(range(size), type="Item")
    graph.add_edges_from((("hub", item) for item in range(size)), label="has")
    return graph


def least_seconds(function, *arguments):
    times = []
    for _ in range(3):
        gc.collect()
        start = time.process_time()
        function(*arguments)
        times.append(time.process_time() - start)
    return min(times)


def measure() -> None:
    rule_set = load_rule_set(SIERPINSKI, lambda _: None)
    ours, theirs = json.loads(sierpinski_by_rules(rule_set, 5)), json.loads(sierpinski_by_hand(5))
    assert [len(ours[key]) for key in ("nodes", "edges")] == [len(theirs[key]) for key in ("nodes", "edges")]

    seconds = {last: least_seconds(sierpinski_by_rules, rule_set, last) for last in range(6, 11)}
    by_hand = least_seconds(sierpinski_by_hand, 10)
    print(f"Sierpinski, generation 10, with JSON: {seconds[10]:.2f} s by rules, {by_hand:.2f} s by hand in networkx")
    print(f"  ratio {seconds[10] / by_hand:.2f} (goal: at most 3)")
    per_step = {last: each / ((3**last - 1) // 2 + last) for last, each in seconds.items()}
    for last, each in per_step.items():
        print(f"  generation {last}: {each * 1e6:.0f} us a step, {each / per_step[6]:.2f} times generation 6")

    print(f"Time per step with {SIZES[1]:,} items over that with {SIZES[0]:,} (1 is linear, 10 quadratic)")
    graphs = list(map(star, SIZES))
    for name, body in SHAPES.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "grammar.yaml").write_text(f"rules:\n  only:{body}\n", encoding="utf-8")
            rule_set = load_rule_set(Path(folder), lambda _: None)
        small, large = (least_seconds(derive, rule_set, graph) / (len(graph) - 1) for graph in graphs)
        print(f"  {name}: {large / small:.2f}")


if __name__ == "__main__":
    measure()
