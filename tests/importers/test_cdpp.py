import math
import shutil
from pathlib import Path

import pytest
from support import ROOT, TARGETS, cli, write

import devsmith
from devsmith.importers import Options
from devsmith.importers.cdpp import convert
from devsmith.importers.cdpp.formulas import FUNCTIONS, PREDICATES

OWN = Path(__file__).with_name("cdpp")
PUBLIC = ROOT.parent / "shared" / "cdpp"
STOP_TIMES = {"epidemic": 200, "heat_fem": 100, "maze": 10000, "sharks": 3000, "smog": 4000, "sort": 250}
UNDEFINED = "?"
# In an open space in which (0,0) is 2, (0,1) is 1 and (-1,0) lies outside.
VALUES = {
    **{"1 + 2 * 3 - 4 / 8": 6.5, "2 - (3 - 1) -1": -1, "-(0,0) * -2": 4, "(-1,0) * 0": "?", "1 / ((0,1) - 1)": "?"},
    **{"round(2.5) + round(3.5)": 6, "round(-0.6)": -1, "trunc(-1.5)": -2, "truncUpper(1.2)": 2, "trunc(?)": "?"},
    **{"remainder(-7, 3)": -1, "remainder(7, 0)": "?", "fractional(-2.25)": -0.25, "abs(-3) * sign(-9)": -3},
    **{"min(1, ?)": "?", "max(?, 1)": "?", "min(1, 2) + max(3, 4)": 5, "fact(5)": 120, "fact(-1)": "?"},
    **{"sqrt(9)": 3, "sqrt(-1)": "?", "ln(e)": 1, "ln(0)": "?", "log(1000)": 3, "logn(8, 2)": 3, "root(27, 3)": 3},
    **{"exp(0)": 1, "exp(1000)": math.inf, "power(-2, 3)": -8, "power(-2, .5)": "?", "power(?, 0)": "?"},
    **{"sin(pi / 2) + cos(0) + tan(pi / 4)": 3, "sec(0) + cosec(pi / 2) + cotan(pi / 4)": 3, "sin(inf)": "?"},
    **{"radToDeg(asin(1) + acos(0) + atan(1))": 225, "degToRad(180) / pi": 1, "asin(2)": "?", "acosh(0)": "?"},
    **{"asinh(sinh(1)) + acosh(cosh(2)) + atanh(tanh(.5))": 3.5, "sech(0)": 1, "cosech(0)": "?", "atanh(1)": "?"},
    **{"cellPos(1)": 0, "cellPos(time + 1)": 0, "time": 0, "trueCount": 1, "falseCount": 0, "undefCount": 1},
    **{"stateCount(2)": 1, "stateCount(2.000000001)": 1, "stateCount(?)": 1, "if(? < 1, 1, 2)": 2},
    **{"uniform(3, 3) + normal(1, 0) + randInt(0)": 4, "normal(1, ?)": "?", "randInt((0,1) - 1)": 0},
    **{"trunc(random) + abs(randomSign) + exponential(0) + poisson(0)": 1},
}
# 1 is true, 0 false and 2 undefined.
TRUTHS = {
    **{"? = ?": 1, "(-1,0) = (-1,0)": 1, "(-1,0) = 1": 0, "(-1,0) != 1": 1, "1 = 1.000000001": 1, "1 = 1.0001": 0},
    **{"? < 1": 2, "(-1,0) >= 1": 2, "not (-1,0) > 1": 2, "(0,1) <= 1": 1, "not (0,0) = 2": 0, "?": 2},
    **{"? < 1 and f": 0, "? < 1 and t": 2, "? < 1 or t": 1, "? < 1 or f": 2, "t or t and f": 0, "f and f or t": 1},
    **{"? < 1 and (0,0) = 0": 0, "(0,0) = 2 or ? < 1": 1, "(0,0) > 1 xor (0,1) > 1": 1, "(-1,0) > 1 xor t": 2},
    **{"even(2) eqv odd(2)": 0, "f imp ?": 1, "even(?)": 0, "odd(-3)": 1, "isInt(1.5)": 0, "isUndefined(1/0)": 1},
}
CASES = VALUES | {f"ifu({condition}, 1, 0, 2)": truth for condition, truth in TRUTHS.items()}


def one_space(*rules, keys=""):
    return (
        "[top]\ncomponents : s\n[s]\ntype : cell\ndim : (1,2)\nneighbors : s(0,1) s(-1,0)\ninitialvalue : 1\n"
        f"localtransition : r\n{keys}\n[r]\n" + "".join(f"rule : {rule}\n" for rule in rules)
    )


