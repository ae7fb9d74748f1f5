"""Parsing, scopes, inference and evaluation, against Python itself where it has the answer."""

import ast
import math
import random
import symtable
import warnings
from collections import deque, namedtuple

import pytest

from devsmith.metamodel.diagnostics import DevsmithError, Position
from devsmith.metamodel.evaluation import UNKNOWN, Evaluator
from devsmith.metamodel.inference import infer
from devsmith.metamodel.scripts import bound_names, free_names, locate, outer_names, parse_expression, parse_script
from devsmith.metamodel.structure import parse_clauses, parse_endpoint, split_connection
from devsmith.metamodel.text import located
from devsmith.metamodel.types import ANY, FLOAT, fits, parse_type
from devsmith.metamodel.vocabulary import DRAWS, MATH_NAMES
from devsmith.runtime import streams


def typed(text):
    return located(text, Position("m.yaml", 1, 1))


@pytest.mark.parametrize(
    "text",
    [
        "", "# a", "a) + (b", "a for a in b) + (c", "x = 1", "a\0", "\ud800",
        "(" * 100_000, "-" * 100_000 + "1", "1+" * 9000 + "1", "1," * 10**6,
        "0" + " for a in b" * 1000, "0x" + "f" * 9000,
    ],
    ids=lambda text: ascii(text[:20]),
)  # fmt: skip
def test_faulty_expression_is_located(text):
    with pytest.raises(DevsmithError) as caught:
        parse_expression(typed(text))
    assert caught.value.diagnostics[0].position.line == 1


def test_parsing_warns_of_nothing():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert parse_expression(r"'\d'").value == "\\d"


@pytest.mark.parametrize(
    "script",
    [
        "y = [x for x in x if (z := q)]",
        "def f(a=b, *c, d: t = e):\n    g = a + h\n    return lambda i: g + i + j",
        "class C(base):\n    k = 1\n    m = k\n    def f(self): return k",
        "import os.path, sys as system\nfrom a import b as c\nprint(os, sys)",
        "try: pass\nexcept E as error: f(error)\nwith a as (b, c): del d",
        "match v:\n    case [a, *b] | {'k': a, **b}: pass\n    case P(x=c): pass",
        "def f():\n    global g\n    def h(): return g + n\n    n = 1",
        "{k: v for k in a for v in k if w}",
    ],
)
def test_scopes_agree_with_the_compiler(script):
    function = symtable.symtable("def script():\n " + script.replace("\n", "\n "), "", "exec").get_children()[0]
    tables, outside = [function], set()
    for table in tables:
        tables += table.get_children()
        outside |= {symbol.get_name() for symbol in table.get_symbols() if symbol.is_global()}
    assert bound_names(parse_script(script)) == set(function.get_locals())
    assert free_names(parse_script(script)) == outside


def test_outer_names_leave_out_inner_scopes():
    assert [name.col_offset for name in outer_names(parse_script("x = [x for x in x]"))] == [0, 16]


def test_pieces_of_a_connection_keep_their_places():
    sender, receiver, clauses = split_connection(typed("é['->'].if -> b.c[é + j].for for j in s if t"))
    assert (sender, receiver, clauses) == ("é['->'].if", "b.c[é + j].for", "for j in s if t")
    assert locate(receiver, parse_endpoint(receiver).component[1].index.right).column == 23
    assert locate(clauses, parse_clauses(clauses)[0].conditions[0]).column == 44


@pytest.mark.parametrize("text", ["int", "Job | None", "dict[str, list[float]]", "tuple[int, ...]", "tuple[int, Job]"])
def test_types_are_spelled_as_typed(text):
    assert str(parse_type(text)) == text


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [("bool", "int"), ("int", "float"), ("list[int]", "deque[float]"), ("tuple[int, float]", "tuple[float, ...]")],
)
def test_fit_runs_one_way(narrow, wide):
    assert fits(parse_type(narrow), parse_type(wide))
    assert not fits(parse_type(wide), parse_type(narrow))


def test_vocabulary_exists():
    assert set(DRAWS) == streams.DRAWS
    assert set(dir(math)) - {"e", "pow", "gamma"} >= MATH_NAMES


