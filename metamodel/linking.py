"""Joins a model and its imports into one model with one flat set of names."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .elements import DEFINITIONS, Element, Findings
from .imports import File
from .references import (
    Mention,
    code_names,
    mentions_in_clauses,
    mentions_in_code,
    mentions_in_path,
    mentions_in_script,
    splice,
)
from .scripts import script_name
from .text import Text, located
from .types import TYPE_NAMES

_ORDER = ("Code", "Event", *DEFINITIONS, "Experiment")
_PATHS = ("sender", "receiver", "port")
_SCRIPTS = (
    *("default", "size", "elapsed", "after", "at", "output", "guard", "action", "select", "expression", "map"),
    *("until", "warmup", "seed", "stop_when", "time_decimals", "time", "value"),
    *("radius", "offsets", "outside", "tolerance", "delay", "where"),
)
_DECLARATIONS = ("Parameter", "Variable")


@dataclass(eq=False)
class _Symbol:
    """A top-level name of one file. `element` is None for a name that `code` binds."""

    name: str
    file: File
    element: Element | None = None
    # Whether its plain name would mean something else somewhere.
    shadowed: bool = False


class _Use(NamedTuple):
    element: Element
    attribute: str
    span: tuple[int, int]
    symbol: _Symbol
    prefix: str


@dataclass
class _Scope:
    """What a file's scripts can name: its own symbols, else those of its imports, and the imported files."""

    symbols: dict[str, list[_Symbol]] = field(default_factory=dict)
    files: dict[str, list[File]] = field(default_factory=dict)


def link(files: list[File], findings: Findings) -> Element:
    """The `Model` element of the last file, holding what it uses of the others."""
    main = files[-1]
    kept = _Linker(files, findings).link() if len(files) > 1 else set(main.model.children)
    for file in files:
        for element in file.model.of_type(*_ORDER[:-1]):
            element.attributes["imported"] = file is not main
    elements = [element for file in files for element in file.model.children if element in kept]
    main.model.children = sorted(elements, key=lambda element: _ORDER.index(element.type))
    main.model.broken = any(file.model.broken or not file.complete for file in files)
    return main.model


