"""Components, connections, limits and the experiment."""

import itertools
import random

import pytest
from support import CASES

PARTS = """
events:
  Job: {size: float}
code: |
  def count(): return 2
atomic:
  Relay:
    params: {speed: 1.0, wait: dist = 1}
    inputs: {in: int}
    outputs: {out: int}
    vars: {seen: 0}
    states: {idle: }
    transitions: [{on: in}]
  Hub:
    params: {n: int}
    inputs: {jobs: Job}
    outputs: {"out[n]": float}
    states: {idle: }
    transitions: [{on: jobs}]
  Leaf:
    states: {idle: }
"""


def net(components, *connections, extra="", root="Net", top=""):
    parts = "".join(f"\n      {component}" for component in components.split("; "))
    links = "".join(f"\n      - {connection}" for connection in connections)
    coupled = f"  Net:\n    params: {{n: 3}}\n    {extra}\n    components:{parts}\n    connections:{links}"
    return f"{top}{PARTS}coupled:\n{coupled}\nexperiment:\n  model: {root}\n"


ROW = "r: Relay for i in range(n)"
PAIR = "a: Relay; b: Relay"
CLASSIC = "formalism: classic"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (net("a: Relay(‸sped=2)"), "did you mean 'speed'"),
        (net("a: Relay(1, 2, ‸3)"), "at most 2"),
        (net("a: ‸Hub"), "needs a value for 'n'"),
        (net("a: Hub(‸n / 2)"), "takes int, not float"),
        (net("a: Relay(‸random())"), "draws"),
        (net("a: Relay(‸m)"), "unknown name 'm'"),
        (net("a: Relay for i in ‸n"), "range(n)"),
        (net(PAIR, "‸a.out -> a.in"), "to itself"),
        (
            net(ROW, "‸r[i].out -> r[(i + 1) % n].in for i in range(n)", root="Net(1)"),
            "both ends are 'r[0]' in Net(n=1)",
        ),
        (net(ROW, "r[i].out -> ‸r[i + 1].in for i in range(n)"), "index 3 is outside the array 'r'"),
        (net(ROW, "r[i].out -> ‸r[i + 1].in for i in range(n)", root="Net(10 ** 6)"), "index 1000000 is outside"),
        (net(ROW, "r[0].out -> ‸r[-1].in"), "index -1 is outside"),
        (net("a: Relay; b: Relay if n > 3 else Leaf", "a.out -> ‸b.in"), "'b' is Leaf here, which has no port 'in'"),
        (net(ROW, "‸r.out -> r[0].in"), "needs an index"),
        (net(ROW, "r[‸j].out -> r[0].in"), "unknown name 'j'"),
        (net("c: Relay for i in range(n) for j in range(n)", "‸c[0].out -> c[1, 1].in"), "takes 2 indexes"),
        (net("c: Relay for i in range(n) for j in range(i)", "c[1, 0].out -> ‸c[1, 1].in"), "(1, 1) is outside"),
        (net("h: Hub(n)", "‸h.out[n] -> out", extra="outputs: [out]"), "index 3 is outside the port array 'out'"),
        (net("h: Hub(n)", "‸h.out -> out", extra="outputs: [out]"), "needs an index"),
        (net("h: Hub(n); a: Relay", "‸h.out[0] -> a.in"), "sends float, but 'a.in' takes int"),
        (net("h: Hub(n); a: Relay", "{connect: a.out -> h.jobs, map: ‸msg + 1}"), "takes Job, not int"),
        (net("h: Hub(n); a: Relay", "{connect: a.out -> h.jobs, map: Job(msg.‸size)}"), "no 'size'"),
        (net(PAIR, extra="priority: [‸b, a]"), "means nothing in a Parallel model"),
        (net(PAIR, extra="select: ‸imminent[0]"), "means nothing in a Parallel model"),
        (net(PAIR, extra="priority: [a]\n    select: ‸imminent[0]", top=CLASSIC), "not both"),
        (net(PAIR, extra="priority: [a, ‸c]", top=CLASSIC), "unknown component 'c'"),
        (net(ROW, extra="priority:\n      - ‸r[3]", top=CLASSIC), "unknown component 'r[3]'"),
        (net(PAIR, extra="select: ‸iminent[0]", top=CLASSIC), "did you mean 'imminent'"),
        (net(PAIR, extra="executive: ‸c"), "unknown component"),
        (net(ROW, extra="executive: ‸r"), "one atomic component"),
        (net(PAIR, root="Net(‸m=1)"), "no parameter 'm'"),
        (net(PAIR) + "  until: ‸-1", "negative"),
        (net(PAIR) + "  seed: ‸1.5", "takes int"),
        (net(PAIR) + "  time_decimals: ‸1.5", "whole number"),
        (net(PAIR) + "  stop_when: a.‸sen > 1", "did you mean 'seen'"),
        (net(PAIR) + "  stop_when: a.state == ‸'idel'", "did you mean 'idle'"),
        (net(PAIR) + "  report: {x: ‸c.seen}", "unknown name 'c'"),
        (net(ROW) + "  report: {x: sum(one.‸sen for one in r)}", "Relay has no member 'sen'"),
        (net(ROW) + "  report: {x: r.‸seen}", "by its index"),
        (net("line.r[0]: Relay; line.r[1]: Relay") + "  stop_when: line.r[1].‸sen", "did you mean 'seen'"),
        (net("x: Net(n - 1) if n else Relay") + "  stop_when: x.x.x.‸sen", "did you mean 'seen'"),
        (PARTS + "experiment: {model: Relay, inputs: [{time: 1, port: in, value: ‸1.5}]}", "takes int"),
        (PARTS + "experiment: {model: Relay, inputs: [{time: ‸-1, port: in, value: 1}]}", "negative"),
        (net("‸a: Leaf for i in range(10 ** 12)"), "1,000,000,000,000 rounds"),
        (net("‸a: Leaf for i in range(10 ** 30) if i < 2"), "DEVSMITH_MAX_INSTANCES"),
        (net("‸a: Leaf for i in range(n) for j in range(n)", root="Net(10 ** 4)"), "DEVSMITH_MAX_INSTANCES"),
        (net("‸a: Net"), "contains itself"),
        (net("‸a: Net(count())"), "contains itself"),
        (net("‸a: Net(n + 1) if n else Leaf"), "DEVSMITH_MAX_DEPTH"),
        (net("a: Net(n - 1) if n else Leaf; ‸b: Net(n - 1) if n else Leaf", root="Net(60)"), "DEVSMITH_MAX_INSTANCES"),
        (
            net("‸a: Net(n - 1, 2 * id + i) if n else Leaf for i in range(2)", root="Net(60)").replace(
                "n: 3", "n: 3, id: 1"
            ),
            "DEVSMITH_MAX_INSTANCES",
        ),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_error(expect, text, words):
    expect(text, words)


