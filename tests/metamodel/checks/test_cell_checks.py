import pytest
from support import write

from devsmith.metamodel.loading import examine
from devsmith.metamodel.tables import table_lines
from devsmith.metamodel.types import parse_type


def space(lines, size="size: [n, 3]"):
    body = "".join(f"    {line}\n" for line in [size, *lines.split("\n")])
    return f"cells:\n  S:\n    params: {{n: 2}}\n{body}experiment:\n  model: S\n"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("type: ‸str", "int, float or bool"),
        ("border: ‸torus", "'open' or 'wrapped'"),
        ("‸neighbors: moore", "did you mean 'neighbours'?"),
        ("neighbours: ‸vonneumann", "did you mean 'von_neumann'?"),
        ("neighbours: ‸moore(1, 2)", "takes its radius"),
        ("neighbours: moore(‸1.5)", "takes int"),
        ("neighbours: moore(‸n * 1000)", "more than 100,000 neighbours"),
        ("neighbours: [[0, 1], ‸[1, 0, 0]]", "expected 2 coordinates, not 3"),
        ("border: wrapped\noutside: ‸0", "no outside"),
        ("outside: ‸None", "takes int"),
        ("tolerance: ‸0.1", "only cells of type float"),
        ("delay: ‸-n", "cannot be negative"),
        ("initial: ‸cell", "it belongs in a rule"),
        ("initial: ‸x2", "the coordinates are x0, x1"),
        ("initial: ‸{value: 1, grid: 1}", "one of 'value', 'grid' and 'file'"),
        ("initial: {file: ‸absent.csv}", "there is no file"),
        ("initial:\n  value: 1\n  at: ‸n, 0", "no cell (2, 0) in a space of size (2, 3); in S(n=2)"),
        ("initial:\n  grid: |\n    1 2\n    ‸1 2 3 4", "no cell (1, 3)"),
        ("initial:\n  grid: |\n    1 2\n    1 ‸?", "declare int | None"),
        ("initial:\n  grid: |\n    1 ‸2.5", "expected a whole number"),
        ("initial:\n  grid: |\n    2;‸1.000", "can be read in two ways"),
        ("initial:\n  grid: |\n    ‸1,,2", "a value is missing"),
        ("initial:\n  grid: |\n    ‸x0,value\n    1,2", "the columns x0, x1, value"),
        ("rules: [{value: ‸0.5}]", "takes int, not float"),
        ("rules: [‸{if: true}]", "needs the key 'value'"),
        ("rules: [{value: ‸near(1)}]", "as in near(0, 1)"),
        ("rules:\n- value: 1 + ‸near(0, 2)", "the offset (0, 2) is not among"),
        ("rules: [{if: ‸count, value: 1}]", "must be called"),
        ("rules: [{value: count(‸1.5)}]", "count takes int"),
        ("rules: [{value: ‸msg}]", "cannot be used"),
        ("rules: [{value: ‸e}]", "unknown name"),
        ("zones: {edge: {where: ‸count(1)}}", "it belongs in a rule"),
        ("outputs: [‸count]", "rename the port"),
        ("outputs: {out: bool}\noutput: send(out, ‸cell)", "takes bool, not int"),
        ("inlets: [{on: ‸spark, at: [0, 0]}]", "has no input 'spark'"),
        ("inputs: {in: float}\ninlets: [{on: in, at: [‸0, 0]}]", "without 'rules', the cell takes int"),
        ("inputs: {in: int}\ninlets: [{on: in, at: ‸msg}]", "expected 2 coordinates, not 1"),
    ],
)
def test_errors(expect, lines, words):
    expect(space(lines), words)


@pytest.mark.parametrize(
    ("size", "words"),
    [("‸[]", "each axis"), ("[2, ‸n / 2]", "takes int"), ("‸n - 2", "at least one cell"), ("‸n ** 40", "more than")],
)
def test_sizes(expect, size, words):
    expect(space("", f"size: {size}"), words)


def test_warnings(expect):
    expect(space("inputs: [‸in]"), "no inlet reads", "warning")
    expect(space("rules: [{value: 1}, ‸{value: 2}]"), "never reached", "warning")


def test_a_report_s_unknown_member(expect):
    expect(space("") + "  report: {all: ‸valves()}", "did you mean 'values'?")


def test_a_fault_in_a_table_file_is_placed_there(tmp_path):
    table = write(tmp_path, "# start\n1,2,3\n4,x,6\n", "start.csv")
    (error,) = examine(write(tmp_path, space("initial: {file: start.csv}")))[1]
    assert error.position == (str(table), 3, 3)


@pytest.mark.parametrize(
    ("text", "datatype", "lines"),
    [
        ("1.5 ?\n\n-2e3 inf\n", "float", ["0 0: 1.5 nan", "1 0: -2000 inf"]),
        ('sep=;\n"1,5";2;;\n', "float | None", ["0 0: 1.5 2"]),
        ("1.000,5;1 000\n", "float", ["0 0: 1000.5 1000"]),
        ('"1,000.5", 2\n', "float", ["0 0: 1000.5 2"]),
        ("1\t2.0\n", "int", ["0 0: 1 2"]),
        ("010\nTRUE false ?", "bool | None", ["0 0: 0 1 0", "1 0: 1 0 ?"]),
        ("Value, x1, x0\n5, 1, 0\n6, 2, 0\n7, 0, 1", "int", ["0 1: 5 6", "1 0: 7"]),
    ],
)
def test_tables(text, datatype, lines):
    assert table_lines(text, 2, parse_type(datatype)) == lines
