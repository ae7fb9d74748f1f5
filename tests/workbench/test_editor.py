import codecs

import pytest
from support import MODELS, write

from devsmith import DevsmithError
from devsmith.metamodel.editing import storage
from devsmith.metamodel.editing.changes import Put
from devsmith.metamodel.editing.editor import Editor
from devsmith.metamodel.editing.storage import ChangedOutside
from devsmith.workbench.bench import Bench

TEXT = "# café\natomic:\n  A:\n    states: {idle: }\n"
DOC = [Put(("atomic", "A", "doc"), "naïve")]
EDITED = TEXT.replace("  A:\n", "  A:\n    doc: naïve\n")


def edit(editor, changes=DOC):
    editor.edit(editor.draft().version, changes)


@pytest.mark.parametrize(
    ("mark", "encoding", "line_end", "last"),
    [
        (b"", "utf-8", "\n", b""),
        (codecs.BOM_UTF8, "utf-8", "\r\n", b""),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\r\n", b""),
        (codecs.BOM_UTF32_LE, "utf-32-le", "\n", b""),
        (b"", "utf-16-le", "\r", b""),
        (b"", "cp1252", "\r\n", b"\x1a"),
    ],
)
def test_a_save_keeps_the_form_of_the_file(tmp_path, mark, encoding, line_end, last):
    before, after = (mark + text.replace("\n", line_end).encode(encoding) + last for text in (TEXT, EDITED))
    real, link = tmp_path / "real.yaml", tmp_path / "link.yaml"
    real.write_bytes(before)
    real.chmod(0o640)
    link.symlink_to(real)
    editor = Editor(link)
    edit(editor)
    assert real.read_bytes() == after
    editor.undo(editor.draft().version)
    assert real.read_bytes() == before
    editor.redo(editor.draft().version)
    assert (real.read_bytes(), real.stat().st_mode & 0o777, link.is_symlink()) == (after, 0o640, True)
    assert sorted(tmp_path.iterdir()) == [link, real]


@pytest.mark.parametrize(("text", "reason"), [("→", "has no '→'"), ("Ã©", "encoding")])
def test_what_the_encoding_cannot_hold_is_refused(tmp_path, text, reason):
    path = tmp_path / "m.yaml"
    path.write_bytes(TEXT.encode("cp1252"))
    with pytest.raises(DevsmithError, match=reason):
        edit(Editor(path), [Put(("doc",), text)])
    assert path.read_bytes() == TEXT.encode("cp1252")


def test_a_change_from_outside_is_never_overwritten(tmp_path):
    editor = Editor(path := write(tmp_path, TEXT))
    edit(editor)
    seen = editor.draft().version
    path.write_text(EDITED + "# mine\n")
    with pytest.raises(ChangedOutside):
        editor.undo(seen)
    with pytest.raises(ChangedOutside):
        editor.edit(seen, [Put(("doc",), "x")])
    with pytest.raises(DevsmithError, match="nothing to undo"):
        editor.undo(editor.draft().version)
    assert path.read_text() == EDITED + "# mine\n"


def test_nor_is_one_that_comes_during_the_save(tmp_path, monkeypatch):
    editor = Editor(path := write(tmp_path, TEXT))
    monkeypatch.setattr(storage.os, "fsync", lambda _: path.write_text("# mine\n"))
    with pytest.raises(ChangedOutside):
        edit(editor)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("# mine\n", [path])


@pytest.mark.parametrize("text", ["atomic: {A:\n", "doc: a\ndoc: b\n", "doc: a\n- b\n", "- a list\n", "devsmith: 2\n"])
def test_an_unreadable_file_is_explained_and_left_alone(tmp_path, text):
    editor = Editor(path := write(tmp_path, text))
    assert editor.draft().obstacles[0].position.line in (1, 2)
    with pytest.raises(DevsmithError):
        edit(editor)
    assert path.read_text() == text


class Driven(Bench):
    def do(self, action, *route, **more):
        return self.edit({"action": action, "route": route, "version": self.outline({})["version"], **more})


def test_imported_definitions_are_shown_followed_and_read_only(tmp_path):
    part = write(tmp_path, TEXT, "part.yaml")
    bench = Driven(write(tmp_path, "import: part.yaml\ncoupled:\n  C: {components: {a: A}}\n"))
    assert bench.view({"route": ["imported", "A"]})["importedFrom"] == "part.yaml"
    for action, more in [("set", {"value": "x"}), ("rename", {"name": "x"}), ("delete", {})]:
        for route in [("imported", "A", "states", "idle"), ("imported", "A")]:
            with pytest.raises(DevsmithError):
                bench.do(action, *route, **more)
    with pytest.raises(DevsmithError, match="would mean something else"):
        bench.do("rename", "coupled", "C", name="A")
    assert part.read_text() == TEXT
    part.write_text(TEXT.replace("idle", "resting"))
    assert "resting" in bench.view({"route": ["imported", "A"]})["svg"]


def test_only_legal_connections_are_offered_and_each_is_sound(tmp_path):
    text = """
        atomic:
          A: {inputs: {text: str, number: float}, outputs: {count: int}, states: {s: }}
        coupled:
          C:
            inputs: {word: str}
            outputs: {said: str, total: int}
            components:
              one: A
              row: A for i in range(2)
              grid: A for i in range(3) for j in range(2)
            connections:
              - word -> one.text
        """
    bench = Driven(write(tmp_path, text))
    question = {"route": ("coupled", "C"), "kind": "connection"}
    for place in range(4):
        while targets := bench.ends({**question, "source": (source := bench.ends(question)["ends"][place])})["ends"]:
            bench.do("link", "coupled", "C", kind="connection", source=source, target=targets[0])
    assert bench.view(question)["data"]["connections"][1:] == [
        "word -> row[i].text for i in range(2)",
        "word -> grid[i, j].text for i in range(3) for j in range(2)",
        "one.count -> total",
        "one.count -> row[i].number for i in range(2)",
        "one.count -> grid[i, j].number for i in range(3) for j in range(2)",
        "row[i].count -> total for i in range(2)",
        "row[i].count -> one.number for i in range(2)",
        "row[i].count -> grid[i2, j].number for i in range(2) for i2 in range(3) for j in range(2)",
        "grid[i, j].count -> total for i in range(3) for j in range(2)",
        "grid[i, j].count -> one.number for i in range(3) for j in range(2)",
        "grid[i, j].count -> row[i2].number for i in range(3) for j in range(2) for i2 in range(2)",
    ]
    assert not [each for each in bench.findings({})["findings"] if each["severity"] == "error"]


def test_a_finding_leads_to_its_key_in_a_model_that_still_shows(tmp_path):
    bench = Driven(write(tmp_path, (MODELS / "traffic_light.yaml").read_text().replace("to: green", "to: blue")))
    errors = [each["route"] for each in bench.findings({})["findings"] if each["severity"] == "error"]
    assert errors == [("atomic", "Light", "transitions", 2, "to")]
    assert "yellow" in bench.view({"route": ["atomic", "Light"]})["svg"]
    bench.do("set", *errors[0], value="green")
    assert bench.findings({})["findings"] == []


def test_looking_at_an_unchanged_model_reads_nothing_again(tmp_path):
    bench = Driven(write(tmp_path, TEXT))
    draft, revision = bench.views().draft, bench.outline({})["revision"]
    bench.view({"route": ["atomic", "A"]})
    assert bench.outline({"revision": revision}) == {"revision": revision}
    assert bench.views().draft is draft
    assert "findings" not in vars(draft)
