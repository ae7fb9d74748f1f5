"""`devsmith explain`: reads a derivation trace."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..metamodel.diagnostics import Diagnostic, Position, render

if TYPE_CHECKING:
    from ..grammars.explain import Line, NodeInfo, RuleInfo, Step, Summary
    from ..grammars.why_not import WhyNot


def explain(
    derivation: Annotated[Path, typer.Argument(help="A trace that generate or rewrite wrote with --trace.")],
    line: Annotated[str | None, typer.Option(metavar="FILE:N", help="What wrote this generated line.")] = None,
    step: Annotated[int | None, typer.Option(metavar="N", help="The match and the edits of this step.")] = None,
    why_not: Annotated[
        str | None, typer.Option(metavar="RULE", help="Why this rule was not applied: at --step, or at the end.")
    ] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write one page that steps through it, for any browser.")
    ] = None,
) -> None:
    """Show which rules a derivation applied, and why."""
    from ..grammars.explain import explain_line, explain_step, summarise
    from ..grammars.replay import Trace

    if html is not None:
        if (line, step, why_not) != (None, None, None):
            raise typer.BadParameter("it does not go with --line, --step or --why-not", param_hint="--html")
        _write_page(derivation, html)
        return
    if line is not None:
        file, _, number = line.rpartition(":")
        if not file or not number.isdecimal() or len(number) > 18:
            raise typer.BadParameter("write FILE:N, as in model.py:12", param_hint="--line")
        if step is not None or why_not is not None:
            raise typer.BadParameter("it does not go with --step or --why-not", param_hint="--line")
        report = _line(explain_line(Trace(derivation), file, int(number)))
    elif why_not is not None:
        from ..codegen.targets import find_rule_set
        from ..grammars.why_not import why_not as examine

        report = _why_not(examine(Trace(derivation), why_not, find_rule_set, step))
    elif step is not None:
        report = _step(explain_step(Trace(derivation), step))
    else:
        report = _summary(summarise(Trace(derivation)))
    typer.echo("\n".join(report).encode(errors="backslashreplace").decode())


def _write_page(derivation: Path, page: Path) -> None:
    from ..codegen.files import protect, write_files
    from ..grammars.replay import Trace
    from ..workbench.derivation_page import page_of

    protect([derivation], [page])
    if page.suffix.lower() not in (".html", ".htm"):
        raise typer.BadParameter("the name must end in .html", param_hint="--html")
    write_files({page: page_of(Trace(derivation))})


def _summary(summary: Summary) -> Iterator[str]:
    yield f"{summary.rule_set}: {_count(summary.steps, 'step')}"
    if summary.error:
        yield f"stopped early: {summary.error}"
    phases = {(usage.rule.rule_set, usage.rule.phase) for usage in summary.rules}
    width = max([4, *(len(usage.rule.name) for usage in summary.rules)])
    yield f"\n  {'rule':<{width}}  priority  applications   seconds"
    shown = None
    for rule, applications, seconds in summary.rules:
        if len(phases) > 1 and shown != (rule.rule_set, rule.phase):
            shown = rule.rule_set, rule.phase
            yield f"{rule.rule_set}, phase {rule.phase}"
        time = "?" if seconds is None else f"{seconds:.4f}"
        yield f"  {rule.name:<{width}}  {rule.priority:>8g}  {applications:>12}  {time:>8}"


def _step(step: Step) -> Iterator[str]:
    yield f"step {step.number}: rule {_rule(step.rule)}"
    if step.rule.doc:
        yield f"  {step.rule.doc}"
    yield from _match("match", step.match)
    if step.edits:
        yield "edits:"
        names = {json.dumps(node.id): name for name, node in step.match.items()}
        yield from (f"  {_edit(edit, names)}" for edit in step.edits)
    for each in step.emitted:
        yield f"{'prepended' if each['prepend'] else 'emitted'} to {each['file']} by {each['template']}:"
        yield from (f"  | {line}" for line in each["text"].splitlines())


def _edit(edit: dict[str, Any], names: dict[str, str]) -> str:
    def node(key: object) -> str:
        return names.get(json.dumps(key), f"#{key}")

    def shown(value: Any) -> str:
        if isinstance(value, list):
            return f"[{', '.join(map(shown, value))}]"
        return node(value["$node"]) if isinstance(value, dict) and "$node" in value else repr(value)

    match edit["edit"].split("_"):
        case [verb, "edge"]:
            return f"{verb} {node(edit['source'])} -{edit['label']}-> {node(edit['target'])}"
        case ["delete", "node"]:
            return f"delete {node(edit['node'])}"
        case ["create", "node"]:
            given = edit["attributes"]
            rest = (f"{name}={shown(value)}" for name, value in given.items() if name not in ("id", "type", "source"))
            return f"create {given['type']}#{given['id']}({', '.join(rest)})"
        case ["set"]:
            return f"set {node(edit['node'])}.{edit['attribute']} = {shown(edit['value'])}"
    return f"append {shown(edit['value'])} to {node(edit['node'])}.{edit['attribute']}"


def _line(line: Line) -> Iterator[str]:
    yield f"{line.file}:{line.number}: {line.text}"
    yield f"step: {line.step.number}"
    yield f"rule: {_rule(line.step.rule)}"
    yield f"template: {line.template}"
    yield f"origin: {line.origin or 'none of the matched nodes has a source'}"
    yield from _excerpt(line.origin)
    yield from _match("match", line.step.match)


def _why_not(answer: WhyNot) -> Iterator[str]:
    rule, chosen = answer.rule, answer.chosen
    yield f"rule {_rule(rule)} was applied {_count(answer.applications, 'time')}"
    moment = f"at step {answer.after + 1}" if chosen else f"at the end, after {_count(answer.after, 'step')},"
    if answer.obstacle:
        yield f"{moment} it has no match: {answer.obstacle.message}"
        yield f"  at {answer.obstacle.position}"
        yield from _excerpt(answer.obstacle.position)
    elif answer.verdict == "phase":
        yield f"{moment} it has a match, but its phase, '{rule.phase}' of {rule.rule_set}, is not running"
    elif chosen and answer.verdict == "outranked":
        tie = chosen.priority == rule.priority
        reason = (
            "the same priority, and comes first" if tie else f"priority {chosen.priority:g} against {rule.priority:g}"
        )
        yield f"{moment} it has a match, but is outranked by {_rule(chosen)}, which has {reason}"
    else:
        yield f"{moment} it has a match, " + ("and is applied" if chosen else "but the derivation stopped")
    yield from _match("nearest partial match" if answer.obstacle else "match", answer.match)


def _match(title: str, match: dict[str, NodeInfo]) -> Iterator[str]:
    if match:
        yield f"{title}:"
    for variable, node in match.items():
        name = "" if node.name is None else f" {node.name!r}"
        yield f"  {variable} = {node.type}#{node.id}{name}" + (f" from {node.source}" if node.source else "")


def _rule(rule: RuleInfo) -> str:
    return f"'{rule.name}' ({rule.source})"


def _excerpt(position: Position | None) -> list[str]:
    return render([Diagnostic("", position)]).split("\n")[1:]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
