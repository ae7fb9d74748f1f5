"""The native target agrees with `python`, or refuses at a line."""

import os
import re
from pathlib import Path

import pytest
from native.comparing import agreed
from random_models import random_model
from support import CASES, MODELS, write

import devsmith

OWN = Path(__file__).parent / "models"
EXAMPLES = ["bouncing_ball", "clinic", "processors", "road"]
SANITIZED = "-O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -Wall -Wextra -Werror"


@pytest.mark.parametrize("seed", range(int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "100")) // 20))
def test_random_model(seed, tmp_path):
    assert agreed(write(tmp_path, random_model(seed)))["transitions"] > 0


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    assert agreed(MODELS / f"{name}.yaml", until=30)["transitions"] > 0


def test_under_the_sanitizers(monkeypatch, tmp_path):
    monkeypatch.setenv("CXXFLAGS", SANITIZED)
    for path in (OWN / "scripts.yaml", OWN / "generic.yaml", write(tmp_path, random_model(7))):
        assert agreed(path)["transitions"] > 5


def test_an_expanded_model_runs(tmp_path):
    devsmith.rewrite("expand", CASES / "dispatch.yaml", tmp_path / "expanded.yaml")
    assert agreed(tmp_path / "expanded.yaml") == agreed(CASES / "dispatch.yaml")


def test_a_definition_becomes_one_class_for_each_set_of_types(tmp_path):
    code = devsmith.generate(OWN / "generic.yaml", "native", tmp_path)[0].read_text()
    assert sorted(re.findall(r"(Deque<\w+>) items_", code)) == ["Deque<Any>", "Deque<Job>"]


def test_the_code_does_not_grow_with_the_model(tmp_path):
    text = (CASES / "tandem.yaml").read_text()
    small, large = (
        devsmith.generate(write(tmp_path, text.replace("n: 3", f"n: {n}")), "native", tmp_path)[0].read_text()
        for n in (3, 3_000_000)
    )
    assert large.replace("3000000_i", "3_i") == small


FAULTY = """
    code: |
      def endless(n: int) -> int:
          return endless(n + 1) if n >= 0 else 0
    atomic:
      Part:
        params: {case: int}
        outputs:
          out[2]: int
        vars:
          line: deque[int] = [1, 2]
          table: 'dict[str, int] = {"a": 1}'
          big: 4611686018427387904
        states:
          busy: {at: 1 if now == 0 else now - 1}
        transitions:
          - do: |
              if case == 0:
                  found = 1
              if case == 1:
                  big = found
              elif case == 2:
                  for item in line:
                      line.append(item)
              elif case == 3:
                  for key in table:
                      table[key + "b"] = 1
              elif case == 4:
                  big = endless(0)
              elif case == 5:
                  raise ValueError(f"no {table}")
              elif case == 6:
                  send(out[case], 1)
              elif case == 7:
                  big = max(0, now)
              elif case == 8:
                  big *= 2
    coupled:
      Top:
        params: {case: 0, n: 1}
        components:
          parts: Part(case) for i in range(n) for j in range(n)
    experiment: {model: Top}
"""


def test_faults_read_as_in_python(tmp_path):
    path = write(tmp_path, FAULTY)
    messages = [agreed(path, settings={"case": str(case)})[0] for case in range(8)]
    assert len(set(messages)) == 8
    assert agreed(path, settings={"n": "100000"})[0].startswith("this loop has more than 10,000,000 rounds")


def test_overflow_is_a_located_fault(tmp_path):
    path = write(tmp_path, FAULTY)
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.simulate(path, "native", params={"case": 8})
    (error,) = caught.value.diagnostics
    assert error.message.startswith("OverflowError: the integer does not fit in 64 bits (in parts[0,0], state 'busy'")
    assert path.read_text().split("\n")[error.position.line - 1].strip() == "big *= 2"


REFUSED = {
    "import statistics": "this import",
    "seen = {1, 2}": "a set",
    "later = (x for x in whole)": "a generator",
    "walk = enumerate(whole)": "an iterator",
    "either = whole if now else real": "one container would be both list[int] and list[int or float]",
    "for row in grid: row.append(1)": "one container would be both list[float] and list[int or float]",
    "huge = 2 ** 70 + 99999999999999999999": "64 bits",
    "size = lgamma(now)": "'lgamma'",
}


def test_all_refusals_come_at_once_each_at_its_line(tmp_path):
    script = "".join(f"\n                  {line}" for line in REFUSED)
    path = write(
        tmp_path,
        f"""
        atomic:
          Part:
            vars: {{whole: "list[int]", real: "list[float]", grid: "list[list[float]]"}}
            states: {{busy: {{after: 1}}}}
            transitions:
              - do: |{script}
        experiment: {{model: Part}}
        """,
    )
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.generate(path, "native", tmp_path / "out")
    lines = path.read_text().split("\n")
    found = {lines[error.position.line - 1].strip(): error for error in caught.value.diagnostics}
    assert list(found) == list(REFUSED)
    assert all(REFUSED[line] in error.message and error.hint for line, error in found.items())
    assert not (tmp_path / "out").exists()


def test_a_hand_written_class_is_refused_at_its_component(tmp_path):
    text = "code: from parts import Own\ncoupled:\n  Top:\n    components:\n      own: Own()\nexperiment: {model: Top}"
    with pytest.raises(devsmith.DevsmithError, match=r"model.yaml:5:.*hand-written class"):
        devsmith.generate(write(tmp_path, text), "native", tmp_path / "out")


def test_a_flattened_model_runs(tmp_path):
    devsmith.rewrite("flatten", CASES / "devstone.yaml", tmp_path / "flattened.yaml")
    assert agreed(tmp_path / "flattened.yaml") == agreed(CASES / "devstone.yaml")
