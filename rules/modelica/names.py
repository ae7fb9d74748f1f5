"""How names, texts and types are spelled in Modelica."""

from __future__ import annotations

import keyword
import re

from ...codegen.modelica import TYPES
from ...metamodel.types import ELLIPSIS, Type

_KEYWORDS = """algorithm and annotation block break class connect connector constant constrainedby der discrete each
    else elseif elsewhen encapsulated end enumeration equation expandable extends external false final flow for function
    if import impure in initial inner input loop model not operator or outer output package parameter partial protected
    public pure record redeclare replaceable return stream then true type when while within"""
_DIALECT_WORDS = """Real Integer Boolean String AtomicDEVS CoupledDEVS ParallelDEVS Experiment SeqStates Modelica
    INFINITY True False None null time elapsed state seqState due since timespan result chosen each_ msg index rootModel
    end_time stop_when time_decimals warmup seed inputs priority externalFirst start
    extTransition intTransition outputFnc timeAdvance startTimer select poke hold arrived consume assert
    mod floorDiv size integer toInteger toReal contains where concatenate tupleOf mapOf field item part invoke lookup
    store cat repeat bitAnd bitOr bitXor shiftLeft shiftRight"""
_RESERVED = frozenset(f"{_KEYWORDS} {_DIALECT_WORDS}".split())
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t", "\a": "\\a", "\b": "\\b", "\f": "\\f"}


def identifier(name: str) -> str:
    """In Modelica `'time'` and `time` are different names, so quotes keep a user's name apart from the dialect's."""
    if re.fullmatch(r"(?!Devs)[A-Za-z_]\w*", name, re.ASCII) and name not in _RESERVED:
        return name
    return "'" + re.sub(r"[^\w .,\[\]-]", lambda odd: f"{{{ord(odd[0]):x}}}", name, flags=re.ASCII) + "'"


def member(name: str) -> str:
    """A name from a script, where a Python keyword carries an underscore."""
    return identifier(name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name)


def state_class(definition: str, taken: list[str]) -> str:
    name = f"{definition}State"
    return identifier(f"{definition} state" if name in taken else name)


def package_name(stem: str) -> str:
    """A package is stored under its own name, so this must suit a file too."""
    name = re.sub(r"\W", "_", stem, flags=re.ASCII)
    return name if identifier(name) == name else f"model_{name}"


def string(text: str) -> str:
    return '"' + "".join(_ESCAPES.get(character, character) for character in text) + '"'


def description(doc: str | None) -> str:
    text = (doc or "").strip()
    # Some parsers take a last backslash, though doubled, for an escape of the closing quote.
    return " " + string(text + " " * text.endswith("\\")) if text else ""


def comment(doc: str) -> str:
    return "// " + " ".join(doc.split())


def type_parts(datatype: Type) -> tuple[str, list[str]]:
    """The class, and the modifiers that say what it holds."""
    held = [argument for argument in datatype.arguments if argument != ELLIPSIS]
    roles = ["Key", "Element"][-len(held) :]
    if datatype.name == "tuple" and not datatype.is_variadic:
        roles = [f"Item{number + 1}" for number in range(len(held))]
    modifiers = [redeclaration(role, argument) for role, argument in zip(roles, held, strict=False)]
    return TYPES.get(datatype.name) or identifier(datatype.name), modifiers


def redeclaration(role: str, datatype: Type) -> str:
    name, modifiers = type_parts(datatype)
    return f"redeclare type {role} = {name}{bracketed(modifiers)}"


def declaration(name: str, datatype: Type, *more: str) -> str:
    kind, modifiers = type_parts(datatype)
    return f"{kind} {name}{bracketed([*modifiers, *more])}"


def bracketed(modifiers: list[str]) -> str:
    return f"({', '.join(modifiers)})" if modifiers else ""
