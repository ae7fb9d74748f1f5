"""Parses the Python in a model, and tells which names it takes from outside."""

from __future__ import annotations

import ast
import keyword
import unicodedata
import warnings
from collections.abc import Iterator

from ..runtime.limits import FILE_BYTES, NESTING
from .diagnostics import DevsmithError, Position, fault
from .text import position_of

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
SCOPES = (*FUNCTIONS, *COMPREHENSIONS, ast.ClassDef)
_SCOPES_WITH_BODIES = (*FUNCTIONS, ast.ClassDef)

# A syntax tree takes hundreds of times the memory of its text, so a script gets a fraction of a file's allowance.
_SCRIPTS_PER_FILE = 32
# Each `elif` and each term of a sum is one level of the tree, though nobody sees them as nesting.
_EXTRA_DEPTH = 50
# In bits. Python refuses to print a number of more than 4,300 digits.
_WIDEST_LITERAL = 14_000


def script_name(name: str) -> str:
    """How scripts spell a declared name. Python reads identifiers in their NFKC form."""
    name = unicodedata.normalize("NFKC", name)
    return f"{name}_" if keyword.iskeyword(name) else name


def parse_script(text: str) -> ast.Module:
    return _parse(text)


def parse_expression(text: str) -> ast.expr:
    """One expression. It may span lines, and a generator needs no brackets."""
    if all(line.strip()[:1] in ("", "#") for line in text.split("\n")):
        raise fault("expected an expression", position_of(text))
    if "\n" not in text and "for" not in text and text == text.lstrip():
        match _parse(text).body:
            case [ast.Expr(value)]:
                return value
        raise fault("expected an expression, not a statement", position_of(text))
    expression = parse_enclosed(text, "(", ")")
    # Text such as `a) + (b` passes between round brackets only.
    parse_enclosed(text, "[", "]")
    return expression


def parse_formula(text: str) -> ast.Module:
    """An `if`, `after` or `at` as statements: a lone expression becomes a `return`."""
    try:
        value = parse_expression(text)
    except DevsmithError:
        module = parse_script(text)
        if len(module.body) != 1 or not isinstance(module.body[0], ast.Expr):
            return module
        value = module.body[0].value
    return ast.Module([ast.copy_location(ast.Return(value), value)], [])


def parse_enclosed(text: str, opening: str, closing: str) -> ast.expr:
    """The expression that `text` makes between `opening` and `closing`, with the line numbers of `text`."""
    match _parse(text, f"{opening}\n", f"\n{closing}").body:
        case [ast.Expr(value)]:
            for node in ast.walk(ast.increment_lineno(value, -1)):
                if isinstance(node, ast.expr) and node.lineno < 1:
                    node.lineno, node.col_offset = 1, 0
            return value
    raise fault("expected one expression", position_of(text))


