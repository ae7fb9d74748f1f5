"""The JSON Schema of a model file.

An editor retypes scalars (`5`, `true`, `null`) before it validates, so every scalar here admits those types too.
"""

from __future__ import annotations

from typing import Any

from ..runtime.cells import TIMINGS

FORMAT_VERSION = 1
FORMALISMS = ("parallel", "classic")
CONFLUENT_ORDERS = ("internal-first", "external-first")
BORDERS = ("open", "wrapped")

_Schema = dict[str, Any]
_SCALAR = ["string", "number", "boolean", "null"]


def model_schema() -> _Schema:
    """The structure of a model, with a description of each key for editors to show."""
    sections = {
        "devsmith": {"description": "The format's version; 1 when left out.", "enum": [FORMAT_VERSION, "1"]},
        "doc": _doc(),
        "formalism": {
            "description": "parallel (the default): models that are due act together. classic: one at a time.",
            "enum": list(FORMALISMS),
        },
        "import": _names("Bundled libraries by name, or other model files by a path relative to this one."),
        "events": _named("Immutable records that travel as messages, by name.", _event()),
        "code": _text("Python that all scripts can use: constants, functions and imports."),
        "atomic": _named("Atomic models by name: state machines with a timer.", _atomic()),
        "cells": _named("Cell spaces by name: grids of cells that follow rules.", _space()),
        "coupled": _named("Coupled models by name: networks of components.", _coupled()),
        "experiment": _experiment(),
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "devsmith model",
        **_record("A DEVS model.", sections),
        "type": "object",
    }


def _event() -> _Schema:
    event = _declarations("An event's fields, in order. A field without a value is required.")
    return {**event, "properties": {"doc": _doc()}}


def _interface() -> dict[str, _Schema]:
    return {
        "doc": _doc(),
        "params": _declarations("Parameters, in order. One without a value is required."),
        "inputs": _ports("Input"),
        "outputs": _ports("Output"),
    }


def _atomic() -> _Schema:
    state = {
        "doc": _doc(),
        "after": _text("How long the state lasts, evaluated on each entry. Without it or `at`, it lasts for ever."),
        "at": _text("The absolute time at which the state ends, in place of `after`."),
        "output": _text("A script that runs when the timer runs out, and calls send(port, value)."),
    }
    transition = {
        "doc": _doc(),
        "from": _names("The state or states that it leaves; all of them when left out."),
        "on": _names("The input port or ports whose messages it is offered, one at a time, as `msg`."),
        "on_any": _names("Input ports that it consumes together if any has input. Read them with bag() and peek()."),
        "if": _text("A condition. The first transition whose condition holds is taken."),
        "do": _text("A script that may change variables and send messages."),
        "to": _text("The state to enter, which restarts the timer."),
    }
    keys = {
        **_interface(),
        "vars": _declarations("Variables, in order. One without a value starts at zero, empty or None."),
        "states": _named("States by name.", _record("A state; it may be left empty.", state)),
        "transitions": _list(
            "Transitions, tried in order.",
            _record("A transition: external with `on` or `on_any`, else taken when the timer runs out.", transition),
        ),
        "initial": _text("The state to start in; the first when left out."),
        "elapsed": _text("The time already spent in the initial state at the start; 0 when left out."),
        "confluent": {
            "description": "What comes first when input arrives as the timer runs out; internal-first when left out.",
            "enum": list(CONFLUENT_ORDERS),
        },
    }
    return _record("An atomic model.", keys)


def _space() -> _Schema:
    rule = {
        "doc": _doc(),
        "if": _text("A condition. The first rule whose condition holds gives the result."),
        "value": _text("The cell's next value."),
        "delay": _text("The time until it is published; the space's `delay` when left out."),
    }
    rules = _list("Rules, tried in order. If none holds, nothing happens.", _required("A rule.", rule, "value"))
    at = _coordinates("A position, or several: in a list, or with trailing `for` clauses.")
    zone = {"doc": _doc(), "where": _text("A condition on x0, x1, ..., tested once for each cell."), "rules": rules}
    inlet = {"doc": _doc(), "on": _text("An input port."), "at": at, "rules": rules}
    initial = {
        "doc": _doc(),
        "value": _text("An expression over x0, x1, ..., which may draw."),
        "grid": _text("A table of values."),
        "file": _text("The path of a file that holds such a table."),
        "at": {**at, "description": "The cells that get the value, or the corner of the table."},
    }
    layer = {**_record("Values for all cells, or for some.", initial), "type": ["object", *_SCALAR]}
    keys = {
        **_interface(),
        "size": _names("The number of cells along each axis."),
        "type": _text("int (the default), float or bool, with `| None` if a cell may be undefined."),
        "border": {"description": "open (the default), or wrapped round.", "enum": list(BORDERS)},
        "outside": _text("What lies beyond an open border; zero, false or None when left out."),
        "neighbours": _coordinates("moore (the default) or von_neumann, each with an optional (radius); or offsets."),
        "timing": {"description": "What becomes of a result that waits; transport by default.", "enum": list(TIMINGS)},
        "delay": _text("The delay of a rule that has none; 1 when left out."),
        "tolerance": _text("Floats that differ by less than this count as the same value."),
        "initial": {
            **layer,
            "description": "The values at the start. In a list, a later entry overwrites an earlier one.",
            "type": ["object", "array", *_SCALAR],
            "items": layer,
        },
        "rules": rules,
        "zones": _named(
            "Parts with rules of their own. The first that fits wins.", _required("A zone.", zone, "where")
        ),
        "inlets": _list(
            "Where input goes. Without rules, the message becomes the cell's value.",
            _required("Leads an input port to cells.", inlet, "on", "at"),
        ),
        "output": _text("A script that runs for each cell that publishes, and calls send(port, value)."),
    }
    return _required("A cell space.", keys, "size")


