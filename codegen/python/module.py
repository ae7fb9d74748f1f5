"""The top level of a generated module: its names, its `code` and its imports."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...grammars.origins import origin
from ...metamodel.scripts import bound_names, parse_script, script_name
from ...metamodel.text import position_of
from ...metamodel.types import ANY, ELLIPSIS, Type, parse_type
from .imports import PROVIDERS, Import, leading_imports, print_imports, provided, undefined_names
from .names import module_name, unused

# A node of the higraph, as rules and templates see it.
Node = Any


class Module:
    # The attributes that a target's base classes own besides the runtime's.
    owned: frozenset[str] = frozenset()

    def __init__(
        self,
        stem: str,
        code: Sequence[Node],
        events: Sequence[Node],
        definitions: Sequence[Node],
        providers: Mapping[str, str] = PROVIDERS,
    ) -> None:
        self._providers = providers
        self._imports = [Import("__future__", "annotations")]
        self.events = {
            script_name(event.name): {script_name(field.name): parse_type(field.datatype) for field in event.fields}
            for event in events
        }
        # Each definition's parameters, with their types.
        self.definitions = {
            script_name(definition.name): {
                script_name(parameter.name): parse_type(parameter.datatype) for parameter in definition.parts.parameters
            }
            for definition in definitions
        }
        # What `code` and the definitions bind; their types are not known.
        self.types = dict.fromkeys(self.definitions, ANY)
        imported: set[str] = set()
        for block in code:
            tree = parse_script(block.text)
            imports = leading_imports(block.text, tree)[0]
            self._imports += imports
            familiar = {
                entry.binds for entry in imports if providers.get(entry.binds) == entry.module and not entry.alias
            }
            self.types |= dict.fromkeys(bound_names(tree) - familiar, ANY)
            imported.update(_imported_modules(tree))
        self.name = module_name(stem, imported)

    def __str__(self) -> str:
        return f"module {self.name}"

    def __contains__(self, name: object) -> bool:
        """Whether the model itself binds `name` at the top level."""
        return name in self.types or name in self.events

    def is_global(self, name: str) -> bool:
        return name in self or name in self._providers or hasattr(builtins, name) or name == "snap"

    def ref(self, name: str) -> str:
        """How generated code spells a name of its own, such as `conform`, which the model may have taken."""
        return unused(name, self)

    def annotation(self, declared: Type | str) -> str:
        kind = parse_type(declared) if isinstance(declared, str) else declared
        if kind.name == "optional":
            return f"{self.annotation(kind.required)} | None"
        if kind.is_event:
            return script_name(kind.name)
        if kind == ELLIPSIS:
            return "..."
        name = self.ref({"any": "Any", "dist": "Dist", "tally": "Tally", "level": "Level"}.get(kind.name, kind.name))
        if kind.arguments or kind.name == "tuple":
            return f"{name}[{', '.join(map(self.annotation, kind.arguments)) or '()'}]"
        return name

    def code(self, text: str) -> str:
        """A `code` block as it was typed, less the imports that it begins with."""
        skipped = leading_imports(text, parse_script(text))[1]
        lines = list(enumerate(text.rstrip().split("\n"), 1))[skipped:]
        while lines and not lines[0][1].strip():
            del lines[0]
        return "\n".join(
            line + origin(position_of(text, number, len(line) - len(line.lstrip()))) for number, line in lines
        )

    def imports(self, body: str) -> str:
        """The import statements that `body` needs."""
        missing = undefined_names(body) - {entry.binds for entry in self._imports}
        return print_imports(self._imports + provided(sorted(missing), self._providers))


def _imported_modules(tree: ast.AST) -> Iterable[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.partition(".")[0]
