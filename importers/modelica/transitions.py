"""Makes an atomic model's transitions from the ways through its two transition functions."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import Any

from ...metamodel.diagnostics import DevsmithError, Position, fault
from ...metamodel.layout import ShortList
from ...metamodel.text import located
from .branching import Splitter, Way
from .scope import Scope
from .scripts import ARRIVED, CONSUME, draws, folded, names, script, substituted, tidied
from .slots import declared_name
from .statements import Function

Entry = dict[str, Any]


class Transitions:
    """In the dialect every transition restarts the timer, unless the model keeps its own."""

    def __init__(
        self, scope: Scope, place: Position, states: list[str], timed: list[str], counts_elapsed: bool
    ) -> None:
        self.scope, self.place, self.states, self.timed, self.counts_elapsed = (
            scope,
            place,
            states,
            timed,
            counts_elapsed,
        )
        self.inputs = {slot.name: declared_name(name) for (way, name), slot in scope.ports.items() if way == "input"}

    def internal(self, function: Function, replays: dict[str, list[ast.stmt]]) -> list[Entry]:
        by_state = {}
        for state in self.timed:
            ways = self._ways(function, replays[state] + function.body, state)
            if self.scope.timer:
                ways = _without_idle_end(ways, state)
                if not all(way.restarts for way in ways):
                    raise self._fault(function, f"each timeout must end by calling {self.scope.timer.name}")
            by_state[state] = [self._entry(function, way, {}, way.state != state) for way in ways]
        return self._grouped(by_state)

    def external(self, function: Function) -> list[Entry]:
        first = function.body[:1] if function.body and CONSUME in names(function.body[0]) else []
        loops = [self._message_loop(each) for each in function.body[len(first) :]]
        order = [list(self.inputs).index(loop[0]) for loop in loops if loop]
        if not self.scope.timer or self.counts_elapsed or not all(loops) or order != sorted(set(order)):
            return self._on(function, function.body, {"on_any": ShortList(self.inputs.values())}) if self.inputs else []
        entries = self._on(function, first, None)
        for port, body in filter(None, loops):
            entries += self._on(function, body, {"on": self.inputs[port]})
        return entries

    def _message_loop(self, statement: ast.stmt) -> tuple[str, list[ast.stmt]] | None:
        """The port and the body of a loop over all the messages of a port, or of an array of them."""
        renamed: dict[str, ast.expr] = {}
        match statement:
            case ast.For(ast.Name(counter), ast.Call(ast.Name("range"), [size]), [ast.For() as inner]):
                match inner.iter:
                    case ast.Call(ast.Name("bag"), [ast.Subscript(ast.Name(port), ast.Name(at))]) if at == counter:
                        if ast.unparse(size) == self._size(port):
                            renamed = {counter: ast.Name("index"), ast.unparse(inner.target): ast.Name("msg")}
            case ast.For(ast.Name(message), ast.Call(ast.Name("bag"), [ast.Name(port)])) as inner:
                renamed = {message: ast.Name("msg")}
        if not renamed or _leaves_loop(inner.body):
            return None
        return port, [substituted(each, renamed) for each in inner.body]

    def _size(self, port: str) -> str:
        sizes = self.scope.package.declared_ports(self.scope, "input")
        return next((each.partition("[")[2][:-1] for each in sizes if each.startswith(f"{self.inputs[port]}[")), "")

    def _on(self, function: Function, body: list[ast.stmt], trigger: Entry | None) -> list[Entry]:
        """With no trigger, each way names its own ports."""
        by_state = {}
        for state in self.states:
            ways = self._ways(function, body, state)
            runs_on = bool(self.scope.timer) or state not in self.timed
            ways = _without_idle_end(ways, state) if runs_on and not self.counts_elapsed else ways
            if self.scope.timer and any(way.state != state and not way.restarts for way in ways):
                raise self._fault(function, f"a change of state must be followed by a call of {self.scope.timer.name}")
            by_state[state] = [
                self._entry(function, way, trigger, way.restarts or way.state != state or not runs_on) for way in ways
            ]
        return self._grouped(by_state)

    def _ways(self, function: Function, body: list[ast.stmt], state: str) -> list[Way]:
        if "state" not in self.scope.variables and not self.scope.timer:
            return [Way(state, action=tuple(body))]
        slots = function.scope.slots.values()
        containers = {slot.name for slot in slots if slot.type.required.name in _MUTABLE}
        ways = Splitter(containers, {slot.name for slot in slots if slot.is_array}).ways(body, state)
        for way in ways:
            if way.state not in self.states:
                raise self._fault(function, f"there is no state '{way.state}'")
        return ways

    def _entry(self, function: Function, way: Way, trigger: Entry | None, enters: bool) -> Entry:
        tests = [part for test in way.tests for part in _conjuncts(test)]
        if trigger is None:
            match tests[:1]:
                case [ast.Call(ast.Name(word), ports)] if word == ARRIVED and way.consumed == tuple(
                    map(ast.unparse, ports)
                ):
                    if set(way.consumed) <= set(self.inputs):
                        trigger, tests = {"on_any": ShortList(self.inputs[port] for port in way.consumed)}, tests[1:]
        elif way.consumed:
            trigger = None
        if trigger is None or names(*tests, *way.action) & {ARRIVED, CONSUME}:
            hint = "begin extTransition with `if arrived(PORTS) and ... then ... consume(PORTS); end if;`"
            raise self._fault(function, "arrived and consume go together, in a model that keeps its own timer", hint)
        entry = dict(trigger)
        place = self.scope.source.place(function.definition.name)
        if tests:
            guard = ast.Return(folded(ast.BoolOp(ast.And(), tests) if tests[1:] else tests[0]))
            entry["if"] = script(tidied([guard], function.starts), place)
        if action := tidied(list(way.action), function.starts):
            entry["do"] = script(action, place)
        return entry | ({"to": located(way.state, place)} if enters else {})

    def _grouped(self, by_state: dict[str, list[Entry]]) -> list[Entry]:
        """States that have the same transitions share them."""
        groups: dict[str, list[str]] = {}
        for state, entries in by_state.items():
            groups.setdefault(repr(entries), []).append(state)
        listed = []
        for states in groups.values():
            source: Entry = {"from": ShortList(states) if states[1:] else states[0]}
            listed += [(source if states != self.states or not entry else {}) | entry for entry in by_state[states[0]]]
        return listed

    def _fault(self, function: Function, message: str, hint: str | None = None) -> DevsmithError:
        return fault(message, self.scope.source.place(function.definition.name), hint)


_MUTABLE = ("list", "deque", "dict", "any", "tally", "level")


def _conjuncts(test: ast.expr) -> Iterator[ast.expr]:
    if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And):
        for part in test.values:
            yield from _conjuncts(part)
    else:
        yield test


def _without_idle_end(ways: list[Way], state: str) -> list[Way]:
    def is_idle(way: Way) -> bool:
        return way.state == state and not (way.action or way.restarts or way.consumed or draws(*way.tests))

    return _without_idle_end(ways[:-1], state) if ways and is_idle(ways[-1]) else ways


def _leaves_loop(body: list[ast.stmt]) -> bool:
    if any(isinstance(node, ast.Return) for each in body for node in ast.walk(each)):
        return True
    return any(
        isinstance(each, ast.Break) or (isinstance(each, ast.If) and _leaves_loop(each.body + each.orelse))
        for each in body
    )
