"""What the expressions of one definition can see, and how its constructor is spelled."""

from __future__ import annotations

import ast
import copy
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

from ...metamodel.scripts import free_names, outer_names, parse_expression, script_name
from ...metamodel.types import ANY, DIST, Type, parse_type
from ...runtime.streams import DRAWS
from .conversions import Conversions, Verbatim, checked
from .module import Module, Node
from .names import argument_name, attribute_name, literal, unused
from .printing import print_expression
from .renaming import CallRewrite, renamed

_CONSTANTS = {"true": "True", "false": "False"}


class Scope:
    """Translates plain expressions. `owner` is the code for the instance; `members` are its other attributes' names."""

    def __init__(
        self, module: Module, parameters: Sequence[Node] = (), members: Iterable[str] = (), owner: str = "self"
    ) -> None:
        self.module = module
        self.owner = owner
        self._hidden: dict[str, str] = {}
        self.types = {script_name(parameter.name): parse_type(parameter.datatype) for parameter in parameters}
        # Attribute by script name.
        self.attributes = {script_name(name): attribute_name(name, module.owned) for name in members}
        self._taken = {*self.attributes.values(), *(attribute_name(name, module.owned) for name in self.types)}
        # A component may share a parameter's name. The structure then means the parameter, a report the component.
        self.reported = dict(self.attributes)
        for name in self.types:
            plain = attribute_name(name, module.owned)
            self.attributes[name] = self.claim(f"{name}_parameter") if name in self.reported else plain
            self.reported.setdefault(name, self.attributes[name])
        self.visible = {name: self.attributes[name] for name in self.types}

    def __str__(self) -> str:
        return f"the names {', '.join(self.attributes) or 'of the module'}"

    def claim(self, name: str) -> str:
        attribute = unused(attribute_name(name, self.module.owned), self._taken)
        self._taken.add(attribute)
        return attribute

    def port_attribute(self, port: Node) -> str:
        """A port may share its name with another element, and then gets its direction added."""
        clashes = attribute_name(port.name, self.module.owned) in self._taken
        return self.claim(f"{port.name}_{port.direction}" if clashes else port.name)

    def attribute(self, name: str) -> str:
        return self.attributes[script_name(name)]

    def bindings(self, built_in: Mapping[str, str] | None = None) -> dict[str, str]:
        """The code for each name: the definition's own, and those of `built_in` that `code` does not hide."""
        visible = {name: code for name, code in {**_CONSTANTS, **(built_in or {})}.items() if name not in self.module}
        return self._hidden | visible | {name: f"{self.owner}.{attribute}" for name, attribute in self.visible.items()}

    def draws(self, stream: str) -> dict[str, str]:
        return {name: f"{stream}.{name}" for name in DRAWS}

    def dist_calls(self, stream: str) -> dict[str, CallRewrite]:
        def draw(node: ast.Call) -> ast.expr:
            return ast.Call(node.func, [Verbatim(stream)], [])

        return {name: draw for name, kind in self.types.items() if kind == DIST}

    def value(self, text: str, datatype: str | None = None) -> str:
        """An expression over the parameters, converted to `datatype` if that is given."""
        node = parse_expression(text)
        wanted = ANY if datatype is None else parse_type(datatype)
        if wanted == DIST:
            return print_expression(self.argument(node, {}))
        return print_expression(renamed(self.converted(node, wanted), self.bindings()))

    def before(self, parameter: Node) -> Scope:
        """What the parameter's default sees: the parameters before it, and no later one that would hide `code`."""
        scope = copy.copy(self)
        earlier = list(takewhile(script_name(parameter.name).__ne__, self.types))
        scope.types = {name: self.types[name] for name in earlier}
        scope.visible = {name: self.visible[name] for name in earlier}
        # The constructor's arguments hide the plain names.
        scope._hidden = {
            name: f"globals()[{literal(name)}]" if name in self.module else self.module.ref(f"{name}_")
            for name in free_names(parse_expression(parameter.default or "0")) & self.types.keys() - {*earlier}
            if argument_name(name) == name
        }
        return scope

    def converted(self, node: ast.expr, wanted: Type) -> ast.expr:
        return node if wanted == ANY else Conversions(node, self.module, self.types, {}).converted(node, wanted)

    def argument(self, node: ast.expr, loop_variables: Mapping[str, str]) -> ast.expr:
        """An argument for a model. One that draws becomes a function of the stream to draw from."""
        names = free_names(node)
        stream = unused("random", names - {"random"}, self.module, set(loop_variables.values()))
        bindings = ChainMap(dict(loop_variables), self.bindings(self.draws(stream)))
        calls = {name: rewrite for name, rewrite in self.dist_calls(stream).items() if name not in loop_variables}
        functions = {part.func for part in ast.walk(node) if isinstance(part, ast.Call)}
        called = {name.id for name in outer_names(node) if name in functions}
        result = renamed(node, bindings, calls)
        if any(name in calls or bindings.get(name) == f"{stream}.{name}" for name in called):
            return closure(stream, result, [code for name, code in loop_variables.items() if name in names])
        return result

    def instantiation(self, node: ast.Name | ast.Attribute | ast.Call, loop_variables: Mapping[str, str]) -> ast.Call:
        made = node if isinstance(node, ast.Call) else ast.Call(node, [], [])
        own = isinstance(made.func, ast.Name) and made.func.id in self.module.definitions
        keywords = [
            ast.keyword(
                argument_name(name.arg) if own and name.arg else name.arg, self.argument(name.value, loop_variables)
            )
            for name in made.keywords
        ]
        return ast.Call(made.func, [self.argument(argument, loop_variables) for argument in made.args], keywords)

    def constant(self, text: str | None, datatype: str) -> str | None:
        """`text` as a literal that can stand as a default in a signature; None if it is anything more."""
        if text is None:
            return None
        code = self.value(text, datatype)
        try:
            value = ast.literal_eval(code)
        except (ValueError, TypeError):
            return None
        return code if value is None or isinstance(value, int | float | str) else None

    def field_default(self, text: str, datatype: str) -> str:
        """Anything but a literal is worked out for each event, by when the `code` that it may use has run."""
        code = self.value(text, datatype)
        maker = {"[]": self.module.ref("list"), "{}": self.module.ref("dict")}.get(code, f"lambda: {code}")
        return self.constant(text, datatype) or f"{self.module.ref('Computed')}({maker})"

    def accepted(self, argument: str, datatype: str) -> str:
        """A constructor's argument, converted to its declared type."""
        return print_expression(checked(Verbatim(argument), parse_type(datatype), self.module))


def closure(parameter: str, body: ast.expr, captured: Sequence[str]) -> ast.Lambda:
    """A function of one argument that keeps the present values of the `captured` loop variables."""
    names = [ast.arg(name) for name in (parameter, *captured)]
    return ast.Lambda(ast.arguments([], names, None, [], [], None, [Verbatim(name) for name in captured]), body)
