import csv
import io
import json
import subprocess
import sys
from collections import defaultdict
from itertools import groupby

import pytest
import pythonpdevs
from lxml import etree
from support import CASES, MODELS, TARGETS, read_trace, write
from typer.testing import CliRunner
from vcd.reader import TokenKind, tokenize

import devsmith
from devsmith.cli.main import app
from devsmith.experiments.traces.paths import covers, path_hint
from devsmith.experiments.traces.waves import vcd_trace

LIGHT = MODELS / "traffic_light.yaml"
NASTY = '=1+1 <a b="c">&amp; ]]> $end \\ é\r\n\x00\ud800'
AWKWARD = r"""
    code: |
      NASTY = '=1+1 <a b="c">&amp; ]]> $end \\ é\r\n\x00\ud800'
      def end(how):
          raise KeyboardInterrupt if how == "interrupt" else ValueError
    atomic:
      A:
        params:
          how: str = ""
        outputs: {out: any}
        vars:
          text: str = NASTY
        states:
          "=SUM(<1>)": {after: 1, output: "send(out, NASTY)"}
          second: {after: 1}
          last:
        transitions:
          - {from: "=SUM(<1>)", to: second}
          - {from: second, do: how and end(how), to: last}
    experiment: {model: A}
"""


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    return write(tmp_path_factory.mktemp("awkward"), AWKWARD)


def read_xml(path):
    return etree.parse(path, etree.XMLParser(dtd_validation=True)).getroot()


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_vcd(path):
    """The time scale, each signal's type, and its changes."""
    scope, names, types, changes, tick = [], {}, {}, defaultdict(list), 0
    for token in tokenize(io.BytesIO(path.read_bytes())):
        if token.kind is TokenKind.TIMESCALE:
            scale = str(token.data)
        elif token.kind is TokenKind.SCOPE:
            scope.append(token.data.ident)
        elif token.kind is TokenKind.UPSCOPE:
            scope.pop()
        elif token.kind is TokenKind.VAR:
            name = names[token.data.id_code] = ".".join([*scope, token.data.reference])
            types[name] = token.data.type_.value
        elif token.kind is TokenKind.CHANGE_TIME:
            tick = token.data
        elif token.kind.name.startswith("CHANGE_"):
            changes[names[token.data.id_code]].append((tick, token.data.value))
    return scale, types, changes


def dumped(tmp_path, *rows):
    with vcd_trace(tmp_path / "t.vcd", {"root": "R"}) as tracer:
        for row in rows:
            tracer.write(
                {"model": "m", "kind": "internal", "state": "s", "vars": {}, "inputs": {}, "outputs": {}} | row
            )
    return read_vcd(tmp_path / "t.vcd")


@pytest.mark.parametrize("target", TARGETS)
def test_the_formats_tell_the_same_run(target, tmp_path):
    for extension in ("jsonl", "txt", "CSV", "vcd"):
        devsmith.simulate(LIGHT, target, trace=tmp_path / f"t.{extension}")
    records = read_trace(tmp_path / "t.jsonl")
    rows = read_csv(tmp_path / "t.CSV")
    assert [(float(row["time"]), row["model"], row["state"], json.loads(row["outputs"] or "{}")) for row in rows] == [
        (record["time"], record["model"], record["state"], record["outputs"]) for record in records
    ]
    lines = (tmp_path / "t.txt").read_text().splitlines()
    assert len(lines) == len(records) + 1
    assert lines[3].split(None, 1) == ["57.0", 'light: internal -> yellow; sent show "yellow"; next 60.0']
    scale, _, changes = read_vcd(tmp_path / "t.vcd")
    spells = groupby((record for record in records if record["model"] == "light"), lambda record: record["state"])
    assert scale == "1 s"
    assert changes["Crossing.light.state"] == [(next(spell)["time"], state) for state, spell in spells]
    assert changes["Crossing.light.inputs.interrupt"] == [(0, ""), (200, "manual"), (300, "auto")]
    assert changes["Crossing.light.inputs.interrupt_count"] == [(0, 0), (200, 1), (300, 2)]


STATES = {
    "jsonl": lambda path: [record["state"] for record in read_trace(path)],
    "txt": lambda path: [line.split("-> ")[1].split(";")[0] for line in path.read_text("utf-8").splitlines()[1:]],
    "xml": lambda path: [state.xpath("string(text())") for state in read_xml(path).iter("state")],
    "vcd": lambda path: [state for _, state in read_vcd(path)[2]["A.state"]],
    "csv": lambda path: [row["state"].removeprefix("'") for row in read_csv(path)],
}


