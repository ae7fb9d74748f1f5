"""Answers questions about a recorded derivation, as plain data."""

from __future__ import annotations

from collections import Counter
from pathlib import PurePath
from typing import Any, NamedTuple

from ..metamodel.diagnostics import DevsmithError, Position, fault, suggest
from .coding import parse_position
from .emission import Output
from .graph import Vertex, source_of
from .replay import Record, Trace, chunks_of


class RuleInfo(NamedTuple):
    rule_set: str
    phase: str
    name: str
    doc: str
    priority: float
    source: Position


class Usage(NamedTuple):
    rule: RuleInfo
    applications: int
    # CPU time; None if the trace has no last line.
    seconds: float | None


class Summary(NamedTuple):
    rule_set: str
    steps: int
    # Why it stopped early, if it did.
    error: str | None
    rules: list[Usage]


class NodeInfo(NamedTuple):
    id: Any
    type: str
    name: Any
    source: Position | None


class Step(NamedTuple):
    number: int
    rule: RuleInfo
    match: dict[str, NodeInfo]
    # As in the trace.
    edits: list[Record]
    emitted: list[Record]


class Line(NamedTuple):
    file: str
    number: int
    text: str
    step: Step
    template: str
    origin: Position | None


def summarise(trace: Trace) -> Summary:
    with trace.reading():
        counts = Counter((step["phase"], step["rule"]) for step in trace.steps())
        rules = [
            Usage(
                rule_info(trace, number, rule["name"]),
                counts[number, rule["name"]],
                float(trace.end["seconds"][number][place]) if trace.end else None,
            )
            for number, phase in enumerate(trace.header["phases"])
            for place, rule in enumerate(phase["rules"])
        ]
        error = trace.end["error"] if trace.end else "the trace breaks off"
        return Summary(trace.header["rule_set"]["name"], counts.total(), error, rules)


def explain_step(trace: Trace, number: int) -> Step:
    """Step `number`, from 1, with its matched nodes as they were before it."""
    with trace.reading():
        replay, count = trace.start(), 0
        for count, step in enumerate(trace.steps(), 1):
            if count == number:
                match = {name: node_info(replay.vertex(key)) for name, key in step["match"].items()}
                replay.apply(step)
                emitted = [each for each, _ in zip(step.get("emitted", ()), chunks_of(step), strict=True)]
                return Step(number, rule_info(trace, step["phase"], step["rule"]), match, step["edits"], emitted)
            replay.apply(step)
    raise no_such_step(number, count)


def explain_line(trace: Trace, file: str, number: int) -> Line:
    """`file` is the name that was emitted to, or a path that ends with it, or the end of it."""
    with trace.reading():
        output = Output()
        for step in trace.steps():
            for chunk in chunks_of(step):
                output.add(chunk)
        name = _emitted_name(file, list(output.files))
        lines = list(output.files[name].lines())
        if not 1 <= number <= len(lines):
            raise fault(f"{name} has no line {number}: it has {len(lines)}")
        chunk, origin = lines[number - 1]
        text = output.files[name].text.split("\n")[number - 1]
        return Line(name, number, text, explain_step(trace, chunk.step), chunk.template, origin)


def rule_info(trace: Trace, phase_number: int, name: str) -> RuleInfo:
    phase = trace.header["phases"][phase_number]
    rule = {each["name"]: each for each in phase["rules"]}[name]
    source = parse_position(rule["source"])
    return RuleInfo(str(phase["rule_set"]), str(phase["name"]), str(name), rule["doc"], float(rule["priority"]), source)


def node_info(vertex: Vertex) -> NodeInfo:
    attributes = vertex.attributes
    return NodeInfo(attributes["id"], attributes["type"], attributes.get("name"), source_of([vertex]))


def no_such_step(number: int, count: int) -> DevsmithError:
    return fault(f"there is no step {number}", hint=f"the steps are 1 to {count}" if count else "no rule was applied")


def _emitted_name(file: str, names: list[str]) -> str:
    path = "/" + PurePath(file).as_posix()
    if inside := [name for name in names if path.endswith(f"/{name}")]:
        return max(inside, key=len)
    longer = [name for name in names if name.endswith(path)]
    if len(longer) == 1:
        return longer[0]
    hint = suggest(file, names) or (f"it wrote {', '.join(names[:10])}" if names else "it wrote no files")
    raise fault(f"the derivation did not write '{file}'", hint=f"say which: {', '.join(longer)}" if longer else hint)
