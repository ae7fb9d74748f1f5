"""What cell spaces do, on every target."""

import subprocess
import sys
from pathlib import Path

import pytest
from support import MODELS, TARGETS, cli, exactly, traced, write

import devsmith
from devsmith.runtime.limits import Limit

GALLERY = Path(__file__).with_name("gallery.yaml")
LIFE = MODELS / "life.yaml"
on_every_target = pytest.mark.parametrize("target", TARGETS)


def logged(folder, model, target, **options):
    devsmith.simulate(model, target, cell_log=folder / "cells.csv", **options)
    return (folder / "cells.csv").read_text().splitlines()


@on_every_target
def test_a_space_equals_its_cells_as_coupled_atomics(target):
    space, atomics = (
        devsmith.simulate(GALLERY, target, params={"show": show}, until=60).outputs for show in ("ring", "atomics")
    )
    assert len(space) > 200
    assert space == atomics


@on_every_target
@pytest.mark.parametrize(
    ("second", "changes"),
    [
        (0, [["110,1,1", "120,1,0"], [], ["110,1,1", "210,1,0"]]),
        (2, [["110,1,1", "120,1,2"], ["120,1,2"], ["110,1,1", "120,1,2"]]),
    ],
)
def test_transport_inertial_and_cdpp_delays(second, changes, target, tmp_path):
    options = {
        "inputs": write(tmp_path, f"time,port,value\n10,in,1\n20,in,{second}\n", "in.csv"),
        "params": {"show": ""},
    }
    for kind, expected in enumerate(changes):
        log = logged(tmp_path, GALLERY, target, space=f"copiers[{kind}]", **options)
        assert log == ["time,x0,value", "0,0,0", "0,1,0", "10,0,1", f"20,0,{second}", *expected]


@on_every_target
def test_a_glider_crosses_a_torus(target, tmp_path):
    log = logged(tmp_path, LIFE, target, params={"rows": 7, "columns": 11, "glider": True}, until=4 * 77)
    rows = [tuple(map(int, line.split(","))) for line in log[1:]]
    assert rows == sorted(rows)
    for laps in range(78):
        cells = {(row, column): value for time, row, column, value in rows if time <= 4 * laps}
        moved = {((row + laps) % 7, (column + laps) % 11) for row, column in [(0, 1), (1, 2), (2, 0), (2, 1), (2, 2)]}
        assert len(cells) == 77 and {cell for cell, value in cells.items() if value} == moved


@on_every_target
def test_layers_of_initial_values_and_what_reports_read(target):
    n = None
    assert devsmith.simulate(GALLERY, target, until=0).report == {
        "painted": [n, 1, 2, n, n, 3, 4, n, -2, n, n, n, 7, 5, n, n, n, 7, n, n, n, n, 9, 8],
        "corner": 9,
        "undefined": [14, 2],
    }


@on_every_target
def test_floats_undefined_values_and_port_arrays(target, tmp_path):
    inputs = write(tmp_path, "time,port,value\n0.5,heat[1],1\n1,heat[0],-1\n", "in.csv")
    log = logged(tmp_path, GALLERY, target, space="mixed", inputs=inputs, until=1.5)
    start = ["0,0,0,0", "0,0,1,0", "0,0,2,?", "0,1,0,8", "0,1,1,8", "0,1,2,?"]
    assert log == ["time,x0,x1,value", *start, "1,0,0,4", "1,0,1,4", "1.5,1,2,0.3333333333333333"]
    # The tolerance lets the averaging come to rest.
    assert float(logged(tmp_path, GALLERY, target, space="mixed")[-1].split(",")[0]) < 30


@on_every_target
def test_the_log_has_what_an_instant_ends_on(target, tmp_path):
    assert logged(tmp_path, GALLERY, target, space="flicker") == ["time,x0,value", "0,0,0", "0,1,0", "1,1,2"]


@on_every_target
def test_a_trace_has_each_step_with_its_changes(target, tmp_path):
    records = [each for each in traced(GALLERY, tmp_path, target, until=1)["trace"] if each["model"] == "flicker"]
    assert [(each["time"], each["kind"], each["state"], each["vars"]["changes"], each["next"]) for each in records] == [
        (0, "init", "active", [], 0),
        (0, "internal", "active", [], 1),
        (1, "internal", "active", [[0, 1], [1, 1]], 1),
        (1, "internal", "passive", [[0, 0], [1, 2]], "inf"),
    ]


@pytest.mark.parametrize("target", TARGETS[1:])
def test_targets_agree(target, tmp_path):
    inputs = write(tmp_path, "time,port,value\n0,in,3\n0.5,heat[1],1\n2,heat[0],2\n100,in,1\n", "in.csv")
    for model, options in [(GALLERY, {"inputs": inputs}), (MODELS / "forest_fire.yaml", {"params": {"n": 20}})]:
        assert exactly(traced(model, tmp_path, target, **options)) == exactly(traced(model, tmp_path, **options))


