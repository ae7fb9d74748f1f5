"""`flatten` leaves one coupled model that does what the hierarchy did.

DEVSMITH_FUZZ_ROUNDS=200 tries that many random models, and every sample.
"""

import json
import os

import pytest
import reference
from random_models import random_model
from support import CASES, MODELS, ROOT, exactly, traced, write

import devsmith
from devsmith.codegen.rewriting import rewrite_file
from devsmith.codegen.targets import resolve

ROUNDS = int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "0"))

CELL = """
atomic:
  Cell:
    params: {gap: dist = 1, k: any = 0}
    inputs: {in: any}
    outputs: {out: any, count: int}
    vars: {seen: "list[any]"}
    states:
      on:
        after: gap()
        output: |
          send(out, k)
          send(count, len(seen))
    transitions:
      - {on: in, do: seen.append(msg)}
      - {from: on}
"""
AWKWARD = {
    "parameters_that_only_a_run_knows": """
        events: {Job: {size: float}}
        code: |
          LAST = 1
          calls = []
          def rate(x):
              calls.append(x)
              return x
          def step(x):
              return x + 100
        coupled:
          Inner:
            params: {gap: dist, size: float = rate(3), job: Job = Job(size)}
            outputs: {"out[LAST + 1]": any}
            components: {cells: "Cell(gap, (job, size)) for i in range(2)"}
            connections:
              - connect: cells[i].count -> out[LAST - i] for i in range(2)
                map: (step(msg), size, [size for size in range(i)], now)
          Middle:
            params: {gap: dist, scale: float}
            outputs: [out]
            components: {one: Inner(gap), other: "Inner(uniform(0.5, scale), rate(2))"}
            connections:
              - {connect: "one.out[LAST] -> out", map: "[(msg, scale) for msg_1 in range(2)]"}
              - other.out[0] -> out
          Top:
            params: {step: float, msg_: float = rate(1)}
            outputs: [out]
            components: {middle: "Middle(exponential(msg_), step)"}
            connections: [{connect: middle.out -> out, map: "(msg, msg, step)"}]
        experiment: {model: Top(rate(2)), until: 3, report: {calls: sorted(calls), step: step}}
    """,
    "conversions_on_the_way": """
        coupled:
          Typed:
            inputs:
              number: float
              whole: int
              many: list[float]
              pair: tuple[float, int] | None
              table: dict[str, deque[float]]
            components: {cell: Cell(9)}
            connections:
              - number -> cell.in
              - {connect: number -> cell.in, map: "f'{msg}'"}
              - whole -> cell.in
              - {connect: many -> cell.in, map: "(type(msg).__name__, msg)"}
              - pair -> cell.in
              - {connect: table -> cell.in, map: repr(msg)}
          Top:
            components: {source: Cell(k=True), typed: Typed}
            connections:
              - source.count -> typed.number
              - {connect: source.count -> typed.number, map: "max(msg, -0.5)"}
              - source.out -> typed.whole
              - {connect: source.count -> typed.many, map: "(msg, 2)"}
              - {connect: source.out -> typed.pair, map: "[msg, msg] if now > 1 else None"}
              - {connect: source.count -> typed.table, map: "{'a': [msg]}"}
        experiment: {model: Top, until: 2}
    """,
    "a_long_chain_of_maps": """
        coupled:
          Nest:
            params: {depth: int}
            inputs: {in: int}
            outputs: [out]
            components: {inner: "Nest(depth - 1) if depth else Cell"}
            connections:
              - {connect: in -> inner.in, map: (msg * msg + depth) % 1009}
              - {connect: inner.out -> out, map: "[(x := msg), x][depth % 2] + depth if depth < 3 else msg"}
        experiment: {model: Nest(20), until: 1, inputs: [{time: 0, port: in, value: 3}]}
    """,
    "reports_on_what_is_removed": """
        coupled:
          Row:
            params: {k: int}
            components: {cells: Cell(k=k * 10 + i) for i in range(k)}
          Top:
            params: {n: 3}
            components:
              rows: Row(i) for i in range(n)
              named: Row(len(name)) for name in ["a", "b c"]
              lone: Row(1)
              none: Row(1) for i in range(0)
        experiment:
          model: Top
          until: 3
          stop_when: now > lone.k
          report:
            sizes: "[(row.k, len(row.cells)) for row in rows]"
            cells: sum(cell.k for row in rows if row.k != 1 for cell in row.cells if cell.k > 20)
            by_index: "[(rows[i].k, [cell.state for cell in rows[i].cells]) for i in range(len(rows))]"
            deep: "[rows[2].cells[i].k + named['b c'].k for i in range(2)]"
            table: "{str(rows.k): sorted({j + rows.k for j in range(2)}) for rows in rows}"
            inner_loop: "{str(j): row.k for j in range(2) for row in named}"
            none: "[len(none), list(none)]"
    """,
    "selects_within_selects": """
        formalism: classic
        code: "def last(): return -1"
        coupled:
          Tie:
            params: {pick: int = last()}
            outputs: [out]
            components: {cells: "Cell(k=name) for name in ['x y', 'z', 'a']"}
            connections: ["cells[name].out -> out for name in ['x y', 'z', 'a']"]
            select: imminent[pick] if now > 1 else min(imminent)
          Ranked:
            outputs: [out]
            components: {tie: Tie, cell: Cell(k=1), ties: Tie(i) for i in range(2)}
            connections: [tie.out -> out, cell.out -> out, "ties[i].out -> out for i in range(2)"]
            priority: ["ties[1]", cell]
          Top:
            outputs: [out]
            components: {first: Ranked, cell: Cell(k=2), second: Ranked}
            connections: [first.out -> out, cell.out -> out, second.out -> out]
            select: "[name for name in imminent][len(imminent) // 2]"
        experiment: {model: Top, until: 2}
    """,
    "classes": """
        code: |
          from devsmith.runtime import AtomicDEVS, CoupledDEVS
          class Clock(AtomicDEVS):
              def __init__(self):
                  super().__init__()
                  self.out = self.addOutPort("out")
              def timeAdvance(self):
                  return 1
              def outputFnc(self):
                  return {self.out: [5]}
          class Wrapper(CoupledDEVS):
              def __init__(self):
                  super().__init__()
                  self.connectPorts(self.addSubModel(Clock(), "clock").out, self.addOutPort("out"))
        coupled:
          Box:
            outputs: {out: float}
            components: {cell: Cell}
            connections: [cell.count -> out]
          Inner:
            outputs: [out]
            components: {wrapper: Wrapper, box: Box}
            connections: [wrapper.out -> out, box.out -> out]
          Top:
            outputs: [out]
            components: {inner: Inner}
            connections: [inner.out -> out]
        experiment: {model: Top, until: 2}
    """,
    "a_component_named_as_a_parameter": """
        code: "def two(): return 2"
        coupled:
          Row:
            params: {cells: int, k: int}
            components: {cells: Cell(k=k) for i in range(cells)}
          Top:
            params: {row: 3, msg: int = two()}
            components: {row: "Row(row, msg)", msg: Cell(k=msg)}
        experiment: {model: Top, until: 1, report: {all: "[row.cells[2].k, row.k, msg.k]"}}
    """,
    "atomic_root": "\n        experiment: {model: Cell(2), until: 4}",
}


