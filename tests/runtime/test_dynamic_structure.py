import json
import random

import pytest
from support import CASES, MODELS, TARGETS, exactly, traced, write

import devsmith
from devsmith.runtime.network import Network

SHOP = """
    formalism: {formalism}
    atomic:
      Ticker:
        params:
          label: str
          period: dist = 1
        inputs: {{in: str}}
        outputs: {{out: str}}
        vars:
          heard: list[str]
        states:
          on: {{after: period(), output: "send(out, label)"}}
        transitions:
          - from: on
          - {{on: in, do: heard.append(msg)}}
      Boss:
        params:
          script: str
        inputs: {{step: int}}
        vars: {{pace: 2}}
        states: {{watching: }}
        transitions:
          - on: step
            do: |
              for line in script.split(";")[msg].split("|"):
                  verb, _, text = line.strip().partition(" ")
                  if verb == "add":
                      add(text, Ticker(text))
                  if verb == "pair":
                      add(text, Pair(text, period=uniform(pace, pace)))
                      pace = 100
                  if verb == "remove":
                      remove(text)
                  if verb == "connect":
                      connect(text)
                  if verb == "disconnect":
                      disconnect(text)
    coupled:
      Pair:
        params: {{label: str, period: dist}}
        inputs: {{in: str}}
        outputs: {{out: str}}
        components:
          halves: Ticker(f"{{label}}{{i}}", period) for i in range(2)
        connections:
          - in -> halves[i].in for i in range(2)
          - halves[i].out -> out for i in range(2)
      Shop:
        params: {{script: str}}
        inputs: {{step: int, in: str}}
        outputs: {{out: str}}
        executive: boss
        components:
          boss: Boss(script)
          old: Ticker("old")
        connections:
          - step -> boss.step
          - in -> old.in
          - old.out -> out
        {ties}
      Top:
        params:
          script: str = ""
        inputs: {{step: int}}
        outputs: {{out: str}}
        components:
          shop: Shop(script)
          after: Ticker("after")
        connections:
          - step -> shop.step
          - after.out -> shop.in
          - shop.out -> out
          - after.out -> out
    experiment:
      model: Top
      until: 3
      inputs: [{{time: 1, port: step, value: 0}}, {{time: 2, port: step, value: 1}}]
"""


def run(folder, script, formalism="parallel", ties="", **options):
    return traced(
        write(folder, SHOP.format(formalism=formalism, ties=ties)), folder, params={"script": script}, **options
    )


def sent(result, time):
    return " ".join(output["value"] for output in result["outputs"] if output["time"] == time)


def test_failover(tmp_path):
    expected = json.loads((CASES / "failover.expected.json").read_text())
    assert exactly(traced(CASES / "failover.yaml", tmp_path)) == exactly(expected)


@pytest.mark.parametrize("target", [target for target in TARGETS if target != "python"])
def test_the_other_targets_refuse(target):
    with pytest.raises(devsmith.DevsmithError, match=r"failover.yaml:\d+:\d+: error: .*dynamic structure"):
        devsmith.simulate(CASES / "failover.yaml", target)


@pytest.mark.parametrize("formalism", ["parallel", "classic"])
def test_a_newcomer_starts_now_and_comes_last_among_its_siblings(formalism, tmp_path):
    result = run(tmp_path, "pair p | connect p.out -> out | add new | connect new.out -> out;", formalism)
    assert [sent(result, time) for time in (2, 3)] == ["old new after", "old p0 p1 new after"]
    started = [(record["time"], record["model"]) for record in result["trace"] if record["kind"] == "init"]
    assert started[3:] == [(1, "shop.p.halves[0]"), (1, "shop.p.halves[1]"), (1, "shop.new")]


@pytest.mark.parametrize(
    ("ties", "order"),
    [("priority: [w, old]", "w[1] w[2] old x after"), ("select: imminent[-1]", "w[2] x w[1] old after")],
)
def test_priority_and_select_take_in_newcomers(ties, order, tmp_path):
    script = " | ".join(f"add {name} | connect {name}.out -> out" for name in ("w[1]", "x", "w[2]"))
    assert sent(run(tmp_path, script + ";", "classic", ties), 2) == order


