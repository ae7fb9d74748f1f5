"""What reports can read of a model and its components, as types that inference follows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from ..inference import common
from ..scripts import script_name
from ..structure import Segment, branches, parse_path
from ..types import ANY, ELLIPSIS, STR, Type
from ..vocabulary import space_members
from .constants import definition_of, expression_of, quietly
from .elements import Element
from .scope import Context, parameter_types, untyped

ARRAY = "array of components"
# Keeps the type of a model apart from any event's, and from that of another model with the same label.
_MARK = "\0"


class _Entry(NamedTuple):
    """A component whose name goes on with `rest`, or a definition."""

    element: Element
    rest: tuple[Segment, ...] = ()


class Members(Mapping[str, Mapping[str, Type]]):
    """The members of each type of model. They are worked out on demand, as definitions can recurse."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._types: dict[tuple[_Entry, ...], Type] = {}
        self._entries: dict[str, tuple[_Entry, ...]] = {}
        self._members: dict[str, Mapping[str, Type]] = {}

    def __getitem__(self, name: str) -> Mapping[str, Type]:
        if name not in self._members:
            self._members[name] = self._of_entries(self._entries[name])
        return self._members[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def of_definition(self, definition: Element) -> Mapping[str, Type]:
        return self._of_entries((_Entry(definition),))

    def states_of(self, datatype: Type) -> Collection[str] | None:
        definitions = [entry.element for entry in self._entries.get(datatype.name, ())]
        return own_states(definitions)

    def is_open(self, definition: Element) -> bool:
        """Whether it may have members that only the run will know."""
        return definition.broken or None in self._added(definition)

    def _added(self, definition: Element) -> set[str | None]:
        added = self._context.added
        return {name for executive in executives_of(definition) for name in added.get(executive, {None})}

    def _of_entries(self, entries: tuple[_Entry, ...]) -> dict[str, Type]:
        found: dict[str, list[Type]] = {}
        named: dict[str, list[_Entry]] = {}
        for element, rest in entries:
            if rest:
                named.setdefault(script_name(rest[0].name), []).append(_Entry(element, rest))
                continue
            for name, datatype in self._own_members(element).items():
                found.setdefault(name, []).append(datatype)
            for component in element.parts["Component"]:
                if path := quietly(parse_path, component.name):
                    named.setdefault(script_name(path[0].name), []).append(_Entry(component, path))
        for name, components in named.items():
            found.setdefault(name, []).append(self._type_of(name, components))
        return {name: common(types) for name, types in found.items()}

    def _own_members(self, definition: Element) -> dict[str, Type]:
        paths = [quietly(parse_path, name) for name in self._added(definition)]
        return {
            **untyped([*definition.inputs, *definition.outputs]),
            **({"state": STR} if definition.kind == "Atomic" else {}),
            **(space_members(definition.datatype) if definition.kind == "Space" else {}),
            **parameter_types(definition),
            **{variable.spelling: variable.datatype for variable in definition.parts["Variable"]},
            **untyped([script_name(path[0].name) for path in paths if path]),
        }

    def _type_of(self, name: str, components: list[_Entry]) -> Type:
        """The type of `name`, with which each of these components' names goes on."""
        inner: dict[_Entry, None] = {}
        indexed = set()
        for component, (segment, *rest) in components:
            definitions = component.linked["instance_of"]
            if not rest and (not yields_only_definitions(component) or any(map(self.is_open, definitions))):
                return ANY
            indexed.add(segment.index is not None or (not rest and component["clauses"] is not None))
            inner |= dict.fromkeys([_Entry(component, tuple(rest))] if rest else map(_Entry, definitions))
        entries = tuple(inner)
        if entries not in self._types:
            label = " or ".join(dict.fromkeys(f"'{name}'" if rest else element.name for element, rest in entries))
            self._types[entries] = Type(f"{label}{_MARK}{len(self._types)}")
            self._entries[self._types[entries].name] = entries
        one = self._types[entries]
        return ANY if len(indexed) > 1 else Type(ARRAY, (one, ELLIPSIS)) if True in indexed else one


def label_of(datatype: Type) -> str:
    """A type as messages name it."""
    return re.sub(f"{_MARK}\\d+", "", str(datatype))


def own_states(definitions: list[Element]) -> Collection[str] | None:
    """The values that `state` can have in these definitions, if it is the built-in name in all."""
    for definition in definitions:
        hidden = "state" in definition.parameters or any(part.name == "state" for part in definition.parts["Variable"])
        if definition.kind != "Atomic" or hidden or not definition.is_whole("State"):
            return None
    return frozenset().union(*(definition.state_names for definition in definitions)) or None


def executives_of(coupled: Element) -> list[Element]:
    """The definitions that the executive of `coupled` can be."""
    if coupled["executive"] is None:
        return []
    components = [component for component in coupled.parts["Component"] if component.name == coupled["executive"]]
    return [definition for component in components for definition in component.linked["instance_of"]]


def yields_only_definitions(component: Element) -> bool:
    """False if it may be a class from `code`, about which nothing is known."""
    expression = expression_of(component, "expression")
    return expression is not None and all(definition_of(component, branch) for branch in branches(expression))