RING = ("a.out -> b.in", "b.out -> a.in")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (net(PAIR, *RING, "‸a.out->b.in"), "repeats the one at line"),
        (net(PAIR, "a.out -> b.in", "‸b.out -> a.in for i in range(2)"), "repeats itself"),
        (net(ROW, "r[i].out -> r[i + 1].in for i in range(n - 1)", "‸r[1].out -> r[2].in"), "repeats"),
        (net("‸" + ROW, "in -> r[i].in for i in range(n)", extra="inputs: [in]"), "output 'r.out' is not connected"),
        (net(PAIR, *RING, extra="outputs: [‸out]"), "output 'out' is not connected"),
        (PARTS + "experiment: {model: ‸Hub}", "--set n="),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_warning(expect, text, words):
    expect(text, words, "warning")


@pytest.mark.parametrize(
    "text",
    [
        net("a: Relay(wait=exponential(n)); b: Relay(2, uniform(1, 2) + 1)", *RING),
        net(PAIR, *RING, "{connect: a.out -> b.in, map: msg + n + int(now)}"),
        net(ROW, "r[i].out -> r[i + 1].in for i in range(n) if i + 1 < n", "r[7].out -> r[0].in if n > 7"),
        net(ROW, "r[i].out -> r[i + 1].in for i in range(n - 1)", root="Net(9_000_000)"),
        net("r: Relay for i in range(count())", "r[0].out -> r[9].in"),
        net("r: Relay for k in ['a', 'b']", "r['a'].out -> r['b'].in"),
        net("r: Relay for i, j in [[0, 1], (2, 3)]", "r[0, 1].out -> r[2, 3].in"),
        net("r: Relay for at in [(0, 1), (2, 3)]", "r[0, 1].out -> r[2, 3].in"),
        net("a: Leaf for i in range(9 ** 9 ** 9); b: Leaf for i in [0] * 10 ** 12"),
        net("a: Net(n - 1) if n > count() else Leaf"),
        net("a: Net(n - 1) for i in range(n)"),
        net("a: Net(n - 1) if n else Leaf", root="Net(2000)"),
        net("r: Leaf for i in range(n); x.y: Leaf", extra="priority: ['r[1]', r, x]", top=CLASSIC),
        net("r: Leaf for i in range(n)") + "  report: {x: '[one.state for one in r] + [r[0].state, n, now, len(r)]'}",
        PARTS + "experiment: {model: Relay, report: {x: seen + speed}, stop_when: state == 'idle'}",
    ],
    ids=itertools.count(),
)
def test_sound_structure(findings, text):
    assert findings(text) == []


def test_limits_can_be_changed(findings, monkeypatch):
    monkeypatch.setenv("DEVSMITH_MAX_INSTANCES", "11")
    assert not findings(net("a: Leaf for i in range(10)"))
    assert findings(net("a: Leaf for i in range(11)"))
    monkeypatch.setenv("DEVSMITH_MAX_INSTANCES", "100")
    monkeypatch.setenv("DEVSMITH_MAX_DEPTH", "5")
    assert not findings(net("a: Net(n - 1) if n > 1 else Leaf", root="Net(5)"))
    assert findings(net("a: Net(n - 1) if n > 1 else Leaf", root="Net(6)"))


def test_large_devstone_is_within_the_limits(findings):
    assert not findings((CASES / "devstone.yaml").read_text().replace("model: Bench", "model: Bench(1000, 1000)"))


def test_an_executive_may_name_definitions_and_add_components(findings, expect):
    boss = (
        '  Boss:\n    states: {s: {after: 1}}\n    transitions:\n      - do: add("new", Relay(wait=random()))\ncoupled:'
    )
    text = net("boss: Boss; a: Relay", extra="executive: boss").replace("coupled:", boss)
    assert findings(text + "  report: {x: new.seen}") == []
    expect(text + "  report: {x: ‸old.seen}", "unknown name 'old'")
    expect(text.replace("wait=random()", "‸wiat=1"), "did you mean 'wait'")


def test_indexes_agree_with_brute_force(findings):
    draw = random.Random(4)
    for _ in range(60):
        members = f"for i in range({draw.randint(0, 1)}, 6, {draw.randint(1, 2)}) if i != {draw.randint(0, 9)}"
        index, loop = f"i + {draw.randint(-1, 2)}", f"for i in range({draw.randint(0, 2)}, {draw.randint(1, 5)})"
        inside = eval(f"{{{index} {loop}}} <= {{i {members}}}")
        found = findings(net(f"r: Relay {members}; a: Relay", f"a.out -> r[{index}].in {loop}"))
        assert any("outside" in finding.message for finding in found) != inside, (members, index, loop)
