"""Why a rule was not applied at some point of a recorded derivation."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from ..metamodel.diagnostics import fault, suggest
from .coding import Decoder
from .engine import Derivation, names_for, run_phases
from .explain import NodeInfo, RuleInfo, no_such_step, node_info, rule_info
from .files import is_file
from .graph import Graph
from .nearest import Obstacle, nearest_match
from .replay import Record, Trace
from .ruleset import GRAMMAR, Finder, RuleSet, load_rule_set


class WhyNot(NamedTuple):
    rule: RuleInfo
    # In the whole derivation.
    applications: int
    # How many steps had been made in the graph that was examined.
    after: int
    # "blocked" by the obstacle; or it has a match and was "applied", "outranked", in another "phase", or "stopped"
    # by the derivation's failure.
    verdict: str
    match: dict[str, NodeInfo]
    obstacle: Obstacle | None
    # The rule that the next step applied.
    chosen: RuleInfo | None


def why_not(trace: Trace, name: str, find: Finder, step: int | None = None) -> WhyNot:
    """Examines the graph just before `step`; by default, as the rule's phase left it."""
    with trace.reading():
        steps = [(each["phase"], each["rule"], "lossy" in each) for each in trace.steps()]
        failed = not trace.end or trace.end["error"] is not None
        # The step that a failed derivation could not make can be asked about too.
        if step is not None and not 1 <= step <= len(steps) + failed:
            raise no_such_step(step, len(steps))
        last = trace.end["phase"] if trace.end else steps[-1][0] if steps else 0
        running = None if step is None else steps[step - 1][0] if step <= len(steps) else last
        phase = _phase_of(trace.header, name, running)
        after = sum(each[0] <= phase for each in steps) if step is None else step - 1
        chosen = rule_info(trace, *steps[after][:2]) if after < len(steps) else None
        rule_set = _rule_set_again(trace.header["rule_set"], find)
        replay = trace.start()
        settings = Decoder(lambda key: replay.vertex(key).node).value(trace.header["settings"])
        if any(lossy for _, _, lossy in steps[:after]):
            _rerun(rule_set, replay.graph, settings, after)
        else:
            for _, each in zip(range(after), trace.steps(), strict=False):
                replay.apply(each)
        rule = {str(each.name): each for each in rule_set.phases[phase].rules}[name]
        info = rule_info(trace, phase, name)
    match, obstacle = nearest_match(rule, replay.graph, names_for(rule_set.phases[phase], settings))
    if obstacle:
        verdict = "blocked"
    elif phase != (steps[after][0] if chosen else last):
        verdict = "phase"
    else:
        verdict = "stopped" if not chosen else "applied" if chosen.name == name else "outranked"
    nodes = {str(node.name): node_info(vertex) for node, vertex in zip(rule.match.nodes, match, strict=False)}
    return WhyNot(info, sum(each[:2] == (phase, name) for each in steps), after, verdict, nodes, obstacle, chosen)


def _phase_of(header: Record, name: str, running: int | None) -> int:
    """Of the phases that have such a rule, the running one, or else the last."""
    names = [[rule["name"] for rule in phase["rules"]] for phase in header["phases"]]
    holders = [number for number, rules in enumerate(names) if name in rules]
    if not holders:
        hint = suggest(name, (each for rules in names for each in rules)) or "`devsmith explain` alone lists the rules"
        raise fault(f"there is no rule '{name}'", hint=hint)
    return running if running is not None and running in holders else holders[-1]


def _rule_set_again(recorded: Record, find: Finder) -> RuleSet:
    folders = [each for each in (Path(recorded["folder"]), find(recorded["name"])) if each and is_file(each / GRAMMAR)]
    for folder in folders:
        rule_set = load_rule_set(folder, find)
        if rule_set.fingerprint() == recorded["fingerprint"]:
            return rule_set
    fate = "has changed since this derivation was recorded" if folders else f"is no longer in {recorded['folder']}"
    raise fault(f"the rule set '{recorded['name']}' {fate}", hint="--why-not needs its rules; record a new trace")


def _rerun(rule_set: RuleSet, graph: Graph, settings: dict[str, Any], steps: int) -> None:
    """Helpers made values that the trace holds only as text, so the rules must make them again."""
    run_phases(rule_set, Derivation(graph, settings), None, steps)
