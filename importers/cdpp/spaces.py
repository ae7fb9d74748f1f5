"""Translates a section of type cell, with the sections that hold its rules."""

from __future__ import annotations

import ast
from collections import defaultdict
from dataclasses import replace
from typing import Any

from ...metamodel.diagnostics import Position, fault
from ...metamodel.layout import ShortList, ShortMapping
from ...metamodel.scripts import script_name
from ...runtime.errors import SimulationError
from ...runtime.grid import Coordinates, beyond, checked_size, spelled
from . import initial, terms
from .formulas import Formula, Setting
from .links import End, Interface, end_of, links_of
from .names import Names, script_names
from .sections import Entry, Section, Sections, Word
from .syntax import Node, coordinates, milliseconds, parse, place, word_of

_KEYS = (
    *("type", "dim", "width", "height", "delay", "defaultdelaytime", "border", "neighbors", "localtransition"),
    *("zone", "in", "out", "link", "portintransition", *initial.KEYS),
)
_TIMINGS = {"transport": "cdpp-transport", "inertial": "inertial"}


class Space:
    def __init__(self, section: Section, sections: Sections) -> None:
        section.check_keys(_KEYS)
        self._section = section
        self._sections = sections
        self._size = _size_of(section)
        self._names = script_names(len(self._size))
        self.interface = Interface(section, self._names, self._names)
        offsets = {(0,) * len(self._size)}
        for entry in section.every("neighbors"):
            cells = (part for part in parse(entry, "neighbours") if not isinstance(part, str))
            offsets.update(coordinates(entry, cell, len(self._size)) for cell in cells)
        self._setting = Setting(len(self._size), sorted(offsets), cells_are_whole=False)
        self._results_are_whole = True

    def written(self) -> dict[str, Any]:
        section = self._section
        border, timing, delay = map(section.word, ("border", "delay", "defaultdelaytime"))
        if timing and timing.text not in _TIMINGS:
            raise fault(f"the delay is transport or inertial, not '{timing.text}'", timing.position)
        is_wrapped = border is not None and border.text == "wrapped"
        start = initial.Start(section, self._size, is_wrapped)
        # Cells stay whole if they start so and whole cells give whole results. Then `=` needs no tolerance.
        self._setting = replace(self._setting, cells_are_whole=start.is_whole)
        behaviour = self._behaviour()
        if start.is_whole and not self._results_are_whole:
            self._setting = replace(self._setting, cells_are_whole=False)
            behaviour = self._behaviour()
        keys = {
            **self.interface.written(),
            "size": ShortList(map(str, self._size)),
            "type": "float",
            "tolerance": "1e-8",
            "border": "wrapped" if is_wrapped else "open",
            "outside": None if is_wrapped else "undefined",
            "neighbours": ", ".join(map(spelled, self._setting.offsets)),
            "timing": _TIMINGS[timing.text if timing else "transport"],
            "delay": delay and terms.spelled(milliseconds(delay)),
            "initial": start.written(),
            **behaviour,
        }
        return {key: value for key, value in keys.items() if value}

    def _behaviour(self) -> dict[str, Any]:
        local = self._section.word("localtransition")
        if local is None:
            raise fault(f"[{self._section.name.text}] needs a 'localTransition'", self._section.name.position)
        links = list(links_of(self._section))
        for source, target in links:
            if (source.cell is None) == (target.cell is None):
                raise fault("a link in a cell space joins one of its ports and a cell", source.port.position)
        return {
            "rules": self._rules(local),
            "zones": self._zones(),
            "inlets": self._inlets([link for link in links if link[0].cell is None]),
            "output": "".join(self._output(*link) for link in links if link[0].cell is not None),
        }

    def _rules(self, name: Word, port: str | None = None) -> list[dict[str, str]]:
        setting = replace(self._setting, port=port)
        rules: list[dict[str, str]] = []
        # With every condition false, CD++ stops. Only those that can be undefined need a second look for that.
        last, falsehoods = Formula(setting, self._names), []
        for entry, (value, delay, condition) in self._parsed_rules(name, ()):
            test, result, wait = (Formula(setting, self._names) for _ in range(3))
            truth, number = test.truth(entry, condition), result.real(entry, value)
            self._results_are_whole &= number.is_whole
            keys = {"value": result.script(number.code), "delay": wait.script(wait.real(entry, delay).code)}
            if isinstance(truth.true, ast.Constant) and truth.true.value:
                return [*rules, ShortMapping(keys)]
            rules.append(ShortMapping({"if": test.script(truth.true), **keys}))
            if not truth.is_defined:
                falsehoods.append(last.truth(entry, condition).false)
        all_false = [terms.joined(ast.And, *falsehoods)] if falsehoods else []
        return [*rules, ShortMapping({"if": last.script(terms.call("no_rule_holds", *all_false)), "value": "cell"})]

    def _parsed_rules(self, name: Word, earlier: tuple[str, ...]) -> list[tuple[Entry, list[Any]]]:
        """A section's rules, then those of the section that its `else` names."""
        section = self._sections.named(name, "these rules")
        section.check_keys(("rule", "else"))
        if name.text in earlier:
            raise fault(f"the rules of [{name.text}] lead back to themselves", name.position)
        found = [(entry, rule.children) for entry in section.every("rule") for rule in parse(entry, "rules")]
        if following := section.word("else"):
            return found + self._parsed_rules(following, (*earlier, name.text))
        if not found:
            raise fault(f"[{name.text}] has no rules", name.position)
        return found

    def _zones(self) -> dict[str, Any]:
        """In reverse, as CD++ lets the last zone win."""
        zones, names = [], Names()
        for entry in self._section.every("zone"):
            for name, *boxes in (zone.children for zone in parse(entry, "zones")):
                tests = [self._inside(entry, box) for box in boxes]
                where = " or ".join(f"({test})" if len(tests) > 1 else test for test in tests) or "false"
                zones.append((names.new(name), {"where": where, "rules": self._rules(word_of(entry, name))}))
        return dict(reversed(zones))

    def _inside(self, entry: Entry, box: Node) -> str:
        cells: list[Any] = box.children
        corners = [coordinates(entry, cell, len(self._size)) for cell in cells]
        spans = enumerate((min(along), max(along)) for along in zip(*corners, strict=True))
        return " and ".join(
            f"x{axis} == {low}" if low == high else f"{low} <= x{axis} <= {high}" for axis, (low, high) in spans
        )

    def _cell(self, end: End) -> Coordinates:
        if end.cell is None or len(end.cell) != len(self._size):
            raise fault(f"expected a cell with {len(self._size)} coordinates", end.port.position)
        if problem := beyond(end.cell, self._size):
            raise fault(problem, end.port.position)
        return end.cell

    def _inlets(self, links: list[tuple[End, End]]) -> list[dict[str, Any]]:
        transitions: dict[tuple[str, Coordinates], Word] = {}
        for entry in self._section.every("portintransition"):
            parts = parse(entry, "port_rules")
            for end, name in zip((end_of(entry, part) for part in parts[::2]), parts[1::2], strict=True):
                transitions[end.port.text, self._cell(end)] = word_of(entry, name)
        inlets: list[dict[str, Any]] = []
        cells = defaultdict(list)
        for source, target in links:
            name = transitions.get((target.port.text, self._cell(target)))
            if name is None and not self._section.every("defaultdelaytime"):
                raise fault("input without a portInTransition needs a 'defaultDelayTime'", target.port.position)
            self._results_are_whole &= name is not None
            rules = {"rules": self._rules(name, target.port.text)} if name else {}
            inlet = {"on": self.interface.port(source.port, "in"), "at": None, **rules}
            inlets += [] if inlet in inlets else [inlet]
            cells[inlets.index(inlet)].append(spelled(self._cell(target)))
        return [inlet | {"at": ", ".join(cells[index])} for index, inlet in enumerate(inlets)]

    def _output(self, source: End, target: End) -> str:
        port = script_name(self.interface.port(target.port, "out"))
        test = " and ".join(f"x{axis} == {x}" for axis, x in enumerate(self._cell(source)))
        if source.port.text == "out":
            return f"if {test}:\n    send({port}, cell)\n"
        hint = "a cell publishes its value on the port 'out'"
        self._section.caution(f"nothing is ever sent on a cell's port '{source.port.text}'", source.port.position, hint)
        return ""


def _size_of(section: Section) -> Coordinates:
    position: Position = section.name.position
    size: Coordinates
    if entries := section.every("dim"):
        cell = parse(entries[0], "size")[0]
        size, position = coordinates(entries[0], cell), place(entries[0], cell)
        if len(size) < 2:
            raise fault("a space has at least two dimensions", position, f"write (1, {size[0]})")
    elif width := section.word("width"):
        size, position = (_length(section.word("height") or Word("1", position)), _length(width)), width.position
    else:
        raise fault(f"[{section.name.text}] needs 'dim', or 'width' and 'height'", position)
    try:
        return checked_size(size)
    except SimulationError as error:
        raise fault(error.message, position, error.hint) from None


def _length(word: Word) -> int:
    if not (word.text.isascii() and word.text.isdecimal() and len(word.text) < 19):
        raise fault(f"expected a number of cells, not {word.text[:40]!r}", word.position)
    return int(word.text)
