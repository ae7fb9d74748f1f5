import pytest
from support import write

from devsmith.metamodel import imports
from devsmith.metamodel.diagnostics import Position
from devsmith.metamodel.loading import examine, load
from devsmith.metamodel.references import mentions_in_code, splice
from devsmith.metamodel.text import located

LIBRARY = """
formalism: classic
code: |
  RATE = 2.0
  def pause(x):
      return exp(x) / RATE
events:
  Job: {size: float}
atomic:
  Delay:
    vars: {job: Job | None}
    states:
      busy: {after: pause(RATE)}
    transitions: [{from: busy}]
  Unused:
    states: {idle: }
experiment: {model: Nonsense}
"""


@pytest.fixture
def link(tmp_path):
    def link(main, **others):
        for name, text in {"lib": LIBRARY, **others}.items():
            write(tmp_path, text, f"{name}.yaml")
        return write(tmp_path, main, "main.yaml")

    return link


def values(path, node_type, attribute):
    return [node[attribute] for node in load(path).graph.nodes.values() if node["type"] == node_type]


def errors(path):
    return [each for each in examine(path)[1] if each.severity == "error"]


def code_of(path):
    namespace = {}
    exec("\n".join(values(path, "Code", "text")), namespace)
    return namespace


def test_only_what_is_used_is_brought_in(link):
    path = link("import: [lib.yaml]\nexperiment: {model: lib.Delay}")
    assert values(path, "Atomic", "name") == values(path, "Experiment", "expression") == ["Delay"]
    assert values(path, "Atomic", "imported") == [True]
    assert values(path, "Model", "formalism") == ["parallel"]
    assert [file.name for file in load(path).files] == ["main.yaml", "lib.yaml"]


def test_a_library_keeps_meaning_its_own_names(link):
    path = link("""
        import: lib.yaml
        code: RATE = lib.RATE * 10
        events: {Job: }
        coupled:
          Delay:
            components: {inner: lib.Delay}
    """)
    assert values(path, "Event", "name") == ["lib_Job", "Job"]
    assert values(path, "Variable", "datatype") == ["lib_Job | None"]
    assert values(path, "State", "after") == ["pause(lib_RATE)"]
    assert values(path, "Component", "expression") == ["lib_Delay"]
    assert (code_of(path)["lib_RATE"], code_of(path)["RATE"]) == (2, 20)


def test_an_importer_cannot_capture_a_built_in_that_the_library_uses(link):
    path = link("import: lib.yaml\ncode: |\n  exp = 3\n  twice = exp * 2")
    assert values(path, "Code", "text")[1] == "main_exp = 3\ntwice = main_exp * 2"


@pytest.mark.parametrize(
    ("keys", "script", "linked"),
    [
        ("params: {RATE: 1}", "x = RATE + lib.RATE", "x = RATE + lib_RATE"),
        ("doc: a local", "RATE = 1; x = RATE + lib.RATE", "RATE = 1; x = RATE + lib_RATE"),
        ("doc: a loop", "x = [lib.RATE for RATE in [1]]", "x = [lib_RATE for RATE in [1]]"),
        ("doc: nothing", "x = ['é', RATE, lib.RATE]", "x = ['é', RATE, RATE]"),
        ("params: {lib: any}", "x = lib.RATE", "x = lib.RATE"),
    ],
)
def test_a_qualified_name_is_not_captured(link, keys, script, linked):
    path = link(f"""
        import: lib.yaml
        atomic:
          A:
            {keys}
            vars: {{x: any}}
            states: {{idle: {{after: 1}}}}
            transitions: [{{do: "{script}"}}]
    """)
    assert values(path, "Transition", "action") == [linked]


def test_renaming_respects_each_scope_of_the_library(link):
    library = """
        code: n = 2
        atomic:
          A: {inputs: [in], params: {n: int = n}, states: {idle: {after: n}}, transitions: [{}, {on: in}]}
        coupled:
          C:
            inputs: [n]
            components:
              a: A(n=n) for i in range(n)
            connections:
              - n -> a[n - 1].in
              - n -> a[n].in for n in range(n - 1)
    """
    path = link("import: lib.yaml\ncode: n = 9\nexperiment: {model: C}", lib=library)
    assert values(path, "Parameter", "default") == ["lib_n"]
    assert values(path, "State", "after") == ["n"]
    assert values(path, "Component", "expression") == ["A(n=lib_n)"]
    assert values(path, "Connection", "sender") == ["n", "n"]
    assert values(path, "Connection", "receiver") == ["a[lib_n - 1].in", "a[n].in"]
    assert values(path, "Connection", "clauses") == [None, "for n in range(lib_n - 1)"]