@pytest.mark.parametrize("extension", STATES)
@pytest.mark.parametrize(("how", "error"), [("interrupt", KeyboardInterrupt), ("fail", devsmith.DevsmithError)])
def test_a_run_that_is_cut_off_leaves_a_valid_trace(extension, how, error, awkward, tmp_path):
    with pytest.raises(error):
        devsmith.simulate(awkward, params={"how": how}, trace=tmp_path / f"t.{extension}")
    assert STATES[extension](tmp_path / f"t.{extension}") == ["=SUM(<1>)", "second"]


@pytest.mark.parametrize("extension", STATES)
def test_an_unwritable_path_fails_before_the_run(extension, awkward, tmp_path):
    with pytest.raises(devsmith.DevsmithError, match="cannot write the trace"):
        devsmith.simulate(awkward, params={"how": "fail"}, trace=tmp_path / "absent" / f"t.{extension}")


def test_users_text_stays_text(awkward, tmp_path):
    devsmith.simulate(awkward, trace=tmp_path / "t.xml")
    assert read_xml(tmp_path / "t.xml").findtext(".//message") == NASTY[:-2] + r"\x00\ud800"
    devsmith.simulate(awkward, trace=tmp_path / "t.csv")
    first = read_csv(tmp_path / "t.csv")[0]
    assert (first["state"], json.loads(first["vars"])) == ("'=SUM(<1>)", {"text": NASTY})


def test_a_trace_never_replaces_the_inputs(tmp_path):
    inputs = write(tmp_path, "time,port,value\n", "in.csv")
    with pytest.raises(devsmith.DevsmithError, match="would overwrite"):
        devsmith.simulate(LIGHT, inputs=inputs, trace=inputs)
    assert inputs.read_text() == "time,port,value\n"


PING = """
    atomic:
      Node:
        params: {period: float}
        inputs: {i: int}
        outputs: {o: int}
        vars: {n: 0}
        states:
          s: {after: period, output: "send(o, 7)"}
        transitions: [{from: s}, {on: i, to: s}]
    coupled:
      Pair:
        components: {a: Node(2), b: Node(2), c: Node(5)}
        connections: [a.o -> b.i, a.o -> c.i]
    experiment: {model: Pair, until: 4}
"""


def test_xml_has_the_events_that_pythonpdevs_writes(tmp_path, monkeypatch):
    pythonpdevs.install()
    from pypdevs.DEVS import AtomicDEVS, CoupledDEVS

    class State(str):
        def toXML(self):
            return "<attribute><name>n</name><type>int</type><value>0</value></attribute>"

    class Node(AtomicDEVS):
        def __init__(self, name, period, listens):
            super().__init__(name)
            self.state, self.period, self.o = State("s"), period, self.addOutPort("o")
            self.i = listens and self.addInPort("i")

        def timeAdvance(self):
            return self.period

        def outputFnc(self):
            return {self.o: [7]}

    pair = CoupledDEVS.__new__(type("Pair", (CoupledDEVS,), {}))
    pair.__init__("Pair")
    a, *others = (pair.addSubModel(Node(*node)) for node in [("a", 2.0, False), ("b", 2.0, True), ("c", 5.0, True)])
    for other in others:
        pair.connectPorts(a.o, other.i)
    simulator = pythonpdevs.simulator(pair)
    written = []
    tracers = sys.modules[AtomicDEVS.__module__].__package__
    tracer = __import__(f"{tracers}.tracerXML", fromlist=["TracerXML"])

    class Sink:
        # That tracer writes both bytes and text, which no file of Python 3 takes.
        def write(self, data):
            written.append(data if isinstance(data, bytes) else data.encode())

        def flush(self):
            pass

    monkeypatch.setattr(tracer, "open", lambda *_: Sink(), raising=False)
    monkeypatch.setitem(sys.modules, "tracerXML", tracer)
    simulator.setXML("unused")
    simulator.setTerminationTime(4.0)
    simulator.simulate()
    theirs = etree.fromstring(b"".join(written))

    devsmith.simulate(write(tmp_path, PING), trace=tmp_path / "t.xml")
    ours = read_xml(tmp_path / "t.xml")

    def by_model(trace):
        events = sorted(trace, key=lambda event: event.findtext("model"))
        return [
            [(node.tag, dict(node.attrib), "".join(node.xpath("text()")).strip()) for node in e.iter()] for e in events
        ]

    assert len(ours) == 11
    assert by_model(ours) == by_model(theirs)
    assert ours.getroottree().docinfo.internalDTD.validate(theirs)


