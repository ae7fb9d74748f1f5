import pytest
from support import MODELS
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app


def new(*arguments):
    return CliRunner().invoke(app, ["new", *map(str, arguments)])


def test_the_starter_model_checks_and_runs_and_is_not_overwritten(tmp_path):
    model = tmp_path / "my.yaml"
    assert new(model).exit_code == 0
    assert devsmith.check(model) == []
    result = devsmith.simulate(model)
    assert result.report["served"] == len(result.outputs) > 0
    model.write_text("mine")
    assert (new(model).exit_code, model.read_text()) == (1, "mine")


@pytest.mark.parametrize("example", sorted(path.stem for path in MODELS.glob("*.yaml")))
def test_a_copied_example_needs_no_other_file(example, tmp_path):
    assert new(tmp_path / "my.yaml", "--from", example).exit_code == 0
    assert devsmith.check(tmp_path / "my.yaml") == []


def test_an_unknown_example_lists_the_known(tmp_path):
    message = new(tmp_path / "my.yaml", "--from", "trafic_light").stderr
    assert "did you mean 'traffic_light'?" in message
    assert "tandem" in message
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("arguments", [[], ["a.yaml", "--target", "b"], ["--from", "tandem"]])
def test_wrong_usage(arguments):
    assert new(*arguments).exit_code == 2