def calculator():
    """Each case has the first cell of a row of its own. The third coordinate tells the cases apart."""
    rules = [f"{{ {case} }} 1 {{ time = 0 and cellpos(2) = {index} }}" for index, case in enumerate(CASES)]
    text = one_space(*rules, "{(0,0)} 1 {t}", keys="initialCellsValue : twos.val")
    for plane in ("(0,0", "(0,1", "(-1,0"):
        text = text.replace(f"{plane})", f"{plane},0)")
    return text.replace("(1,2)", f"(1,2,{len(CASES)})")


def together(folder, sources):
    """One model whose parameter picks one of the imported ones, so that each target builds only once."""
    for source in sources:
        write(folder, convert(source, Options()), f"{source.stem}.yaml")
    names = [source.stem for source in sources]
    choice = "".join(f'{name}.Top if name == "{name}" else ' for name in names[1:]) + f"{names[0]}.Top"
    root = f"coupled: {{Pick: {{params: {{name: str}}, components: {{top: {choice}}}}}}}\nexperiment: {{model: Pick}}"
    return write(folder, f"import: [{', '.join(f'{name}.yaml' for name in names)}]\n{root}")


def rows_of(path):
    rows = (line.split(",") for line in path.read_text().split()[1:])
    return [[word if word == UNDEFINED else float(word) for word in row] for row in rows]


def logged(model, target, **options):
    devsmith.simulate(model, target, cell_log=model.with_suffix(".csv"), **options)
    return rows_of(model.with_suffix(".csv"))


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="other people's models are not part of the project")
@pytest.mark.parametrize("target", TARGETS)
def test_public_models_give_the_results_of_cdpp(target, tmp_path_factory):
    folder = tmp_path_factory.mktemp("public")
    model = together(folder, [PUBLIC / name / f"{name}.ma" for name in STOP_TIMES])
    for name, until in STOP_TIMES.items():
        expected = [pytest.approx(row, abs=1e-4) for row in rows_of(PUBLIC / name / "expected.csv")]
        assert logged(model, target, params={"name": name}, until=until) == expected, name


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    write(folder, "".join(f"(0,0,{index}) = 2\n" for index in range(len(CASES))), "twos.val")
    texts = {
        "calculator": calculator(),
        "undecided": one_space("5 1 { (0,1) > 0 }", "6 1 { (0,0) = 9 }"),
        "unmatched": one_space("5 1 { (0,1) < 0 }", "6 1 { (0,0) = 9 }"),
    }
    return together(folder, [write(folder, text, f"{name}.ma") for name, text in texts.items()])


@pytest.mark.parametrize("target", TARGETS)
def test_functions_and_three_valued_logic(own, target):
    rows = logged(own, target, params={"name": "calculator"})
    got = {index: value for _, _, column, index, value in rows if column == 0}
    assert dict(zip(CASES, got.values(), strict=True)) == pytest.approx(CASES)
    assert all(any(f"{name}(" in case.lower() for case in CASES) for name in (*FUNCTIONS, *PREDICATES))


@pytest.mark.parametrize("target", TARGETS)
def test_when_no_rule_is_true(own, target, capfd):
    assert logged(own, target, params={"name": "undecided"})[2:] == [[1, 0, 0, 5]]
    assert "".join(capfd.readouterr()).count("a cell stays as it is") == 1
    with pytest.raises(devsmith.DevsmithError, match=r"every rule is false \(in top.s, cell \(0, 0\), at time 0.0"):
        devsmith.simulate(own, target, params={"name": "unmatched"})


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    model = tmp_path_factory.mktemp("plant") / "plant.yaml"
    done = cli("import", OWN / "plant.ma", "-o", model, "--events", OWN / "plant.ev", "--until", 90000, "--strict")
    assert (done.returncode, done.stderr) == (0, "")
    return model


def test_ports_links_and_events(plant):
    result = devsmith.simulate(plant)
    # The push at 2000 lands after 2 ms; 100 ms on, the cell has taken its neighbour's value again.
    expected = [(0, 0), (315, 1.5), (2102, 30), (2202, 1.5)]
    assert [(each["time"], each["value"]) for each in result.outputs] == expected
    assert result.time == 90000


def test_initial_values_and_zones(plant):
    rows = logged(plant, "python", space="hall_1.rows")
    assert [row[-1] for row in rows[:12]] == [1.5, "?", -2, 3, 1, 2, "?", 4, 5, "?", 7, 7]
    assert rows[12:] == [[10, 0, 0, 1], [10, 0, 1, 1], [20, 1, 2, 2], [20, 2, 3, 2]]
    assert [row[-1] for row in logged(plant, "python", space="hall_1.cube")] == list(range(1, 13))
    table = [row[1:] for row in logged(plant, "python", space="hall_1.table") if row[-1]]
    assert table == [[0, 0, 0, 1, 1], [1, 0, 1, 2, 2], [1, 0, 1, 3, 3], [1, 1, 1, 39, 4]]


