"""Each model in language/ shows one corner of the language, and ends with the result that was reasoned for it."""

import json
from pathlib import Path

import pytest
from support import TARGETS, exactly

import devsmith

MODELS = sorted((Path(__file__).parent / "language").glob("*.yaml"))


def expectations(path):
    lines = (
        line.removeprefix("#> ") for line in path.read_text(encoding="utf-8").split("\n") if line.startswith("#> ")
    )
    return {key: json.loads(value) for key, value in (line.split(": ", 1) for line in lines)}


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_model(path, target):
    expected = expectations(path)
    if target not in expected.pop("targets", TARGETS):
        with pytest.raises(devsmith.DevsmithError) as refusal:
            devsmith.simulate(path, target)
        assert all(error.position for error in refusal.value.diagnostics)
        return
    result = devsmith.simulate(path, target).to_json()
    result["outputs"] = [list(output.values()) for output in result["outputs"]]
    assert expected
    assert exactly({key: result[key] for key in expected}) == exactly(expected)
