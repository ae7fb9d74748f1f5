"""What an atomic model's scripts may name, call and change."""

import textwrap

import pytest
from support import CASES, MODELS

from devsmith.metamodel.loading import examine

MODEL = """
events:
  Job: {{id: int, size: float = 1.0}}
code: |
  from heapq import heappush
  LIMIT = 3
  def service(size, speed=1.0):
      return size / speed
atomic:
  Server:
    params: {{speed: 1.0, delay: dist = exponential(2), table: "list[int] = [1]"}}
    inputs: {{in: Job, "extra[2]": "list[int]"}}
    outputs: {{out: Job, "lanes[2]": int}}
    vars: {{queue: "deque[Job]", count: 0, total: 0.0, names: "list[str]", job: Job | None, anything: any}}
    states:
      busy:
        after: |
{after}
        output: |
{output}
    transitions:
      - on: in
        if: |
{guard}
        do: |
{do}
      - on: extra
        if: |
{extra}
      - do: |
{timeout}
"""


def server(**scripts):
    scripts = {
        "after": "1",
        "output": "pass",
        "guard": "true",
        "do": "pass",
        "extra": "true",
        "timeout": "pass",
    } | scripts
    return MODEL.format(**{key: textwrap.indent(script, " " * 10) for key, script in scripts.items()})


@pytest.mark.parametrize(
    ("key", "script", "words"),
    [
        ("do", "count = ‸cuont + 1", "did you mean 'count'"),
        ("do", "‸cuont += 1", "did you mean 'count'"),
        ("do", "‸cuont = cuont + 1", "unknown name 'cuont'"),
        ("do", "names.append('é' + ‸nmae)", "unknown name"),
        ("do", "total = msg.‸sise", "Job has no field 'sise'; did you mean 'size'"),
        ("do", "first = queue.popleft()\ntotal = first.‸sise", "no field"),
        ("do", "total = sum(j.‸sise for j in queue)", "no field"),
        ("do", "for j in bag(in_):\n    total += j.‸sise", "no field"),
        ("do", "total = peek(in_).‸sise", "no field"),
        ("do", "job = replace(msg, ‸sise=2)", "no field 'sise'"),
        ("do", "names.‸popleft()", "declare it as a deque"),
        ("do", "‸msg.size = 2", "replace(msg, size=...)"),
        ("do", "job = ‸Job()", "needs a value for 'id'"),
        ("do", "job = Job(1, 2, ‸3)", "at most 2 arguments, not 3"),
        ("do", "job = Job(1, ‸id=2)", "two values"),
        ("do", "job = Job(‸1.5)", "takes int, not float"),
        ("do", "count = ‸total / 2", "takes int, not float"),
        ("do", "‸count += now", "takes int, not float"),
        ("do", "count = 1 if job else ‸'none'", "takes int, not str"),
        ("do", "queue.append(‸3)", "takes Job, not int"),
        ("do", "total = ‸service()", "needs a value for 'size'"),
        ("do", "total = ‸uniform(1)", "needs a value for 'b'"),
        ("do", "total = ‸sqrt(1, 2)", "wrong arguments"),
        ("do", "total = ‸speed()", "dist"),
        ("do", "for _ in range(‸count / 2): pass", "takes int"),
        ("do", "‸speed = 2", "parameter 'speed' cannot be changed"),
        ("do", "‸table.append(1)", "parameter 'table' cannot be changed"),
        ("do", "send(‸in_, msg)", "takes an output"),
        ("do", "send(‸'out', msg)", "without quotes"),
        ("do", "send(‸ot, msg)", "did you mean 'out'"),
        ("do", "send(‸count, msg)", "not a port"),
        ("do", "send(‸lanes, 1)", "needs an index"),
        ("do", "send(‸out[0], msg)", "not an array"),
        ("do", "send(lanes[0], ‸msg)", "takes int, not Job"),
        ("do", "count = ‸index", "port array"),
        ("do", "‸remove('a')", "executive"),
        ("do", "‸return 3", "cannot return a value"),
        ("do", "‸global count", "makes no sense"),
        ("do", "‸yield 1", "makes no sense"),
        ("do", "if count:\n    ‸break", "outside loop"),
        ("do", "count = 1\ncount = ‸= 2", "invalid syntax"),
        ("timeout", "job = ‸msg", "with 'on'"),
        ("output", "‸count += 1", "'output' cannot change the variable 'count'"),
        ("output", "send(out, ‸queue.popleft())", "cannot change the variable 'queue'"),
        ("output", "waiting = queue\n‸waiting.clear()", "cannot change the variable 'queue'"),
        ("output", "del ‸names[0]", "cannot change"),
        ("output", "for ‸job in queue: send(out, job)", "cannot change the variable 'job'"),
        ("output", "‸heappush(names, 'a')", "cannot change"),
        ("output", "‸anything.append(1)", "cannot change"),
        ("after", "(‸total := 2)", "cannot change"),
        ("after", "‸send(out, job) or 1", "'send' cannot be used in 'after'"),
        ("after", "‸delay", "add ()"),
        ("after", "‸'soon'", "takes float, not str"),
        ("after", "‸1 - 2", "negative (-1)"),
        ("after", "‸inf - inf", "NaN"),
        ("guard", "‸service(1)\nservice(2)", "gives no value"),
        ("guard", "state == ‸'bussy'", "did you mean 'busy'"),
        ("guard", "state == ‸busy", '"busy"'),
        ("extra", "‸msg.pop() > 1", "cannot change a message"),
        ("extra", "‸peek(extra)[0] = 1\nreturn true", "cannot change a message"),
    ],
)
def test_mistake(expect, key, script, words):
    expect(server(**{key: script}), words)


