"""Every target gives the results that the formalism demands of the models in compliance/."""

import json

import pytest
from support import ROOT, TARGETS, exactly

import devsmith

MODELS = sorted((ROOT / "tests" / "compliance").glob("*.yaml"))
EXPECTED = {model: json.loads(model.with_suffix(".expected.json").read_text(encoding="utf-8")) for model in MODELS}


def models(refused):
    return [pytest.param(model, id=model.stem) for model in MODELS if ("error" in EXPECTED[model]) == refused]


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("model", models(refused=False))
def test_result(model, target):
    result = devsmith.simulate(model, target=target)
    assert exactly({"outputs": result.outputs, "report": result.report}) == exactly(EXPECTED[model])


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("model", models(refused=True))
def test_refusal(model, target):
    # The checker must let it pass, or the target would not be put to the test.
    devsmith.load(model)
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.simulate(model, target=target)
    [diagnostic] = caught.value.diagnostics
    assert EXPECTED[model]["error"] in diagnostic.message
    assert diagnostic.position.line == EXPECTED[model]["line"]
