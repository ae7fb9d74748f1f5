"""The server as its command starts it. Every request here goes to that server, on loopback."""

import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import MODELS, cli

LIGHT = (MODELS / "traffic_light.yaml").read_text()


def test_only_the_workbenchs_own_page_is_answered(served):
    served.write(LIGHT)
    home, port = served.address.path, served.address.port
    delete = json.dumps({"action": "delete", "route": ["atomic"], "version": served.ask("outline")["version"]})
    refused = [
        *((prefix, {}) for prefix in ("/", "/wrong/", home[:-2] + "/", home[:-1] + "x/", "/%C3%A9/")),
        *(
            (home, {"Origin": origin})
            for origin in ("http://elsewhere.invalid", "null", f"http://127.0.0.1:{port + 1}")
        ),
        (home, {"Host": f"elsewhere.invalid:{port}"}),
        (home, {"Host": f"elsewhere.invalid:{port}", "Origin": f"http://elsewhere.invalid:{port}"}),
    ]
    for prefix, headers in refused:
        for method, path, body in [("GET", "", None), ("GET", "main.js", None), ("POST", "api/edit", delete)]:
            assert served.request(method, prefix + path, body, **headers)[0] == 403, (prefix, headers, path)
    assert served.path.read_text() == LIGHT
    status, _, headers = served.request("GET", home, Origin=f"http://127.0.0.1:{port}")
    assert (served.address.hostname, status) == ("127.0.0.1", 200)
    assert "default-src 'none'; script-src 'self';" in headers["Content-Security-Policy"]


def test_bad_requests_are_refused_in_words(served):
    served.write(LIGHT)
    home, version = served.address.path, served.ask("outline")["version"]
    assert served.request("GET", f"{home}../server.py")[0] == 404
    assert served.request("POST", f"{home}api/edit", "{")[0] == 400
    assert served.ask("edit", action="rename", route=["atomic"], version=version)["status"] == 400
    assert served.ask("edit", action="set", route=["nowhere"], value="x", version=version)["status"] == 422
    assert served.ask("edit", action="delete", route=["doc"], version="old")["status"] == 409
    folder = str(MODELS.parent / "rules" / "python")
    assert "no target" in served.ask("derivation", target=folder, question={})["errors"][0]["message"]
    assert served.path.read_text() == LIGHT


def test_a_port_in_use_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("workbench", tmp_path / "m.yaml", "--no-browser", "--port", taken.getsockname()[1])
    assert (result.returncode, result.stdout) == (1, "")
    assert "--port 0 picks a free one" in result.stderr


def test_messages_and_states_are_followed_into_nested_arrays(served):
    served.write("""
        atomic:
          Relay:
            inputs: [in]
            outputs: [out]
            states: {idle: , busy: {after: 1, output: "send(out, 7)"}}
            transitions: [{on: in, to: busy}, {from: busy, to: idle}]
        coupled:
          Box:
            {inputs: [in], outputs: [out], components: {relay: Relay}, connections: [in -> relay.in, relay.out -> out]}
          Row:
            inputs: [in]
            components: {boxes: Box for i in range(3)}
            connections: ["in -> boxes[0].in", "boxes[i].out -> boxes[i + 1].in for i in range(2)"]
        experiment: {model: Row}
        """)

    def passed(**question):
        frame = served.ask("simulation", **question)
        ends = [(*each["from"].values(), *each["to"].values(), each["value"]) for each in frame["messages"]]
        return ends, frame["components"][0]["states"]

    assert passed(command="reset") == ([], [["idle", 3]])
    assert "no input port" in served.ask("simulation", command="inject", port="no", value="1")["errors"][0]["message"]
    assert passed(command="inject", port="in", value="5")[0] == [(None, "in", "boxes[0]", "in", "5")]
    assert passed(command="advance", steps=1) == (
        [("boxes[0]", "out", "boxes[1]", "in", "7")],
        [["idle", 2], ["busy", 1]],
    )
    assert passed(command="look", scope=["boxes[1]"]) == ([(None, "in", "relay", "in", "7")], [["busy", 1]])
    assert passed(command="look", scope=["boxes[2]"]) == ([], [["idle", 1]])


def test_components_that_an_executive_adds_are_seen(served):
    served.write("""
        atomic:
          Idle: {states: {idle: }}
          Boss:
            states: {before: {after: 1}, later: }
            transitions: [{from: before, do: 'add("new", Idle()); remove("old")', to: later}]
        coupled: {Firm: {components: {boss: Boss, old: Idle}, executive: boss}}
        experiment: {model: Firm}
        """)
    assert served.ask("simulation", command="reset", scope=["old"])["scope"] == ["old"]
    frame = served.ask("simulation", command="advance", steps=1, scope=["old"])
    assert (frame["scope"], [lane["path"] for lane in frame["lanes"]]) == ([], ["boss", "new"])


UNRULY = """\
code: |
  import os, pathlib, re
atomic:
  Unruly:
    params: {flag: str = FLAG}
    inputs: {do: str}
    states: {s: }
    transitions:
      - on: do
        do: |
          if msg == "fail": 1 / len(msg[9:])
          if msg == "eat": bytearray(1 << 50)
          if msg == "exit": os._exit(3)
          if msg == "flood": print("x" * 3_000_000, end="end")
          if msg == "loop":
              while True: pathlib.Path(flag).write_text(str(os.getpid()))
          if msg == "hold":
              pathlib.Path(flag).write_text(str(os.getpid()))
              2 in __import__("itertools").repeat(1)
experiment: {model: Unruly}
"""


def wait_for(condition):
    deadline = time.monotonic() + 100
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


@pytest.fixture
def unruly(served):
    """Has the model do something. For what never ends, it gives the future answer and the process's id."""
    flag = served.path.with_name("flag")
    served.write(UNRULY.replace("FLAG", f'"{flag}"'))
    pool = ThreadPoolExecutor()

    def do(what):
        flag.write_text("")
        assert served.ask("simulation", command="reset")["time"] == 0
        answer = pool.submit(served.ask, "simulation", command="inject", port="do", value=what)
        return (answer, int(wait_for(flag.read_text))) if what in ("loop", "hold") else answer.result()

    yield do
    pool.shutdown(wait=False)


def test_no_model_takes_the_workbench_down(served, unruly):
    assert 0 < len(unruly("flood")["printed"]) <= 8000
    for what, line, words in [
        ("fail", 11, "ZeroDivisionError"),
        ("eat", 12, "out of memory"),
        ("exit", None, "status 3"),
    ]:
        (error,) = unruly(what)["errors"]
        assert error.get("line") == line
        assert words in error["message"]
    for what, line, words in [("loop", 16, "interrupted"), ("hold", None, "stopped")]:
        answer, _ = unruly(what)
        assert served.ask("outline")["status"] == 200
        served.ask("simulation", command="interrupt")
        (error,) = answer.result()["errors"]
        assert error.get("line") == line
        assert words in error["message"]


@pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="needs Linux's /proc")
def test_the_run_dies_with_the_server(served, unruly):
    """It ends the module's server, so it comes last."""
    _, child = unruly("hold")
    served.process.kill()

    def is_gone():
        try:
            return Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
        except OSError:
            return True

    assert wait_for(is_gone)
