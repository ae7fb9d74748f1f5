"""States and transitions as a whole."""

import pytest


def machine(states, *transitions, extra=""):
    listed = "".join(f"\n      - {transition}" for transition in transitions)
    return f"atomic:\n  A:\n    vars: {{n: 0}}\n    {extra}\n    states: {states}\n    transitions:{listed}\n"


PORTS = "inputs: [a, b]"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (machine("{‸s: {after: 1}}"), "no internal transition"),
        (machine("{‸s: {at: 1}}", "{on: [a, b]}", extra=PORTS), "no internal transition"),
        (machine("{s: {after: ‸-1}}", "{from: s}"), "negative"),
        (machine("{s: {after: 2}}", "{from: s}", extra="elapsed: ‸3"), "'elapsed' (3) is beyond 'after' (2)"),
        (machine("{s: {after: 2}}", "{from: s}", extra="elapsed: ‸-1"), "not negative"),
        (
            machine("{s: {after: d}}", "{from: s}", extra="elapsed: ‸3\n    params: {d: 5.0}")
            + "experiment: {model: A(2)}",
            "in A(d=2.0)",
        ),
    ],
)
def test_error(expect, text, words):
    expect(text, words)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (machine("{s: , ‸t: }"), "unreachable"),
        (machine("{s: , ‸t: {after: 1}}", "{to: t}"), "unreachable"),
        (machine("{s: {after: 1}}", "{from: s}", "‸{from: s, if: n > 1}"), "line 7 hides it"),
        (machine("{s: {after: 1}}", "{if: n > 1}", "‸{if: n>1, do: n = 0}", "{from: s}"), "hides it"),
        (machine("{s: }", "{on: a}", "{on: b}", "‸{on: [a, b]}", extra=PORTS), "hides it"),
        (machine("{s: }", "{on_any: [a, b]}", "‸{on_any: [a]}", extra=PORTS), "hides it"),
        (machine("{s: }", "‸{from: s}"), "no timer"),
        (machine("{s: }", "{on: a}", extra="inputs: [a, ‸b]"), "no transition reads the input 'b'"),
        (machine("{‸s: {after: 0}}", "{do: n += 1}"), "every delay in it is zero"),
        (machine("{‸s: {after: 0}, t: {after: 0.0}}", "{from: s, to: t}", "{from: t, to: s}"), "'s' and 't'"),
        (machine("{‸s: {after: 0}, t: }", "{if: n < 3}", "{to: t}"), "every delay in it is zero"),
    ],
)
def test_warning(expect, text, words):
    expect(text, words, "warning")


@pytest.mark.parametrize(
    "text",
    [
        machine("{s: {after: inf}}"),
        machine("{s: {after: 2}}", "{from: s}", extra="elapsed: 2"),
        machine("{s: {after: d}}", "{from: s}", extra="elapsed: 3\n    params: {d: 1.0}") + "experiment: {model: A(5)}",
        machine("{s: {after: 0}, t: }", "{if: n < 3, do: n += 1}", "{to: t}"),
        machine("{s: {after: 0}, t: {after: 1}}", "{from: s, to: t}", "{from: t, to: s}"),
        machine("{s: {after: 1}}", "{if: random() < 0.5}", "{if: random() < 0.5}", "{from: s}"),
        machine("{s: , t: }", "{from: s, on: a, to: t}", "{on: [a, b]}", extra=PORTS),
        machine("{s: }", "{on: a}", "{on_any: [a, b]}", extra=PORTS),
        machine("{s: }", "{on: a, do: n = len(bag(b))}", extra=PORTS),
    ],
)
def test_sound_machine(findings, text):
    assert findings(text) == []


def test_an_imported_definition_gives_no_warning(findings, tmp_path):
    (tmp_path / "parts.yaml").write_text(machine("{s: {after: 0}, t: }", "{do: x = 1}", "{from: s}", extra=PORTS))
    assert findings("import: [parts.yaml]\nexperiment: {model: A}") == []
