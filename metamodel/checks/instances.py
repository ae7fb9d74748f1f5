"""Checks that need parameter values: indexes, sizes and the time already spent at the start."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...runtime.limits import INSTANCES
from ..evaluation import UNKNOWN, Values
from ..structure import Segment, parse_path
from ..text import position_of
from ..types import fits
from .cell_instances import faults_of_instance
from .connections import End, report_loop, report_misfit, report_repeat
from .constants import expression_of, number_of, quietly, unknown_names
from .elements import Element
from .expansion import Expander, Instance, unknown_instance
from .scope import Context
from .sizes import too_long

# Beyond this much work the instances that are left are checked at set-up only.
_MOST_STEPS = 25_000


class _Terminal(NamedTuple):
    """One end of a connection in one round. Parts that are not certain are `UNKNOWN`, or None for the port."""

    component: Any
    member: Any
    port: Element | None


class InstanceChecker:
    def __init__(self, context: Context, expander: Expander, ends: dict[Element, tuple[End, End]]) -> None:
        """`ends` holds the connections in which no fault has been found so far."""
        self._context = context
        self._expander = expander
        self._evaluator = expander.evaluator
        self._ends = ends
        # One mistake shows in many instances and rounds, but is reported once.
        self._reported: set[Element] = set()

    def check(self, experiments: list[Element], definitions: list[Element]) -> None:
        for experiment in experiments:
            if root := self._expander.instance(experiment, {}):
                self._check_inputs(experiment, root)
                self._check_from(root)
        for definition in definitions:
            self._check_one(unknown_instance(definition))

    def _check_from(self, root: Instance) -> None:
        pending, seen = deque([root]), {root.key()}
        while pending and self._evaluator.spent < _MOST_STEPS:
            instance = pending.popleft()
            self._check_one(instance)
            for child in self._children(instance):
                key = child.key()
                self._evaluator.spent += 1 + len(key[1]) // 16
                if key not in seen:
                    seen.add(key)
                    pending.append(child)

    def _children(self, instance: Instance) -> Iterator[Instance]:
        for component in instance.definition.sound("Component"):
            for values, _ in self._expander.rounds(component, instance.values)[0]:
                if child := self._expander.instance(component, values):
                    yield child

    def _check_one(self, instance: Instance) -> None:
        definition = instance.definition
        self._evaluator.spent += sum(map(len, definition.parts.values()))
        for port in definition.sound("Port"):
            size = self._size(port, instance)
            if size is not None and not 0 <= size <= INSTANCES.value():
                problem = f"the negative size {size}" if size < 0 else f"more than {INSTANCES.value():,} members"
                hint = f"in {instance}" if size < 0 else INSTANCES.hint
                self._error(port, "size", f"the port array '{port.name}' has {problem}", hint)
        if definition.kind == "Atomic":
            self._check_start(instance)
        if definition.kind == "Space" and not definition.broken:
            self._check_space(instance)
        routes: dict[object, Element] = {}
        for connection in definition.sound("Connection"):
            self._check_connection(connection, instance, routes)
        self._check_priority(instance)

    def _check_space(self, instance: Instance) -> None:
        for element, message, place, hint in faults_of_instance(self._context, self._evaluator, instance):
            if element not in self._reported:
                self._reported.add(element)
                self._context.findings.error(message, place, hint or (f"in {instance}" if instance.values else None))

    def _check_start(self, instance: Instance) -> None:
        atomic = instance.definition
        values = {**unknown_names(atomic), **instance.values}
        elapsed = number_of(self._evaluator, atomic, "elapsed", values)
        if elapsed is not None and not 0 <= elapsed < float("inf"):
            self._error(
                atomic, "elapsed", f"'elapsed' must be finite and not negative, but is {elapsed!r}", f"in {instance}"
            )
        for state in (state for state in atomic.sound("State") if state["initial"]):
            delay = number_of(self._evaluator, state, "after", values)
            if delay is not None and elapsed is not None and elapsed > delay >= 0:
                message = f"'elapsed' ({elapsed!r}) is beyond 'after' ({delay!r}) of the initial state '{state.name}'"
                self._error(atomic, "elapsed", message, f"in {instance}")

    def _check_connection(self, connection: Element, instance: Instance, routes: dict[object, Element]) -> None:
        ends = self._ends.get(connection)
        if ends is None or connection in self._reported:
            return
        rounds, most = self._expander.rounds(connection, instance.values)
        if most > INSTANCES.value():
            self._error(connection, "clauses", too_long(most, INSTANCES.value()), INSTANCES.hint)
        for values, _ in rounds:
            sender, receiver = (self._terminal(connection, end, instance, values) for end in ends)
            if connection in self._reported:
                return
            self._check_route(connection, sender, receiver, instance)
            # A map may use the loop's variables, and so differ from one round to the next.
            route = (sender.component, sender.member, receiver.component, receiver.member)
            if UNKNOWN not in route and connection["map"] is None and not instance.definition["imported"]:
                spelled = repr((route, [end.endpoint.port.name for end in ends]))
                if spelled in routes:
                    report_repeat(self._context, connection, routes[spelled])
                routes.setdefault(spelled, connection)

    def _check_route(self, connection: Element, sender: _Terminal, receiver: _Terminal, instance: Instance) -> None:
        if sender.component is not UNKNOWN and sender.component and sender.component == receiver.component:
            self._reported.add(connection)
            report_loop(self._context, connection, f"both ends are '{_spelled(sender.component)}' in {instance}")
        elif sender.port and receiver.port and connection["map"] is None:
            sent, taken = sender.port.datatype, receiver.port.datatype
            if not fits(sent, taken):
                report_misfit(self._context, connection, sent, taken)

    def _terminal(self, connection: Element, end: End, instance: Instance, values: Values) -> _Terminal:
        path, port_segment = end.endpoint
        indexes = [self._index(segment, values) for segment in (*path, port_segment)]
        holder = self._holder(connection, end, indexes[-2], instance) if path else instance
        port = next((port for port in end.ports if holder and port in holder.definition.ports), None)
        if holder and port:
            self._check_port_index(connection, end.key, port, indexes[-1], holder)
        elif holder and path and not holder.definition.broken:
            message = (
                f"'{end.components[0].name}' is {holder.definition.name} here, which has no port '{port_segment.name}'"
            )
            self._error(connection, end.key, message, f"in {instance}")
        named = tuple((segment.name, index) for segment, index in zip(path, indexes, strict=False))
        return _Terminal(UNKNOWN if UNKNOWN in indexes[:-1] else named, indexes[-1], port)

    def _holder(self, connection: Element, end: End, index: Any, instance: Instance) -> Instance | None:
        """The component that an end names, if that is certain."""
        if len(end.components) != 1 or end.components[0].broken:
            return None
        component, values = end.components[0], instance.values
        if component["clauses"] is not None:
            values = self._expander.member(component, index, values)
            if values is None:
                hint = f"it has a member {' '.join(component['clauses'].split())}, in {instance}"
                self._error(connection, end.key, f"index {index!r} is outside the array '{component.name}'", hint)
        return None if values is None or values is UNKNOWN else self._expander.instance(component, values)

    def _check_port_index(self, element: Element, key: str, port: Element, index: Any, holder: Instance) -> None:
        size = self._size(port, holder)
        if (
            port["size"] is not None
            and isinstance(index, int)
            and (index < 0 or (size is not None and index >= size >= 0))
        ):
            hint = None if size is None else f"its size is {size} in {holder}"
            self._error(element, key, f"index {index} is outside the port array '{port.name}'", hint)

    def _check_priority(self, instance: Instance) -> None:
        coupled = instance.definition
        if coupled["priority"] and coupled["executive"] is None and self._context.classic:
            arrays = {component.name: component for component in coupled.sound("Component") if component["clauses"]}
            for entry in coupled["priority"]:
                path = quietly(parse_path, entry) if entry.endswith("]") else None
                array = arrays.get(entry.rpartition("[")[0])
                if path and array and self._expander.member(array, self._index(path[-1], {}), instance.values) is None:
                    self._context.findings.error(f"unknown component '{entry}'", position_of(entry) or coupled.source)

    def _check_inputs(self, experiment: Element, root: Instance) -> None:
        for row in experiment.sound("Input"):
            path = quietly(parse_path, row["port"])
            if not path or len(path) > 1:
                continue
            for port in row.linked["target"][:1]:
                if port["size"] is not None and path[0].index is None:
                    self._error(row, "port", f"the port array '{port.name}' needs an index", f"{port.name}[0]")
                elif port["size"] is None and path[0].index is not None:
                    self._error(row, "port", f"the port '{port.name}' is not an array", None)
                elif port in root.definition.ports:
                    self._check_port_index(row, "port", port, self._index(path[0], {}), root)

    def _index(self, segment: Segment, values: Values) -> Any:
        return None if segment.index is None else self._evaluator.value(segment.index, values)

    def _size(self, port: Element, holder: Instance) -> int | None:
        size = None if port["size"] is None else self._evaluator.value(expression_of(port, "size"), holder.values)
        return size if isinstance(size, int) else None

    def _error(self, element: Element, key: str, message: str, hint: str | None) -> None:
        if element not in self._reported:
            self._reported.add(element)
            self._context.findings.error(message, element.place(key), hint)


def _spelled(path: tuple[tuple[str, Any], ...]) -> str:
    return ".".join(name if index is None else f"{name}[{str(index).strip('()')}]" for name, index in path)
