"""`prune` and `expand` change a model's text and not what it does."""

import json
import re
from collections import Counter

import pytest
from support import CASES, MODELS, ROOT, exactly, traced, write

import devsmith

COMPLIANT = [
    model
    for model in sorted((ROOT / "tests" / "compliance").glob("*.yaml"))
    if "error" not in json.loads(model.with_suffix(".expected.json").read_text(encoding="utf-8"))
]
# Of the many compliance models, those with an array or a priority have something to unfold.
SAMPLES = [
    *sorted(CASES.glob("*.yaml")),
    *sorted(MODELS.glob("*.yaml")),
    *(model for model in COMPLIANT if re.search(r" in range|priority:", model.read_text(encoding="utf-8"))),
]

CELL = """
atomic:
  Cell:
    params: {gap: dist = 1, tag: any = 0}
    inputs: {in: any}
    outputs: {out: any}
    vars: {n: 0}
    states:
      on:
        after: gap()
        output: send(out, (tag, random()))
    transitions:
      - {on: in, do: n += 1}
      - {from: on}
"""
AWKWARD = {
    "grid": """
        formalism: classic
        coupled:
          Grid:
            params: {n: 2, speeds: "list[float] = [1, 2, 3]", in: -2}
            outputs: {"out[n]": any}
            components:
              cells: Cell(uniform(0.5, speeds[j]), tag=in_ ** 2 + i) for i in range(n) for j in range(3) if i != j
              named: Cell(tag=[i for i in (k, k)]) for k, i in [("a b", 1), ("it's", 2)]
              back: Cell(tag=f"{i}/{n}") for i in (-1, 0.5)
            connections:
              - connect: cells[i, 2].out -> out[i] for i in range(n)
                map: (msg, i, [n for n in range(2)], n)
              - named["a b", 1].out -> out[n - 1]
              - named["it's", 2].out -> back[-1].in if n > 1
              - back[n / 4].out -> cells[n / 2, 0].in
              - back[-1].out -> out[0] if n > 5
            priority: [back, named]
        experiment:
          model: Grid
          until: 4
          stop_when: back[-1].n > n
          report: {sum: sum(c.n for c in cells) / n, one: "cells[1, 0].n"}
    """,
    "passed_down": """
        events: {Job: {size: float}}
        code: |
          WIDTH = 1 + 1
          def slow(x):
              return x * 2
        coupled:
          Row:
            params: {n: int, gap: dist, job: Job = Job(n), limit: float = inf, spare: int | None = None}
            outputs: [out]
            components:
              cells: Cell(gap, (job, limit, spare)) for i in range(n)
            connections:
              - connect: cells[i].out -> out for i in range(n)
                map: (msg, now + spare if spare is not None else job)
          Top:
            params: {scale: 1.0, routes: "dict[str, int] = {'x': 1, 'y': 0}"}
            outputs: [out]
            components:
              rows: Row(i, exponential(scale + i)) for i in range(WIDTH + 1)
              other: Row(routes[k], slow(scale), Job(slow(2))) for k in routes
              none: Row(i, 1) for i in range(routes["y"])
            connections:
              - rows[i].out -> out for i in range(WIDTH + 1)
              - other["x"].out -> out
        experiment:
          model: Top(0.5)
          until: 3
          report: {sizes: "[(row.n, len(row.cells)) for row in rows]", none: len(none)}
    """,
    "select": """
        formalism: classic
        coupled:
          Tie:
            params: {pick: -1}
            outputs: [out]
            components: {cells: Cell(tag=i) for i in range(3)}
            connections: ["cells[i].out -> out for i in range(3)"]
            select: imminent[pick]
        experiment: {model: Tie, until: 2}
    """,
    "classes_and_paths": """
        formalism: classic
        code: |
          from devsmith.runtime import AtomicDEVS
          class Drain(AtomicDEVS):
              def __init__(self, size):
                  super().__init__()
                  self.size, self.input = size, self.addInPort("in")
        coupled:
          Mixed:
            params: {n: 2}
            inputs: {"in[n]": any}
            outputs: [out]
            components:
              line.cells: Cell(tag=i) for i in range(n)
              drains: Drain(n * i) for i in range(n)
              spare: Cell for i in range(n - 2)
            connections:
              - in[i] -> line.cells[i].in for i in range(n)
              - line.cells[i].out -> out for i in range(n)
              - line.cells[i].out -> drains[i].in for i in range(n)
            priority: [spare, "line.cells[1]"]
        experiment:
          model: Mixed
          until: 2
          inputs: [{time: 0.5, port: "in[1]", value: 3}]
          report: {sizes: "[drain.size for drain in drains]"}
    """,
    "atomic_root": "\n        experiment: {model: Cell(2), until: 4, report: {tag: tag}}",
}
DYNAMIC = """
          Boss:
            states: {wait: {after: 1}, done: }
            transitions:
              - from: wait
                to: done
                do: |
                  add("late", Pair(2))
                  connect("late.out -> out")
                  remove("pairs[0]")
        coupled:
          Inner:
            outputs: [out]
            components: {cell: Cell}
            connections: [cell.out -> out]
          Pair:
            params: {n: int}
            outputs: [out]
            components: {parts: Inner for i in range(n)}
            connections: ["parts[i].out -> out for i in range(n)"]
          Pair_1:
            outputs: [out]
            executive: boss
            components: {boss: Boss, pairs: Pair(1) for i in range(2)}
            connections: ["pairs[i].out -> out for i in range(2)"]
        experiment: {model: Pair_1, until: 3}
"""


