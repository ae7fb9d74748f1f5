import numpy as np
import pytest
from PIL import Image
from support import write

from devsmith import DevsmithError
from devsmith.experiments.plots import cells
from devsmith.experiments.plots.choices import Choices
from devsmith.experiments.plots.plotting import plot

LOG = "time,x0,x1,value\n0,0,0,0\n0,0,1,1\n0,1,0,?\n0,1,1,0\n1.5,0,0,2\n4,0,0,1\n4,1,0,0\n"


def drawn(path, notes=None, **choices):
    image = cells.draw(path, Choices(**choices), [] if notes is None else notes).axes[0].images[0]
    return np.ma.filled(image.get_array(), -1).tolist()


def test_a_frame_is_the_space_at_that_time(tmp_path):
    log = write(tmp_path, LOG, "log.csv")
    assert drawn(log, at=0) == drawn(log, at=1.4) == [[0, 1], [-1, 0]]
    assert drawn(log, at=1.5) == [[2, 1], [-1, 0]]
    assert drawn(log) == [[1, 1], [0, 0]]


def test_a_line_of_cells_is_drawn_over_time(tmp_path):
    lines = drawn(write(tmp_path, LOG, "log.csv"), slice=[("x1", 0)], end=5)
    assert lines == [[0, -1]] * 300 + [[2, -1]] * 500 + [[1, 0]] * 200


def test_further_axes_are_fixed(tmp_path):
    log, notes = write(tmp_path, "time;x0;x1;x2;value\n0;0;0;0;0,5\n0;0;0;1;7\n", "log.csv"), []
    assert drawn(log, notes) == [[0.5]] and "x2=0" in notes[0]
    assert drawn(log, slice=[("x2", 1)]) == [[7]]


def test_an_animation_has_a_frame_for_each_time(tmp_path):
    plot(write(tmp_path, LOG, "log.csv"), tmp_path / "log.gif", Choices())
    with Image.open(tmp_path / "log.gif") as gif:
        colours = []
        for frame in range(gif.n_frames):
            gif.seek(frame)
            colours.append(gif.convert("RGB").getpixel((gif.width // 4, gif.height // 4)))
    assert len(colours) == len(set(colours)) == 3


@pytest.mark.parametrize(
    ("text", "name", "choices", "words"),
    [
        (LOG + "5,1,x,1\n", "a.png", {}, "log.csv:9:1: error: expected a time, 2 coordinates and a value"),
        (LOG, "a.png", {"slice": [("x0", 5)]}, "no cells in that slice"),
        (LOG, "a.png", {"slice": [("x7", 0)]}, "must fix some of the axes x0, x1"),
        (LOG, "a.gif", {"at": 1.0}, "--at does not apply"),
        ("n,seed,done\n1,1,2\n", "a.gif", {}, "only a cell log"),
    ],
)
def test_faults(text, name, choices, words, tmp_path):
    with pytest.raises(DevsmithError, match=words):
        plot(write(tmp_path, text, "log.csv"), tmp_path / name, Choices(**choices))
    assert not (tmp_path / name).exists()