@pytest.mark.parametrize(("comment", "encoding"), [("año", "cp1252"), ("привет", "cp1251"), ("año", "utf-16")])
def test_case_line_ends_and_encoding_do_not_matter(comment, encoding, tmp_path):
    shutil.copytree(OWN, tmp_path, dirs_exist_ok=True)
    text = f"% {comment}\n{(OWN / 'plant.ma').read_text()}".upper().replace("\n", "\r\n")
    (tmp_path / "plant.ma").write_bytes(text.encode(encoding))
    assert convert(tmp_path / "plant.ma", Options()).lower() == convert(OWN / "plant.ma", Options()).lower()


def test_a_draw_is_made_once_however_often_its_test_is_written(tmp_path):
    text = one_space("{ ifu(random < (0,0) / 2 xor (0,0) < 0, 2, 3, 4) } 1 { time = 0 }", "{(0,0)} 1 {t}")
    model = write(tmp_path, convert(write(tmp_path, text.replace("(1,2)", "(1,99)"), "m.ma"), Options()))
    assert {row[-1] for row in logged(model, "python")[99:]} == {2, 3}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[top]\ncomponents : ‸queue@Queue", "C++ atomic class 'queue'"),
        ("[top]\ncomponents : ‸absent", "no section [absent]"),
        ("[top]\ncomponents : ‸top", "contains itself"),
        ("‸[other]\na : b", "needs a section [top]"),
        ("‸#include(absent.inc)", "there is no file"),
        ("#BeginMacro(a)\n‸#macro(a)\n#EndMacro\n#macro(a)", "contains itself"),
        ("‸#BeginMacro(a)\n1", "no #EndMacro"),
        (one_space("1 1 { ‸#macro(absent) }"), "unknown macro"),
        ("#BeginMacro(a)\n1 + ‸* 2\n#EndMacro\n" + one_space("{#macro(a)} 1 {t}"), "unexpected '*'"),
        (one_space("1 1 { t‸"), "ends too soon"),
        (one_space("1 1 {\n ‸(1,1) = 1 }"), "(1, 1) is not among"),
        (one_space("{ ‸beta(1, 2) } 1 {t}"), "'beta' is unknown or not supported"),
        (one_space("{ ‸min(1) } 1 {t}"), "takes 2 arguments"),
        (one_space("1 1 { ‸(0,0) }"), "expected a condition"),
        (one_space("{ ‸send(out, 1) } 1 {t}"), "not supported"),
        (one_space("{ ‸~value := 1; } 1 {t}"), "not supported"),
        (one_space("{ ‸portvalue(thisport) } 1 {t}"), "portInTransition"),
        (one_space("1 1 {t}", keys="‸stateVariables : a"), "not supported"),
        (one_space("1 1 {t}", keys="delay : ‸slow"), "transport or inertial"),
        (one_space("1 1 {t}", keys="initialrow : 0 1 ‸x"), "expected a number"),
        (one_space("1 1 {t}", keys="zone : r { ‸(0,0,0) }"), "expected 2 coordinates"),
        (one_space("1 1 {t}", keys="in : a\nlink : a ‸in@s(5,5)"), "no cell (5, 5)"),
        (one_space("1 1 {t}", keys="link : out@s(0,0) ‸o"), "has no output 'o'"),
    ],
)
def test_what_cannot_be_imported_is_refused_at_its_place(text, words, tmp_path):
    before = text.partition("‸")[0]
    with pytest.raises(devsmith.DevsmithError) as raised:
        convert(write(tmp_path, text.replace("‸", ""), "m.ma"), Options())
    (error,) = raised.value.diagnostics
    assert words in error.message
    assert error.position[1:] == (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)


def test_what_cdpp_passes_over_gives_a_warning(tmp_path):
    warnings = []
    text = one_space("1 1 {t}", keys="boarder : wrapped\ninitialrowvalue : 0 123\ninitialvalue : 2")
    convert(write(tmp_path, text, "m.ma"), Options(warn=warnings.append))
    assert sorted(warning.position.line for warning in warnings) == [9, 10, 11]


def test_a_failed_import_writes_nothing(tmp_path):
    source, old = write(tmp_path, one_space("1 -1 {t}"), "m.ma"), write(tmp_path, "kept")
    assert "would overwrite" in cli("import", source, "-o", source).stderr
    done = cli("import", source, "-o", old)
    assert done.returncode == 1 and "'delay' cannot be negative" in done.stderr
    assert old.read_text() == "kept"