@pytest.mark.parametrize(
    ("key", "script"),
    [
        ("do", "total = count\ncount = true\njob = None\ncount = round(total) // 2"),
        ("do", "count = min(1, total)"),
        ("do", "queue = [msg]\nnames = sorted(names)"),
        ("do", "for lane in lanes:\n    send(lane, len(lanes))"),
        ("do", "send(lanes[0] if count else lanes[1], 1)"),
        ("do", "if not queue:\n    return\njob = Job(*(1, 2.0))"),
        ("do", "msg = replace(msg, size=2)\nsend(out, msg)"),
        ("do", "best = [None]\nbest[0] = msg\ntotal = best[0].size"),
        ("do", "x = 1\nx = msg\ntotal = x.size"),
        ("do", "import itertools\ntotal = sum(itertools.repeat(1.0, 2))"),
        ("do", "def bump(by):\n    nonlocal count\n    count += by\nbump(1)"),
        ("do", "try:\n    total = 1 / count\nexcept ZeroDivisionError as error:\n    names.append(str(error))"),
        ("do", "match msg:\n    case Job(id=number):\n        count = number"),
        ("do", "first, second = 1, 2\ncount = first\n_ = 3"),
        ("do", "total = delay() + choice([1, 2]) + gamma(1, 2) + log(2, 3) + service(size=1) + LIMIT"),
        ("do", "anything.whatever(1)\nanything.x = 2"),
        ("do", "queue = deque(sorted(queue, key=lambda msg: msg.anything))"),
        ("output", "rest = list(queue)\nrest.pop()\nnames[:].sort()"),
        ("output", "send(lanes[0], len([count for count in names if count.upper()]))"),
        ("output", "first, *rest = names\nrest.pop()"),
        ("after", "if queue:\n    return queue[0].size\nreturn inf"),
        ("after", "total +\n  speed"),
        ("after", "-speed * log(random())"),
        ("guard", "bag(in_).pop() and state in ('busy',)"),
        ("extra", "index == 1 and msg[0] > e + remaining"),
    ],
)
def test_sound_script(findings, key, script):
    assert findings(server(**{key: script})) == []


@pytest.mark.parametrize(("script", "words"), [("‸cuont = 1", "did you mean 'count'"), ("‸state = 'busy'", "'to'")])
def test_local_that_is_never_read(expect, script, words):
    expect(server(do=script), words, "warning")


def test_own_names_hide_built_in_ones(findings):
    assert not findings("""
        code: |
          def normal(x): return x
          def twice(x): return normal(x) * 2
        atomic:
          A:
            params: {inf: 2, gamma: 0.5}
            outputs: {count: int}
            vars: {e: 0, state: str, index: 0, count: 0, µ: 1.0}
            states:
              s:
                after: inf * gamma * normal(µ)
                output: send(count, count)
            transitions:
              - {if: state == "other", do: e += index}
        """)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("code: |\n  def f():\n      return ‸exponential(1)", "'code' may not"),
        ("code: |\n  def f():\n      return ‸now", "unknown name 'now'"),
        ("code: ‸return 1", "outside function"),
        ("events: {Job: {size: ‸flaot}}", "did you mean 'float'"),
        ("events: {Job: {size: ‸dist}}", "only a parameter"),
        ("events: {Job: {size: float = ‸random()}}", "draws"),
        ("events:\n  Job:\n    size: ‸dict[int]", "two types"),
        ("atomic: {A: {params: {a: float = ‸b, b: 1.0}, states: {s: }}}", "declared before"),
        ("atomic: {A: {params: {a: float = ‸random()}, states: {s: }}}", "draws"),
        ("atomic: {A: {vars: {a: int = ‸1.5}, states: {s: }}}", "takes int"),
        ("atomic:\n  A:\n    inputs:\n      in[‸n]: int\n    states: {s: }", "unknown name 'n'"),
    ],
)
def test_faulty_declaration(expect, text, words):
    expect(text, words)


def test_python_s_own_generator_in_code(expect, findings):
    expect("code: |\n  import random\n  def f(): return ‸random.random()", "ignores the seed", "warning")
    assert not findings("code: |\n  import random\n  TABLE = random.Random(1).sample(range(9), 3)")


@pytest.mark.parametrize("code", ["from statistics import *", "globals().update(mean=sum)"])
def test_code_that_may_bring_any_name(findings, code):
    assert not findings(f"code: {code}\n" + "atomic: {A: {vars: {x: 'float = mean([1])'}, states: {s: }}}")


def test_all_errors_come_at_once(findings):
    text = server(do="count = nothing", output="total = 1", after="-1").replace(
        "- on: in", "- to: gone\n        on: in"
    )
    assert [finding.severity for finding in findings(text)] == ["error"] * 4


def test_checking_runs_nothing(findings, tmp_path):
    witness = tmp_path / "ran"
    call = f"open({str(witness)!r}, 'w').write('1')"
    assert not findings(f"""
        code: {call}
        atomic:
          A:
            elapsed: {call}
            states: {{s: }}
        coupled:
          C:
            components:
              a: A for i in range({call})
        experiment: {{model: C}}
        """)
    assert not witness.exists()


@pytest.mark.parametrize(
    "path", [*sorted(CASES.glob("*.yaml")), *sorted(MODELS.glob("*.yaml"))], ids=lambda path: path.name
)
def test_bundled_models_are_clean(path):
    assert examine(path)[1] == []
