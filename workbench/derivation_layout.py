"""Places the boxes and arrows around a match with Graphviz. It is given sizes only, so no text reaches Graphviz."""

from __future__ import annotations

import json
from typing import Any

from ..codegen.drawing import lay_out
from ..metamodel.diagnostics import fault

_MOST_BOXES = 300
_MOST_ARROWS = 300
_LARGEST = 2000
_POINTS_PER_INCH = 72


def layout(boxes: Any, arrows: Any) -> dict[str, Any]:
    """`boxes` are [width, height], and `arrows` [from, to, the label's width, its height].

    Gives the picture's `width` and `height`, the centre of each of the `boxes`, and for each of the `arrows` the
    `points` of a cubic spline and the centre of its `label`.
    """
    if not (_are_rows(boxes, 2, _MOST_BOXES) and _are_rows(arrows, 4, _MOST_ARROWS)) or any(
        max(arrow[:2]) >= len(boxes) for arrow in arrows
    ):
        raise fault(f"a layout takes up to {_MOST_BOXES} boxes and {_MOST_ARROWS} arrows, as lists of whole numbers")
    laid_out = json.loads(lay_out(_dot(boxes, arrows), "json0"))
    width, height = map(float, laid_out["bb"].split(",")[2:])

    def point(text: str) -> list[float]:
        x, y = map(float, text.split(","))
        return [x, height - y]

    edges = sorted(laid_out.get("edges", ()), key=lambda edge: int(edge["id"]))
    return {
        "width": width,
        "height": height,
        "boxes": [point(node["pos"]) for node in laid_out.get("objects", ())],
        "arrows": [{"points": list(map(point, edge["pos"].split())), "label": point(edge["lp"])} for edge in edges],
    }


def _are_rows(rows: Any, width: int, most: int) -> bool:
    return (
        isinstance(rows, list)
        and len(rows) <= most
        and all(isinstance(row, list) and len(row) == width for row in rows)
        and all(type(number) is int and 0 <= number <= _LARGEST for row in rows for number in row)
    )


def _dot(boxes: list[list[int]], arrows: list[list[int]]) -> str:
    lines = [
        "graph [rankdir=LR, ranksep=0.2, nodesep=0.16, nslimit=5]",
        'node [shape=box, fixedsize=true, label=""]',
        "edge [dir=none]",
    ]
    for number, (width, height) in enumerate(boxes):
        lines.append(f"{number} [width={width / _POINTS_PER_INCH:.3f}, height={height / _POINTS_PER_INCH:.3f}]")
    for number, (source, target, width, height) in enumerate(arrows):
        room = f'<table border="0" cellspacing="0"><tr><td width="{width}" height="{height}"></td></tr></table>'
        lines.append(f"{source} -> {target} [id={number}, label=<{room}>]")
    return "digraph {\n" + "\n".join(lines) + "\n}"