class _Linker:
    def __init__(self, files: list[File], findings: Findings) -> None:
        self.files = files
        self.findings = findings
        self.symbols: list[_Symbol] = []
        # Two files that both `import math` mean the same thing by it.
        self.python_imports: dict[tuple[str, str], _Symbol] = {}
        self.scopes: dict[File, _Scope] = {}
        self.uses: list[_Use] = []
        # Names that no file in sight defines, such as `exp`: another file's `exp` must not capture them.
        self.built_in: set[str] = set()
        self.words: set[str] = set()

    def link(self) -> set[Element]:
        """Renames what clashes, and returns the top-level elements that are in use."""
        for file in self.files:
            self.scopes[file] = self._scope_of(file)
        pending = [
            (element, file)
            for file in self.files
            for element in file.model.children
            if file is self.files[-1] or element.type not in DEFINITIONS
        ]
        kept = {element for element, _ in pending}
        for element, file in pending:
            known = len(self.uses)
            self._visit(element, file)
            for symbol in (use.symbol for use in self.uses[known:]):
                if symbol.element and symbol.element not in kept:
                    kept.add(symbol.element)
                    pending.append((symbol.element, symbol.file))
        self._rename([symbol for symbol in self.symbols if symbol.element is None or symbol.element in kept])
        return kept

    def _scope_of(self, file: File) -> _Scope:
        scope = _Scope()
        for imported in file.imports:
            inner = self.scopes[imported]
            for name, symbols in inner.symbols.items():
                scope.symbols[name] = list(dict.fromkeys([*scope.symbols.get(name, ()), *symbols]))
            for name, files in inner.files.items():
                scope.files[name] = list(dict.fromkeys([*scope.files.get(name, ()), *files]))
        direct = defaultdict(list)
        for imported in dict.fromkeys(file.imports):
            direct[imported.qualifier].append(imported)
        scope.files.update(direct)
        scope.symbols.update({symbol.name: [symbol] for symbol in self._own_symbols(file)})
        return scope

    def _own_symbols(self, file: File) -> list[_Symbol]:
        own = []
        for code in file.model.of_type("Code"):
            for name, origin in code_names(code.attributes["text"]).items():
                symbol = _Symbol(name, file)
                own.append(self.python_imports.setdefault((name, origin), symbol) if origin else symbol)
        own += [_Symbol(script_name(each.name), file, each) for each in file.model.of_type("Event", *DEFINITIONS)]
        self.symbols += [symbol for symbol in own if symbol.file is file]
        return own

    def _visit(self, top: Element, file: File) -> None:
        for element, hidden in self._scripts_of(top, file):
            self.words.update(hidden if element is top else ())
            for attribute, mentions, local in _mentions(element, hidden):
                self.words.update(re.findall(r"\w+", element.attributes[attribute]))
                for mention in mentions:
                    self._resolve(mention, element, attribute, local, file)

    def _scripts_of(self, top: Element, file: File) -> Iterator[tuple[Element, Collection[str]]]:
        """Each element under `top`, with the declared names that hide top-level ones in its scripts."""
        if top.type == "Experiment":
            yield from self._experiment_scripts(top, file)
            return
        everything = _declared(top, *_DECLARATIONS, *(["Port"] if top.type != "Coupled" else []))
        yield top, everything
        earlier: set[str] = set()
        for child in top.children:
            declares = child.type in _DECLARATIONS
            yield child, earlier if declares or child.type == "Port" else everything
            if declares:
                earlier.add(script_name(child.name))

    def _experiment_scripts(self, experiment: Element, file: File) -> Iterator[tuple[Element, Collection[str]]]:
        roots = []
        for mention in mentions_in_script(experiment.attributes["expression"] or "", ()):
            roots += [each.element for each in self._candidates(mention, file)[0] if each.element]
        parts = set().union(*(_declared(root, *_DECLARATIONS, "Component") for root in roots))
        ports = [port for root in roots for port in root.of_type("Port") if port.attributes["direction"] == "in"]
        plain_text = {port.name for port in ports if port.attributes["datatype"] == "str"}
        yield experiment, parts
        for child in experiment.children:
            if child.type == "Report":
                yield child, parts
            elif (child.attributes["port"] or "").partition("[")[0] not in plain_text:
                yield child, ()

    def _candidates(self, mention: Mention, file: File) -> tuple[list[_Symbol], bool]:
        """What a mention can mean, and whether it is qualified by a file's name."""
        scope = self.scopes[file]
        plain = scope.symbols.get(mention.name, [])
        if mention.member and not any(symbol.file is file for symbol in plain):
            libraries = [self.scopes[each] for each in scope.files.get(mention.name, ())]
            members = [symbol for library in libraries for symbol in library.symbols.get(mention.member, ())]
            if members:
                return list(dict.fromkeys(members)), True
        return plain, False

    def _resolve(self, mention: Mention, element: Element, attribute: str, local: Collection[str], file: File) -> None:
        text: Text = element.attributes[attribute]
        symbols, qualified = self._candidates(mention, file)
        if not symbols:
            self.built_in.add(mention.name)
            self._check_member(mention, element, text, file)
            return
        symbol = symbols[0]
        if len(symbols) > 1:
            self._report_ambiguity(symbols, text, mention)
            element.broken = True
        if qualified and (symbol.name in local or re.search(rf"(?<![\w.]){re.escape(symbol.name)}\b", text)):
            symbol.shadowed |= symbol.name in local or _binds(text, symbol.name)
        span = (mention.start, mention.member_end if qualified else mention.end)
        self.uses.append(_Use(element, attribute, span, symbol, mention.prefix))

    def _check_member(self, mention: Mention, element: Element, text: Text, file: File) -> None:
        libraries = self.scopes[file].files.get(mention.name, [])
        known = [name for library in libraries for name in self.scopes[library].symbols]
        if mention.member and libraries and mention.name != "msg" and "*" not in known:
            member = located(mention.member, text.position_of_index(mention.member_end - len(mention.member)))
            self.findings.unknown(f"'{mention.name}' defines no '{member}'", member, known)
            element.broken = True

    def _report_ambiguity(self, symbols: list[_Symbol], text: Text, mention: Mention) -> None:
        spellings = list(dict.fromkeys(f"{symbol.file.qualifier}.{symbol.name}" for symbol in symbols))
        hint = f"write {' or '.join(spellings)}" if len(spellings) > 1 else "give the files different names"
        message = f"'{symbols[0].name}' is ambiguous: it is in {' and in '.join(each.file.path for each in symbols)}"
        self.findings.error(message, text.position_of_index(mention.start), hint)

    def _rename(self, symbols: list[_Symbol]) -> None:
        names = self._flat_names(symbols)
        edits: dict[tuple[Element, str], dict[tuple[int, int], str]] = defaultdict(dict)
        for element, attribute, (start, end), symbol, prefix in self.uses:
            name = names.get(symbol, symbol.name)
            if name != symbol.name or (not prefix and element.attributes[attribute][start:end] != name):
                edits[element, attribute][start, end] = prefix + name
        for (element, attribute), spans in edits.items():
            element.attributes[attribute] = splice(element.attributes[attribute], spans)
        for symbol, name in names.items():
            if symbol.element:
                symbol.element.attributes["name"] = located(name, symbol.element.source)

    def _flat_names(self, symbols: list[_Symbol]) -> dict[_Symbol, str]:
        """New names for those that need one. Of several alike, the one that the model itself sees keeps its name."""
        alike = defaultdict(list)
        for symbol in symbols:
            alike[symbol.name].append(symbol)
        visible = self.scopes[self.files[-1]].symbols
        taken = self.words | alike.keys()
        names = {}
        for symbol in symbols:
            clashes = len(alike[symbol.name]) > 1 and visible.get(symbol.name) != [symbol]
            if symbol.name != "*" and (clashes or symbol.shadowed or symbol.name in self.built_in):
                name = f"{symbol.file.qualifier}_{symbol.name}"
                while name in taken:
                    name += "_"
                taken.add(name)
                names[symbol] = name
        return names