def _coordinates(description: str) -> _Schema:
    return {**_names(description), "items": _names("A coordinate, or a list of them.")}


def _required(description: str, keys: dict[str, _Schema], *required: str) -> _Schema:
    return {**_record(description, keys, *required), "type": "object"}


def _coupled() -> _Schema:
    arrow = "FROM -> TO, with optional `for` and `if` clauses. A bare port is the coupled model's own."
    connection = {"connect": _text(arrow), "map": _text("An expression that translates each `msg`."), "doc": _doc()}
    keys = {
        **_interface(),
        "components": _named(
            "Components by name, in order.",
            _text("Model, Model(arguments) or a conditional of those. Trailing `for` clauses make an array."),
        ),
        "connections": _list(
            "Connections, in order.", {**_record(arrow, connection, "connect"), "type": ["object", "string"]}
        ),
        "priority": _names("Classic DEVS: the components that go first in a tie, in order."),
        "select": _text("Classic DEVS: an expression that picks one name from `imminent` in a tie."),
        "executive": _text("The atomic component whose scripts may change this model's structure."),
    }
    return _record("A coupled model.", keys)


def _experiment() -> _Schema:
    row = {
        "time": _text("When the message arrives."),
        "port": _text("An input port of the root model."),
        "value": _text("An expression, or plain text where the port's type is str."),
    }
    inputs = _list(
        "Messages from outside: a list, or the path of a CSV file with the columns time, port and value.",
        {**_record("One message from outside.", row, *row), "type": "object"},
    )
    keys = {
        "doc": _doc(),
        "model": _text("The root: Model or Model(arguments)."),
        "until": _text("The time at which the run ends. Events at that time do run."),
        "warmup": _text("The time at which every tally and level starts afresh. Events at that time count."),
        "seed": _text("The seed of the random streams; 1 when left out."),
        "stop_when": _text("A condition that ends the run, tested after each instant."),
        "time_decimals": _text("Rounds every scheduled time to this many decimals."),
        "inputs": {**inputs, "type": ["array", "string", "null"]},
        "report": _named("Figures to report at the end, by name.", _text("An expression over the root's parts.")),
    }
    return {**_record("What to run.", keys, "model"), "type": "object"}


def _ports(direction: str) -> _Schema:
    description = f"{direction} ports: `name: TYPE`, or a list of names. `name[n]` declares an array."
    ports = _named(description, _text("The type of the port's messages."))
    return {**ports, "type": ["object", "array", "null"], "items": _text("A port that takes any type.")}


def _declarations(description: str) -> _Schema:
    return _named(description, _text("TYPE = EXPRESSION, TYPE, or a bare number, true or false."))


def _doc() -> _Schema:
    return _text("A description, which reaches generated code and diagrams.")


def _text(description: str) -> _Schema:
    return {"description": description, "type": [*_SCALAR]}


def _names(description: str) -> _Schema:
    return {"description": description, "type": ["array", *_SCALAR], "items": {"type": [*_SCALAR]}}


def _list(description: str, entry: _Schema) -> _Schema:
    return {"description": description, "type": ["array", "null"], "items": entry}


def _named(description: str, entry: _Schema) -> _Schema:
    return {"description": description, "type": ["object", "null"], "additionalProperties": entry}


def _record(description: str, keys: dict[str, _Schema], *required: str) -> _Schema:
    record = {"description": description, "type": ["object", "null"], "properties": keys, "additionalProperties": False}
    return {**record, "required": list(required)} if required else record