def with_cell(folder, text):
    return write(folder, CELL + text.replace("\n        ", "\n").rstrip(" "))


def rewritten(rule_set, model, folder, **settings):
    [path] = devsmith.rewrite(rule_set, model, folder / rule_set / "model.yaml", params=settings)
    return path


def named(model, *types):
    return [node["name"] for _, node in devsmith.load(model).graph.nodes(data=True) if node["type"] in types]


def assert_same_run(model, result, folder, params=None, **options):
    assert exactly(traced(result, folder, **options)) == exactly(traced(model, folder, params=params, **options))


@pytest.mark.parametrize("model", SAMPLES, ids=lambda model: f"{model.parent.name}/{model.stem}")
def test_a_sample_runs_the_same_after_both(model, tmp_path):
    params = {"width": 3, "depth": 3} if model == MODELS / "devstone.yaml" else {}
    result = rewritten("prune", rewritten("expand", model, tmp_path, **params), tmp_path)
    assert not any(clauses for _, clauses in devsmith.load(result).graph.nodes(data="clauses"))
    assert_same_run(model, result, tmp_path, params, until=None if model in COMPLIANT else 30)


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_model_runs_the_same(name, tmp_path):
    model = with_cell(tmp_path, AWKWARD[name])
    assert_same_run(model, rewritten("prune", rewritten("expand", model, tmp_path), tmp_path), tmp_path)


def test_settings_are_read_as_a_run_reads_them(tmp_path):
    model, params = with_cell(tmp_path, AWKWARD["grid"]), {"in": "2 * 3", "speeds": [3, 2, 1]}
    assert_same_run(model, rewritten("expand", model, tmp_path, **params), tmp_path, params)
    model, params = with_cell(tmp_path, AWKWARD["atomic_root"]), {"gap": "exponential(1)"}
    assert_same_run(model, rewritten("expand", model, tmp_path, **params), tmp_path, params)


def test_what_an_executive_adds_keeps_its_parameters_and_is_in_use(tmp_path):
    result = rewritten("prune", rewritten("expand", with_cell(tmp_path, DYNAMIC), tmp_path), tmp_path)
    assert named(result, "Coupled") == ["Inner", "Pair", "Pair_1", "Pair_1_", "Inner_1"]
    assert named(result, "Parameter") == ["gap", "tag", "n"]
    assert_same_run(tmp_path / "model.yaml", result, tmp_path)


def test_a_binary_recursion_has_one_definition_a_level(tmp_path):
    text = """
        coupled:
          Tree:
            params: {depth: 2}
            components: {halves: Tree(depth - 1) if depth > 1 else Cell for i in range(2)}
        experiment: {model: Tree}
    """
    result = rewritten("expand", with_cell(tmp_path, text), tmp_path, depth=20)
    assert named(result, "Coupled") == [f"Tree_{number}" for number in range(1, 21)]
    assert Counter(named(result, "Component")) == {"halves[0]": 20, "halves[1]": 20}


