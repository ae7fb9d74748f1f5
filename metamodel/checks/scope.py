"""What a script can see and do, by where it stands."""

from __future__ import annotations

import ast
from collections import ChainMap
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..inference import Typing
from ..types import ANY, Type
from .elements import Element
from .findings import Findings


@dataclass
class Context:
    """What the checks of one model share."""

    findings: Findings
    classic: bool
    events: dict[str, Element]
    definitions: dict[str, Element]
    # The fields of each event. An event whose declaration is at fault is left out.
    fields: dict[str, Mapping[str, Type]] = field(default_factory=dict)
    code_names: dict[str, Type] = field(default_factory=dict)
    # The functions of `code` whose parameters are certain and plain.
    functions: dict[str, ast.FunctionDef] = field(default_factory=dict)
    # After `from module import *`, no name is certainly unknown.
    any_name_may_exist: bool = False
    # The components that each executive's definition adds; None stands for a name that is computed.
    added: dict[Element, set[str | None]] = field(default_factory=dict)


@dataclass(frozen=True)
class Scope:
    # The place as messages name it, such as "'output'".
    place: str
    # The model's own names, and the instance's. `code` and events are visible everywhere.
    names: Mapping[str, Type] = field(default_factory=dict)
    # The definition whose parameters, variables and ports are among `names`.
    owner: Element | None = None
    variables: Collection[str] = ()
    # The functions of the language that only some places may call.
    functions: Collection[str] = ()
    may_change: bool = False
    may_draw: bool = False
    # What `code` binds is no local, but a name for every script.
    is_module: bool = False
    # Why a name that exists elsewhere is not visible here.
    absent: Mapping[str, str] = field(default_factory=dict)
    # Whether there may be names that only the run will know.
    open: bool = False
    # The members of types that are not events, for reports.
    members: Mapping[str, Mapping[str, Type]] = field(default_factory=dict)
    # The states that `.state` of a value of some type can be; `None` asks for those of the bare name.
    states_of: Callable[[Type | None], Collection[str] | None] = lambda _: None

    def at(self, place: str, names: Mapping[str, Type] | None = None, **changes: Any) -> Scope:
        """A place within this one, where `names` are visible too."""
        return replace(self, place=place, names=self.names if names is None else layered(names, self.names), **changes)

    def typing(self, context: Context) -> Typing:
        inputs = self.owner.input_types if self.owner else {}
        return Typing(layered(self.names, context.code_names), layered(context.fields, self.members), inputs)


def parameter_types(definition: Element) -> dict[str, Type]:
    return {name: parameter.datatype for name, parameter in definition.parameters.items()}


def untyped(names: Collection[str]) -> dict[str, Type]:
    return dict.fromkeys(names, ANY)


def layered(*mappings: Any) -> Mapping[str, Any]:
    """The first of `mappings` hides the others. Nothing is copied, so a scope costs the same in a model of any size."""
    return ChainMap(*(part for mapping in mappings for part in getattr(mapping, "maps", [mapping])))
