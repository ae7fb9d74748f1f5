"""Damaged files give a located error, never a traceback. DEVSMITH_FUZZ_ROUNDS=100000 makes a long run."""

import os
import random
import re

from support import CASES, write

from devsmith.metamodel.diagnostics import render
from devsmith.metamodel.loading import examine, load
from devsmith.metamodel.writing import dump_model
from devsmith.runtime.errors import SimulationError
from devsmith.runtime.inputs import read_inputs

ROUNDS = int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "150"))
PIECES = [
    *":,;[]{}()'\"#&*!|>-?=.\\\t\n \x00\xa0\u2028é😀",
    *(": ", " #", "- ", "\n  ", "\n---\n", "&a ", "*a", "<<: ", "!!str ", "null", "[]", "{}", '""', "|\n", ">\n"),
    *(" -> ", " for ", " if ", "in", "lib.", "import: ", "doc: ", "1,5", "1.000", "1e999", "9" * 5000, '"\\0"'),
]
IMPORTER = """
import: [lib.yaml]
code: |
  import os.path
  def Stone(n): return f"{n}"
events: {Job: {size: float = 1}}
coupled:
  Top:
    components:
      parts[0]: lib.Stone
      more: Level(2, 2, true) for i in range(2)
    connections:
      - {connect: "parts[0].out -> more[1].in", map: msg}
experiment: {model: Top, inputs: in.csv}
"""
TABLES = [
    'time,port,value\n0.5,in,"Job(1, 2)"\n2,word,a\n',
    "Title\n\n0,5;in;1,5\n1.200,5;out[1];x\n",
    "1\tin\t[1, 2]\n",
]


def damaged(text, draw):
    for _ in range(draw.choice([1, 1, 2, 4])):
        parts = re.findall(draw.choice([r"\w+|\W", r".*\n|.+", r": .*|[^:]+|:"]), text) or [""]
        at = draw.randrange(len(parts))
        piece = draw.choice(PIECES)
        parts[at] = draw.choice(["", piece, parts[at] + piece, f": {piece}", parts[at] * 2, draw.choice(parts)])
        text = "".join(parts)
    data = text.encode(draw.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), errors="ignore")
    return data[: draw.randrange(len(data) + 1)] if draw.random() < 0.05 else data


def test_damaged_models(tmp_path):
    samples = [path.read_text() for path in sorted(CASES.glob("*.yaml"))]
    library = (CASES / "devstone.yaml").read_text()
    outcomes = set()
    for seed in range(ROUNDS):
        draw = random.Random(seed)
        files = {"m.yaml": draw.choice([*samples, IMPORTER, IMPORTER, IMPORTER]), "lib.yaml": library}
        victim = draw.choice(list(files)) if files["m.yaml"] is IMPORTER else "m.yaml"
        for name, text in files.items():
            (tmp_path / name).write_bytes(damaged(text, draw) if name == victim else text.encode())
        model, findings = examine(tmp_path / "m.yaml")
        outcomes.add(model is None)
        assert all(finding.position for finding in findings), seed
        assert (model is None) == (": error: " in render(findings)), seed
        if model:
            assert not any(broken for _, broken in model.graph.nodes(data="broken")), seed
            written = dump_model(model.graph)
            assert dump_model(load(write(tmp_path, written)).graph) == written, seed
    assert outcomes == {True, False}


def test_damaged_tables(tmp_path):
    outcomes = set()
    for seed in range(3 * ROUNDS):
        draw = random.Random(seed)
        (tmp_path / "in.csv").write_bytes(damaged(draw.choice(TABLES), draw))
        try:
            messages = [(row.time, row.expression()) for row in read_inputs(tmp_path / "in.csv")]
        except SimulationError as error:
            assert error.place, seed
            outcomes.add("refused")
        else:
            assert all(0 <= time < float("inf") for time, _ in messages), seed
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
