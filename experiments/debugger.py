"""The debugger's commands, from a typed line to the lines of its answer."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable
from math import inf
from typing import Any, NamedTuple

from ..metamodel.diagnostics import suggest
from ..runtime.errors import SimulationError
from ..runtime.recorder import Record
from ..runtime.tracers import json_text, one_line, transition_text
from .injection import split_name
from .session import Session, Stop

_LISTED_MODELS = 40
_LISTED_OUTPUTS = 20
_ENDINGS = {
    "time": "Reached time {}.",
    "end": "The experiment ends at time {}.",
    "stop_when": "stop_when holds at time {}.",
    "idle": "Nothing is scheduled after time {}.",
    "paused": "Interrupted at time {}.",
}


class Command(NamedTuple):
    usage: str
    doc: str
    run: Callable[[str], None]


class Debugger:
    def __init__(self, session: Session, say: Callable[[str], None]) -> None:
        self.is_finished = False
        self._session = session
        self._say = say
        commands = (
            Command("step [N]", "Take one step, or N, and show each transition.", self._step),
            Command("continue [TIME]", "Run to a break, to TIME or to the end.", self._continue),
            Command("break MODEL STATE", "Stop when a model, or any in an array, enters a state.", self._break),
            Command("break CONDITION", "Stop when an expression becomes true.", self._break),
            Command("list", "List the breaks.", self._list),
            Command("delete [N...]", "Delete these breaks, or all.", self._delete),
            Command("print [MODEL]", "Show the state and variables of a model, or of all.", self._print),
            Command("print EXPRESSION", "Show a value, written as in a report.", self._print),
            Command("next [N]", "Show what is due next, without running it.", self._next),
            Command("inject PORT VALUE", "Put a message on an input of the root, for the next step.", self._inject),
            Command("report", "Show the experiment's report as it stands.", self._report),
            Command("reset", "Go back to time 0, and keep the breaks.", self._reset),
            Command("help", "Show this. A command's first letter will do, but for report and reset.", self._help),
            Command("quit", "Leave.", self._quit),
        )
        self._manual = commands
        self._commands = {command.usage.split()[0]: command for command in commands}

    def execute(self, line: str) -> None:
        """Raises SimulationError for a mistake in the line, or a fault in the run."""
        word, rest = split_name(line)
        if not word or word.startswith("#"):
            return
        word = {"exit": "quit", "?": "help", "breaks": "list", "run": "continue"}.get(word, word)
        names = [name for name in self._commands if name.startswith(word)]
        if len(names) != 1:
            hint = f"did you mean {' or '.join(names)}?" if names else suggest(word, self._commands)
            raise SimulationError(f"there is no command '{word}'", hint=hint or "help lists the commands")
        command = self._commands[names[0]]
        if rest and command.usage == names[0] != "help":
            raise SimulationError(f"{names[0]} takes no argument")
        command.run(rest)

    def _step(self, text: str) -> None:
        self._show_stop(self._session.step(_count(text or "1"), self._show_step))

    def _continue(self, text: str) -> None:
        try:
            time = float(text or inf)
        except ValueError:
            time = -1.0
        if not time >= 0:
            raise SimulationError(f"expected a time from 0 on, not {text!r}")
        stop = self._session.run(time)
        if hidden := len(stop.outputs[:-_LISTED_OUTPUTS]):
            self._say(f"... {hidden:,} earlier outputs")
        for output in stop.outputs[-_LISTED_OUTPUTS:]:
            self._say(f"{_time(output['time'])}  output {output['port']} {_value(output['value'])}")
        if stop.breaks:
            self._show_step(stop.step)
        self._show_stop(stop)

    def _show_step(self, step: list[Record]) -> None:
        lines = [f"{_time(record['time'])}  {transition_text(_rounded(record))}" for record in step]
        self._say_some(lines or [f"{_time(self._session.time)}  the outside input reached no model"])

    def _show_stop(self, stop: Stop) -> None:
        for number, what in stop.breaks.items():
            self._say(f"Break {number} at time {_time(stop.time)}: {one_line(what)}")
        if stop.reason in _ENDINGS:
            self._say(_ENDINGS[stop.reason].format(_time(stop.time)))

    def _break(self, text: str) -> None:
        session = self._session
        if not text:
            self._list(text)
            return
        model, state = split_name(text)
        if not state and session.models(model):
            raise SimulationError(f"'{model}' is a model, not a condition", hint=f"add a state: break {model} STATE")
        is_state = state in session.states and bool(session.models(model))
        if is_state or (state.replace(" ", "_").isidentifier() and not _is_expression(text)):
            number = session.break_on_state(model, state)
        else:
            number = session.break_on_condition(text)
        self._say(f"Break {number}: {session.breaks[number]}")

    def _list(self, _: str) -> None:
        self._say("\n".join(f"{number}  {text}" for number, text in self._session.breaks.items()) or "No breaks.")

    def _delete(self, text: str) -> None:
        for number in [_count(word) for word in text.replace(",", " ").split()] or self._session.breaks:
            self._session.delete_break(number)
            self._say(f"Deleted break {number}.")

    def _print(self, text: str) -> None:
        if models := self._session.models(text):
            self._say_some(map(_model_text, models))
        else:
            self._say(_value(self._session.evaluate(text)) if text else "There are no models.")

    def _next(self, text: str) -> None:
        session = self._session
        due = session.due(_count(text or "10"))
        if session.next_time < (due[0]["next"] if due else inf):
            self._say(f"{_time(session.next_time)}  outside input")
        elif not due:
            self._say("Nothing is scheduled.")
        for record in due:
            self._say(one_line(f"{_time(record['next'])}  {record['model']}: {record['state']}"))

    def _inject(self, text: str) -> None:
        port, value = split_name(text)
        if not port:
            raise SimulationError("inject needs a port and a value")
        self._session.inject(port, value)
        self._say(f"The next step delivers it, at time {_time(self._session.time)}.")

    def _report(self, _: str) -> None:
        lines = [f"{name}: {_value(value)}" for name, value in self._session.report().items()]
        self._say("\n".join(lines) or "The experiment has no report.")

    def _reset(self, _: str) -> None:
        self._session.reset()
        self._say("Back at time 0.")

    def _help(self, _: str) -> None:
        self._say("\n".join(f"{command.usage:<19}{command.doc}" for command in self._manual))

    def _quit(self, _: str) -> None:
        self.is_finished = True

    def _say_some(self, lines: Iterable[str]) -> None:
        listed = list(lines)
        rest = [f"... and {len(listed) - _LISTED_MODELS:,} more"] if len(listed) > _LISTED_MODELS else []
        self._say("\n".join(listed[:_LISTED_MODELS] + rest))


def _is_expression(text: str) -> bool:
    try:
        ast.parse(text, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def _count(text: str) -> int:
    if not (text.isdecimal() and len(text) < 19 and int(text) > 0):
        raise SimulationError(f"expected a whole number from 1 on, not {text!r}")
    return int(text)


def _model_text(record: Record) -> str:
    variables = [f"{name} = {json_text(value)}" for name, value in record["vars"].items()]
    return one_line("; ".join([f"{record['model']}: {record['state']}", *variables, f"next {_time(record['next'])}"]))


def _rounded(record: Record) -> Record:
    return record | {"next": _time(record["next"])}


def _time(time: float | str) -> str:
    return f"{float(time):.15g}"


def _value(value: Any) -> str:
    return one_line(json_text(value))
