"""On the real PythonPDEVS and xdevs, each model gives the trace, result or fault that it gives on `python`.

DEVSMITH_PEER_MODELS=500 tries that many random models.
"""

import os

import pytest
from peers.python_peers import PEERS, accepts, outcome
from random_models import random_model
from support import CASES, MODELS, ROOT, write

STORED = [
    *sorted(CASES.glob("*.yaml")),
    *sorted((ROOT / "tests" / "compliance").glob("*.yaml")),
    *sorted((ROOT / "tests" / "language").glob("*.yaml")),
]


def accepted(paths):
    texts = {path: path.read_text(encoding="utf-8") for path in paths}
    return [
        pytest.param(path, target, id=f"{path.stem}-{target}")
        for path, text in texts.items()
        for target in PEERS
        if accepts(target, text) and "\ncells:" not in text
    ]


@pytest.mark.parametrize(("path", "target"), accepted(STORED))
def test_stored_model(path, target, tmp_path):
    assert outcome(path, tmp_path, target) == outcome(path, tmp_path, "python")


@pytest.mark.parametrize(("path", "target"), accepted([MODELS / "clinic.yaml", MODELS / "mmck.yaml"]))
def test_queueing_example(path, target, tmp_path):
    expected = outcome(path, tmp_path, "python", until=150)
    assert len(expected) > 1000
    assert outcome(path, tmp_path, target, until=150) == expected


@pytest.mark.parametrize("seed", range(int(os.environ.get("DEVSMITH_PEER_MODELS", "8"))))
def test_random_model(seed, tmp_path):
    text = random_model(seed)
    path = write(tmp_path, text)
    expected = outcome(path, tmp_path, "python")
    assert expected[0] == "{"
    for target in PEERS:
        if accepts(target, text):
            assert outcome(path, tmp_path, target) == expected, target
