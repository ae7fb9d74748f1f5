"""Translates the scripts of a cell space."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Sequence

from ...grammars.origins import origin
from ...metamodel.positions import parse_positions, parse_size
from ...metamodel.scripts import outer_names, parse_formula, scope_nodes
from ...metamodel.tables import table_lines
from ...metamodel.types import ANY, FLOAT, INT, Type, parse_type
from ...metamodel.vocabulary import axis_names, cell_names
from ...runtime.cells import REPORTED
from .behaviour import Behaviour
from .conversions import Conversions, Verbatim, call
from .module import Module, Node
from .names import unused
from .printing import print_expression
from .renaming import CallRewrite


class Cells(Behaviour):
    """`at` and `around` name the locals that hold a cell's place and, for `count`, its neighbours' values."""

    def __init__(
        self,
        module: Module,
        space: Node,
        parameters: Sequence[Node],
        ports: Sequence[Node],
        scripts: Iterable[Sequence[str | None]],
    ) -> None:
        texts = [text for group in (*scripts, (space.delay, space.output)) for text in group if text]
        super().__init__(module, parameters, (), ports, [texts])
        self.dimensions: int = space.dimensions
        self.datatype = parse_type(space.datatype)
        self._cell_types = cell_names(self.dimensions, self.datatype)
        words = {word for text in texts for word in re.findall(r"\w+", text)}
        self.at, self.around = (unused(name, words, module) for name in ("at", "around"))
        self._taken.update(REPORTED)
        self.reported = {name: name for name in REPORTED if name not in module} | self.reported

    def inlined(self, *formulas: str | None) -> list[str]:
        return [formula for formula in formulas if formula and self.is_expression(formula)]

    def loads(self, scripts: Sequence[str], earlier: Sequence[str] = (), has_cell: bool = False) -> str:
        """Whole lines that give `scripts` the cell's names that they read and the `earlier` ones did not."""
        axes, mentioned, loaded = axis_names(self.dimensions), _names_in(scripts), _names_in(earlier)

        def is_new(*names: str) -> bool:
            wanted = set(filter(self._is_built_in, names))
            return bool(wanted & mentioned and not wanted & loaded)

        targets = [axis if self._is_built_in(axis) else "_" for axis in axes]
        position = f"({targets[0]},)" if len(targets) == 1 else ", ".join(targets)
        lines = {
            f"{position} = self.positionOf({self.at})": is_new(*axes),
            f"cell = self.cellValues[{self.at}]": is_new("cell") and not has_cell,
            f"neighbours = self.neighboursOf({self.at})": is_new("neighbours"),
            f"{self.around} = self.neighboursOf({self.at})": is_new("count"),
        }
        return "".join(f"{line}\n" for line, needed in lines.items() if needed)

    def typed(self, formula: str, datatype: str, port: Node | None = None) -> str:
        """A formula that is one expression, converted to `datatype`."""
        statement = parse_formula(formula).body[0]
        assert isinstance(statement, ast.Return) and statement.value
        return self._printed(statement.value, parse_type(datatype), port) + origin(formula)

    def returning(self, formula: str, datatype: str, port: Node | None = None) -> str:
        """Any formula as the body of a method that returns a `datatype`."""
        tree, wanted = parse_formula(formula), parse_type(datatype)
        conversions = self._conversions(tree, port)
        if wanted != ANY and not isinstance(tree.body[-1], ast.Return | ast.Raise):
            tree.body.append(ast.copy_location(ast.Return(), tree.body[-1]))
        for node in scope_nodes([tree]):
            if isinstance(node, ast.Return):
                node.value = conversions.converted(node.value or ast.Constant(None), wanted)
        return self._statements(ast.fix_missing_locations(tree), formula, port, None)

    def size(self, text: str) -> str:
        return ", ".join(self._printed(length, ANY, None) for length in parse_size(text))

    def positions(self, text: str, port: Node | None = None) -> str:
        return self._printed(parse_positions(text, self.dimensions), ANY, port)

    def blank(self) -> str:
        return self._empty(self.datatype)

    def table(self, text: str) -> list[str]:
        return table_lines(text, self.dimensions, self.datatype)

    def _printed(self, node: ast.expr, wanted: Type, port: Node | None) -> str:
        return print_expression(self._renamed(self._conversions(node, port).converted(node, wanted), port, None))

    def _conversions(self, tree: ast.AST, port: Node | None) -> Conversions:
        message = {"msg": parse_type(port.datatype), "index": INT} if port else {}
        types = {name: kind for name, kind in (self._cell_types | message).items() if name not in self.module}
        ports = dict.fromkeys(self._port_names, ANY)
        return Conversions(tree, self.module, {"now": FLOAT} | types | ports | self.types, {})

    def built_in_calls(self, tree: ast.AST, port: Node | None) -> dict[str, CallRewrite]:
        def near(node: ast.Call) -> ast.expr:
            step = ast.Subscript(Verbatim("self.stepTo"), ast.Tuple(node.args, ast.Load()), ast.Load())
            return ast.Subscript(Verbatim("self.cellValues"), ast.BinOp(Verbatim(self.at), ast.Add(), step), ast.Load())

        def count(node: ast.Call) -> ast.expr:
            if self.datatype.required == FLOAT:
                return call("self.countAlike", Verbatim(self.around), *node.args)
            return call(f"{self.around}.count", *node.args)

        own: dict[str, CallRewrite] = {"near": near, "count": count}
        return super().built_in_calls(tree, port) | {name: own[name] for name in own if self._is_built_in(name)}


def _names_in(scripts: Sequence[str]) -> set[str]:
    """A script that assigns one of the cell's names starts from its value too."""
    return {name.id for script in scripts for name in outer_names(parse_formula(script))}
