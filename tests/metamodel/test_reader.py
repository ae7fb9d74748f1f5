import random

import pytest
import yaml
from support import CASES

from devsmith.metamodel import composer
from devsmith.metamodel.diagnostics import DevsmithError
from devsmith.metamodel.quoting import quote
from devsmith.metamodel.reader import parse_yaml, read_yaml
from devsmith.metamodel.text import excerpt, places_of
from devsmith.metamodel.validation import validate
from devsmith.runtime.limits import Limit


def read(text):
    problems = []
    document = parse_yaml(text, "f", problems)
    assert problems == []
    return document


def refusal(text):
    with pytest.raises(DevsmithError) as raised:
        parse_yaml(text, "f", [])
    return raised.value.diagnostics[-1]


def typed_at(source, position):
    return source.split("\n")[position.line - 1][position.column - 1 :]


@pytest.mark.parametrize("path", sorted(CASES.rglob("*.yaml")), ids=lambda path: path.stem)
def test_agrees_with_pyyaml(path):
    assert read_yaml(path, []) == yaml.load(path.read_text(), yaml.BaseLoader)


def test_scalars_stay_as_typed():
    assert read("on: [no, 1e3, 1:30, 010, ~]\nidle:") == {"on": ["no", "1e3", "1:30", "010", "~"], "idle": ""}


@pytest.mark.parametrize("style", [None, "'", '"', "|", ">"])
def test_each_character_is_found_where_pyyaml_wrote_it(style):
    draw = random.Random(1)
    for _ in range(100):
        value = "".join(draw.choices(["a", "Bc", "é", "7", " ", " ", "\n", "'", '"', "\\", "  ", "#"], k=30)) + "Z"
        source = yaml.dump({"k": {"v": value}}, default_style=style, width=20, allow_unicode=True)
        text = read(source)["k"]["v"]
        value = yaml.safe_load(source)["k"]["v"]
        assert text == value
        places = [place for character, place in zip(text, places_of(text), strict=True) if character.isalnum()]
        assert [typed_at(source, place)[0] for place in places] == list(filter(str.isalnum, value))
        assert places == sorted(set(places))
        assert typed_at(source, text.end).strip() == ""


def test_an_excerpt_of_a_folded_text_keeps_its_place():
    source = "k: &name one\n  two three\n"
    assert excerpt(read(source)["k"], 3).position_at(1, 4)[1:] == (2, 7)
    assert read(source)["k"].position[1:] == (1, 10)


def test_values_know_where_they_end():
    document = read("a: [1, 'x']  # note\nb: |\n  one\n  two\n\nc:\n  d: 1\n")
    assert [value.end[1:] for value in document.values()] == [(1, 12), (4, 6), (7, 7)]


def test_unicode_separators_do_not_end_a_line():
    document = read("a: x\u2028y\nb: 1")
    assert (document["a"], document["b"].position.line) == ("x\u2028y", 2)


def test_merge_keys_agree_with_pyyaml():
    text = "a: &a {x: p, y: q}\nb: &b {y: r, z: s}\nc: {<<: [*a, *b], x: t}\nd: {z: u, <<: *b}\ne: *a"
    assert read(text) == yaml.safe_load(text)


def test_a_repeated_key_is_reported_and_the_rest_is_read():
    problems = []
    assert parse_yaml("a:\n  b: 1\n  b: 2\nc: 3", "f", problems) == {"a": {"b": "1"}, "c": "3"}
    assert [(each.message, each.position[1:], each.hint) for each in problems] == [
        ("repeated key 'b'", (3, 3), "the first is on line 2")
    ]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("a: 1\n---\nb: 2", (3, 1), "second YAML document"),
        ("a: {b: 1\nc: 2", (1, 4), "'{' is not closed"),
        ("a: 'x\nb: 2", (1, 4), "quote is never closed"),
        ("a:\n    b: 1\n  c: 2", (3, 3), "does not line up"),
        ("a: &a [*a]", (1, 8), "no complete value"),
        ("a: b\x07", (1, 5), "U+0007"),
        ("```yaml\na: 1\n```", (1, 1), "Markdown"),
    ],
)
def test_unreadable_yaml_is_explained(text, place, words):
    found = refusal(text)
    assert found.position[1:] == place
    assert words in found.message


@pytest.mark.parametrize("text", ["[" * 100_000, "a: " + "{a: " * 100_000, "- " * 100_000], ids=["[", "{", "-"])
def test_deep_nesting_is_refused(text):
    assert "DEVSMITH_MAX_NESTING" in refusal(text).hint


def test_aliases_cannot_get_round_the_nesting_limit():
    text = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(200))
    assert "DEVSMITH_MAX_NESTING" in refusal(text).hint


def test_alias_expansion_is_bounded():
    text = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(40))
    assert "DEVSMITH_MAX_ALIAS_NODES" in refusal(text).hint


def test_aliases_of_a_long_text_are_bounded():
    assert "DEVSMITH_MAX_ALIAS_NODES" in refusal(f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 1000}]").hint


def test_the_number_of_values_is_bounded(monkeypatch):
    monkeypatch.setattr(composer, "FILE_BYTES", Limit("DEVSMITH_MAX_FILE_BYTES", 320))
    assert refusal("- a\n" * 20).message == "the file has more than 10 values"


def test_limits_are_adjustable(monkeypatch, tmp_path):
    monkeypatch.setenv("DEVSMITH_MAX_NESTING", "200")
    assert read("[" * 150 + "]" * 150)
    monkeypatch.setenv("DEVSMITH_MAX_FILE_BYTES", "4")
    (tmp_path / "f").write_text("a: 12")
    with pytest.raises(DevsmithError, match="larger than 4 bytes"):
        read_yaml(tmp_path / "f", [])


def test_quoted_text_reads_back_unchanged():
    draw = random.Random(2)
    for _ in range(1000):
        text = "".join(
            draw.choices([*"ab :#,[]{}'\"\\-?&*!|>%\t\n\x00\xa0\u2028😀", "null", "<<"], k=draw.randrange(5))
        )
        assert read(f"{quote(text)}: {quote(text)}") == {text: text}
        assert read(f"k: {{{quote(text, flow=True)}: [{quote(text, flow=True)}]}}") == {"k": {text: [text]}}


def test_validation_knows_numbers_by_their_spelling():
    number = {"type": "integer", "minimum": 1}
    schema = {"additionalProperties": {"anyOf": [number, {"type": "array", "items": number}]}}
    found = validate(read("a: 2\nb: x\nc: [1, 0]"), schema)
    assert [each.position[1:] for each in found] == [(2, 4), (3, 8)]
    assert found[0].message == "'b' must be a list or a whole number, not 'x'"
