import ast
import os
import shutil
import subprocess
import sys

import pytest
import yaml
from support import CASES, MODELS, ROOT, cli, write

import devsmith

SAMPLES = [*(path for path in sorted(CASES.glob("*.yaml")) if path.stem != "failover"), *sorted(MODELS.glob("*.yaml"))]


def source_of(model, folder, target="python"):
    return devsmith.generate(model, target, folder)[0].read_text(encoding="utf-8")


def test_one_class_for_each_definition(tmp_path):
    tree = ast.parse(source_of(CASES / "tandem.yaml", tmp_path))
    classes = {node.name: ast.unparse(node.bases[0]) for node in tree.body if isinstance(node, ast.ClassDef)}
    assert classes == {"Source": "AtomicDEVS", "Server": "AtomicDEVS", "Sink": "AtomicDEVS", "Line": "CoupledDEVS"}


def test_without_the_port_collecting_rule_the_ports_vanish(tmp_path):
    rules = shutil.copytree(ROOT / "rules" / "python", tmp_path / "rules")
    grammar = yaml.load((rules / "grammar.yaml").read_text(), yaml.BaseLoader)
    del grammar["phases"]["collect"]["rules"]["collect_port"]
    (rules / "grammar.yaml").write_text(yaml.dump(grammar, sort_keys=False))
    whole, without = (source_of(CASES / "tandem.yaml", tmp_path / "out", target) for target in ("python", rules))
    assert (whole.count("addInPort"), whole.count("addOutPort")) == (2, 2)
    assert "addInPort" not in without
    assert "addOutPort" not in without
    assert "class Server(AtomicDEVS)" in without


def test_the_output_is_the_same_under_any_hash_seed(tmp_path):
    outputs = []
    for seed in ("1", "2", "3"):
        folder = tmp_path / seed
        cli("generate", ROOT / "tests/language/names.yaml", "-o", folder, env=os.environ | {"PYTHONHASHSEED": seed})
        outputs.append({path.name: path.read_bytes() for path in folder.iterdir()})
    assert outputs[0]
    assert outputs[0] == outputs[1] == outputs[2]


def test_the_output_is_clean_under_ruff(tmp_path):
    language = [path for path in (ROOT / "tests/language").glob("*.yaml") if path.stem != "any_python"]
    for number, model in enumerate(SAMPLES + language):
        devsmith.generate(model, "python", tmp_path / f"model{number}")
    checked = subprocess.run(
        [sys.executable, "-m", "ruff", "check", "--isolated", tmp_path], capture_output=True, text=True
    )
    assert checked.returncode == 0, checked.stdout


def test_docs_and_comments_reach_the_code_as_text(tmp_path):
    source = source_of(ROOT / "tests/language/names.yaml", tmp_path)
    assert ast.get_docstring(ast.parse(source)).split("\n")[0].endswith('use. """ \\ {{ 1 + 1 }} */ "')
    assert "# At the start, `e` is what has elapsed." in source_of(ROOT / "tests/language/statements.yaml", tmp_path)


def test_a_module_hides_none_of_the_standard_library(tmp_path):
    assert devsmith.generate(CASES / "queue.yaml", "python", tmp_path)[0].name == "queue_model.py"


def test_thousands_of_transitions_compile(tmp_path):
    transitions = "".join(f"      - {{on: in, if: msg == {n}, do: last = {n}}}\n" for n in range(2000))
    head = "atomic:\n  A:\n    inputs: {in: int}\n    vars: {last: 0}\n    states: {s: }\n    transitions:\n"
    tail = "experiment: {model: A, inputs: [{time: 0, port: in, value: 1999}], report: {last: last}}"
    assert devsmith.simulate(write(tmp_path, head + transitions + tail)).report == {"last": 1999}


def test_a_bad_model_leaves_no_output(tmp_path):
    model = write(tmp_path, (CASES / "tandem.yaml").read_text().replace("to: idle", "to: idel"))
    with pytest.raises(devsmith.DevsmithError, match="did you mean 'idle'"):
        devsmith.generate(model, "python", tmp_path / "out", trace=tmp_path / "derivation.jsonl")
    assert list(tmp_path.iterdir()) == [model]
