import pytest

from devsmith.grammars.engine import derive
from devsmith.metamodel.diagnostics import DevsmithError, Position

NAMED = """
    rules:
      write:
        match: {nodes: {a: A}}
        emit: {template: t, to: "{{ a.name }}"}
        delete: {nodes: a}
"""


def at(line):
    return Position("model.yaml", line, 1)


def test_origins_survive_indent_and_prepend(rules, graph):
    grammar = """
        rules:
          body:
            match: {nodes: {a: A}}
            emit: {template: body, to: out}
            delete: {nodes: a}
          head:
            match: {nodes: {b: B}}
            emit: {template: head, to: ./out, prepend: true}
            delete: {nodes: b}
    """
    files = {
        "body": "def\n{% filter indent(2, true) %}{{ origin(a) }}{{ origin(a.part) }}x{% endfilter %}\n",
        "head": "{{ emitted('out').count('def') }} {{ settings.word }}\n",
    }
    nodes = [("A", {"source": at(line), "part": at(line + 1)}) for line in (10, 20)] + ["B"]
    [file] = derive(rules(grammar, files), graph(nodes), settings={"word": "found"}).files.values()
    assert file.text == "2 found\ndef\n  x\ndef\n  x\n"
    assert file.origins == {2: at(10), 3: at(11), 4: at(20), 5: at(21)}


@pytest.mark.parametrize(
    "name", ["../x", "a/../../x", "/x", "C:x", "..\\x", "a/.. /x", "", ".", "a/", "a\0b", "a\nb", "x" * 300, "\ud800"]
)
def test_no_emit_leaves_the_output_folder(name, rules, graph):
    with pytest.raises(DevsmithError, match=r"grammar.yaml:4:\d+: error: cannot emit to"):
        derive(rules(NAMED, {"t": "x"}), graph([("A", {"name": name})]))


@pytest.mark.parametrize("names", [("a", "a/b"), ("a/b", "a")])
def test_a_name_is_a_file_or_a_folder(names, rules, graph):
    with pytest.raises(DevsmithError, match="cannot emit to"):
        derive(rules(NAMED, {"t": "x"}), graph([("A", {"name": name}) for name in names]))


def test_spellings_of_a_name_are_one_file(rules, graph):
    files = derive(rules(NAMED, {"t": "x"}), graph([("A", {"name": name}) for name in ("é/b", "./é//b")])).files
    assert {name: file.text for name, file in files.items()} == {"é/b": "xx"}
