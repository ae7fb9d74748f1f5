"""Hand-written files in the Modelica dialect. The expected times are worked out by hand."""

import os
import random
import re
from pathlib import Path

import pytest
from support import CASES, TARGETS, cli, write

import devsmith
from devsmith.importers import Options
from devsmith.importers.modelica import convert

DOORBELL = (CASES / "doorbell.mo").read_text()
WORKSHOP = Path(__file__).with_name("workshop.mo").read_text()


def imported(folder, text, warnings=None):
    options = Options(warn=([] if warnings is None else warnings).append)
    return write(folder, convert(write(folder, text, "model.mo"), options))


def outputs(model, target="python"):
    return [(each["time"], each["value"]) for each in devsmith.simulate(model, target).to_json()["outputs"]]


def edited(text, *edits):
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def test_the_doorbell_from_the_command_line(tmp_path):
    assert cli("import", CASES / "doorbell.mo", "-o", tmp_path / "bell.yaml", "--strict").returncode == 0
    assert outputs(tmp_path / "bell.yaml") == [(5.5, 1), (9.5, 2)]


def test_every_input_restarts_the_timer(tmp_path):
    assert outputs(imported(tmp_path, edited(DOORBELL, ("Press(1.5)", "Press(5)")))) == []


def test_a_loosely_written_file_runs_on_every_target(tmp_path):
    model = imported(tmp_path, WORKSHOP)
    assert devsmith.check(model) == []
    assert "turning:" in model.read_text()
    assert not re.search(r"\bany\b", model.read_text())
    devsmith.rewrite("flatten", model, tmp_path / "flat.yaml")
    # Parts of 0.5, 1.5, 3 and 5 arrive every 1.25.
    expected = [(1.75, "lathe1"), (4.0, "lathe2"), (7.0, "lathe3"), (12.0, "lathe4!")]
    assert outputs(tmp_path / "flat.yaml") == expected
    for target in TARGETS:
        assert outputs(model, target) == expected


def test_a_state_that_no_guard_can_tell_becomes_a_variable(tmp_path):
    loop = "for i in 1:2 loop state.seqState := SeqStates.silent; end for;"
    warnings = []
    model = imported(tmp_path, edited(DOORBELL, ("state.seqState := SeqStates.silent;", loop)), warnings)
    assert outputs(model) == [(5.5, 1), (9.5, 2)]
    assert ["enumeration is a variable" in each.message for each in warnings] == [True]


def test_a_test_after_an_assignment_sees_the_new_value(tmp_path):
    second = "if state.rings == 2 then state.seqState := SeqStates.ringing; end if;"
    model = imported(tmp_path, edited(DOORBELL, ("state.seqState := SeqStates.ringing;", second)))
    assert outputs(model) == [(9.5, 2)]
    assert "rings + 1 == 2" in model.read_text()


def test_a_counter_that_is_never_declared_starts_at_zero(tmp_path):
    text = edited(DOORBELL, ("Integer rings(start=0);", ""), ("end doorbell;", "end doorbell"))
    assert outputs(imported(tmp_path, text)) == [(5.5, 1), (9.5, 2)]


def test_names_that_scripts_own(tmp_path):
    text = DOORBELL.replace("rings", "max").replace("last", "e").replace("button", "in").replace("press", "now")
    assert outputs(imported(tmp_path, edited(text, ("state.max + 1", "max(state.max + 1, 0)")))) == [(5.5, 1), (9.5, 2)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("timespan := 4;", "timespan := 4 4;", "did not expect '4'"),
        ("end Press;", "end Pres;", "is ended as"),
        ("Press last;", "Pres last;", "there is no type 'Pres'"),
        ("peek(button)", "peek(done)", "expected an input port"),
        ("SeqStates.ringing;", "SeqStates.ring;", "has no literal 'ring'"),
        ("Press(1.5)", "Press(1.5, 2)", "1 arguments at most"),
        ("Press(1.5)", 'eval("1")', "there is no function 'eval'"),
        ("bell.button)", "bell.knob)", "has no port 'knob'"),
        ("connect(bell.done, done)", "done = 1", "only equation"),
        ("state.last.length", "state.last.size", "size"),
        ("Real end_time", "Real endtime", "has no 'endtime'"),
    ],
)
def test_a_fault_is_placed_at_its_line(tmp_path, old, new, message):
    with pytest.raises(devsmith.DevsmithError) as caught:
        imported(tmp_path, edited(DOORBELL, (old, new)))
    line = DOORBELL[: DOORBELL.index(old)].count("\n") + 1
    found = [each.position[:2] for each in caught.value.diagnostics if message in each.message]
    assert found == [(str(tmp_path / "model.mo"), line)]


def test_faults_come_at_once(tmp_path):
    text = edited(DOORBELL, ("finger, press", "thumb, press"), ("rings + 1", "rings + one"), ("Bell bell", "Gong bell"))
    with pytest.raises(devsmith.DevsmithError) as caught:
        imported(tmp_path, text)
    assert [each.position.line for each in caught.value.diagnostics] == [24, 51, 81]


def test_a_mutated_file_is_imported_or_refused_at_a_line(tmp_path):
    dice = random.Random(1)
    for _ in range(int(os.environ.get("DEVSMITH_FUZZ_ROUNDS", "40"))):
        tokens = re.findall(r"\w+|:=|\s+|.", dice.choice([DOORBELL, WORKSHOP]))
        words = [place for place, token in enumerate(tokens) if token[0].isalnum()]
        for _ in range(dice.randint(1, 3)):
            places = words if dice.random() < 0.85 else range(len(tokens))
            tokens[dice.choice(places)] = tokens[dice.choice(places)]
        try:
            model = imported(tmp_path, "".join(tokens))
        except devsmith.DevsmithError as error:
            assert all(each.position.file.endswith("model.mo") for each in error.diagnostics)
        else:
            devsmith.load(model)