def samples():
    yield from (CASES / "devstone.yaml", CASES / "dispatch.yaml", ROOT / "tests" / "language" / "structure.yaml")
    if ROUNDS:
        compliance = sorted((ROOT / "tests" / "compliance").glob("*.yaml"))
        sound = [model for model in compliance if "error" not in json.loads(_expected(model))]
        models = [*sorted(CASES.glob("*.yaml")), *sorted(MODELS.glob("*.yaml")), *sound]
        yield from (model for model in models if "executive:" not in model.read_text(encoding="utf-8"))


def _expected(model):
    return model.with_suffix(".expected.json").read_text(encoding="utf-8")


def with_cell(folder, text):
    return write(folder, CELL + text.replace("\n        ", "\n").rstrip(" "))


def flattened(model, folder, **settings):
    [path] = devsmith.rewrite("flatten", model, folder / "flat" / "model.yaml", params=settings)
    return devsmith.load(path)


def nodes(model, type):
    return [node for _, node in model.graph.nodes(data=True) if node["type"] == type]


@pytest.mark.parametrize("model", list(samples()), ids=lambda model: f"{model.parent.name}/{model.stem}")
def test_a_sample_runs_the_same(model, tmp_path):
    result, until = flattened(model, tmp_path), 30 if model.parent == MODELS else None
    assert len(nodes(result, "Coupled")) <= 1
    assert exactly(traced(result, tmp_path, until=until)) == exactly(traced(model, tmp_path, until=until))


