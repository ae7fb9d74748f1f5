"""The structure of the benchmark models, for the DEVS peers. It is flat, so that hierarchy costs them nothing.

Each function takes the module with a peer's atomic classes. These have their ports in `inputs` and `outputs`, by name.
"""

from collections.abc import Callable
from itertools import pairwise, permutations, product
from types import ModuleType
from typing import Any, NamedTuple


class Network(NamedTuple):
    models: list[Any]
    links: list[tuple[Any, Any]]
    # Read after the run.
    figure: Callable[[], float]


def link(sender: Any, receiver: Any, output: str = "out", input: str = "in") -> tuple[Any, Any]:
    return sender.outputs[output], receiver.inputs[input]


def tandem(peer: ModuleType, n: int, depth: int = 0) -> Network:
    sink = peer.Sink("sink")
    line = [peer.Source("source"), *(peer.Server(f"servers[{i}]" + ".inner" * depth) for i in range(n)), sink]
    return Network(line, [link(*pair) for pair in pairwise(line)], lambda: sink.count)


def _stones(trigger: Any, stones: list[Any], pairs: list[tuple[Any, Any]]) -> Network:
    models = [trigger, *stones]
    return Network(models, [link(*pair) for pair in pairs], lambda: sum(model.transitions for model in models))


def devstone(peer: ModuleType, kind: str, width: int, depth: int) -> Network:
    """HO differs from HI only in the ports of its levels, so the two are the same when flat."""
    trigger = peer.Stone("trigger", armed=True)
    rows = [[peer.Stone(f"stone_{level}_{i}") for i in range(width - 1)] for level in range(depth - 1)]
    stones = [peer.Stone("core"), *(stone for row in rows for stone in row)]
    chains = [pair for row in rows for pair in pairwise(row) if kind != "LI"]
    return _stones(trigger, stones, [*product([trigger], stones), *chains])


def homod(peer: ModuleType, width: int, depth: int) -> Network:
    trigger, core = peer.Stone("trigger", armed=True), peer.Stone("core")
    stones, pairs, feeders = [core], [(trigger, core)], [trigger]
    for level in range(depth - 1):
        sizes = [width - max(row, 1) for row in range(width)]
        rows = [[peer.Stone(f"stone_{level}_{row}_{i}") for i in range(size)] for row, size in enumerate(sizes)]
        stones += [stone for row in rows for stone in row]
        pairs += product(feeders, [*rows[0], *(row[0] for row in rows[1:])])
        pairs += product(rows[1], rows[0])
        pairs += [pair for upper, lower in pairwise(rows[1:]) for pair in zip(lower, upper[1:], strict=True)]
        feeders = rows[0]
    return _stones(trigger, stones, pairs)


def ring(peer: ModuleType, n: int, tokens: int) -> Network:
    nodes = [peer.Node(f"nodes[{i}]", i % (n // tokens) == 0) for i in range(n)]
    links = [link(*pair) for pair in pairwise([*nodes, nodes[0]])]
    return Network(nodes, links, lambda: sum(node.passed for node in nodes))


def all_to_all(peer: ModuleType, n: int) -> Network:
    talkers = [peer.Talker(f"talkers[{i}]") for i in range(n)]
    return Network(talkers, [link(*pair) for pair in permutations(talkers, 2)], lambda: sum(t.heard for t in talkers))


def ties(peer: ModuleType, n: int) -> Network:
    tickers, counter = [peer.Ticker(f"tickers[{i}]") for i in range(n)], peer.Counter("counter")
    return Network([*tickers, counter], [link(ticker, counter) for ticker in tickers], lambda: counter.count)


def road(peer: ModuleType, n: int) -> Network:
    models = [peer.Entry("entry"), *(peer.Segment(f"segments[{i}]") for i in range(n)), peer.Exit("exit")]
    links = []
    for behind, ahead in pairwise(models):
        links += [link(behind, ahead, "car_out", "car_in"), link(behind, ahead, "ask", "question")]
        links.append(link(ahead, behind, "reply", "answer"))
    return Network(models, links, lambda: models[-1].arrived)
