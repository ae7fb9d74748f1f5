import re
from textwrap import dedent

import pytest
from support import CASES, traced, write

from devsmith import DevsmithError
from devsmith.metamodel.editing.changes import entries, find, plain
from devsmith.metamodel.editing.refactoring import addition, assignment, deletion, renaming
from devsmith.metamodel.editing.symbols import DEFINITION_SECTIONS, MEMBER_SECTIONS, TOP_SECTIONS, symbol_at
from devsmith.metamodel.editing.text_edits import edit_text, parse_whole

# `«kind:text»` marks each place that belongs to the element which TARGETS has for that kind.
MARKED = dedent("""\
    events:
      «event:Job»: {«field:size»: float, note: str = "size"}
      Other: {size: int}
    code: |
      def make(out) -> «event:Job»:
          return «event:Job»(«field:size»=out)
    atomic:
      «model:Server»:
        doc: Server sends a Job out when busy
        params: {«parameter:n»: 2, m: "int = «parameter:n» + 1"}
        inputs: {«input:in»: «event:Job», other: Other}
        outputs:
          «output:out»[«parameter:n»]: «event:Job»  # out
        vars:
          «variable:queue»: deque[«event:Job»]
        initial: «state:busy»
        states:
          idle:
          «state:busy»:
            after: «variable:queue»[0].«field:size» + sum(n for n in range(«parameter:n»))
            output: |
              job = «variable:queue»[0]  # out, queue
              send(«output:out»[0], replace(job, «field:size»=len("out")))
        transitions:
          - {from: [idle, «state:busy»], on: «input:in», do: «variable:queue».append(msg), to: «state:busy»}
          - {on: other, if: "msg.size and state == '«state:busy»' and peek(«input:in_»)"}
          - from: «state:busy»
            do: '«variable:queue» = [(lambda out: out)(queue) for queue in «variable:queue»]'
      Sink:
        params: {n: 1}
        inputs: [in]
        outputs: [out]
        states: {busy: }
    coupled:
      Line:
        params: {n: 3}
        inputs: {in: «event:Job»}
        components:
          «component:servers»: «model:Server»(«parameter:n»=n) for i in range(n)
          sink: Sink(n=n)
        connections:
          - in -> «component:servers»[0].«input:in»
          - connect: «component:servers»[i].«output:out»[0] -> sink.in for i in range(n)
            map: msg.«field:size»
          - sink.out -> «component:servers»[1].other
        priority: [sink, «component:servers»]
    experiment:
      model: Line(n=2)
      inputs:
        - {time: 0, port: in, value: «event:Job»(1)}
      report:
        busy: sum(each.state in ("«state:busy»",) for each in «component:servers») + (sink.state == "busy")
        first: len(«component:servers»[0].«variable:queue») + sink.n
    """)
SERVER = ("atomic", "Server")
TARGETS = {
    "event": ("events", "Job"),
    "field": ("events", "Job", "size"),
    "model": SERVER,
    "parameter": (*SERVER, "params", "n"),
    "input": (*SERVER, "inputs", "in"),
    "output": (*SERVER, "outputs", "out[n]"),
    "variable": (*SERVER, "vars", "queue"),
    "state": (*SERVER, "states", "busy"),
    "component": ("coupled", "Line", "components", "servers"),
}


def unmarked(renamed=None):
    return re.sub(r"«(\w+):(\w+)»", lambda mark: "fresh" if mark[1] == renamed else mark[2], MARKED)


TEXT = unmarked()


def after(text, operation, *arguments):
    return edit_text(text, "m.yaml", operation(data_of(text), *arguments)).text


def data_of(text):
    return plain(parse_whole(text, "m.yaml"))


@pytest.mark.parametrize("kind", TARGETS)
def test_a_rename_changes_its_references_and_no_namesake(kind):
    assert after(TEXT, renaming, (), TARGETS[kind], "fresh[n]" if kind == "output" else "fresh") == unmarked(kind)


def test_new_names_are_spelled_for_their_places():
    text = after(after(TEXT, renaming, (), TARGETS["output"], "not[n]"), renaming, (), TARGETS["state"], "it's: on")
    server = data_of(text)["atomic"]["Server"]
    assert "send(not_[0]" in server["states"]["it's: on"]["output"]
    assert "servers[i].not[0]" in text
    assert """state == "it's: on\"""" in server["transitions"][1]["if"]


