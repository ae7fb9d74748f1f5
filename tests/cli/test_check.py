import json

from support import CASES, cli, write

WARNED = """
    code: open("ran.txt", "w")
    atomic:
      A:
        states: {here: , nowhere: }
    experiment: {model: A}
"""


def test_a_warning_fails_only_under_strict_and_no_code_runs(tmp_path):
    write(tmp_path, WARNED)
    lenient, strict = (cli("check", "model.yaml", *flag, cwd=tmp_path) for flag in ([], ["--strict"]))
    assert (lenient.returncode, strict.returncode) == (0, 1)
    assert lenient.stderr.startswith("model.yaml:4:22: warning:")
    assert strict.stderr.startswith("model.yaml:4:22: error:")
    assert cli("generate", "model.yaml", "-o", "out", cwd=tmp_path).stderr == lenient.stderr
    assert not (tmp_path / "ran.txt").exists()


def test_run_warns_again_when_it_is_cached(tmp_path):
    write(tmp_path, WARNED)
    first, second = (cli("run", "model.yaml", cwd=tmp_path).stderr for _ in range(2))
    assert "warning" in first
    assert second == first


def test_json_for_editors(tmp_path):
    model = write(tmp_path, (CASES / "tandem.yaml").read_text().replace("to: idle", "to: idel"))
    finished = cli("check", model, "--json")
    (finding,) = json.loads(finished.stdout)["diagnostics"]
    assert finished.returncode == 1
    assert (finding["line"], finding["severity"], finding["hint"]) == (28, "error", "did you mean 'idle'?")


def test_the_schema_is_json():
    assert "atomic" in json.loads(cli("schema").stdout)["properties"]
