"""Follows a run, and describes one instance of it at a time for the page."""

from __future__ import annotations

import json
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from itertools import islice
from time import monotonic
from typing import Any

from ..experiments.session import Session
from ..runtime.encoding import to_json
from ..runtime.models import BaseDEVS
from ..runtime.ports import Port
from ..runtime.recorder import Record
from .instances import Instances

_SECONDS_PER_FRAME = 0.1
# What one frame holds at most, however large the model.
_LANES = 24
_MARKS_PER_LANE = 200
_MEMBERS = 100
_SENDERS = 200
_OUTPUTS = 50
_VALUE_CHARACTERS = 200
_DIGITS = 8


class Watcher:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.steps = 0
        self.reason: str | None = None
        self.last_step: list[Record] = []
        self.latest: dict[str, Record] = {}
        # For each model: when it changed state or sent, its state then, and whether it sent.
        self.marks: dict[str, deque[tuple[float, str, bool]]] = defaultdict(lambda: deque(maxlen=_MARKS_PER_LANE))
        self.outputs: deque[dict[str, Any]] = deque(maxlen=_OUTPUTS)
        self.instances = Instances(session.model, session.atomic_models())
        self._note(session.models())

    def advance(self, steps: int) -> None:
        """Takes fewer steps if they would keep the page waiting."""
        deadline = monotonic() + _SECONDS_PER_FRAME

        def on_step(records: list[Record]) -> None:
            self.steps += 1
            self._note(records)
            if monotonic() > deadline:
                self.session.pause()

        stop = self.session.step(steps, on_step)
        self.reason, self.last_step = stop.reason, stop.step
        self.outputs += ({**output, "value": _shown(output["value"])} for output in stop.outputs[-_OUTPUTS:])

    def inject(self, port: str, value: str) -> None:
        self.session.inject(port, value)
        self.advance(1)

    def _note(self, records: list[Record]) -> None:
        for record in records:
            self.latest[record["model"]] = record
            marks, has_sent = self.marks[record["model"]], bool(record["outputs"])
            if has_sent or not marks or marks[-1][1] != record["state"]:
                marks.append((record["time"], record["state"], has_sent))

    def frame(self, scope: list[str]) -> dict[str, Any]:
        """`scope` names the components from the root down. The frame's is shorter if one has been removed."""
        session = self.session
        if (atomic := session.atomic_models()) != self.instances.atomic:
            self.instances = Instances(session.model, atomic)
        model, reached = self.instances.descend(scope)
        is_over = self.reason in ("end", "stop_when", "idle")
        return {
            "time": session.time,
            "next": to_json(session.next_time),
            "steps": self.steps,
            "ended": self.reason if is_over else None,
            "root": session.root,
            "inputs": [port.name for port in session.model.IPorts[:_MEMBERS]],
            "outputs": list(self.outputs),
            "report": {name: _shown(value) for name, value in session.report().items()} if is_over else {},
            "scope": reached,
            "definition": type(model).__name__,
            "atomic": self._atomic(model),
            "components": self._components(model),
            "messages": self._messages(model),
            "lanes": self._lanes(model),
            "hasMoreLanes": any(islice(self.instances.leaves(model), _LANES, None)),
        }

    def _record(self, model: BaseDEVS) -> Record | None:
        return self.latest.get(self.instances.paths.get(id(model), ""))

    def _atomic(self, model: BaseDEVS) -> dict[str, Any] | None:
        if (record := self._record(model)) is None:
            return None
        is_fresh = any(each is record for each in self.last_step)
        shown = {
            key: {name: _shown(value) for name, value in record[key].items()} if is_fresh or key == "vars" else {}
            for key in ("vars", "inputs", "outputs")
        }
        return {"state": record["state"], "next": record["next"], **shown}

    def _components(self, model: BaseDEVS) -> list[dict[str, Any]]:
        """An array is one entry, which counts the states of all the atomic models in it."""
        arrays: dict[str, list[BaseDEVS]] = defaultdict(list)
        for child in self.instances.children(model):
            arrays[_array_name(child.name)].append(child)
        return [
            {
                "name": name,
                "size": len(members),
                "states": self._states(members),
                "members": [{"name": each.name, "state": self._state(each)} for each in members[:_MEMBERS]],
            }
            for name, members in islice(arrays.items(), 10 * _MEMBERS)
        ]

    def _state(self, model: BaseDEVS) -> str | None:
        return record["state"][:_VALUE_CHARACTERS] if (record := self._record(model)) else None

    def _states(self, models: list[BaseDEVS]) -> list[tuple[str, int]]:
        records = (self.latest[path] for model in models for path in self.instances.leaves(model))
        return Counter(record["state"][:_VALUE_CHARACTERS] for record in records).most_common(4)

    def _lanes(self, model: BaseDEVS) -> list[dict[str, Any]]:
        paths = islice(self.instances.leaves(model), _LANES)
        lanes = ((path, list(self.marks[path])) for path in paths)
        return [{"path": path, "marks": marks, "isCut": len(marks) == _MARKS_PER_LANE} for path, marks in lanes]

    def _messages(self, scope: BaseDEVS) -> list[dict[str, Any]]:
        """The last step's, as they passed along the connections of `scope`."""
        hops = (
            {"from": _end(sender, scope), "to": _end(receiver, scope), "value": ", ".join(map(_shown, values[:3]))}
            for port, values in self._origins()
            for sender, receiver in _hops(port)
            if (sender.host if sender.is_input else sender.host.parent) is scope
        )
        return list(islice(hops, _SENDERS))

    def _origins(self) -> list[tuple[Port, list[Any]]]:
        """The ports that sent. Input from outside leaves no record, but shows as arrivals that no sender explains."""
        senders = [record for record in self.last_step if record["outputs"]][:_SENDERS]
        origins = [
            (port, record["outputs"][port.name])
            for record in senders
            for port in getattr(self.instances.by_path.get(record["model"]), "OPorts", ())
            if port.name in record["outputs"]
        ]
        arrived = {(each["model"], name): bag for each in self.last_step for name, bag in each["inputs"].items()}
        explained = {end for port, _ in origins for end in self._receivers(port)}
        for port in self.session.model.IPorts if len(origins) < _SENDERS else ():
            ends = self._receivers(port)
            if ends <= arrived.keys() and (unexplained := ends - explained):
                origins.append((port, arrived[min(unexplained)]))
        return origins

    def _receivers(self, port: Port) -> set[tuple[str, str]]:
        paths = self.instances.paths
        return {(paths[id(end.host)], end.name) for _, end in _hops(port) if end.is_input and id(end.host) in paths}


def _hops(port: Port) -> Iterator[tuple[Port, Port]]:
    pending, seen = [port], {port}
    for sender in pending:
        for receiver, _ in reversed(sender.links):
            yield sender, receiver
            if receiver not in seen:
                seen.add(receiver)
                pending.append(receiver)


def _array_name(name: str) -> str:
    return name.rpartition("[")[0] if name.endswith("]") else name


def _end(port: Port, scope: BaseDEVS) -> dict[str, str | None]:
    return {"component": None if port.host is scope else port.host.name, "port": port.name}


def _shown(value: Any) -> str:
    rounded = json.loads(json.dumps(value), parse_float=lambda digits: float(f"{float(digits):.{_DIGITS}g}"))
    text = json.dumps(rounded, ensure_ascii=False)
    return text if len(text) <= _VALUE_CHARACTERS else f"{text[:_VALUE_CHARACTERS]}…"