@pytest.mark.parametrize(
    ("component", "settings", "message", "line"),
    [
        ("Cell for i in range(size())", {}, "'size' has no value until", 19),
        ("Cell for i in range(4 // n)", {"n": 0}, "fails, or is not a plain", 19),
        ("Cell for i in range(n)", {"n": 10**12}, "more than 10,000,000 rounds", 19),
        ("Cell for i in range(n)", {"n": 0}, "cells[0].out names no component", 20),
        ("Top(n + 1) if n > 1 else Cell for i in [0]", {"n": 2}, "more than 30 levels deep", 19),
        ("Cell for i in range(n)", {"m": 1}, "has no parameter 'm'", None),
        ("Cell for i in range(n)", {"n": 1.5}, "cannot set n=1.5", None),
    ],
)
def test_what_cannot_be_expanded_is_refused(tmp_path, monkeypatch, component, settings, message, line):
    monkeypatch.setenv("DEVSMITH_MAX_DEPTH", "30")
    text = f"""
        coupled:
          Top:
            params: {{n: 1}}
            outputs: [out]
            components: {{cells: "{component}"}}
            connections: ["cells[0].out -> out"]
        code: |
          open({str(tmp_path / "ran")!r}, "w")
          def size(): return 1
        experiment: {{model: Top}}
    """
    with pytest.raises(devsmith.DevsmithError) as caught:
        rewritten("expand", with_cell(tmp_path, text), tmp_path, **settings)
    [error] = caught.value.diagnostics
    assert message in error.message
    assert (error.position and error.position.line) == line
    assert [path.name for path in tmp_path.iterdir()] == ["model.yaml"]


CLUTTERED = """
events:
  Part: {id: int}
  Box: {part: Part}
  Made: {id: int}
  Lost: {id: int}
  Spare: {id: int}
atomic:
  Main:
    inputs: {in: Box}
    outputs: [out]
    initial: idle
    states:
      orphan: {after: 1, output: "send(out, Lost(1))"}
      idle:
      busy: {after: 1, output: "send(out, Made(1))"}
      rest:
      behind_passive:
      anywhere:
    transitions:
      - {from: [orphan, idle], on: in, to: busy}
      - {from: [orphan, busy], to: rest}
      - {on: in, if: state == "orphan" or now > 4, to: anywhere}
      - {from: behind_passive, on: in, to: orphan}
  Unused:
    inputs: {in: Spare}
    states: {only: }
coupled:
  Wrapper:
    components: {unused: Unused}
"""
EXPERIMENT = """
experiment:
  model: Main
  inputs: [{time: 1, port: in, value: Box(Part(1))}, {time: 5, port: in, value: Box(Part(2))}]
  report: {lost: state == "orphan"}
"""


def test_prune_keeps_only_what_can_happen(tmp_path):
    model = write(tmp_path, CLUTTERED + EXPERIMENT)
    result = rewritten("prune", model, tmp_path)
    assert named(result, "Event", "Atomic", "Coupled") == ["Part", "Box", "Made", "Main"]
    # Scripts test for `orphan`, so its name stays.
    assert named(result, "State") == ["orphan", "idle", "busy", "rest", "anywhere"]
    assert_same_run(model, result, tmp_path)


def test_without_an_experiment_prune_keeps_the_definitions_and_expand_refuses(tmp_path):
    model, kinds = write(tmp_path, CLUTTERED), ("Event", "Atomic", "Coupled")
    result = rewritten("prune", model, tmp_path)
    assert named(result, *kinds) == named(model, *kinds)
    assert "behind_passive" not in named(result, "State")
    with pytest.raises(devsmith.DevsmithError, match="without an experiment"):
        rewritten("expand", model, tmp_path)


def test_a_passive_state_takes_no_internal_transition(tmp_path):
    model = write(tmp_path, "atomic: {A: {states: {still: , never: {after: 1}}, transitions: [{to: never}]}}")
    assert named(rewritten("prune", model, tmp_path), "State") == ["still"]


def test_an_input_file_keeps_its_events_and_is_still_found(tmp_path):
    write(tmp_path, "time,port,value\n1,in,Job(2)\n", "rows.csv")
    text = "events: {Job: {size: int}}\nexperiment: {model: Cell, until: 2, inputs: rows.csv}"
    model = with_cell(tmp_path, text)
    assert_same_run(model, rewritten("prune", model, tmp_path), tmp_path)
