import pytest

MODEL = """
    atomic:
      Meter:
        params:
          {param}
        inputs: {{in: float}}
        vars:
          waits: tally
          busy: level = 1
          x: float
          {var}
        states:
          open:
            after: {after}
        transitions:
          - on: in
            do: {do}
          - do: x = 0
    experiment:
      model: Meter
      until: 10
      warmup: {warmup}
      report:
        figure: {report}
"""
SOUND = {"param": "", "var": "", "after": "1", "do": "waits.add(busy.value)", "warmup": "2", "report": "waits"}


def test_a_sound_model_has_no_findings_even_if_code_takes_a_type_s_name(findings):
    assert findings(MODEL.format(**SOUND) + "    code: level = 3\n") == []


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("param", "p: ‸tally = 1", "only a variable can be of type tally"),
        ("var", "many: ‸list[level]", "cannot be part of another type"),
        ("var", "other: tally = ‸3", "starts empty"),
        ("var", "other: level = ‸'a'", "takes float"),
        ("var", "other: ‸taly", "did you mean 'tally'?"),
        ("do", "x = waits.‸stddev", "did you mean 'stdev'?"),
        ("do", "busy.‸add(1)", "set(x)"),
        ("do", "‸busy = 1", "use busy.set(x)"),
        ("do", "‸waits += 1", "use waits.add(x)"),
        ("do", "‸busy.value = 1", "use busy.set(x)"),
        ("do", "x = ‸waits", ".mean"),
        ("do", "x = ‸waits.mean()", "leave out the brackets"),
        ("do", "‸waits.add(1, 2)", "takes one number"),
        ("do", "waits.add(‸'a')", "takes float"),
        ("after", "‸waits.add(1) or 1", "only a transition's 'do'"),
        ("report", "‸busy.set(0)", "cannot change"),
        ("report", "busy.‸count", "a level has no 'count'"),
        ("warmup", "‸-1", "negative"),
        ("warmup", "‸inf", "finite"),
    ],
)
def test_a_mistake(expect, key, text, words):
    expect(MODEL.format(**SOUND | {key: text}), words)


def test_a_warmup_that_outlasts_the_run(expect):
    expect(MODEL.format(**SOUND | {"warmup": "‸10"}), "before anything is measured", "warning")
