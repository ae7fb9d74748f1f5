"""What all the parts of one C++ file share: the names of its types, functions and constants."""

from __future__ import annotations

from pathlib import Path

from ...metamodel.diagnostics import Position
from ...metamodel.scripts import script_name
from ...metamodel.types import ELLIPSIS, Type
from ..typed.lattice import NEVER, NUMBER, PART, PORT, PORTS, RANGE, is_event, is_fixed_tuple
from ..typed.program import Function, Program
from ..typed.solver import Variable
from ..typed.units import Unit
from .spelling import Names, class_name, variable_name

_TYPES = {
    "bool": "bool",
    "float": "double",
    "optional": "Maybe",
    "tuple": "Tuple",
    NEVER.name: "Never",
    NUMBER.name: "Number",
    RANGE.name: "Range",
}
_OPAQUE = {PART: "Component", PORT: "Port*", PORTS: "Ports"}


class Translation:
    def __init__(self, program: Program, main_file: Position) -> None:
        self.program = program
        self.classes = Names()
        self._code = Names()
        self._members: dict[object, Names] = {}
        self._files = {main_file.file: Path(main_file.file).name}

    def __str__(self) -> str:
        return "the C++ file"

    def type(self, kind: Type) -> str:
        if is_event(kind):
            return self.event(kind.name)
        if kind.name in _OPAQUE:
            return _OPAQUE[kind.name]
        if kind.name.startswith("<") and kind.name not in _TYPES:
            return "auto"
        name = "Series" if kind.is_variadic else _TYPES.get(kind.name, kind.name.capitalize())
        arguments = ", ".join(self.type(part) for part in kind.arguments if part != ELLIPSIS)
        return f"{name}<{arguments}>" if arguments or kind.name == "tuple" else name

    def event(self, name: str) -> str:
        return self.classes.of(script_name(name), class_name(name))

    def field(self, event: str, name: str) -> str:
        names = self._members.setdefault(script_name(event), Names())
        return names.of(script_name(name), variable_name(name))

    def stored_type(self, event: str, name: str) -> str:
        """An event cannot hold in place one that is not defined yet."""

        def holds_later(kind: Type) -> bool:
            is_inline = kind.name == "optional" or is_fixed_tuple(kind)
            return kind.name in later or (is_inline and any(map(holds_later, kind.arguments)))

        events = list(self.program.events)
        later = events[events.index(script_name(event)) :]
        kind = self.program.events[script_name(event)][script_name(name)].type
        return f"Boxed<{self.type(kind)}>" if holds_later(kind) else self.type(kind)

    def unit(self, unit: Unit) -> str:
        return self.classes.of(unit.signature, class_name(unit.definition.name))

    def members(self, unit: Unit) -> Names:
        if unit.signature not in self._members:
            names = self._members[unit.signature] = Names(self.classes)
            for variable in unit.members.values():
                names.new(("member", variable.name), variable_name(variable.name))
        return self._members[unit.signature]

    def member(self, unit: Unit, variable: Variable) -> str:
        return self.members(unit).of(("member", variable.name), variable_name(variable.name))

    def in_code(self, thing: Function | Variable) -> str:
        return self._code.of(thing, variable_name(thing.name))

    def place(self, position: Position) -> str:
        """The line, the column and, unless it is the model's own, the number of the file."""
        path = Path(position.file)
        is_taken = path.name in self._files.values()
        self._files.setdefault(position.file, f"{path.parent.name}/{path.name}" if is_taken else path.name)
        number = list(self._files).index(position.file)
        return f"{position.line}, {min(position.column, 0xFFFF)}" + (f", {number}" if number else "")

    @property
    def files(self) -> list[str]:
        return list(self._files.values())