def test_a_component_that_is_due_and_has_input_finishes_the_step_in_parallel(tmp_path):
    result = run(tmp_path, ";remove old")
    assert [sent(result, time) for time in (2, 3)] == ["old after", "after"]
    last = [record for record in result["trace"] if record["model"] == "shop.old"][-1]
    assert (last["time"], last["kind"], last["vars"]) == (2, "confluent", {"heard": ["after", "after"]})


def test_a_component_that_is_tied_is_never_chosen_in_classic(tmp_path):
    result = run(tmp_path, "pair p | connect p.out -> out; remove old | remove p | add old", "classic", until=4)
    assert [sent(result, time) for time in (1, 2, 3, 4)] == ["old after", "after", "after", "after"]


def test_routes_follow_random_changes_as_a_plain_list_of_connections_says(tmp_path):
    """Each ticker must hear, at times 2 and 3, just those that the connections of that moment lead from."""
    for seed in range(25):
        generator = random.Random(seed)
        names, links, scripts, heard = ["old"], [("after", "old")], [], {"old": ["after"]}
        for _ in range(2):
            lines = []
            for number in range(12):
                one, other = generator.choice(["after", *names]), generator.choice(names or ["after"])
                source, choice = "in" if one == "after" else f"{one}.out", generator.random()
                if choice < 0.3 or not names:
                    names.append(name := f"n{len(scripts)}_{number}")
                    heard[name] = []
                    lines.append(f"add {name}")
                elif choice < 0.4:
                    names.remove(other)
                    links = [link for link in links if other not in link]
                    lines.append(f"remove {other}")
                elif choice < 0.6 and (one, other) in links:
                    links = [link for link in links if link != (one, other)]
                    lines.append(f"disconnect {source} -> {other}.in")
                elif one != other:
                    links.append((one, other))
                    lines.append(f"connect {source} -> {other}.in")
            scripts.append(" | ".join(lines))
            for name in names:
                heard[name] += [one for one in [*names, "after"] for link in links if link == (one, name)]
        trace = run(tmp_path, ";".join(scripts))["trace"]
        found = {record["model"].removeprefix("shop."): record["vars"].get("heard") for record in trace}
        assert {name: found[name] for name in names} == {name: heard[name] for name in names}


@pytest.mark.parametrize(
    ("script", "message", "line"),
    [
        ("add old", "cannot add 'old': there is a component of that name already", "add(text, Ticker(text))"),
        ("add a-b", "'a-b' cannot be a component's name", "add(text, Ticker(text))"),
        ("remove odl", "there is no component 'odl'", "remove(text)"),
        ("connect old.outt -> out", "'old' has no output port 'outt'", "connect(text)"),
        ("connect old.in -> out", "'old' has no output port 'in'", "connect(text)"),
        ("connect old.out -> old.in", "a connection cannot lead from 'old' straight back to it", "connect(text)"),
        ("connect old.out", "expected a connection such as 'a.out -> b.in', not 'old.out'", "connect(text)"),
        (
            "disconnect step -> old.in",
            "cannot disconnect 'step -> old.in': there is no such connection",
            "disconnect(text)",
        ),
    ],
)
def test_a_bad_change_is_reported_at_its_call(script, message, line, tmp_path):
    with pytest.raises(devsmith.DevsmithError) as caught:
        run(tmp_path, script)
    (error,) = caught.value.diagnostics
    assert error.message == f"{message} (in shop.boss, state 'watching', at time 1.0)"
    assert (tmp_path / "model.yaml").read_text().split("\n")[error.position.line - 1].strip() == line


def test_many_changes_cost_one_search_for_each_port_that_they_touch(tmp_path, monkeypatch):
    followed = []
    routes_from = Network.routes_from
    monkeypatch.setattr(Network, "routes_from", lambda *given: followed.append(routes_from(*given)) or followed[-1])
    run(tmp_path, " | ".join(f"add w[{n}] | connect in -> w[{n}].in" for n in range(300)) + ";")
    assert 300 < sum(map(len, followed)) < 320


def test_a_report_sees_the_components_of_the_moment():
    report = devsmith.simulate(MODELS / "elastic_farm.yaml").report
    assert report["done"] == pytest.approx(1000, rel=0.1)
    assert 0 < report["working"] + report["idle"] < 15 < report["hired"]