@pytest.mark.parametrize(
    ("kind", "name", "reason"),
    [
        ("variable", "job", "would mean something else"),
        ("variable", "sum", "would mean something else"),
        ("variable", "m", "taken"),
        ("model", "Job", "taken"),
        ("model", "class", "not a valid name"),
        ("input", "a b", "not a valid name"),
        ("state", " ", "empty"),
    ],
)
def test_a_rename_that_would_change_the_meaning_is_refused(kind, name, reason):
    with pytest.raises(DevsmithError, match=reason):
        renaming(data_of(TEXT), (), TARGETS[kind], name)


def declarations(data):
    for section in TOP_SECTIONS:
        for name, body in entries(data.get(section)):
            homes = [(key,) for key in reversed(MEMBER_SECTIONS)] if section in DEFINITION_SECTIONS else [()]
            yield from ((section, name, *home, step) for home in homes for step, _ in entries(find(body, home)))
            yield section, name


@pytest.mark.parametrize("path", [CASES / "tandem.yaml", CASES / "dispatch.yaml"])
def test_a_model_runs_the_same_with_everything_renamed(path, tmp_path):
    text = path.read_text()
    for route in list(declarations(data_of(text))):
        # A component's random stream depends on its name.
        if (symbol := symbol_at(data_of(text), route)) and not ("components" in route and "exponential" in text):
            key = route[-1] if isinstance(route[-1], str) else find(data_of(text), route)
            text = after(text, renaming, (), route, key.replace(symbol.name, f"{symbol.name}_zz", 1))
    renamed, original = traced(write(tmp_path, text), tmp_path), traced(path, tmp_path)
    assert renamed != original
    assert str(renamed).replace("_zz", "") == str(original)


def test_the_ports_of_a_conditional_component_are_renamed_together():
    text = """
        atomic: {A: {inputs: [«in»]}, B: {inputs: {«in»: int}}, Apart: {inputs: [in]}}
        coupled: {C: {inputs: [in], components: {c: A if 1 else B}, connections: [in -> c.«in»]}}
        """
    renamed = after(re.sub("[«»]", "", text), renaming, (), ("atomic", "A", "inputs", 0), "job")
    assert renamed == text.replace("«in»", "job")


def test_deleting_a_state_takes_its_transitions():
    server = data_of(after(TEXT, deletion, (), TARGETS["state"]))["atomic"]["Server"]
    assert [each["on"] for each in server["transitions"]] == ["other"]
    assert "initial" not in server
    server = data_of(after(TEXT, deletion, (), (*SERVER, "states", "idle")))["atomic"]["Server"]
    assert [each.get("from") for each in server["transitions"]] == [["busy"], None, "busy"]


def test_deleting_a_port_takes_its_transitions_and_connections():
    data = data_of(after(TEXT, deletion, (), TARGETS["input"]))
    assert [each.get("on") for each in data["atomic"]["Server"]["transitions"]] == ["other", None]
    assert data["coupled"]["Line"]["connections"] == data_of(TEXT)["coupled"]["Line"]["connections"][1:]


def test_deleting_a_definition_takes_its_components_and_what_uses_those():
    data = data_of(after(TEXT, deletion, (), SERVER))
    line = data["coupled"]["Line"]
    assert (list(line["components"]), line["connections"], line["priority"]) == (["sink"], None, ["sink"])
    assert not data["experiment"]["report"]
    assert "experiment" not in data_of(after(TEXT, deletion, (), ("coupled", "Line")))


def test_an_edit_does_not_bring_back_an_entry_that_is_gone():
    with pytest.raises(DevsmithError, match=r"has no atomic\.Gone"):
        assignment(data_of(TEXT), ("atomic", "Gone", "doc"), "x")


def test_short_forms_grow_when_they_must():
    connections, inputs = ("coupled", "Line", "connections"), ("atomic", "Sink", "inputs")
    mapped = data_of(after(TEXT, assignment, (*connections, 0, "map"), "msg"))
    assert find(mapped, (*connections, 0)) == {"connect": "in -> servers[0].in", "map": "msg"}
    assert "inputs: [in, more]" in after(TEXT, addition, inputs, "more", "any")
    assert "inputs: {in: any, more: int}" in after(TEXT, addition, inputs, "more", "int")