def _declared(definition: Element, *types: str) -> set[str]:
    """A component's name may be a path, of which scripts see the first part."""
    return {script_name(re.split(r"[.\[]", child.name)[0]) for child in definition.of_type(*types)}


def _binds(text: str, name: str) -> bool:
    """Whether the script has a bare `name` that is not the top-level one."""
    bare = re.findall(rf"(?<![\w.]){re.escape(name)}\b", text)
    return len(bare) > sum(mention.name == name for mention in mentions_in_script(text, ()))


def _mentions(element: Element, hidden: Collection[str]) -> Iterator[tuple[str, list[Mention], Collection[str]]]:
    """For each attribute that holds Python: its mentions, and the names that are local to it."""
    attributes = element.attributes
    if attributes.get("clauses"):
        mentions, loop = mentions_in_clauses(attributes["clauses"], hidden)
        yield "clauses", mentions, hidden
        hidden = {*hidden, *loop}
    for attribute, text in attributes.items():
        if not text:
            continue
        if attribute == "text":
            yield attribute, mentions_in_code(text), ()
        elif attribute in _PATHS:
            yield attribute, mentions_in_path(text, hidden), hidden
        elif attribute == "datatype":
            yield attribute, mentions_in_script(text, TYPE_NAMES), ()
        elif element.type == "Experiment" and attribute in _SCRIPTS and attribute != "stop_when":
            yield attribute, mentions_in_script(text, ()), ()
        elif attribute in _SCRIPTS:
            yield attribute, mentions_in_script(text, hidden), hidden
