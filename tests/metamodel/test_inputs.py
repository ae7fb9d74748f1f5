import csv
import io
import random

import pytest

from devsmith.runtime.errors import SimulationError
from devsmith.runtime.inputs import read_inputs

CLEAN = 'time,port,value\n0.5,in,"Job(1, 2)"\n2,word,café\n2,level[0],1.5\n'
EXPECTED = [(0.5, "in", "Job(1, 2)"), (2.0, "word", "café"), (2.0, "level[0]", "1.5")]
SEMICOLONS = "time;port;value\n0,5;in;Job(1, 2)\n2;word;café\n2;level[0];1,5\n"
BODY = CLEAN.partition("\n")[2]

FORMS = {
    "clean": CLEAN,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "semicolons and decimal commas": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "capitals and units": " Time (s), PORT ,Value\n" + BODY,
    "a row of units": "time,port,value\n[s],,\n" + BODY,
    "no header": BODY,
    "title": "Arrivals; March, 2026\n\n" + CLEAN,
    "title and no header": "Arrivals,,\n" + BODY,
    "blank rows and comments": CLEAN.replace("\n", "\n\n,,\n# note\n"),
    "unsorted": 'time,port,value\n2,word,café\n2,level[0],1.5\n0.5,in,"Job(1, 2)"',
    "other order": "value,note,time,port\nJob(1, 2),x,0.5,in\ncafé,,2,word\n1.5,y,2,level[0]\n",
    "unquoted comma": CLEAN.replace('"', ""),
    "empty columns": "".join(f",{line},,\n" for line in BODY.splitlines()),
    "spaces": BODY.replace(",in,", " , in , "),
}


@pytest.fixture
def rows_of(tmp_path):
    def rows_of(text, encoding="utf-8"):
        (tmp_path / "in.csv").write_bytes(text.encode(encoding))
        return read_inputs(tmp_path / "in.csv")

    return rows_of


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_messages(rows_of, form, encoding):
    assert [(row.time, row.port, row.expression()) for row in rows_of(FORMS[form], encoding)] == EXPECTED


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_reads_what_the_csv_module_writes(rows_of, separator, quoting):
    draw = random.Random(4)
    rows = [(float(n), "in", "".join(draw.choices('ab ,;\t"\n([', k=draw.randrange(6))).strip()) for n in range(300)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    assert [row[:3] for row in rows_of(text.getvalue())] == rows


@pytest.mark.parametrize(
    ("text", "value", "expression"),
    [
        ("1;in;2,5", "2,5", "2.5"),
        ("1;in;1,500", "1,500", "1.500"),
        ("1;in;-1.234,5", "-1.234,5", "-1234.5"),
        ('1,in,"1,234.5"', "1,234.5", "1234.5"),
        ('"0,5",in,"2,5"', "2,5", "2.5"),
        ("1,in,1.500", "1.500", "1.500"),
        ("1,in,007", "007", "7"),
        ("1,in,TRUE", "TRUE", "True"),
        ('1,in,["a", "b)"]', '["a", "b)"]', '["a", "b)"]'),
        ("1,in,", "", ""),
    ],
)
def test_a_value_stays_as_typed_beside_its_python_spelling(rows_of, text, value, expression):
    [row] = rows_of(text)
    assert (row.value, row.expression()) == (value, expression)


def test_a_row_knows_its_line(rows_of):
    assert [row.place.line for row in rows_of('title\n\n5,in,"a\nb"\n1,in,c')] == [5, 3]


def test_a_header_alone_is_no_input(rows_of):
    assert rows_of("time,port,value\n") == []


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("", (1, 1), "empty"),
        ("0,5,in,3", (1, 1), "decimal comma"),
        ("time,port,value\n0,5,in,3", (2, 1), "decimal comma"),
        ("1,in,2,5", (1, 8), "more than 3 columns"),
        ('1,in,"2,5"', (1, 1), "decimal mark or part a pair"),
        ("0,5;in;1\n1.000;in;1", (2, 1), "decimal mark or group thousands"),
        ("1,000\tin\t1", (1, 1), "decimal mark or group thousands"),
        ("O.5,in,1\n1,in,1", (1, 1), "not a number"),
        ("1,in,1\n1:30,in,1", (2, 1), "not a number"),
        ("1,in,1\nnan,in,1", (2, 1), "not a number"),
        ("1,in,1\n#REF!,in,1", (2, 1), "not a number"),
        ("1,in,1\n,in,1", (2, 1), "no time"),
        ("1,in,1\n2,,1", (2, 3), "no port"),
        ("-1,in,1", (1, 1), "negative"),
        ("1e999,in,1", (1, 1), "too large"),
        ('1,in,"abc\n2,in,x', (1, 6), "never closed"),
        ("t,value,port\n1,a,in", (1, 1), "neither a header nor a message"),
        ("time,port\n1,in", (1, 1), "neither a full header"),
        ("time,port,value,Time", (1, 17), "two columns"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(rows_of, text, place, words):
    with pytest.raises(SimulationError, match=words) as raised:
        [row.expression() for row in rows_of(text)]
    assert raised.value.place[1:] == place