def _parse(text: str, opening: str = "", closing: str = "") -> ast.Module:
    _check_text(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(f"{opening}{text}{closing}")
    except SyntaxError as error:
        raise syntax_fault(text, error, opening.count("\n")) from None
    except (RecursionError, MemoryError):
        raise fault("this script is nested too deeply for Python", position_of(text)) from None
    except ValueError:
        raise fault("this script holds a character that is not valid Unicode", position_of(text)) from None
    _check_size(text, tree)
    return tree


def syntax_fault(text: str, error: SyntaxError, lines_before: int = 0) -> DevsmithError:
    lines = text.rstrip("\n").split("\n")
    line, offset = (error.lineno or 1) - lines_before, max((error.offset or 1) - 1, 0)
    if line > len(lines):
        line, offset = len(lines), len(lines[-1])
    elif line < 1:
        line, offset = 1, 0
    message = error.msg if "syntax" in error.msg else f"invalid syntax: {error.msg}"
    # Python counts lines from the script's start, which would contradict the position shown.
    for suffix in (" (detected at line", " on line "):
        message = message.partition(suffix)[0]
    return fault(message, position_of(text, line, min(offset, len(lines[line - 1]))))


def _check_text(text: str) -> None:
    longest = max(FILE_BYTES.value(), FILE_BYTES.default) // _SCRIPTS_PER_FILE
    if len(text) > longest:
        raise fault(f"this script is longer than {longest:,} characters", position_of(text), FILE_BYTES.hint)
    if "\0" in text:
        lines = text.partition("\0")[0].split("\n")
        raise fault("a script cannot hold a NUL character", position_of(text, len(lines), len(lines[-1])))


def _check_size(text: str, tree: ast.AST) -> None:
    deepest = NESTING.value(_EXTRA_DEPTH)
    # Beyond the first few, each level takes a character at least.
    if len(text) + 8 < min(deepest, _WIDEST_LITERAL // 4):
        return
    level = [tree]
    for _ in range(deepest):
        level = [child for node in level for child in children_of(node)]
        if not level:
            return
        # Python compiles the clauses of a comprehension as loops within loops.
        if any(isinstance(node, COMPREHENSIONS) and len(node.generators) > deepest for node in level):
            break
        for node in level:
            if isinstance(node, ast.Constant) and isinstance(node.value, int) and node.value >> _WIDEST_LITERAL:
                raise fault("this number is too long", locate(text, node))
    raise fault(f"this script is nested more than {deepest} levels deep", position_of(text), NESTING.hint)


def locate(text: str, node: ast.AST) -> Position | None:
    """Where `node`, parsed from `text`, was typed."""
    line = max(getattr(node, "lineno", 1), 1)
    lines = text.split("\n", line)
    before = lines[min(line, len(lines)) - 1].encode(errors="replace")[: getattr(node, "col_offset", 0)]
    return position_of(text, line, len(before.decode(errors="ignore")))


def bound_names(tree: ast.AST) -> set[str]:
    """The names that the script binds in its own top scope."""
    return _bound([tree])


def free_names(tree: ast.AST) -> set[str]:
    """The names that the script uses and does not bind."""
    return {name.id for name in outer_names(tree)} - bound_names(tree)


def outer_names(tree: ast.AST) -> list[ast.Name]:
    """Each name, read or written, that refers to the script's top scope or beyond, in the order typed."""
    found = []
    # With each node, the names of inner scopes that it sees, and those that a function defined there would see.
    pending: list[tuple[ast.AST, frozenset[str], frozenset[str]]] = [(tree, frozenset(), frozenset())]
    while pending:
        node, hidden, inherited = pending.pop()
        if isinstance(node, ast.Name):
            if node.id not in hidden:
                found.append(node)
            continue
        outside, inside = scope_parts(node)
        pending += [(child, hidden, inherited) for child in outside]
        if inside:
            inner = inherited.union(scope_names(node)).difference(_declared(inside, ast.Global))
            pending += [(child, inner, inherited if isinstance(node, ast.ClassDef) else inner) for child in inside]
    return sorted(found, key=lambda name: (getattr(name, "lineno", 0), getattr(name, "col_offset", 0)))


def children_of(node: ast.AST) -> list[ast.AST]:
    """As `ast.iter_child_nodes`, less contexts and operators. Checking and generating spend most of their time here."""
    found: list[ast.AST] = []
    if type(node) is ast.Name or type(node) is ast.Constant:
        return found
    for field in node._fields:
        if field not in ("ctx", "op", "ops"):
            value = getattr(node, field, None)
            if type(value) is list:
                found += [item for item in value if isinstance(item, ast.AST)]
            elif isinstance(value, ast.AST):
                found.append(value)
    return found


def scope_parts(node: ast.AST) -> tuple[list[ast.AST], list[ast.AST]]:
    """The children of `node` that run in the enclosing scope, and those that run in a scope that `node` opens."""
    if isinstance(node, COMPREHENSIONS):
        first, *others = node.generators
        results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        return [first.iter], [first.target, *first.ifs, *others, *results]
    children = children_of(node)
    if not isinstance(node, _SCOPES_WITH_BODIES):
        return children, []
    body: list[ast.AST] = [node.body] if isinstance(node, ast.Lambda) else list(node.body)
    inner = set(body)
    return [child for child in children if child not in inner], body


def scope_names(node: ast.AST) -> set[str]:
    """The names that belong to the scope that a comprehension, function or class opens."""
    if isinstance(node, COMPREHENSIONS):
        return _bound([generator.target for generator in node.generators])
    body = scope_parts(node)[1]
    names = _bound(body) - _declared(body, ast.Global) - _declared(body, ast.Nonlocal)
    if isinstance(node, FUNCTIONS):
        names.update(child.arg for child in ast.iter_child_nodes(node.args) if isinstance(child, ast.arg))
    return names


def scope_nodes(roots: list[ast.AST]) -> Iterator[ast.AST]:
    """The nodes that run in the scope of `roots` itself, and the targets of `:=` in its comprehensions."""
    pending = [(root, False) for root in roots]
    while pending:
        node, in_comprehension = pending.pop()
        if not in_comprehension:
            yield node
        elif isinstance(node, ast.NamedExpr):
            yield node.target
        outside, inside = scope_parts(node)
        pending += [(child, in_comprehension) for child in outside]
        if isinstance(node, COMPREHENSIONS):
            pending += [(child, True) for child in inside]


def _declared(body: list[ast.AST], kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    return {name for node in scope_nodes(body) if isinstance(node, kind) for name in node.names}


def _bound(roots: list[ast.AST]) -> set[str]:
    return {name for node in scope_nodes(roots) if (name := name_bound_by(node))}


def name_bound_by(node: ast.AST) -> str | None:
    match node:
        case ast.Name(ctx=ast.Store() | ast.Del()):
            return node.id
        case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
            return node.name
        case ast.ExceptHandler() | ast.MatchAs() | ast.MatchStar():
            return node.name
        case ast.MatchMapping():
            return node.rest
        case ast.alias() if node.name != "*":
            return node.asname or node.name.partition(".")[0]
    return None
