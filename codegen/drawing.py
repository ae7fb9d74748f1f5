"""Pictures of models: the `dot` rule set writes them, and Graphviz lays them out."""

from __future__ import annotations

import os
import re
import threading
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx

from ..grammars.engine import derive
from ..metamodel.diagnostics import fault, suggest
from ..metamodel.elements import DEFINITIONS
from .targets import load_target, resolve

FORMATS = ("svg", "png", "pdf", "dot")

_SVG = "http://www.w3.org/2000/svg"
_ELEMENT_ID = re.compile(r"n(\d+)(?:-n(\d+)$|-|$)")
# Graphviz keeps its state in globals.
_GRAPHVIZ = threading.Lock()


def definition_svg(graph: nx.MultiDiGraph[int], name: str) -> str:
    """One definition as an `<svg>` element: a state diagram, a cell space, or a coupled model's own level.

    `graph` may have checker errors and `broken` nodes, and the time taken does not depend on its other definitions.
    Raises DevsmithError if none has this name. The result has no script, link or `style`, and all text is escaped.

    The definition and each of its parameters, ports, variables, states, transitions, components, connections, zones,
    inlets and rules is a `<g>` with the id `n12`, after its node in `graph`, and with `data-node="12"`. A component's
    port is a `<g>` inside the component's, with the id `n12-n7`, `data-node="12"` and `data-port="7"`. An element
    drawn in several pieces, as a loop and its label are, has `data-node` on each and its id on the arrow.
    Groups have classes too: `state`, `initial`, `transition`, `internal`, `external`, `component`, `array`,
    `connection`, `port`, `in`, `out`. Every arrow has a wide, unpainted `path.grip` that takes clicks.
    Only the first twelve rules of a space, zone or inlet are drawn.
    """
    return svg_of(_derive(_own_level(graph, _definition(graph, name)), {"definition": name, "alone": True}))


def model_dot(graph: nx.MultiDiGraph[int], definition: str | None = None) -> str:
    """The whole model in Graphviz's language, or one definition with those that it uses."""
    if definition is not None:
        _definition(graph, definition)
    return _derive(graph, {"definition": definition})


def picture(dot: str, suffix: str) -> bytes:
    """The content of a file in one of `FORMATS`."""
    if suffix == "dot":
        return dot.encode()
    if suffix == "svg":
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{svg_of(dot)}\n'.encode()
    if suffix == "png":
        return lay_out(dot, suffix, "-Gdpi=144")
    # With its date, no two PDFs are the same. Blanks keep the offsets that the file's index holds.
    return re.sub(rb"/CreationDate \(D:[^)]*\)", lambda date: b" " * len(date[0]), lay_out(dot, suffix))


def svg_of(dot: str) -> str:
    """An `<svg>` element, without Graphviz's links and the tooltips that would show our names for the nodes."""
    root = ElementTree.fromstring(lay_out(dot, "svg"))
    for element in root.iter():
        element.tag = element.tag.removeprefix(f"{{{_SVG}}}")
    for group in list(root.iter("g")):
        group[:] = [
            each for child in group if child.tag != "title" for each in (child if child.tag == "a" else [child])
        ]
        group[:] = [child for child in group if child.tag != "text" or (child.text or "").strip()]
        _identify(group)
    root.set("xmlns", _SVG)
    return ElementTree.tostring(root, encoding="unicode")


def _identify(group: ElementTree.Element) -> None:
    name = group.attrib.pop("id", "").removeprefix("a_")
    if not (match := _ELEMENT_ID.match(name)):
        return
    group.attrib |= {"id": name, "data-node": match[1]} | ({"data-port": match[2]} if match[2] else {})
    if "edge" in group.get("class", "").split() and (line := group.find("path")) is not None:
        grip = {"class": "grip", "fill": "none", "stroke-width": "12", "pointer-events": "stroke"}
        ElementTree.SubElement(group, "path", grip, d=line.get("d", ""))


def lay_out(dot: str, suffix: str, arguments: str = "") -> bytes:
    """Graphviz's output in the format `suffix`."""
    import pygraphviz  # type: ignore[import-untyped]

    with _GRAPHVIZ:
        _load_fonts()
        graph = pygraphviz.AGraph(string=dot)
        try:
            return bytes(graph.draw(format=suffix, prog="dot", args=arguments))
        except ValueError as error:
            raise fault(f"Graphviz cannot lay this picture out: {error}", hint="draw one --definition") from error
        finally:
            graph.close()


@cache
def _load_fonts() -> None:
    """The wheel's Fontconfig complains, once, of whatever is newer than itself in the system's configuration."""
    import pygraphviz

    kept = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
            pygraphviz.AGraph(string="graph {a}").layout("dot")
    finally:
        os.dup2(kept, 2)
        os.close(kept)


def _derive(graph: nx.MultiDiGraph[int], settings: dict[str, object]) -> str:
    (file,) = derive(load_target(resolve("dot"))[0], graph, settings=settings).files.values()
    return file.text


def _definition(graph: nx.MultiDiGraph[int], name: str) -> int:
    known = {node["name"]: key for key, node in graph.nodes(data=True) if node["type"] in DEFINITIONS}
    if name not in known:
        listed = f"it has {', '.join(known)}" if 0 < len(known) <= 20 else None
        raise fault(f"the model has no definition '{name}'", hint=suggest(name, known) or listed)
    return known[name]


def _own_level(graph: nx.MultiDiGraph[int], definition: int) -> nx.MultiDiGraph[int]:
    """The definition with its parts, and of its components' definitions only the ports."""

    def reached(starts: list[int], label: str) -> list[int]:
        return [end for _, end, edge in graph.out_edges(starts, data=True) if edge["label"] == label]

    parts = reached([definition], "contains")
    models = reached(parts, "instance_of")
    ports = [part for part in reached(models, "contains") if graph.nodes[part]["type"] == "Port"]
    kept = sorted({definition, *parts, *models, *ports})
    level: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    level.add_node(-1, type="Model", name="level")
    level.add_nodes_from((key, graph.nodes[key]) for key in kept)
    level.add_edges_from(edge for edge in graph.out_edges(kept, data=True) if edge[1] in level)
    return level
