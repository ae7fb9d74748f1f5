"""On random models, `python` agrees with the reference interpreter, and `flat` with `python`.

DEVSMITH_FUZZ_ROUNDS=3000 makes a long run. `python tests/random_models.py SEED` prints a model that fails.
"""

import json
import os
import re
from collections import Counter
from contextlib import nullcontext
from itertools import groupby
from types import SimpleNamespace

import pytest
import reference
from random_models import FEATURES, random_model
from support import write

import devsmith
from devsmith.codegen.cache import program_for
from devsmith.runtime.results import Request

SEEDS = range(int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "200")))

# How each feature shows in a model's text.
SIGNS = {
    "classic": "formalism: classic",
    "parallel": "formalism: parallel",
    "priority": "priority:",
    "select": "select:",
    "time_decimals": "time_decimals:",
    "inputs": "- time:",
    "stop_when": "stop_when:",
    "atomic_root": "model: Alone",
    "nesting": r"Inner\(|Nest\(",
    "recursion": "depth - 1",
    "component_arrays": r"\) for i in range\(n\)",
    "port_arrays": r"\[2\]:",
    "maps": "map:",
    "repeated_connections": r"(    - \S+ -> .*\n)(    [- ] .*\n)*\1",
    "events": r"Job\(",
    "mutable": r"msg\.append",
    "strings": 'f"',
    "any": r"deque\[any\]",
    "int_to_float": r"send\(\S+ \(?check[^%\n]*% 4\)",
    "draws": r"(exponential|uniform|randint|bernoulli|normal|triangular)\(",
    "dist": "dist =",
    "zero_delays": "rush",
    "send_in_do": r"fuel -= 1\n +send",
    "on_any": "on_any:",
    "external_first": "external-first",
    "remaining": "remaining",
    "at": " at:",
    "elapsed": "elapsed:",
}


def outcome(program, traced):
    """The records, then the rest of the result, as lines in which 1 and 1.0 differ."""
    records = []
    tracer = SimpleNamespace(write=records.append)
    result = program.run(Request(tracer=(lambda header: nullcontext(tracer)) if traced else None))
    return lines(result.to_json() | {"trace": records})


def lines(result):
    rest = [{key: result[key]} for key in ("report", "time", "transitions")]
    return [json.dumps(part, sort_keys=True) for part in (*result["trace"], *result["outputs"], *rest)]


@pytest.mark.parametrize("seed", SEEDS)
def test_random_model(seed, tmp_path):
    text = random_model(seed)
    model = devsmith.load(write(tmp_path, text))
    expected = reference.simulate(text)
    for target in ("python", "flat"):
        program = program_for(model, target)
        assert outcome(program, traced=True) == lines(expected), f"{target}, traced"
        assert outcome(program, traced=False) == lines(expected | {"trace": []}), f"{target}, not traced"


def test_a_seed_gives_one_model():
    assert random_model(1) == random_model(1) != random_model(2)


def test_every_feature_is_used_and_can_be_left_out():
    assert SIGNS.keys() == FEATURES
    texts = [random_model(seed) for seed in range(200)]
    for feature, sign in SIGNS.items():
        seeds = [seed for seed, text in enumerate(texts) if re.search(sign, text)]
        assert len(seeds) >= 3, feature
        assert not any(re.search(sign, random_model(seed, without=[feature])) for seed in seeds[:4]), feature


def situations(result):
    """What a run went through, of the things in which simulators differ."""
    records = [record for record in result["trace"] if record["kind"] != "init"]
    instants = [list(group) for _, group in groupby(records, key=lambda record: record["time"])]
    senders = [[record["model"] for record in instant if record["kind"] != "external"] for instant in instants]
    due, seen = {}, set()
    for record in result["trace"]:
        if record["kind"] == "external":
            seen |= {"input when due"} if due[record["model"]] == record["time"] else set()
            seen |= {"timer kept"} if due[record["model"]] == record["next"] != "inf" else set()
        due[record["model"]] = record["next"]
    found = {
        "confluent": any(record["kind"] == "confluent" for record in records),
        "bag": any(len(values) > 1 for record in records for values in record["inputs"].values()),
        "several ports": any(len(record["inputs"]) > 1 for record in records),
        "five collisions": sum(len(set(models)) > 1 for models in senders) >= 5,
        "five lone steps in a row": "1" * 5 in "".join(str(min(len(models), 2)) for models in senders),
        "zero delay": any(record["next"] == record["time"] and record["kind"] != "external" for record in records),
        "three levels": any(record["model"].count(".") >= 2 for record in records),
        "outputs": bool(result["outputs"]),
    }
    return seen | {name for name, happened in found.items() if happened}


def test_the_runs_meet_the_hard_situations():
    counts = Counter(name for seed in range(40) for name in situations(reference.simulate(random_model(seed))))
    assert len(counts) == 10
    assert min(counts.values()) >= 8, counts
