"""Translates the components and connections of a coupled model."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from typing import NamedTuple

from ...grammars.origins import origin
from ...metamodel.scripts import free_names, outer_names, parse_expression, parse_formula
from ...metamodel.structure import Clause, Segment, branches, parse_clauses, parse_endpoint, parse_path
from .module import Module, Node
from .names import attribute_name, literal, unused
from .printing import print_expression, print_statements, unbracketed
from .renaming import renamed
from .scope import Scope, closure


class Loops(NamedTuple):
    """The `for` and `if` lines of a component or connection, outermost first, and the code for each loop variable."""

    lines: list[str]
    variables: dict[str, str]


class Structure(Scope):
    def __init__(self, module: Module, parameters: Sequence[Node], components: Sequence[Node]) -> None:
        super().__init__(module, parameters, [parse_path(component.name)[0].name for component in components])
        self._containers: set[str] = set()

    def _code(self, node: ast.expr, loops: Loops) -> ast.expr:
        return renamed(node, self.bindings() | loops.variables)

    def loops(self, text: str | None) -> Loops:
        loops = Loops([], {})
        for group in _independent(parse_clauses(text) if text else []):
            iterables = [clause.iterable for clause in group if clause.iterable]
            bounded = len(group) > 1 or any(_may_be_huge(iterable) for iterable in iterables)
            values = ", ".join(print_expression(self._code(iterable, loops)) for iterable in iterables)
            targets = [clause.target for clause in group if clause.target]
            for name in (name.id for target in targets for name in outer_names(target)):
                hides = name == "self" or self.module.is_global(name)
                loops.variables[name] = unused(f"{name}_", self.module) if hides else name
            if targets:
                target = print_expression(self._code(targets[0] if len(targets) == 1 else ast.Tuple(targets), loops))
                values = f"{self.module.ref('limited')}({values})" if bounded else values
                loops.lines.append(f"for {unbracketed(target)} in {values}:{origin(text)}")
            if conditions := group[-1].conditions:
                test = conditions[0] if len(conditions) == 1 else ast.BoolOp(ast.And(), conditions)
                loops.lines.append(f"if {print_expression(self._code(test, loops))}:{origin(text)}")
        return loops

    def new_containers(self, component: Node) -> list[str]:
        """The statements that make the arrays and groups that `component` goes into, unless they are made already."""
        statements = []
        steps = _steps(component.name, self.module.owned)
        for at, (place, name) in enumerate(steps):
            last = at == len(steps) - 1
            if place not in self._containers and (component.clauses or not last):
                self._containers.add(place)
                indexed = last or steps[at + 1][0].endswith("]")
                made = f"{self.module.ref('Array')}({literal(name)})" if indexed else f"{self.module.ref('Group')}()"
                statements.append(f"{place} = {made}")
        return statements

    def place(self, component: Node, loops: Loops) -> str:
        place = _steps(component.name, self.module.owned)[-1][0]
        return f"{place}[{', '.join(loops.variables.values())}]" if loops.variables else place

    def name(self, component: Node, loops: Loops) -> str:
        name = _steps(component.name)[-1][1]
        if not loops.variables:
            return literal(name)
        index = ",".join(f"{{{variable}}}" for variable in loops.variables.values())
        return "f" + literal(f"{name.replace('{', '{{').replace('}', '}}')}[{index}]")

    def component(self, text: str, loops: Loops) -> str:
        def made(node: ast.expr) -> ast.expr:
            if isinstance(node, ast.IfExp):
                return ast.IfExp(self._code(node.test, loops), made(node.body), made(node.orelse))
            assert isinstance(node, ast.Name | ast.Attribute | ast.Call)
            return self.instantiation(node, loops.variables)

        return print_expression(made(parse_expression(text)))

    def endpoint(self, text: str, ports: Sequence[Node], components: Sequence[Node], side: str, loops: Loops) -> str:
        """`side` is "output" for a sender and "input" for a receiver. `ports` are those that the end can be."""
        endpoint = parse_endpoint(text)
        model = "self" + "".join(self._segment(segment, loops) for segment in endpoint.component)
        index = print_expression(self._code(endpoint.port.index, loops)) if endpoint.port.index else None
        kinds = {_class_of(branch) for entry in components for branch in branches(parse_expression(entry.expression))}
        if len({port.attribute for port in ports}) == 1 and ports[0].attribute and len(ports) >= len(kinds):
            member = "" if index is None else f".at({index})" if "-" in index else f"[{index}]"
            return f"{model}.{ports[0].attribute}{member}"
        # A hand-written class keeps its ports in attributes of its own choosing.
        name = literal(endpoint.port.name)
        name = name if index is None else f"{name[:-1]}[%s]{name[-1]} % ({index})"
        return f"{self.module.ref(f'{side}_port')}({model}, {name})"

    def _segment(self, segment: Segment, loops: Loops) -> str:
        index = segment.index and unbracketed(print_expression(self._code(segment.index, loops)))
        return f".{attribute_name(segment.name, self.module.owned)}" + (f"[{index}]" if index else "")

    def translation(self, text: str, loops: Loops) -> str:
        """A connection's map."""
        node = parse_expression(text)
        captured = [code for name, code in loops.variables.items() if name in free_names(node)]
        message = unused("msg", self.module, captured)
        bindings = self.bindings({"now": "self.currentTime()", "msg": message}) | loops.variables
        return print_expression(closure(message, renamed(node, bindings), captured)) + origin(text)

    def selection(self, text: str) -> str:
        """The body of `selectByName`."""
        bindings = self.bindings({"now": "self.currentTime()"})
        return print_statements(renamed(parse_formula(text), bindings).body, text)


def path_name(text: str) -> str:
    """A component's name as paths spell it: `cells[1,2]`."""
    return _steps(text)[-1][1]


def _steps(name: str, owned: frozenset[str] = frozenset()) -> list[tuple[str, str]]:
    """The code and the path of each container on the way to a component, then of the component."""
    steps = []
    place, path = "self", ""
    for segment in parse_path(name):
        place, path = f"{place}.{attribute_name(segment.name, owned)}", f"{path}{'.' * bool(path)}{segment.name}"
        steps.append((place, path))
        if segment.index is not None:
            parts = segment.index.elts if isinstance(segment.index, ast.Tuple) else [segment.index]
            values = [part.id if isinstance(part, ast.Name) else ast.literal_eval(part) for part in parts]
            place += f"[{', '.join(literal(value) if isinstance(value, str) else repr(value) for value in values)}]"
            path += f"[{','.join(map(str, values))}]"
            steps.append((place, path))
    return steps


def _independent(clauses: list[Clause]) -> list[list[Clause]]:
    """Groups loops that do not depend on each other, whose rounds can be counted before the first."""
    groups: list[list[Clause]] = []
    for clause in clauses:
        earlier = groups[-1] if groups and not groups[-1][-1].conditions else []
        bound = {name.id for other in earlier if other.target for name in outer_names(other.target)}
        if earlier and clause.iterable and _may_be_huge(clause.iterable) and not free_names(clause.iterable) & bound:
            earlier.append(clause)
        else:
            groups.append([clause])
    return groups


def _may_be_huge(iterable: ast.expr) -> bool:
    """A range's size is not written out. The checker has seen to one that is made of literals."""
    is_range = isinstance(iterable, ast.Call) and ast.unparse(iterable.func) == "range"
    return is_range and free_names(iterable) != {"range"}


def _class_of(branch: ast.expr) -> str:
    return ast.unparse(branch.func if isinstance(branch, ast.Call) else branch)