@pytest.mark.parametrize(
    "code",
    [
        "def x(n): return n and x(n - 1) + 1\nresult = x(3)",
        "class x:\n    x = 4\nresult = x.x",
        "from math import pi as x\nresult = x",
        "x = 1\ndef f():\n    global x\n    x += 1\nf()\nresult = x",
        "x = 1\ndef f(x=x + 1): return x\nresult = f(x=5), f(), (lambda x: x)(7), 'x'",
        "x = 1\nresult = f'{x}x{x + x:{x}}', f'''x\n  {x} {{x}}\n{x}'''",
        "match [1, 2]:\n    case [_, *x]: result = x",
        "try: 1 / 0\nexcept ArithmeticError as x: result = str(x)",
    ],
)
def test_renamed_code_computes_the_same(code):
    text = located(code, Position("f", 1, 1))
    edits = {(each.start, each.end): f"{each.prefix}lib_x" for each in mentions_in_code(text) if each.name == "x"}
    before, after = {}, {}
    exec(code, before)
    exec(splice(text, edits), after)
    assert after["result"] == before["result"]
    assert "x" not in after


def test_python_imports_clash_only_when_they_differ(link):
    libraries = {"a": "code: import json; from math import floor; A = floor", "b": "code: import json"}
    path = link("import: [a.yaml, b.yaml]\ncode: floor = json.dumps(A(1.5))", **libraries)
    assert code_of(path)["floor"] == "1"


def test_an_error_after_a_renamed_name_keeps_its_column(link):
    path = link("import: lib.yaml\natomic:\n  A:\n    states:\n      s:\n        output: print(lib.RATE, oops)")
    [error] = errors(path)
    assert error.position[1:] == (6, 33)


def test_plain_text_input_is_not_renamed(link):
    path = link("""
        import: lib.yaml
        atomic:
          A: {inputs: {word: str, number: float}, states: {idle: }}
        experiment:
          model: A
          inputs: [{time: 0, port: word, value: lib.RATE}, {time: 0, port: number, value: lib.RATE}]
    """)
    assert values(path, "Input", "value") == ["lib.RATE", "RATE"]


def test_a_name_in_two_imports_is_an_error_only_when_used_bare(link):
    main = "import: [lib.yaml, other.yaml]\ncoupled:\n  C:\n    components: {a: lib.Delay, b: other.Delay}"
    assert values(link(main, other=LIBRARY), "Component", "expression") == ["lib_Delay", "other_Delay"]
    [error] = errors(link(main.replace("other.Delay", "Delay"), other=LIBRARY))
    assert (error.position[1:], error.hint) == ((4, 35), "write lib.Delay or other.Delay")


def test_a_diamond_loads_once(link):
    path = link("import: [a.yaml, b.yaml]\nexperiment: {model: Delay}", a="import: lib.yaml", b="import: ./lib.yaml")
    assert values(path, "Event", "name") == ["Job"]
    assert len(load(path).files) == 4


def test_a_long_chain_of_imports_does_not_recurse(link):
    chain = {f"f{n}": f"import: f{n + 1}.yaml" for n in range(1100)}
    assert len(load(link("import: f0.yaml", **chain, f1100="doc: last")).files) == 1102


def test_a_bundled_library_is_imported_by_name(link, tmp_path, monkeypatch):
    monkeypatch.setattr(imports, "LIBRARY", write(tmp_path, LIBRARY, "bundled/queueing.yaml").parent)
    assert values(link("import: queueing\nexperiment: {model: queueing.Delay}"), "Atomic", "name") == ["Delay"]
    assert [each.hint for each in errors(link("import: queuing"))] == ["did you mean 'queueing'?"]


@pytest.mark.parametrize(
    ("name", "model", "file", "words"),
    [
        ("a.yaml", "Delay", "a.yaml", "import cycle: main.yaml -> a.yaml -> main.yaml"),
        ("libb.yaml", "Delay", "main.yaml", "did you mean 'lib.yaml'?"),
        ("lib", "Delay", "main.yaml", "write its path: lib.yaml"),
        ("lib.yaml", "lib.Dely", "main.yaml", "did you mean 'Delay'?"),
        ("bad.yaml", "Delay", "bad.yaml", "not closed"),
    ],
)
def test_a_faulty_import_gives_one_error(link, tmp_path, name, model, file, words):
    [error] = errors(
        link(f"import: {name}\nexperiment: {{model: {model}}}", a="import: main.yaml", bad="a: [\nb: 1\nc: 2")
    )
    assert words in str(error)
    assert error.position.file == str(tmp_path / file)
