"""A random script gives Python's result or Python's fault, or is refused at its line; it never fails to compile.

DEVSMITH_FUZZ_ROUNDS=3000 makes a long run.
"""

import os
import re

import pytest
from native.comparing import outcome
from native.random_scripts import FIRST_LINE, LINES_PER_CASE, model_of, random_scripts
from support import write

import devsmith
from devsmith.codegen.cache import program_for

SCRIPTS = 150
SEEDS = range(int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "100")) // 100)
# What the documentation names as different.
OWN_LIMITS = re.compile("does not fit in 64 bits|no complex numbers|only ASCII|out of memory")


def built(folder, scripts):
    """Both programs, with each script that is refused replaced by `pass`."""
    for _ in range(5):
        path = write(folder, "#" + model_of(scripts))
        try:
            return [program_for(path, target) for target in ("native", "python")]
        except devsmith.DevsmithError as error:
            for refusal in (each for each in error.diagnostics if each.severity == "error"):
                assert refusal.position, refusal
                caller = re.search(r"reached from model.yaml:(\d+)", refusal.hint or "")
                line = int(caller[1]) if caller else refusal.position.line
                assert line >= FIRST_LINE, refusal
                scripts[(line - FIRST_LINE) // LINES_PER_CASE] = "pass"
    raise AssertionError("there is no end of refusals")


def differences(folder, scripts, same_words):
    programs = built(folder, scripts)
    first = 1
    while first <= len(scripts):
        native, python = (outcome(program, settings={"first": str(first)}) for program in programs)
        shared = next((at for at, pair in enumerate(zip(native, python, strict=False)) if pair[0] != pair[1]), None)
        found, expected = native[-1 if shared is None else shared], python[-1 if shared is None else shared]
        if shared is None and isinstance(found, str):
            return
        first = int(float(re.search(r'(?:at time |"time": )([\d.]+)', str(found))[1])) + 1
        is_fault = isinstance(found, tuple)
        if shared is None or (is_fault and OWN_LIMITS.search(found[0])):
            continue
        if same_words or not (is_fault and isinstance(expected, tuple) and found[1] == expected[1]):
            yield scripts[first - 2], found, expected


@pytest.mark.parametrize("seed", SEEDS)
def test_scripts_whose_types_fit(seed, tmp_path):
    scripts = random_scripts(seed, SCRIPTS)
    assert list(differences(tmp_path, scripts, same_words=True)) == []
    assert scripts.count("pass") < SCRIPTS / 10


@pytest.mark.parametrize("seed", SEEDS)
def test_scripts_whose_types_may_not_fit(seed, tmp_path):
    scripts = random_scripts(-1 - seed, SCRIPTS, wildness=0.2)
    assert list(differences(tmp_path, scripts, same_words=False)) == []
    assert SCRIPTS / 10 < scripts.count("pass") < SCRIPTS * 2 / 3
