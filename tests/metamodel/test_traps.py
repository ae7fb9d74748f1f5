import pytest

MODEL = """
atomic:
  A:
    inputs: [in]
    vars:
      x: any
    states:
      idle:
      busy:
    transitions:
      - {on: in, to: busy}
      LINE
"""


@pytest.mark.parametrize(
    ("line", "cause", "corrected"),
    [
        ("- do: if x: x = 1", "': '", '- do: "if x: x = 1"'),
        ('- do: x = {"a": 1}  # note', "': '", """- do: 'x = {"a": 1}'  # note"""),
        ('- do: x = "a #1"', "' #'", """- do: 'x = "a #1"'"""),
        ('- {do: x = "a #1", to: idle}', "' #'", """- {do: 'x = "a #1"', to: idle}"""),
        ('- if: "a" == x', "starts with a quote", """- if: '"a" == x'"""),
        ("- if: [1, 2] == x", "starts with '['", '- if: "[1, 2] == x"'),
        ("- if: [y for y in x]", "reads '['", '- if: "[y for y in x]"'),
        ("- if: [y for y in range(1, x)]", "starts with '['", '- if: "[y for y in range(1, x)]"'),
        ("- if: {y: 1 for y in x}", "reads '{'", '- if: "{y: 1 for y in x}"'),
        ("- if: !x", "'not'", "- if: not x"),
        ("- do: *_, x = 1, 2", "'*'", '- do: "*_, x = 1, 2"'),
        ("- {do: x = max(1, 2), to: idle}", "comma", '- {do: "x = max(1, 2)", to: idle}'),
        ("- {do: x, _ = 1, 2}", "comma", '- {do: "x, _ = 1, 2"}'),
        ("- {if: x[0], to: idle}", "bracket", '- {if: "x[0]", to: idle}'),
        ("- {from: idle, busy, on: in}", "comma", "- {from: [idle, busy], on: in}"),
        ('- doc: "C:\\data"', "backslash", "- doc: 'C:\\data'"),
    ],
)
def test_the_hint_is_a_line_that_works(errors_in, line, cause, corrected):
    [(number, _, message, hint)] = errors_in(MODEL.replace("LINE", line))
    assert number == 11
    assert cause in message + hint
    assert hint.endswith(f"write {corrected}")
    assert errors_in(MODEL.replace("LINE", corrected)) == []


@pytest.mark.parametrize(
    "script", ["x = 1\n          x = 2", "if x:\n            x = 2", "x = 1\n          if x:\n            x = 2"]
)
@pytest.mark.parametrize("head", ["do:\n          ", "do: "])
def test_a_script_of_several_lines_needs_a_bar(errors_in, head, script):
    [(_, _, _, hint)] = errors_in(MODEL.replace("LINE", f"- {head}{script}"))
    assert "|" in hint


@pytest.mark.parametrize(("indent", "name"), [("\t  ", "a tab"), ("\xa0" * 6, "a no-break space")])
def test_indentation_that_is_not_spaces(errors_in, tmp_path, indent, name):
    [found] = errors_in(MODEL.replace("      busy:", f"{indent}busy:").replace("LINE", ""))
    assert found == (8, 1, f"YAML cannot be indented with {name}", "use spaces: '      busy:'")


def test_a_missing_space_after_a_colon(errors_in):
    [(line, _, _, hint)] = errors_in(MODEL.replace("LINE", "- on:in\n        to: idle"))
    assert (line, hint) == (11, "write - on: in")


def test_a_comma_in_a_mapping_of_several_lines(errors_in):
    [(line, _, _, hint)] = errors_in(MODEL.replace("LINE", "- {on: in,\n         do: x = max(1, 2)}"))
    assert (line, hint) == (12, 'write do: "x = max(1, 2)"}')


def test_errors_after_a_trap_come_with_it(errors_in):
    lines = "- do: if x: x = 1\n      - {if: x[0]}\n      - to: bussy"
    assert [found[0] for found in errors_in(MODEL.replace("LINE", lines))] == [11, 12, 13]


def test_a_real_comment_is_not_blamed(errors_in):
    [(_, _, _, hint)] = errors_in(MODEL.replace("LINE", "- do: x = 1 +  # one more"))
    assert hint is None


def test_a_string_whose_quotes_yaml_took(errors_in):
    coupled = "\ncoupled:\n  C: {inputs: [in], components: {a: A}, connections: [{connect: in -> a.in, map: 'go'}]}"
    [(_, _, _, hint)] = errors_in(MODEL.replace("LINE", coupled))
    assert """write map: '"go"'""" in hint


@pytest.mark.parametrize("doc", ["the officer's break", "sad :(", "step 1) wait", 'a 5" disk'])
def test_prose_in_a_mapping_is_no_trap(errors_in, doc):
    assert errors_in(MODEL.replace("LINE", f"- {{doc: {doc}, if: x == 'a', do: x = \"b\"}}")) == []
