"""What the page shows is held to `explain` and to the generated files."""

import json
import re

import networkx as nx
import pytest
from support import MODELS, ROOT, write
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app
from devsmith.grammars.engine import derive
from devsmith.grammars.explain import explain_line, explain_step
from devsmith.grammars.replay import Trace
from devsmith.grammars.ruleset import load_rule_set
from devsmith.metamodel.diagnostics import DevsmithError
from devsmith.metamodel.loading import load
from devsmith.workbench.derivations import DerivationView

LIGHT = MODELS / "traffic_light.yaml"
STATIC = ROOT / "workbench" / "static" / "derivation"
MOUNT = """
    import { mountDerivation, remoteSource } from "./view.js";
    const ask = async (question) => (await fetch("ask", { method: "POST", body: JSON.stringify(question) })).json();
    mountDerivation(document.querySelector("main"), remoteSource(ask), { onElement: (at) => (window.asked = at) });
"""


def explain(*arguments):
    return CliRunner().invoke(app, ["explain", *map(str, arguments)])


def derived(folder, grammar, template, nodes, edges=()):
    write(folder, template, "line.j2")
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(enumerate(nodes))
    graph.add_edges_from((source, target, {"label": label}) for source, label, target in edges)
    derive(load_rule_set(write(folder, grammar, "grammar.yaml"), lambda name: None), graph, trace=folder / "t.jsonl")
    return folder / "t.jsonl"


def open_file(page, trace):
    file, requests = trace.with_suffix(".html"), []
    assert explain(trace, "--html", file).exit_code == 0
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    page.wait_for_selector("svg[data-step]")
    assert requests == [file.as_uri()]
    return file


def open_served(page, view):
    """The browser's requests are answered in this process, under the workbench's kind of policy."""
    shell = '<!doctype html><body class="derivation-page"><main></main><script type="module" src="mount.js"></script>'
    questions = []

    def answer(route):
        match route.request.url.rpartition("/")[2]:
            case "":
                policy = {"Content-Security-Policy": "default-src 'self'"}
                route.fulfill(body=shell, content_type="text/html", headers=policy)
            case "mount.js":
                route.fulfill(body=MOUNT, content_type="text/javascript")
            case "ask":
                questions.append(route.request.post_data_json)
                route.fulfill(json=view.answer(questions[-1]))
            case name:
                route.fulfill(path=STATIC / name) if (STATIC / name).is_file() else route.fulfill(status=404)

    page.route("**/*", answer)
    page.goto("http://localhost/")
    return questions


def go(page, step):
    page.fill("input[type=number]", str(step))
    page.locator("input[type=number]").blur()
    return at(page, step)


def at(page, step):
    page.wait_for_selector(f'svg[data-step="{step}"]')
    return page.inner_text(".dv-rule h2")


def shown(page, selector):
    return page.locator(selector).all_text_contents()


def attributes(page):
    return dict(zip(shown(page, ".dv-node dt"), shown(page, ".dv-node dd"), strict=True))


def assert_apart(boxes):
    for number, (x, y, width, height) in enumerate(boxes):
        for x2, y2, width2, height2 in boxes[:number]:
            assert abs(x - x2) >= (width + width2) / 2 or abs(y - y2) >= (height + height2) / 2


@pytest.fixture(scope="module")
def light(tmp_path_factory):
    folder = tmp_path_factory.mktemp("light")
    devsmith.generate(LIGHT, "python", folder, trace=folder / "t.jsonl")
    return Trace(folder / "t.jsonl")