@on_every_target
@pytest.mark.parametrize(
    ("fault", "line", "words"),
    [
        ("size", "size: [3", "at least one cell along each axis, but its size is (3, 0) (in faulty[0], at time 0.0)"),
        ("radius", "von_neumann(int", "the radius is negative: -1"),
        ("initial", "1 // int", "by zero (in faulty[0], cell (2, 0), at time 0.0)"),
        ("at", "at: 0, 3", "there is no cell (0, 3) in a space of size (3, 3) (in faulty[0], at"),
        ("if", "1 // int", "by zero (in faulty[0], cell (0, 2), at time 0.0)"),
        ("near", "3 + near", "the offset (1, 1) is not among the 'neighbours' (in faulty[0], cell (0, 0), at"),
        ("delay", "1 - 2 * int", "the delay is negative: -1.0 (in faulty[0], cell (0, 0), at time 0.0)"),
        ("loop", "", "zero-time loop of faulty[0]"),
    ],
)
def test_a_fault_names_its_line_cell_and_time(fault, line, words, target, monkeypatch):
    # Python's own limit is lowered in place, as the variable would make each target build anew.
    monkeypatch.setattr("devsmith.runtime.watchdog.INSTANT_STEPS", Limit("STEPS", 100))
    with pytest.raises(devsmith.DevsmithError) as raised:
        devsmith.simulate(GALLERY, target, params={"fault": fault})
    (error,) = raised.value.diagnostics
    assert words in error.message
    assert line in GALLERY.read_text().split("\n")[error.position.line - 1]


@on_every_target
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "several cell spaces\n  hint: choose one with --space: ring[0], copiers[0]"),
        ({"space": "mix"}, "there is no cell space 'mix'"),
        ({"space": "mixed", "cell_log": GALLERY.with_name("painted.csv")}, "would overwrite one of the inputs"),
        ({"space": "mixed", "cell_log": "/"}, "cannot write the cell log /"),
    ],
)
def test_a_log_that_cannot_be_written_changes_nothing(options, words, target, tmp_path):
    old = write(tmp_path, "kept", "cells.csv")
    with pytest.raises(devsmith.DevsmithError) as raised:
        devsmith.simulate(GALLERY, target, **{"cell_log": old} | options)
    assert words in str(raised.value)
    assert old.read_text() == "kept"


def test_only_cells_near_a_change_are_evaluated(tmp_path, capsys):
    model = """
        cells:
          Wave:
            size: [300, 300]
            type: bool
            neighbours: [[0, -1]]
            initial: x0 == 7 and x1 == 0
            rules:
              - if: now > 0 and print(x0, x1)
                value: cell
              - value: near(0, -1)
        experiment: {model: Wave, until: 2}
        """
    devsmith.simulate(write(tmp_path, model))
    assert capsys.readouterr().out.split("\n") == ["7 0", "7 1", "7 2", "7 1", "7 2", "7 3", ""]


def test_a_table_file_is_part_of_the_program(tmp_path):
    model = write(
        tmp_path, "cells: {S: {size: 2, initial: {file: a.csv}}}\nexperiment: {model: S, report: {v: values()}}"
    )
    for values in ([1, 2], [3, 4]):
        table = write(tmp_path, "{};{}".format(*values), "a.csv")
        assert devsmith.simulate(model).report == {"v": values}
    program = devsmith.generate(model, output=tmp_path / "out")[0]
    table.unlink()
    subprocess.run([sys.executable, program, "--cell-log", table], check=True, capture_output=True)
    assert table.read_text() == "time,x0,value\n0,0,3\n0,1,4\n"


def test_a_model_s_own_names_win_and_imports_keep_theirs(tmp_path):
    library = """
        code: |
          STEP, at, x1 = 1, 10, 100
        cells:
          Counter:
            params: {values: 2, layOut: 3}
            size: [1, values]
            delay: STEP
            initial: x0 + x1
            rules:
              - if: count(0) == 7 and now < layOut
                value: cell + at + sum(near(0, 0) * 0 for around in range(2))
        """
    write(tmp_path, library, "library.yaml")
    model = """
        formalism: classic
        import: library.yaml
        code: |
          STEP = count = 5
        experiment: {model: Counter, time_decimals: 1, report: {got: "(cell(0, 1), values, layOut)"}}
        """
    assert devsmith.simulate(write(tmp_path, model)).report == {"got": [130, 2, 3]}


@pytest.mark.parametrize("rules", ["prune", "expand", "flatten"])
def test_a_rewritten_model_does_the_same(rules, tmp_path):
    devsmith.rewrite(rules, GALLERY, tmp_path / "new.yaml")
    before, after = (traced(model, tmp_path, until=20) for model in (GALLERY, tmp_path / "new.yaml"))
    assert exactly(after) == exactly(before)


def test_the_commands_take_a_space(tmp_path):
    log = tmp_path / "fire.csv"
    assert (
        cli("run", MODELS / "forest_fire.yaml", "--set", "n=12", "--cell-log", log, "--space", "forest").returncode == 0
    )
    assert log.read_text().startswith("time,x0,x1,value\n0,0,0,")
    devsmith.generate(MODELS / "forest_fire.yaml", "mermaid", tmp_path)
    assert "marsh where" in (tmp_path / "Forest.mmd").read_text(encoding="utf-8")
