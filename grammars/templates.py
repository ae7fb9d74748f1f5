"""The Jinja templates of a rule set and its ancestors."""

from __future__ import annotations

import traceback
from collections.abc import Mapping, MutableMapping, Sequence
from pathlib import Path, PurePosixPath
from types import CodeType
from typing import Any

import jinja2
from jinja2 import meta, nodes

from ..metamodel.diagnostics import DevsmithError, Position, fault, suggest
from ..metamodel.text import Text
from .expressions import CodeError
from .files import is_file, read_source
from .origins import origin

_USES = (nodes.Extends, nodes.Import, nodes.FromImport, nodes.Include)
# Compiling is most of the cost of loading a rule set, so a process keeps each template's code and what it uses.
_COMPILED: dict[tuple[object, ...], tuple[list[nodes.Node], CodeType]] = {}


class Templates(jinja2.BaseLoader):
    """Finds templates, nearest folder first, and compiles each once."""

    def __init__(self, folders: Sequence[Path], trimmed: Sequence[Path], helpers: Mapping[str, Any]) -> None:
        self._folders = folders
        self._trimmed = trimmed
        self._helpers = helpers
        self._compiled: dict[str, CodeType] = {}
        self._compilers = {trim: self.environment({}, trim) for trim in (False, True)}

    def environment(self, names: Mapping[str, Any], trim: bool = False) -> jinja2.Environment:
        environment = jinja2.Environment(
            loader=self,
            undefined=jinja2.StrictUndefined,
            keep_trailing_newline=True,
            trim_blocks=trim,
            lstrip_blocks=trim,
            auto_reload=False,
            # Folding constants slows every compilation, and saves these templates next to nothing.
            optimized=False,
        )
        environment.globals.update({"origin": origin, **names, **self._helpers})
        environment.filters.update({name: each for name, each in self._helpers.items() if callable(each)})
        return environment

    def load(
        self, environment: jinja2.Environment, name: str, globals: MutableMapping[str, Any] | None = None
    ) -> jinja2.Template:
        if not self._compile(name):
            raise jinja2.TemplateNotFound(name)
        return environment.template_class.from_code(environment, self._compiled[name], globals or {})

    def check_file(self, name: str, position: Position) -> None:
        """Raises DevsmithError unless this template, and those that it uses, exist and compile."""
        if not self._compile(name):
            known = (path.name for folder in self._folders for path in folder.iterdir())
            hint = suggest(name, known) or f"looked in {', '.join(map(str, self._folders))}"
            raise fault(f"there is no template '{name}'", position, hint)

    def check_text(self, text: Text, variables: Sequence[str]) -> None:
        """The same for a template that is typed in `grammar.yaml`."""
        compiler = self._compilers[False]
        try:
            compiler.compile(text)
            unknown = meta.find_undeclared_variables(compiler.parse(text)) - {*variables, "settings", "emitted"}
        except jinja2.TemplateSyntaxError as error:
            raise fault(f"this template is not valid: {error.message}", text.position_at(error.lineno)) from error
        except (RecursionError, SyntaxError) as error:
            raise fault(f"this template is not valid: {error}", text.position) from error
        if unknown:
            raise fault(f"unknown name '{min(unknown)}'", text.position, suggest(min(unknown), variables))

    def failure(self, error: Exception, position: Position) -> Exception:
        """What to raise for an exception in rendering: placed at the template's line, if it has one."""
        if isinstance(error, DevsmithError):
            return error
        files = {code.co_filename for code in self._compiled.values()}
        for frame, line in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_filename in files:
                position = Position(frame.f_code.co_filename, line, 1)
        if isinstance(error, jinja2.TemplateNotFound):
            return CodeError(f"there is no template '{error.name}'", position)
        kind = "" if isinstance(error, jinja2.UndefinedError) else f"{type(error).__name__}: "
        return CodeError(f"{kind}{error}", position)

    def locate(self, name: str) -> tuple[Path, Path] | None:
        """The folder and the file. `python/a.j2` is the `a.j2` that the ancestor `python` would use."""
        path = PurePosixPath(name)
        if path.is_absolute() or ".." in path.parts or not path.parts:
            return None
        places = [(folder, folder / path) for folder in self._folders]
        # An ancestor comes first, as a rule set may have the name of the one that it extends.
        for start in [*range(1, len(self._folders)), 0]:
            if self._folders[start].resolve().name == path.parts[0]:
                places += [(folder, folder.joinpath(*path.parts[1:])) for folder in self._folders[start:]]
        return next((place for place in places if is_file(place[1])), None)

    def _compile(self, name: str) -> bool:
        if name in self._compiled:
            return True
        place = self.locate(name)
        if not place:
            return False
        compiler, file = self._compilers[place[0] in self._trimmed], str(place[1])
        source = read_source(file)
        try:
            key = (source, name, file, compiler.trim_blocks, *compiler.filters)
            if key not in _COMPILED:
                tree = compiler.parse(source, name, file)
                _COMPILED[key] = list(tree.find_all(_USES)), compiler.compile(tree, name, file)
            uses, self._compiled[name] = _COMPILED[key]
        except jinja2.TemplateSyntaxError as error:
            raise fault(f"this template is not valid: {error.message}", Position(file, error.lineno, 1)) from error
        except (RecursionError, SyntaxError) as error:
            raise fault(f"this template is not valid: {error}", Position(file, 1, 1)) from error
        for use in uses:
            used = getattr(use, "template", None)
            if isinstance(used, nodes.Const) and not getattr(use, "ignore_missing", False):
                position = Position(file, use.lineno, 1)
                if isinstance(use, nodes.Extends) and self.locate(str(used.value)) == place:
                    hint = f"put the inherited folder's name first: {self._folders[-1].resolve().name}/{place[1].name}"
                    raise fault("this template extends itself", position, hint)
                self.check_file(str(used.value), position)
        return True