def test_stepping_through_the_traffic_light(page, light):
    questions = open_served(page, DerivationView.generate(load(LIGHT), "python"))
    rules = [step["rule"] for step in light.steps()]
    at(page, 1)
    assert shown(page, ".dv-line") == []
    page.click(".dv-rules button:has-text('collect_state')")
    first = rules.index("collect_state") + 1
    assert at(page, first) == "collect_state"
    assert attributes(page)["states"] == "[green]"
    page.keyboard.press("n")
    at(page, first + 1)
    step = explain_step(light, first + 1)
    lit = page.eval_on_selector_all(".dv-box.dv-matched", "all => all.map((box) => Number(box.dataset.id))")
    assert lit == sorted(node.id for node in step.match.values())
    assert sorted(shown(page, ".dv-arrow.dv-matched")) == ["collects", "contains"]
    assert "states (2) [green, yellow]" in shown(page, ".dv-box .dv-changed")
    assert step.rule.doc in page.inner_text(".dv-rule")
    assert f"priority {step.rule.priority:g}" in page.inner_text(".dv-rule")
    page.keyboard.press("ArrowLeft")
    at(page, first)
    assert attributes(page)["states"] == "[green]"

    page.click("text=Next code")
    assert at(page, rules.index("write_atomic") + 1) == "write_atomic"
    assert "class Light(AtomicDEVS):" in shown(page, ".dv-fresh")
    assert "import" not in "".join(shown(page, ".dv-line"))
    page.keyboard.press("End")
    at(page, len(rules))
    code = light.path.with_name("traffic_light.py").read_text(encoding="utf-8").splitlines()
    assert shown(page, ".dv-line")[:30] == code[:30]

    number = code.index("        self.yellow_time = as_float(yellow_time)") + 1
    line = explain_line(light, "traffic_light.py", number)
    page.click(f'[data-line="{number}"]')
    at(page, line.step.number)
    assert shown(page, ".dv-origin code") == ["yellow_time: 3.0"]
    page.click(".dv-origin button")
    assert page.evaluate("asked") == line.origin._asdict()
    assert {question["ask"] for question in questions} == {"history", "layout"}


def test_the_file_shows_deletions_and_keeps_text_as_text(page, tmp_path):
    odd = "</script><img src=x onerror=alert(1)><!--"
    grammar = f"""
        rules:
          unlink:
            doc: "{odd}"
            match: {{nodes: {{a: Item, b: Item}}, edges: [a -next-> b]}}
            delete: {{edges: [a -next-> b]}}
            emit: {{template: line.j2, to: out.txt}}
          replace:
            match: {{nodes: {{a: Item(constructor=1)}}}}
            delete: {{nodes: [a]}}
            create: {{nodes: {{b: Rest(was=a)}}}}
    """
    nodes = [{"type": "Item", "name": odd, "constructor": 1}, {"type": "Item"}]
    edges = [(0, "next", 1), (0, "next", 1), (1, "back", 0)]
    file = open_file(page, derived(tmp_path, grammar, "{{ a.name }}\n", nodes, edges))
    assert (shown(page, ".dv-line"), shown(page, ".dv-rule p")) == ([odd], [odd])
    assert attributes(page) == {"name": repr(odd), "constructor": "1"}
    assert shown(page, ".dv-arrow.dv-deleted") == shown(page, ".dv-arrow.dv-matched") == ["next"]
    go(page, 2)
    assert sorted(shown(page, ".dv-arrow")) == ["back", "next"]
    assert go(page, 3) == "replace"
    assert shown(page, ".dv-arrow") == shown(page, ".dv-arrow.dv-deleted") == ["back"]
    assert shown(page, ".dv-box.dv-made .dv-title") == ["Rest #2"]
    assert page.locator("img").count() == 0
    assert str(tmp_path) not in file.read_text(encoding="utf-8")


def test_50000_steps_make_a_small_file_and_a_small_document(page, tmp_path):
    grammar = """
        rules:
          count:
            match: {nodes: {counter: Counter}}
            if: len(counter.seen) < 50_000
            append: {counter.seen: len(counter.seen) + 1}
            emit: {template: line.j2, to: out.txt}
    """
    nodes = [{"type": "Counter", "seen": []}, *[{"type": "Leaf"}] * 1000]
    edges = [(0, "has", leaf) for leaf in range(1, 1001)]
    file = open_file(page, derived(tmp_path, grammar, "line {{ counter.seen | length + 1 }}\n", nodes, edges))
    assert file.stat().st_size < 1_000_000
    for step in (50_000, 31_415):
        go(page, step)
        assert shown(page, ".dv-fresh") == [f"line {step}"]
        assert attributes(page)["seen"].endswith(f"{step - 1}, {step}]")
        assert page.evaluate("document.querySelectorAll('*').length") < 300
    assert "992 more neighbours" in page.inner_text(".dv-graph footer")


