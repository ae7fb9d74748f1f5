"""The `modelica` target, held to an independent parser and to the model that it was written from."""

from pathlib import Path

import pymoca.parser
import pytest
from random_models import random_model
from support import CASES, MODELS, ROOT, exactly, write

import devsmith
from devsmith.importers import Options
from devsmith.importers.modelica import convert

LANGUAGE = ROOT / "tests" / "language"


def result(model):
    found = devsmith.simulate(model).to_json()
    del found["seconds"]
    return found


def read_back(package):
    return write(package.parent, convert(package, Options()), "back.yaml")


def check_round_trip(model, folder):
    [package] = devsmith.generate(model, "modelica", folder)
    assert package.stem in pymoca.parser.parse(package.read_text(encoding="utf-8"), bypass_cache=True).classes
    assert exactly(result(read_back(package))) == exactly(result(model))


@pytest.mark.parametrize(
    "model",
    [
        *(CASES / f"{name}.yaml" for name in ("queue", "traffic_light", "tandem")),
        *(LANGUAGE / f"{name}.yaml" for name in ("bags", "held_messages", "names", "statements", "time_grid")),
        MODELS / "mmck.yaml",
        Path(__file__).with_name("scripts.yaml"),
    ],
    ids=lambda path: path.stem,
)
def test_a_round_trip_keeps_the_result(model, tmp_path):
    check_round_trip(model, tmp_path)


@pytest.mark.parametrize("seed", range(2))
def test_random_models(seed, tmp_path):
    check_round_trip(write(tmp_path, random_model(seed)), tmp_path)


def test_editing_the_modelica_changes_the_result(tmp_path):
    [package] = devsmith.generate(CASES / "queue.yaml", "modelica", tmp_path)
    package.write_text(package.read_text().replace("Job(0.3)", "Job(0.25)").replace("time + 1;", "time + 2;"))
    assert [each["time"] for each in result(read_back(package))["outputs"]] == [2.5, 4.5]


def test_the_timer_is_kept_in_the_dialects_own_terms(tmp_path):
    """With the idiom hidden, the file is read by the dialect's plain rule, and still means the same."""
    [package] = devsmith.generate(CASES / "tandem.yaml", "modelica", tmp_path)
    text = package.read_text().replace("state.due - time", "1 * (state.due - time)")
    first = "initial algorithm\n  state.due := exponential(1.0);"
    text = text.replace("initial algorithm\n  startTimer();", first, 1).replace(
        "initial algorithm\n  startTimer();", ""
    )
    package.write_text(text)
    assert "due" in read_back(package).read_text()
    assert result(read_back(package))["report"] == pytest.approx(result(CASES / "tandem.yaml")["report"])


def test_text_stays_text(tmp_path):
    model = r"""
        doc: 'a "doc" */ \'
        atomic:
          model:
            params: {time: 2, größe: 3}
            outputs: {end: str, time: int}
            vars: {due: 1}
            states:
              "it's":
                after: time
                output: |
                  send(end, 'a"; {{ 1 }}\n\\')
                  send(time, größe + due)
            transitions: [{do: due += 1}]
        experiment: {model: model, until: 4, report: {a b: due}}
    """
    check_round_trip(write(tmp_path, model), tmp_path)


@pytest.mark.parametrize(
    ("model", "word"),
    [(CASES / "failover.yaml", "Shop:"), (LANGUAGE / "any_python.yaml", "import"), (MODELS / "life.yaml", "Life:")],
)
def test_what_the_dialect_cannot_say_is_refused_at_its_line(model, word, tmp_path):
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.generate(model, "modelica", tmp_path)
    file, line, _ = caught.value.diagnostics[0].position
    assert file == str(model)
    assert word in model.read_text().split("\n")[line - 1]
    assert not list(tmp_path.iterdir())
