"""Follows docs/queueing-tutorial.md, and compares what each command prints with what the page shows."""

import re
import shlex

import pytest
from support import ROOT
from typer.testing import CliRunner

from devsmith.cli.main import app

PAGE = (ROOT / "docs" / "queueing-tutorial.md").read_text(encoding="utf-8")


def words(text):
    """Last digits may differ with the machine's logarithm."""
    return re.sub(r"(\.\d{9})\d+", r"\1", text).split()


def test_from_a_blank_file_to_a_plot(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "desk.yaml").write_text(re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
    for command, shown in re.findall(r"```console\n\$ devsmith (.*?)\n(.*?)```", PAGE, re.DOTALL):
        done = CliRunner().invoke(app, shlex.split(command))
        assert (done.exit_code, done.stderr, words(done.stdout)) == (0, "", words(shown))
    assert (tmp_path / "wait.png").read_bytes().startswith(b"\x89PNG")


def test_the_answer_agrees_with_erlang_s_formula():
    mean, half_width = re.search(r"\*\*([\d.]+) minutes, give or take ([\d.]+)\*\*", PAGE).groups()
    assert f"{mean} ± {half_width}" in PAGE
    all_busy = 2.4**3 / 6 / (1 - 2.4 / 3)
    waits = all_busy / (1 + 2.4 + 2.4**2 / 2 + all_busy)
    assert waits * 2.4 / (3 - 2.4) == pytest.approx(float(mean), abs=float(half_width))