def test_both_layouts_keep_boxes_apart_and_join_the_right_ones(page, light):
    view = DerivationView(light.path)
    open_served(page, view)
    boxes = [[60 + 17 * number, 24 + 16 * (number % 4)] for number in range(9)]
    pairs = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 0), (0, 1), (4, 2), (2, 5), (0, 5), (6, 7)]
    arrows = [[source, target, 50, 14] for source, target in pairs]
    simple = page.evaluate("async (given) => (await import('./layers.js')).layered(...given)", [boxes, arrows])
    for layout in (simple, view.answer({"ask": "layout", "boxes": boxes, "arrows": arrows})):
        placed = [[*centre, *size] for centre, size in zip(layout["boxes"], boxes, strict=True)]
        assert_apart(placed + [[*arrow["label"], 50, 14] for arrow in layout["arrows"]])
        for pair, arrow in zip(pairs, layout["arrows"], strict=True):
            for box, (x, y) in zip(pair, (arrow["points"][0], arrow["points"][-1]), strict=True):
                middle_x, middle_y, width, height = placed[box]
                assert abs(max(abs(x - middle_x) - width / 2, abs(y - middle_y) - height / 2)) < 2


def test_a_refusal_is_shown_with_the_steps_before_it(tmp_path):
    rules = """
        rules:
          mark: {match: {nodes: {model: Model(seen=False)}}, set: {model.seen: True}}
          balk: {match: {nodes: {atomic: Atomic(name="Officer")}}, refuse: no officers}
    """
    history = DerivationView.generate(load(LIGHT), write(tmp_path, rules, "grammar.yaml")).answer({"ask": "history"})
    assert len(history["steps"]) == 1
    assert re.search(r"traffic_light.yaml:\d+:3: error: no officers", history["error"])
    with pytest.raises(DevsmithError, match="there is no target"):
        DerivationView.generate(load(LIGHT), "nothing")


@pytest.mark.parametrize(
    "question",
    [
        [],
        {"ask": "other"},
        {"ask": "layout", "boxes": [["1]; x [", 1]], "arrows": []},
        {"ask": "layout", "boxes": [[1, 1]], "arrows": [[0, 1, 1, 1]]},
        {"ask": "layout", "boxes": [[1, 1]] * 301, "arrows": []},
    ],
)
def test_a_malformed_question_is_refused(light, question):
    with pytest.raises(DevsmithError):
        DerivationView(light.path).answer(question)


def test_a_cut_trace_is_shown_and_a_damaged_one_writes_nothing(light, tmp_path):
    lines = light.path.read_text(encoding="utf-8").splitlines(keepends=True)
    cut = DerivationView(write(tmp_path, "".join(lines[:7]) + lines[7][:20], "cut.jsonl")).answer({"ask": "history"})
    assert (len(cut["steps"]), cut["error"]) == (5, "the trace breaks off")
    lines[4] = json.dumps(json.loads(lines[4]) | {"match": {"parts": 999}}) + "\n"
    page = tmp_path / "page.html"
    result = explain(write(tmp_path, "".join(lines), "bad.jsonl"), "--html", page)
    assert (result.exit_code, "bad.jsonl:5:1: error: this derivation is damaged" in result.output) == (1, True)
    assert explain(light.path, "--html", page, "--step", 1).exit_code == 2
    assert explain(light.path, "--html", tmp_path / "model.yaml").exit_code == 2
    assert not page.exists()