@pytest.mark.parametrize("seed", range(ROUNDS or 6))
def test_a_random_model_runs_the_same(seed, tmp_path):
    text = random_model(seed, without=["atomic_root"])
    result = flattened(write(tmp_path, text), tmp_path)
    assert len(nodes(result, "Coupled")) == 1
    assert exactly(traced(result, tmp_path)) == exactly(reference.simulate(text))


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_model_runs_the_same(name, tmp_path):
    model = with_cell(tmp_path, AWKWARD[name])
    assert exactly(traced(flattened(model, tmp_path), tmp_path)) == exactly(traced(model, tmp_path))


DIAMONDS = """
        coupled:
          Twice:
            params: {depth: int, dead: bool}
            inputs: [in]
            components: {inner: "Twice(depth - 1, dead) if depth > 1 else Cell"}
            connections: ["in -> inner.in for _ in range(2) if depth > 1 or not dead"]
        experiment: {model: "Twice(2, false)", until: 0, inputs: [{time: 0, port: in, value: 7}], report: {x: "1"}}
"""


def test_each_route_delivers_its_message_without_a_warning(tmp_path):
    result = flattened(with_cell(tmp_path, DIAMONDS), tmp_path)
    assert traced(result, tmp_path)["trace"][-1]["inputs"] == {"in": [7] * 4}
    assert not [warning for warning in result.warnings if "repeats" in warning.message]


def test_routes_that_lead_nowhere_are_not_followed(tmp_path):
    assert nodes(flattened(with_cell(tmp_path, DIAMONDS), tmp_path, depth=30, dead=True), "Connection") == []


def test_the_steps_grow_as_the_result_does(tmp_path):
    def steps(depth):
        settings = {"kind": "HO", "listen": "true", "width": "3", "depth": str(depth)}
        return rewrite_file(resolve("flatten"), MODELS / "devstone.yaml", tmp_path / "out.json", None, settings).steps

    assert steps(13) - steps(8) == steps(8) - steps(3)


def test_the_graph_has_the_edges_of_a_loaded_model(tmp_path):
    def edges(nodes, edges):
        label = {key: (node["type"], *map(node.get, ("name", "sender", "receiver"))) for key, node in nodes}
        label |= {key: "Model" for key, name in label.items() if name[0] == "Model"}
        return sorted(repr((label[source], edge, label[target])) for source, target, edge in edges)

    [path] = devsmith.rewrite("flatten", CASES / "devstone.yaml", tmp_path / "flat.json")
    data, graph = json.loads(path.read_text(encoding="utf-8")), flattened(CASES / "devstone.yaml", tmp_path).graph
    links = [(edge["source"], edge["target"], edge["label"]) for edge in data["edges"]]
    assert edges([(node["id"], node) for node in data["nodes"]], links) == edges(
        graph.nodes(data=True), graph.edges(data="label")
    )


@pytest.mark.parametrize(
    ("line", "report", "message", "marked"),
    [
        ("select: (x := imminent)[0]", "1", "this select cannot be carried over", "select:"),
        ("executive: cell", "1", "a model with an executive", "executive:"),
        ("doc: plain", "max(rows, key=lambda row: row.k).k", "rows is used as a whole", "report:"),
        ("doc: plain", "[[row.k + len(row.cell.seen) for rows in [1]] for row in rows]", "hides", "report:"),
        ("connections: ['cell.out -> out[k]']", "1", "index 2 is outside the port array 'out'", "connections:"),
    ],
)
def test_what_cannot_be_flattened_is_refused_at_its_line(tmp_path, line, report, message, marked):
    text = f"""
        formalism: classic
        coupled:
          Row:
            params: {{k: int}}
            outputs: {{"out[2]": any}}
            components: {{cell: Cell}}
            {line}
          Top:
            params: {{n: 1}}
            components: {{rows: Row(i) for i in range(n)}}
        experiment:
          model: Top
          report: {{x: "{report}"}}
    """
    model = with_cell(tmp_path, text)
    with pytest.raises(devsmith.DevsmithError) as caught:
        flattened(model, tmp_path, n=3)
    [error] = caught.value.diagnostics
    assert message in error.message
    assert marked in model.read_text(encoding="utf-8").split("\n")[error.position.line - 1]
    assert not (tmp_path / "flat").exists()


def test_the_priority_of_a_library_means_nothing_in_a_parallel_model(tmp_path):
    write(tmp_path, CELL + "coupled: {Pair: {components: {a: Cell, b: Cell}, priority: [b]}}", "parts.yaml")
    model = write(tmp_path, "import: [parts.yaml]\nexperiment: {model: Pair, until: 1}")
    assert [each.get("priority") or None for each in nodes(flattened(model, tmp_path), "Coupled")] == [None]
