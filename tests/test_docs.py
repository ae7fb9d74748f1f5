"""Follows the pages of the manual: saves their files, runs their commands and compares what these print."""

import os
import re
import shlex
from functools import partial
from pathlib import Path

import pytest
from support import MODELS, ROOT
from typer.testing import CliRunner

import devsmith
from devsmith.cli.main import app
from devsmith.codegen.targets import describe_installed

ALL_PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STEP = re.compile(
    r"Change `(?P<old>[^`]+)` to `(?P<new>[^`]+)` in `(?P<changed>[^`]+)`"
    r"|(?:Save this as `(?P<name>[^`]+)`:\n\n)?```(?P<kind>\w*)\n(?P<body>.*?)```",
    re.DOTALL,
)
# Forms with placeholders, and commands that wait for a person or the clock. Other tests cover the latter.
NOT_RUN = re.compile(r"\b(MODEL|GRAMMAR|FILE)\b|\./mine|--realtime|^devsmith (debug|workbench)")


def words(text):
    """Last digits may differ with the machine's logarithm."""
    return re.sub(r"(\.\d{9})\d+", r"\1", text).split()


def commands(kind, body):
    """Each command of a block, with the output that is shown for it."""
    if kind == "sh":
        return [(line, "") for line in body.splitlines()]
    return [entry.partition("\n")[::2] for entry in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]]


def run(command, shown):
    done = CliRunner().invoke(app, shlex.split(command.partition(" && ")[0], comments=True)[1:])
    assert done.exit_code == (1 if ": error: " in shown else 0), (command, done.stderr)
    if shown:
        assert words(done.stderr + done.stdout) == words(shown)


def change(name, old, new):
    assert old in Path(name).read_text()
    Path(name).write_text(Path(name).read_text().replace(old, new))


def simulate(text):
    Path("whole.yaml").write_text(text)
    assert devsmith.check("whole.yaml") == []
    assert devsmith.simulate("whole.yaml").transitions > 0


def steps(page):
    for step in STEP.finditer(page.read_text(encoding="utf-8")):
        kind, body = step["kind"], step["body"]
        if step["changed"]:
            yield partial(change, step["changed"], step["old"], step["new"])
        elif step["name"]:
            yield partial(Path(step["name"]).write_text, body)
        elif kind == "yaml" and "\nexperiment:" in body:
            yield partial(simulate, body)
        elif kind == "python" and "\nassert " in body:
            yield partial(exec, body, {})
        elif kind in ("console", "sh"):
            for command, shown in commands(kind, body):
                if command.startswith("devsmith ") and not NOT_RUN.search(command):
                    yield partial(run, command, shown)


# The target tutorial has a test of its own.
PAGES = [page for page in ALL_PAGES if page.stem != "target-tutorial" and any(steps(page))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_work(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "models").symlink_to(MODELS)
    for step in steps(page):
        step()


def test_the_queueing_tutorial_s_answer_agrees_with_erlang_s_formula():
    page = (ROOT / "docs" / "queueing-tutorial.md").read_text(encoding="utf-8")
    mean, half_width = re.search(r"\*\*([\d.]+) minutes, give or take ([\d.]+)\*\*", page).groups()
    assert f"{mean} ± {half_width}" in page
    all_busy = 2.4**3 / 6 / (1 - 2.4 / 3)
    waits = all_busy / (1 + 2.4 + 2.4**2 / 2 + all_busy)
    assert waits * 2.4 / (3 - 2.4) == pytest.approx(float(mean), abs=float(half_width))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    reached = set()
    for page in ALL_PAGES:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for file, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose)):
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)
            reached |= {target} if page == ALL_PAGES[0] else set()
    assert set(ALL_PAGES[1:]) <= reached


def test_the_table_of_features_is_what_the_rule_sets_declare():
    """With DEVSMITH_UPDATE_DOCS=1 this writes the table anew."""
    targets = [each for each in describe_installed()[0] if "maps" in each.supports]
    targets.sort(key=lambda each: -len(each.supports))
    rows = [["Feature", *(f"`{each.name}`" for each in targets)], ["---"] * (len(targets) + 1)]
    rows.append(["`devsmith run`", *("yes" if each.command == "run" else "" for each in targets)])
    for feature in dict.fromkeys(feature for each in targets for feature in each.supports):
        rows.append([feature, *("yes" if feature in each.supports else "" for each in targets)])
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    page = ROOT / "docs" / "targets.md"
    text = page.read_text(encoding="utf-8")
    current = re.sub(r"(<!-- features -->\n).*?(<!-- /features -->)", rf"\1{table}\2", text, flags=re.DOTALL)
    if os.environ.get("DEVSMITH_UPDATE_DOCS"):
        page.write_text(text := current, encoding="utf-8")
    assert table in text
