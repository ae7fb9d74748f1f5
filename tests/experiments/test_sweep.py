import csv
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
from support import MODELS, ROOT, TARGETS, write
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app
from devsmith.experiments.sweeps.plan import split_values

MODEL = """
    import: [parts/probe.yaml]
    experiment:
      model: Probe
      seed: 5
      inputs: rows.csv
      report:
        total: total
        x: -x
        error: label
        both: "[x, None]"
"""
PROBE = """
    code: from antics import misbehave
    atomic:
      Probe:
        params:
          x: 1
          noise: dist = random()
          label: str = "plain"
        inputs: {in: float}
        vars: {total: float}
        states: {open: }
        transitions:
          - on: in
            do: total += misbehave(x) + msg + noise()
"""
ANTICS = """
    import os, pathlib, time
    from lore.numbers import BASE

    def misbehave(x):
        print("chatter")
        signals = pathlib.Path(os.environ["SIGNALS"])
        with (signals / "log").open("a") as log:
            print(x, __file__, file=log)
        if x == 7 and not (signals / "held").exists():
            (signals / "draft").write_text(f"{os.getpid()} {os.getppid()}")
            (signals / "draft").rename(signals / "held")
            time.sleep(100)
        if x == 13:
            os._exit(3)
        return BASE / x
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    files = {"model.yaml": MODEL, "parts/probe.yaml": PROBE, "parts/antics.py": ANTICS, "rows.csv": "1,in,100\n"}
    for name, text in (files | {"lore/__init__.py": "", "lore/numbers.py": "BASE = 12"}).items():
        write(folder, text, name)
    return folder


@pytest.fixture
def output(tmp_path, monkeypatch):
    monkeypatch.setenv("SIGNALS", str(tmp_path))
    return tmp_path / "results.csv"


@pytest.fixture
def sweep(folder, output):
    def invoke(*options, model=folder / "model.yaml", to=output):
        arguments = ["sweep", model, "--replications", 2, "--jobs", 1, "-o", to, *options]
        if "--scheduler" in options:
            del arguments[4:6]
        return CliRunner().invoke(app, list(map(str, arguments)))

    return invoke


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def runs_made(output):
    return [line.split(" ", 1) for line in output.with_name("log").read_text().splitlines()]


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def test_a_grid_is_the_same_on_one_core_and_on_many_and_each_row_can_be_repeated(sweep, folder, output):
    grid = "--vary", "x=2,1", "--vary", "noise=uniform(1, 2),0.5"
    done = sweep(*grid)
    assert done.exit_code == 0
    assert (
        sweep(*grid, "--jobs", 3, to=output.with_name("many.csv")).stdout.split("\n")[:5] == done.stdout.split("\n")[:5]
    )
    assert output.with_name("many.csv").read_bytes() == output.read_bytes()
    rows = rows_of(output)
    assert list(rows[0]) == ["x", "noise", "seed", "total", "report.x", "report.error", "both", "error"]
    points = [(x, noise, seed) for x in "21" for noise in ("uniform(1, 2)", "0.5") for seed in "56"]
    assert [(row["x"], row["noise"], row["seed"]) for row in rows] == points
    for row in rows:
        alone = devsmith.simulate(
            folder / "model.yaml", params={"x": row["x"], "noise": row["noise"]}, seed=int(row["seed"])
        )
        assert (float(row["total"]), row["both"]) == (alone.report["total"], f"[{row['x']}, null]")
    first, second = (float(row["total"]) for row in rows[:2])
    table = [line.split() for line in done.stdout.splitlines()]
    assert table[0] == ["x", "noise", "runs", "total", "report.x"]
    assert [float(table[1][4]), float(table[1][6])] == pytest.approx(
        [(first + second) / 2, 12.706 * abs(first - second) / 2], abs=0.05
    )
    assert table[2] == ["2", "0.5", "2", "106.5", "±", "0", "-2", "±", "0"]


@pytest.mark.parametrize("target", TARGETS)
def test_every_target_gives_the_rows_of_a_run(sweep, output, target):
    model = MODELS / "mmck.yaml"
    assert sweep("--set", "servers=2", "--until", 300, "--seed", -1, "-t", target, model=model).exit_code == 0
    waits = [devsmith.simulate(model, params={"servers": 2}, until=300, seed=seed).report["wait"] for seed in (-1, 0)]
    assert [float(row["wait"]) for row in rows_of(output)] == waits


def test_a_failure_or_a_death_costs_its_own_run_only(sweep, output):
    done = sweep("--vary", "x=0,13,1.5,1", "--replications", 1)
    assert done.exit_code == 1
    assert "3 of 4 runs failed" in done.stderr
    errors = [row["error"] for row in rows_of(output)]
    assert errors[0].startswith("antics.py:15:1: ZeroDivisionError")
    assert errors[1:] == ["the process of this run ended with status 3", errors[2], ""]
    assert "cannot set x=1.5" in errors[2]
    assert float(rows_of(output)[3]["total"]) > 112


def test_text_is_no_formula_and_a_cut_anywhere_is_made_good(sweep, output):
    options = "--vary", 'label==1+1,-2,é "two"\nlines', "--replications", 1
    assert sweep(*options).exit_code == 0
    assert [(row["label"], row["report.error"], row["x"]) for row in rows_of(output)] == [
        ("'=1+1", "'=1+1", "-1"),
        ("-2", "-2", "-1"),
        ('é "two"\nlines', 'é "two"\nlines', "-1"),
    ]
    whole = output.read_bytes()
    cuts = [
        (len(whole), 0),
        (len(whole) - 1, 1),
        (whole.index(b"lines"), 1),
        (whole.index("é".encode()) + 1, 1),
        (9, 3),
    ]
    for length, repeated in cuts:
        output.write_bytes(whole[:length])
        before = len(runs_made(output))
        assert sweep(*options, "--resume").exit_code == 0
        assert (output.read_bytes(), len(runs_made(output)) - before) == (whole, repeated)


def test_only_the_same_sweep_touches_a_file(sweep, folder, output, tmp_path):
    sweep("--vary", "x=1,2")
    saved = output.read_bytes()
    edited = shutil.copytree(folder, tmp_path / "edited")
    write(edited, "BASE = 13", "lore/numbers.py")
    for options, model, words in [
        (("--vary", "x=1,2"), folder, "exists already"),
        (("--resume", "--vary", "label=1,2"), folder, "its columns are not"),
        (("--resume", "--vary", "x=1,3"), folder, "results.csv:4:1"),
        (("--resume", "--vary", "x=1,2", "--seed", 6), folder, "not among the runs"),
        (("--resume", "--vary", "x=1,2", "--until", 9, "--set", "noise=0"), folder, "another --set and --until"),
        (("--resume", "--vary", "x=1,2"), edited, "another model"),
    ]:
        refused = sweep(*options, model=model / "model.yaml")
        assert (refused.exit_code, output.read_bytes()) == (1, saved)
        assert words in refused.stderr
    assert sweep("--vary", "x=1,2", "--resume", "--replications", 3).exit_code == 0
    assert (len(rows_of(output)), len(runs_made(output))) == (6, 6)


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (("--vary", "labl=a"), 1, "did you mean 'label'?"),
        (("--vary", "x=1,1"), 2, "listed twice"),
        (("--vary", "x=1,"), 2, "empty"),
        (("--vary", "noise=uniform(1,2"), 2, "lacks its closing )"),
        (("--vary", "x=1", "--set", "x=2"), 2, "--set too"),
        (("--inputs", "absent.csv"), 1, "cannot read absent.csv"),
        (("--replications", 10**9), 1, "the most is"),
        (("--scheduler", "nonsense://127.0.0.1:1"), 1, "cannot reach a scheduler"),
    ],
)
def test_a_mistake_is_told_before_any_run(sweep, output, options, status, words):
    refused = sweep(*options)
    assert (refused.exit_code, list(output.parent.iterdir())) == (status, [])
    assert words in refused.stderr


def test_commas_in_brackets_and_quotes_do_not_separate():
    values = ["f(1,[2,3])", '"a,b"', "it's", "g(')', '\\',')", "{1:2,3:4}"]
    assert split_values(" , ".join(values)) == values


@pytest.mark.skipif(sys.platform != "linux", reason="looks at processes in /proc")
@pytest.mark.parametrize(("ending", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_an_interrupted_sweep_keeps_its_rows_and_leaves_no_process(sweep, folder, output, ending, status):
    options = "--vary", "x=1,7,2", "--replications", "1"
    command = [sys.executable, "-m", "devsmith", "sweep", folder / "model.yaml", *options, "--jobs", "1", "-o", output]
    with subprocess.Popen(
        command, stderr=subprocess.DEVNULL, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        wait_for(lambda: output.with_name("held").exists() and rows_of(output))
        process.send_signal(getattr(signal, ending))
    assert (process.returncode, [row["x"] for row in rows_of(output)]) == (status, ["1"])
    wait_for(lambda: has_ended(output.with_name("held").read_text().split()[0]))
    assert sweep(*options, "--resume").exit_code == 0
    assert [x for x, _ in runs_made(output)] == ["1", "7", "7", "2"]


@pytest.fixture
def cluster(output, tmp_path):
    """The address of a scheduler on loopback, and its two workers by process id, each in a folder of its own."""
    from distributed import LocalCluster

    quiet = {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=0, host="127.0.0.1", **quiet) as local, ExitStack() as stack:
        workers = {}
        for name in ("worker1", "worker2"):
            (home := tmp_path / name).mkdir()
            command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address, "--no-nanny"]
            command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command += ["--nthreads", "1", "--local-directory", home]
            environment = os.environ | {"DEVSMITH_CACHE": str(home / "cache")}
            worker = stack.enter_context(subprocess.Popen(command, cwd=home, env=environment))
            stack.callback(worker.kill)
            workers[worker.pid] = worker
        wait_for(lambda: len(local.scheduler.workers) == 2)
        yield local.scheduler_address, workers


def test_a_cluster_gives_the_same_file_though_a_worker_is_killed(sweep, cluster, output, tmp_path):
    address, workers = cluster
    rules = write(tmp_path, "extends: python\n", "own/grammar.yaml").parent
    shutil.copy(ROOT / "rules/python/launch.py", rules)
    write(rules, "launcher: launch.py", "target.yaml")
    options = "--vary", "x=1,0,7,13,2,3", "-t", rules
    with ThreadPoolExecutor(1) as thread:
        swept = thread.submit(sweep, *options, "--scheduler", address)
        wait_for(lambda: output.with_name("held").exists() or swept.done())
        workers[int(output.with_name("held").read_text().split()[1])].kill()
        assert "4 of 12 runs failed" in swept.result().stderr
    assert {Path(file).relative_to(tmp_path).parts[0] for _, file in runs_made(output)} == {"worker1", "worker2"}
    sweep(*options, to=tmp_path / "here.csv")
    assert output.read_bytes() == (tmp_path / "here.csv").read_bytes()
