import json
import os
import pty
import select
import signal
import subprocess
import sys
import time

import pytest
from support import CASES, MODELS, cli, read_trace, write

import devsmith

TANDEM = CASES / "tandem.yaml"


def result_of(*arguments, **options):
    finished = cli("run", *arguments, "--json", **options)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


def test_the_readable_form():
    lines = cli("run", CASES / "traffic_light.yaml").stdout.splitlines()
    assert lines[:2] == ["time  port  value", "  57  show  yellow"]
    assert lines[-3:] == ["light: manual", "", "Reached time 500 after 17 transitions."]


def test_options_mean_what_the_api_s_arguments_do():
    printed = result_of(TANDEM, "--set", "n=2 * 3", "--set", "service=1", "--until", "50", "--seed", "9")
    called = devsmith.simulate(TANDEM, params={"n": 6, "service": 1.0}, until=50, seed=9)
    assert (printed["time"], printed["report"]) == (50, called.report)
    assert called.report != devsmith.simulate(TANDEM, params={"n": 6, "service": 1.0}, until=50).report


SETTABLE = """
    code: TEN = 10
    atomic:
      A:
        params:
          first: int
          label: str = "a"
          delay: dist = 1
          class: 0
        vars:
          drawn: float = delay()
        states:
          s: {after: 1, output: print("noise")}
          t:
        transitions: [{from: s, to: t}]
    experiment:
      model: A(1)
      report: {all: "[first, label, drawn, class_]"}
"""


def test_settings_are_expressions_text_or_distributions(tmp_path):
    settings = ["first=TEN + 1", "label=x = 'y'", "delay=uniform(TEN, TEN)", "class=4"]
    result = result_of(write(tmp_path, SETTABLE), *(f"--set={setting}" for setting in settings))
    assert result["report"] == {"all": [11, "x = 'y'", 10.0, 4]}


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"firts": 1}, "did you mean 'first'"),
        ({"first": 1.5}, "cannot set first=1.5: got the float 1.5 where int is declared"),
        ({"first": "1 +"}, "is not an expression"),
        ({"delay": "exponental(1)"}, "name 'exponental' is not defined"),
    ],
)
def test_a_bad_setting(params, message, tmp_path):
    with pytest.raises(devsmith.DevsmithError, match=message):
        devsmith.simulate(write(tmp_path, SETTABLE), params=params)


def test_a_huge_setting_is_refused_at_its_loop():
    with pytest.raises(devsmith.DevsmithError, match=r"tandem.yaml:50:\d+: error: this loop has more than"):
        devsmith.simulate(TANDEM, params={"n": 10**30})


def test_inputs_come_from_the_experiment_s_file_or_another(tmp_path):
    text = (CASES / "dispatch.yaml").read_text().partition("  inputs:\n    - {time: 0.1")[0] + "  inputs: data/jobs.csv"
    model = write(tmp_path, text)
    write(tmp_path, 'time,port,value\n1,in,"Job(1, 2)"\n', "data/jobs.csv")
    assert devsmith.simulate(model).time == 3
    program = devsmith.generate(model, "python", tmp_path / "out")[0]
    assert json.loads(subprocess.run([sys.executable, program], capture_output=True).stdout)["time"] == 3
    with pytest.raises(devsmith.DevsmithError, match=r"other.csv:2:\d+: error: got the int 5 where Job is declared"):
        devsmith.simulate(model, inputs=write(tmp_path, "time,port,value\n1,in,5\n", "other.csv"))


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["run", "absent.yaml"], 1, "cannot read absent.yaml"),
        (["run", TANDEM, "-t", "pyhton"], 1, "did you mean 'python'"),
        (["run", TANDEM, "--inputs", "same.csv", "--trace", "same.csv"], 1, "would overwrite"),
        (["run", TANDEM, "--set", "n"], 2, "NAME=VALUE"),
        (["run", TANDEM, "--until", "-1"], 2, "from 0 on"),
    ],
)
def test_faults_and_wrong_usage(arguments, status, message):
    finished = cli(*arguments)
    assert (finished.returncode, finished.stdout) == (status, "")
    assert message in finished.stderr
    assert "Traceback" not in finished.stderr


def test_debug_shows_the_traceback():
    assert "Traceback" in cli("run", "absent.yaml", "--debug").stderr


def test_ctrl_c_reports_how_far_it_got_and_leaves_a_valid_trace(tmp_path):
    trace = tmp_path / "run.jsonl"
    command = [sys.executable, "-m", "devsmith", "run", TANDEM, "--until", "1e12", "--trace", trace]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (trace.exists() and trace.stat().st_size > 50_000):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        message = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert read_trace(trace)[-1]["time"] <= float(message.split("interrupted at time ")[1].split(",")[0])


def test_a_long_run_shows_progress_on_a_terminal():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "devsmith", "run", MODELS / "tandem.yaml", "--until", "1e12"]
    shown = b""
    with subprocess.Popen(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        while b"transitions" not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        process.kill()
    os.close(screen)
    os.close(terminal)
    assert b"transitions" in shown
