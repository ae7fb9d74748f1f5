from contextlib import closing

import pytest
from support import MODELS, traced, write
from typer.testing import CliRunner

from devsmith.cli.main import app
from devsmith.codegen.cache import program_for
from devsmith.experiments.session import Session
from devsmith.runtime.results import Request

TANDEM = MODELS / "tandem.yaml"
MACHINE = """
    code: |
      import signal
      CALLS = []
    atomic:
      Machine:
        inputs: {order: str, size: int}
        outputs: {done: str}
        vars:
          name: str
          share: 0.0
          busy: level
        states:
          idle:
          in use: {after: 2, output: "send(done, name)"}
        transitions:
          - on: order
            do: |
              name = msg
              CALLS.append(msg)
              busy.set(1)
              for _ in range(msg.count("^C")):
                  signal.raise_signal(signal.SIGINT)
            to: in use
          - {on: size, do: share = 1 / msg}
          - {from: in use, do: busy.set(0), to: idle}
    experiment:
      model: Machine
      stop_when: name == "last" and state == "idle"
      report: {used: busy.mean}
"""


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    return write(tmp_path_factory.mktemp("machine"), MACHINE)


def debugged(model, commands, *options):
    return CliRunner().invoke(app, ["debug", str(model), *options], input=commands.replace("; ", "\n"))


def session_of(model, target="python", **request):
    return closing(Session(program_for(model, target), Request(**request), ["idle", "busy"]))


@pytest.mark.parametrize("target", ["python", "flat"])
def test_steps_make_the_same_trace_as_a_run(target, tmp_path):
    expected = traced(TANDEM, tmp_path, until=30, seed=4, params={"n": 2})
    with session_of(TANDEM, target, settings={"n": "2"}, until=30, seed=4) as session:
        for _ in range(2):
            records = session.models()
            stop = session.step(10**6, records.extend)
            assert (records, stop.reason, stop.time) == (expected["trace"], "end", 30)
            assert session.report() == expected["report"]
            session.reset()


def test_breaks_fire_where_the_trace_says(tmp_path):
    entries, crossings, last = [], [], {}
    for record in traced(TANDEM, tmp_path, until=60)["trace"]:
        before = last.get(record["model"], record)
        last[record["model"]] = record
        if (before["state"], record["state"]) == ("idle", "busy"):
            entries.append(record["time"])
        if record["model"] == "servers[0]" and len(before["vars"]["queue"]) <= 3 < len(record["vars"]["queue"]):
            crossings.append(record["time"])
    with session_of(TANDEM, until=60) as session:
        fired = {
            session.break_on_state("servers", "busy"): [],
            session.break_on_condition("len(servers[0].queue) > 3"): [],
        }
        while (stop := session.run()).reason == "break":
            for number in stop.breaks:
                fired[number].append(stop.time)
    assert len(crossings) > 1
    assert fired == {1: entries, 2: crossings}


@pytest.mark.parametrize("target", ["python", "flat"])
def test_a_conversation(target, machine):
    finished = debugged(
        machine,
        "c; c 1; b Machine in use; inject order a = b; next; c; n; p; p name, len(CALLS), state; s; c 8; report; "
        "list; delete 1; inject order last; c; reset; p CALLS; quit; print 1",
        f"--target={target}",
    )
    assert (finished.exit_code, finished.stderr) == (0, "")
    lines = [line.partition("; ")[0] for line in finished.stdout.splitlines()]
    assert lines == [
        "Nothing is scheduled after time 0.",
        "Reached time 1.",
        "Break 1: Machine in use",
        "The next step delivers it, at time 1.",
        "1  outside input",
        "1  Machine: external -> in use",
        "Break 1 at time 1: Machine entered in use",
        "3  Machine: in use",
        "Machine: in use",
        '["a = b", 1, "in use"]',
        "3  Machine: internal -> idle",
        "Reached time 8.",
        "used: 0.25",
        "1  Machine in use",
        "Deleted break 1.",
        "The next step delivers it, at time 8.",
        '10  output done "last"',
        "stop_when holds at time 10.",
        "Back at time 0.",
        "[]",
    ]


def test_every_mistake_returns_to_the_prompt(machine):
    mistakes = {
        "stpe": "did you mean 'step'",
        "re": "did you mean report or reset",
        "step -1": "a whole number",
        "continue soon": "expected a time",
        "break Machine idel": "did you mean 'idle'",
        "break Machin idle": "did you mean 'Machine'",
        "break Machine": "add a state",
        "break share >": "is not an expression",
        "break shar > 1": "did you mean 'share'",
        "print busy.maen": "did you mean 'mean'",
        "print 1 / 0 for _ in [1]": "ZeroDivisionError",
        'print __import__("sys").exit()': "SystemExit",
        "delete 4": "there is no break 4",
        "inject sise 1": "did you mean 'size'",
        "inject size 1.5": "where int is declared",
        "inject size": "has no value",
        "reset now": "takes no argument",
    }
    finished = debugged(machine, "; ".join([*mistakes, "print 6 * 7"]))
    assert (finished.exit_code, finished.stdout) == (1, "42\n")
    for error, expected in zip(finished.stderr.split("devsmith: error:")[1:], mistakes.values(), strict=True):
        assert expected in error


def test_after_a_failing_script_one_can_look_and_reset(machine):
    finished = debugged(machine, "c 3; inject size 0; step; print now; step; reset; inject size 4; step; print share")
    assert "model.yaml:24:" in finished.stderr
    assert "cannot go on" in finished.stderr
    assert finished.stdout.splitlines()[2:4] == ["3.0", "Back at time 0."]
    assert finished.stdout.endswith("\n0.25\n")


def test_ctrl_c_pauses_between_steps_and_a_second_cuts_a_script_off(machine):
    finished = debugged(machine, "inject order ^C; c; c; inject order ^C^C; c; c; reset")
    assert finished.stdout.splitlines()[1:3] == ["Interrupted at time 0.", '2  output done "^C"']
    assert "cannot go on" in finished.stderr
    assert finished.stdout.endswith("Back at time 0.\n")


def test_a_target_that_is_not_python_is_refused(machine, tmp_path):
    write(tmp_path, "extends: python\n", "other/grammar.yaml")
    write(tmp_path, "launcher: launch.py\n", "other/target.yaml")
    write(tmp_path, "def run(program, request): ...\n", "other/launch.py")
    for command in (["debug"], ["run", "--realtime"]):
        finished = CliRunner().invoke(app, [*command, str(machine), "-t", str(tmp_path / "other")])
        assert (finished.exit_code, "needs a target that runs in Python" in finished.stderr) == (1, True)


def test_removed_models_are_gone():
    with session_of(MODELS / "elastic_farm.yaml") as session:
        session.run(100)
        assert len(session.models("workers")) == session.evaluate("len(workers)") < session.evaluate("manager.hired")
        assert session.due(1)[0]["next"] == session.next_time