@pytest.mark.parametrize(
    ("times", "scale", "ticks"),
    [
        ([0.0, 0.1 + 0.7, 1.25], "10 ms", [0, 80, 125]),
        ([0.0, 1 / 3, 1000.0], "10 ps", [0, 33333333333, 10**14]),
        ([0.0, 2e-12, 3e-9], "1 ps", [0, 2, 3000]),
        ([0.0, 1e19, 1e20], "1 s", [0, 10**16, 10**17]),
    ],
)
def test_a_tick_is_as_long_as_the_times_allow(times, scale, ticks, tmp_path):
    found, _, changes = dumped(tmp_path, *({"time": time, "kind": "init", "state": str(time)} for time in times))
    assert (found, [tick for tick, _ in changes["R.m.state"]]) == (scale, ticks)


def test_vcd_keeps_every_step_of_an_instant(tmp_path):
    steps = [{"time": 0.0, "state": state, "outputs": {"o[1]": [5, 5]}} for state in "bc"]
    changes = dumped(tmp_path, {"time": 0.0, "kind": "init", "state": "a"}, *steps)[2]
    assert changes["R.m.state"] == [(0, "a"), (0, "b"), (0, "c")]
    assert changes["R.m.outputs.o_1_count"][-1] == (0, 4)


def test_vcd_types_fit_every_value_that_a_variable_takes(tmp_path):
    before = {"b": True, "i": None, "r": 1, "mixed": 1, "job": None, "queue": [], "state": 0, "é": 2**70}
    after = {"b": None, "i": -1, "r": "inf", "mixed": "x", "job": {"size": 0.5}, "queue": [1, 2], "state": 1, "é": 0}
    newcomer = {"time": 2.0, "kind": "init", "model": "pool.cells[1,2.5]", "vars": {"n": 3}}
    rows = {"time": 0.0, "kind": "init", "vars": before}, {"time": 1.0, "vars": after}, newcomer
    _, types, changes = dumped(tmp_path, *rows)
    assert {name[4:]: (types[name], changes[name][-1][1]) for name in types if name.startswith("R.m.")} == {
        "state": ("string", "s"),
        "b": ("wire", "x"),
        "i": ("integer", 2**64 - 1),
        "r": ("real", float("inf")),
        "mixed": ("string", "x"),
        "job.size": ("real", 0.5),
        "queue": ("integer", 2),
        "state_2": ("integer", 1),
        "u00e9": ("real", 0.0),
    }
    assert changes["R.pool.cells_1_2_5.n"] == [(0, "x"), (2, 3)]


def test_a_dict_with_ever_new_keys_is_one_signal(tmp_path):
    types = dumped(tmp_path, *({"time": float(n), "vars": {"d": {str(n): n}}} for n in range(100)))[1]
    assert types == {"R.m.state": "string", "R.m.d": "string"}


def test_a_path_covers_what_is_below_it():
    paths = ["servers", "servers[3]", "servers[3].cpu", "servers[30]", "servers.a", "servers2", "line.servers"]
    assert [path for path in paths if covers("servers", path)] == paths[:5]
    assert [path for path in paths if covers("servers[3]", path)] == paths[1:3]
    assert path_hint("cpu", paths) == "did you mean 'servers[3].cpu'?"
    assert path_hint("Root.servers2", paths) == "did you mean 'servers2'?"


def test_only_filters_and_warns_of_a_path_that_matches_nothing(tmp_path):
    model, only = MODELS / "tandem.yaml", ["servers[ 1 ]", "sink", "sorce"]
    devsmith.simulate(model, until=20, trace=tmp_path / "all.jsonl")
    with pytest.warns(UserWarning, match="matches 'sorce'; did you mean 'source'"):
        devsmith.simulate(model, until=20, trace=tmp_path / "some.jsonl", only=only)
    wanted = [record for record in read_trace(tmp_path / "all.jsonl") if record["model"] in ("servers[1]", "sink")]
    assert read_trace(tmp_path / "some.jsonl") == wanted


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--trace", "t.pdf"], ".jsonl, .txt, .xml, .vcd and .csv"),
        (["--trace", "t.json"], "name it t.jsonl"),
        (["--only", "light"], "no trace to filter"),
    ],
)
def test_wrong_usage(options, message):
    finished = CliRunner().invoke(app, ["run", str(LIGHT), *options])
    assert finished.exit_code == 2
    assert message in finished.output


def test_a_generated_program_does_not_write_json_under_another_extension(tmp_path):
    program = devsmith.generate(CASES / "guards.yaml", "python", tmp_path)[0]
    finished = subprocess.run([sys.executable, program, "--trace", tmp_path / "t.vcd"], capture_output=True, text=True)
    assert (finished.returncode, "`devsmith run` writes" in finished.stderr) == (2, True)
