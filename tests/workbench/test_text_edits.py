"""Splicing text agrees with editing the data, as read by PyYAML's own loader."""

import copy
import difflib
import json
import random
import re
from textwrap import dedent

import pytest
import yaml
from support import CASES, MODELS

from devsmith import DevsmithError
from devsmith.metamodel.editing.changes import Put, Raise, Rekey, Remove
from devsmith.metamodel.editing.text_edits import edit_text

AWKWARD = """\
# heading
doc: >   # folded
    Two lines
    of 😀 text.
events: {Job: {size: float, 'born': "float = 0"}, Tick: , Tock: {}}
atomic:
    A:   # the first
        inputs:
        - in    # plain
        - 'other'
        outputs: [
            out,   # main
            spare  # unused
        ]
        states:
            idle:
            # between
            busy: {after: 1, output: "send(out, '#1')"}  # flow

            done: ~
        transitions:
        -   from: idle   # source
            # why
            do: |  # script
                x = 1  # not a comment of YAML's

                y = 2
            to: busy
        -
            from: [idle,
                   busy]
            if: a and
                b
        - {to: done}
                # stray
code: |
    last = 1"""
TEXTS = [
    "x",
    "a: b",
    "# no",
    "it's",
    'say "hi"',
    "[1, 2]",
    "a\nb\n",
    "if a:\n    b",
    " pad ",
    "null",
    "é😀",
    "- x",
    "a\\b",
]


def read(text):
    def emptied(value):
        if isinstance(value, dict):
            return {key: emptied(each) for key, each in value.items()} or None
        if isinstance(value, list):
            return [emptied(each) for each in value] or None
        return None if value in (None, "", "~", "null") else value.removesuffix("\n")

    return emptied(yaml.load(text, yaml.CBaseLoader) if isinstance(text, str) else text)


def places(data, route=()):
    for step, value in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        yield (*route, step), data
        yield from places(value, (*route, step))


def random_change(chance, data, number):
    """Makes a change in `data`, and returns it."""
    route, holder = chance.choice(list(places(data)))
    step, text = route[-1], chance.choice(TEXTS)
    value = chance.choice([text, text, [text, "y"], {"k": text, "l": None}])
    kind = chance.choice(["put", "add", "remove", "rekey", "raise"])
    pairs = list(holder.items()) if isinstance(holder, dict) else None
    at = list(holder).index(step) if pairs else step
    if kind == "remove" and len(data) > 1:
        del holder[step]
        return Remove(route)
    if kind == "raise" and at:
        order = pairs or holder
        order[at - 1], order[at] = order[at], order[at - 1]
        change = Raise(route)
    elif kind == "rekey" and pairs:
        pairs[at] = (f"{text}{number}", holder[step])
        change = Rekey(route, pairs[at][0])
    else:
        if kind == "add":
            step = f"new{number}" if pairs else len(holder)
            if not pairs:
                holder.append(None)
        holder[step] = copy.deepcopy(value)
        return Put((*route[:-1], step), value)
    if pairs:
        holder.clear()
        holder.update(pairs)
    return change


LIGHT = (MODELS / "traffic_light.yaml").read_text()
SOURCES = {
    "awkward": AWKWARD,
    "crlf": AWKWARD.replace("\n", "\r\n") + "\r\n",
    "light": LIGHT,
    "dispatch": (CASES / "dispatch.yaml").read_text(),
    "json": json.dumps(read(LIGHT), indent=2),
}


@pytest.mark.parametrize("name", SOURCES)
def test_random_changes_mean_what_they_do_to_the_data(name):
    for seed in range(70):
        chance, text = random.Random(seed), SOURCES[name]
        data = read(text)
        changes = [random_change(chance, data, number) for number in range(chance.choice([1, 1, 4]))]
        edited = edit_text(text, "m.yaml", changes).text
        assert json.dumps(read(edited)) == json.dumps(read(data)), (seed, changes)
        if not any(isinstance(change, Remove) for change in changes):
            comments = set(re.findall(r"# (?!not a)\w+", text))
            assert comments <= set(re.findall(r"# \w+", edited)), (seed, changes)
        if name == "crlf":
            assert not re.search(r"(?<!\r)\n", edited)
        if name == "json":
            json.loads(edited)


def difference(text, *changes):
    lines = difflib.ndiff(text.splitlines(), edit_text(text, "m.yaml", changes).text.splitlines())
    return [line[0] + line[2:] for line in lines if line[0] in "+-"]


A = ("atomic", "A")


@pytest.mark.parametrize(
    ("change", "lines"),
    [
        (Put(("doc",), "Two rows of 😀 text.\n"), ["-    Two lines", "+    Two rows"]),
        (Put((*A, "inputs", 1), "a b"), ["-        - 'other'", "+        - 'a b'"]),
        (Put((*A, "inputs", 2), "third"), ["+        - third"]),
        (Put((*A, "states", "idle", "after"), "2"), ["+                after: 2"]),
        (Put((*A, "transitions", 0, "on"), "in"), ["+            on: in"]),
        (Put((*A, "transitions", 2, "from"), "a"), ["-        - {to: done}", "+        - {from: a, to: done}"]),
        (Put((*A, "transitions", 3), {"from": "a", "to": "b"}), ["+        - {from: a, to: b}"]),
        (Rekey(A, "B"), ["-    A:   # the first", "+    B:   # the first"]),
        (Remove((*A, "states", "idle")), ["-            idle:"]),
    ],
)
def test_only_the_lines_concerned_change(change, lines):
    assert difference(AWKWARD, change) == lines


def test_a_script_of_several_lines_becomes_a_block_and_keeps_its_comment():
    assert edit_text("code: a  # why\n", "m", [Put(("code",), "a\nb\n")]).text == "code: |  # why\n  a\n  b\n"


def test_a_block_does_not_swallow_an_indented_comment():
    assert edit_text("code: a\n    # why\n", "m", [Put(("code",), "a\nb")]).text == 'code: "a\\nb"\n    # why\n'


def test_sections_take_their_usual_order_below_the_heading():
    changes = [Put(("experiment", "model"), "A"), Put(A, None), Put(("coupled", "C"), None)]
    assert (
        edit_text("# mine\n", "m", changes).text
        == "# mine\natomic:\n  A:\n\ncoupled:\n  C:\n\nexperiment:\n  model: A\n"
    )


def test_an_entry_moves_with_what_was_just_added_to_it():
    changes = [Put(("a", "y"), "2"), Raise(("b",))]
    assert edit_text("a:\n  x: 1\nb: 3\n", "m", changes).text == "b: 3\na:\n  x: 1\n  y: 2\n"


SHARED = dedent("""\
    atomic:
      A: &base
        params: &p {n: 1}
      B:
        <<: *base
        doc: b
      C:
        params: *p
    """)


@pytest.mark.parametrize(
    "change",
    [
        Put((*A, "params", "n"), "2"),
        Put(("atomic", "C", "params", "n"), "2"),
        Remove(("atomic", "B", "params")),
        Remove(A),
    ],
)
def test_a_change_that_would_spread_through_an_anchor_is_refused(change):
    with pytest.raises(DevsmithError, match="anchors"):
        edit_text(SHARED, "m.yaml", [change])


def test_what_is_beside_an_anchor_can_be_changed():
    changes = Put(("atomic", "B", "doc"), "x"), Put(("atomic", "D"), None)
    assert difference(SHARED, *changes) == ["-    doc: b", "+    doc: x", "+", "+  D:"]