Job = namedtuple("Job", "size")
SAMPLES = {
    "i": ("int", -2), "n": ("int", 3), "x": ("float", -1.5), "b": ("bool", True), "s": ("str", "ab"),
    "ints": ("list[int]", [1, 2]), "empty": ("list[float]", []), "jobs": ("deque[Job]", deque([Job(0.5)])),
    "pair": ("tuple[int, float]", (1, 2.0)), "table": ("dict[int, float]", {3: 1.0}), "maybe": ("int | None", None),
}  # fmt: skip
OPERATORS = ["+", "-", "*", "/", "//", "%", "**", "&", "<", "==", "in", "and", "or"]
FUNCTIONS = ["abs", "round", "sum", "min", "len", "list", "tuple", "sorted", "floor", "sqrt", "int"]
FORMS = [
    *(f"({{}} {operator} {{}})" for operator in OPERATORS),
    *(f"{name}({{}})" for name in FUNCTIONS),
    *(f"{name}({{}}, {{}})" for name in ["round", "sum", "max", "divmod", "table.get"]),
    "(-{})", "(not {})", "({} if {} else {})", "[{}, {}]", "({}, {})", "({})[0]", "({})[-1]", "({})[{}]", "({})[1:]",
    "({}).size", "table.get({})", "[{} for i in {}]", "[x for n, x in enumerate({})]", "sum({} for x in {})",
]  # fmt: skip


def random_expressions(count):
    """Expressions that Python can evaluate, each with its value."""
    draw = random.Random(1)
    values = {"floor": math.floor, "sqrt": math.sqrt} | {name: value for name, (_, value) in SAMPLES.items()}

    def expression(depth):
        if depth == 0 or draw.random() < 0.2:
            return draw.choice([*SAMPLES, "0", "2", "0.5"])
        form = draw.choice(FORMS)
        return form.format(*(expression(depth - 1) for _ in range(form.count("{}"))))

    for text in [expression(draw.randint(1, 3)) for _ in range(count)]:
        try:
            with warnings.catch_warnings(action="ignore"):
                value = eval(text, dict(values))
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            continue
        yield ast.parse(text, mode="eval").body, value


def has_type(value, datatype):
    name, arguments = datatype.name, datatype.arguments
    if name == "optional":
        return value is None or has_type(value, arguments[0])
    if name in ("any", "none"):
        return name == "any" or value is None
    if type(value).__name__ != name:
        return False
    if name == "tuple" and not datatype.is_variadic:
        return len(value) == len(arguments) and all(map(has_type, value, arguments))
    return not arguments or all(has_type(item, arguments[0]) for item in value)


def test_inferred_types_are_exact():
    names = {name: parse_type(datatype) for name, (datatype, _) in SAMPLES.items()}
    settled = 0
    for tree, value in random_expressions(6000):
        datatype = infer(tree, names, {"Job": {"size": FLOAT}})
        assert has_type(value, datatype), ast.unparse(tree)
        settled += datatype != ANY
    assert settled > 1000


def test_evaluation_agrees_with_python():
    values = {name: UNKNOWN if name == "jobs" else value for name, (_, value) in SAMPLES.items()}
    known = 0
    for tree, value in random_expressions(6000):
        result = Evaluator((), 10_000).value(tree, values)
        assert result is UNKNOWN or repr(result) == repr(value), ast.unparse(tree)
        known += result is not UNKNOWN
    assert known > 1000


@pytest.mark.parametrize(
    "text",
    [
        "9 ** 9 ** 9", "1 << 10 ** 12", "[0] * 10 ** 12", "[[[0] * 999] * 999] * 999", "sum(range(10 ** 12))",
        "'%9999999999d' % 1", "round(1, -10 ** 12)", "[i for i in range(10 ** 12)]", "list(zip(range(10 ** 12)))",
        "__import__('os')", "(1).__class__", "hidden(1)", "1 / 0",
    ],
)  # fmt: skip
def test_costly_or_foreign_expressions_are_unknown(text):
    assert Evaluator({"hidden"}, 10**6).value(parse_expression(text), {}) is UNKNOWN
