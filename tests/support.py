"""What many tests share."""

import json
import subprocess
import sys
import textwrap
from pathlib import Path

import devsmith

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
MODELS = ROOT / "models"

# The targets that must give the very same trace.
TARGETS = ["python", "flat", "native"]


def write(folder, text, name="model.yaml"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def read_trace(path):
    header, *records = map(json.loads, path.read_text(encoding="utf-8").splitlines())
    assert header["trace"] == "simulation"
    return records


def traced(model, folder, target="python", **options):
    """A run's result and trace in one dict, without the seconds that it took."""
    trace = folder / "run.jsonl"
    result = devsmith.simulate(model, target, trace=trace, **options).to_json()
    del result["seconds"]
    return result | {"trace": read_trace(trace)}


def exactly(data):
    """A form to compare in, where 1 and 1.0 differ."""
    return json.dumps(data, sort_keys=True, indent=0).splitlines()


def cli(*arguments, **options):
    command = [sys.executable, "-m", "devsmith", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=120, **options)
