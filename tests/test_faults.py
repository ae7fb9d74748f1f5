"""A fault at run time names its line in the YAML, the instance and the time, on every target."""

import pytest
from support import TARGETS, write

import devsmith

MODEL = """
    formalism: classic
    events:
      Job: {{size: int}}
    code: |
      def share(count: int) -> float:
          return 1 / count
    atomic:
      Part:
        params: {{zero: int}}
        inputs: {{in: int}}
        outputs: {{out: int}}
        vars:
          queue: deque[int]
          items: list[int] = [1]
          job: Job | None
          count: int = {initial}
        states:
          busy:
            after: {after}
            output: {output}
        transitions:
          - on: in
            if: {guard}
            do: |
              count += 1
              {action}
          - from: busy
            if: {enabled}
    coupled:
      Row:
        params: {{zero: 0}}
        components:
          parts: Part({argument}) for i in range(2)
        connections:
          - connect: parts[0].out -> parts[{index}].in
            map: {map}
        select: {select}
    experiment:
      model: Row
      until: 3
      stop_when: {stop_when}
      report:
        value: {report}
"""
SOUND = {
    "initial": "0",
    "after": "2",
    "output": "send(out, 1)",
    "guard": "msg > 0",
    "action": "pass",
    "enabled": "count < 100",
    "argument": "zero",
    "index": "1",
    "map": "msg",
    "select": "imminent[0]",
    "stop_when": "now > 100",
    "report": "zero",
}
SENDER = "(in parts[0], state 'busy', at time 2.0)"
RECEIVER = "(in parts[1], state 'busy', at time 2.0)"
FAULTS = [
    ("action", "queue.popleft()", f"IndexError: pop from an empty deque {RECEIVER}"),
    ("action", "count = items[msg]", f"IndexError: list index out of range {RECEIVER}"),
    ("action", "count = job.size", f"AttributeError: 'NoneType' object has no attribute 'size' {RECEIVER}"),
    ("guard", "msg / zero > 1", f"ZeroDivisionError: division by zero {RECEIVER}"),
    ("output", "send(out, items[5])", f"IndexError: list index out of range {SENDER}"),
    ("map", "int(msg / zero)", f"ZeroDivisionError: division by zero {SENDER}"),
    ("after", "2 - 3 * now", f"the time advance is negative: -4.0 {SENDER}"),
    ("after", "2 if now == 0 else inf - inf", f"the time advance is NaN {SENDER}"),
    ("initial", "int(1 / zero)", "ZeroDivisionError: division by zero (in parts[0], at time 0.0)"),
    ("argument", "int(share(1) / zero)", "ZeroDivisionError: float division by zero (in Row, during set-up)"),
    (
        "select",
        'str("nobody")',
        "select gave 'nobody', which is not one of ['parts[0]', 'parts[1]'] (in Row, at time 2.0)",
    ),
    ("stop_when", "1 / zero > 1", "ZeroDivisionError: division by zero (at time 2.0)"),
    ("report", "parts[0].items[zero + 1]", "IndexError: list index out of range (at time 3.0)"),
]


def fault(folder, target, **scripts):
    path = write(folder, MODEL.format(**SOUND | scripts))
    with pytest.raises(devsmith.DevsmithError) as caught:
        devsmith.simulate(path, target)
    (error,) = (finding for finding in caught.value.diagnostics if finding.severity == "error")
    assert error.position.file == str(path)
    return error, path.read_text().split("\n")[error.position.line - 1]


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(("key", "script", "message"), FAULTS)
def test_a_script_that_fails(key, script, message, target, tmp_path):
    error, line = fault(tmp_path, target, **{key: script})
    assert error.message == message
    assert script in line


@pytest.mark.parametrize("target", TARGETS)
def test_a_fault_in_code_also_names_its_caller(target, tmp_path):
    error, line = fault(tmp_path, target, guard="share(zero) > 0")
    assert (line.strip(), error.hint) == ("return 1 / count", "reached from model.yaml:23")


@pytest.mark.parametrize("target", TARGETS)
def test_a_timeout_that_no_transition_takes(target, tmp_path):
    error, line = fault(tmp_path, target, enabled="count > 100")
    assert (error.message, line.strip()) == (
        f"the timer ran out, but no internal transition is enabled {SENDER}",
        "busy:",
    )


@pytest.mark.parametrize("target", TARGETS)
def test_an_index_that_depends_on_code_is_checked_at_set_up(target, tmp_path):
    error, line = fault(tmp_path, target, index="int(share(1)) + 1")
    assert error.message.startswith("index 2 is outside the array 'parts', whose indexes run from 0 to 1")
    assert "connect:" in line


@pytest.mark.parametrize("target", TARGETS)
def test_a_zero_time_loop_names_its_models(target, tmp_path, monkeypatch):
    monkeypatch.setenv("DEVSMITH_MAX_INSTANT_STEPS", "50")
    error, line = fault(tmp_path, target, after="2 if now == 0 else 0")
    assert error.message == "time does not advance: more than 50 steps at time 2.0, in a zero-time loop of parts[0]"
    assert line.strip() == "Part:"


def test_a_float_where_int_is_declared(tmp_path):
    error, line = fault(tmp_path, "python", action="count = share(2)")
    assert (error.message, line.strip()) == (f"got the float 0.5 where int is declared {RECEIVER}", "count = share(2)")


@pytest.mark.parametrize("target", TARGETS)
def test_a_parameter_of_the_root_that_nothing_gives(target, tmp_path):
    model = write(tmp_path, "atomic: {A: {params: {n: int}, states: {s: }}}\nexperiment: {model: A, report: {n: n}}")
    assert devsmith.simulate(model, target, params={"n": 4}).report == {"n": 4}
    with pytest.raises(devsmith.DevsmithError, match=r"model.yaml:\d+:\d+: error: the parameter 'n' needs a value"):
        devsmith.simulate(model, target)
