import os
import shutil
import subprocess
import sys
from pathlib import Path

from support import write

import devsmith

MAIN = "import: [part.yaml]\nexperiment: {model: Part, report: {value: value}}"
PART = "atomic:\n  Part:\n    vars: {value: %d}\n    states: {s: }"


def test_a_cached_run_imports_none_of_the_generator_s_libraries(tmp_path):
    write(tmp_path, PART % 1, "part.yaml")
    command = [sys.executable, "-X", "importtime", "-m", "devsmith", "run", write(tmp_path, MAIN)]
    first, second = (subprocess.run(command, capture_output=True, text=True, check=True).stderr for _ in range(2))
    for library in ("networkx", "jinja2", "jsonschema"):
        assert library in first
        assert library not in second


def test_a_change_to_an_import_is_seen_though_its_size_and_date_stay(tmp_path):
    model = write(tmp_path, MAIN)
    for value in (1, 2, 1):
        os.utime(write(tmp_path, PART % value, "part.yaml"), (1e9, 1e9))
        assert devsmith.simulate(model).report == {"value": value}


def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("DEVSMITH_CACHE", str(tmp_path / "cache"))
    write(tmp_path, PART % 1, "part.yaml")
    model = write(tmp_path, MAIN)
    for damage in (
        lambda cache: next(cache.glob("*/*.py")).unlink(),
        lambda cache: next(cache.glob("*.json")).write_text("{"),
        shutil.rmtree,
    ):
        devsmith.simulate(model)
        damage(Path(tmp_path / "cache"))
        assert devsmith.simulate(model).report == {"value": 1}


def test_no_run_sees_what_an_earlier_one_left_in_code(tmp_path):
    text = (
        "code: LOG = []\natomic: {A: {states: {s: }}}\nexperiment: {model: A, report: {n: 'LOG.append(1) or len(LOG)'}}"
    )
    model = write(tmp_path, text)
    assert [devsmith.simulate(model).report for _ in range(2)] == [{"n": 1}] * 2
