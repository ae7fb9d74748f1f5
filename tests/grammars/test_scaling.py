"""Work stays linear. It is counted in candidates tried, not timed."""

import pytest

from devsmith.grammars.engine import derive
from devsmith.grammars.search import Level


def items(size):
    return [("Item", {"rank": size - 1 - number, "side": number % 2}) for number in range(size)]


def loose(size):
    return [("Hub", {"count": 0}), *items(size)], []


def hub(size):
    return loose(size)[0], [(0, "has", 1 + number) for number in range(size)]


def two_levels(size):
    nodes, edges = hub(size)
    return nodes + ["Leaf"] * size, edges + [(1 + number, "has", 2 * size - number) for number in range(size)]


def forest(size):
    nodes = ["Hub" if number % 4 == 0 else "Item" for number in range(size)]
    return nodes, [(number - number % 4, "has", number) for number in range(size) if number % 4]


def rule(nodes, edges="", **rest):
    return f"{{match: {{nodes: {{{nodes}}}, edges: [{edges}]}}, {', '.join(f'{k}: {v}' for k, v in rest.items())}}}"


HUB, ITEM, HAS = "h: Hub", "x: Item(done=False)", "h -has-> x"
COUNT = "{x.done: True, h.count: h.count + 1}"
MARK = rule(f"{HUB}, {ITEM}", set=COUNT)
PAIR = f"{ITEM}, y: Item(done=False)"
BOTH = "{x.done: True, y.done: True}"
UNFINISHED = "[{nodes: {y: Item(done=False)}, edges: [h -has-> y]}]"
START = rule("h: Hub(begun=False)", set="{h.begun: True}", create="{nodes: {c: Bag}, edges: [h -fills-> c]}")
FINISH = rule("h: Hub, c: Bag", "h -fills-> c", delete="{nodes: [c]}")


def collect(nodes):
    return [rule(nodes, f"{HAS}, h -fills-> c", set="{x.done: True}", append="{c.items: x}"), FINISH, START]


SHAPES = {
    "counter first": (loose, [MARK]),
    "counter last": (loose, [rule(f"{ITEM}, {HUB}", set=COUNT, append="{h.items: x}", **{"if": "h.count >= 0"})]),
    "join on a counter": (loose, [rule(f"{HUB}, x: Item(rank=h.count)", set=COUNT)]),
    "join on a later counter": (loose, [rule(f"x: Item(rank=h.count), {HUB}", set=COUNT)]),
    "join at a hub": (hub, [rule(f"{HUB}, x: Item", HAS, set=COUNT, **{"if": "x.rank == h.count"})]),
    "pairs": (loose, [rule(PAIR, set=BOTH)]),
    "unlike pairs": (loose, [rule(PAIR, set=BOTH, **{"if": "x.side != y.side"})]),
    "pairs at a hub": (hub, [rule(f"{HUB}, {PAIR}", f"{HAS}, h -has-> y", set=BOTH)]),
    "hub first": (hub, [rule(f"{HUB}, {ITEM}", HAS, set=COUNT)]),
    "hub last": (hub, [rule(f"{ITEM}, {HUB}", HAS, set=COUNT, delete=f"{{edges: [{HAS}]}}")]),
    "forbid at a hub": (hub, [rule(f"x: Item(seen=False), {HUB}", HAS, forbid=UNFINISHED, set="{x.seen: True}"), MARK]),
    "forbid as a marker": (
        hub,
        [rule(f"{HUB}, x: Item", HAS, forbid="[{edges: [h -saw-> x]}]", create="{edges: [h -saw-> x]}")],
    ),
    "tokens one at a time": (
        loose,
        [
            rule(f"{ITEM}, t: Token", set="{x.done: True}", delete="{nodes: [t]}"),
            rule(ITEM, create="{nodes: {t: Token}}"),
        ],
    ),
    "a lock listed last": (
        hub,
        [
            rule(f"{ITEM}, h: Hub(busy=False)", HAS, set="{x.done: True, h.busy: True}"),
            rule("h: Hub(busy=True)", set="{h.busy: False}"),
        ],
    ),
    "through a later node": (
        two_levels,
        [rule(f"{HUB}, z: Leaf(done=False), x: Item", f"{HAS}, x -has-> z", set="{z.done: True}")],
    ),
    "collect": (forest, collect(f"{HUB}, c: Bag, {ITEM}")),
    "collect, owner last": (forest, collect(f"c: Bag, {ITEM}, {HUB}")),
    "collect, element first": (forest, collect(f"{ITEM}, c: Bag, {HUB}")),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_work_is_linear(shape, rules, graph, monkeypatch):
    build, bodies = SHAPES[shape]
    rule_set = rules("rules:\n" + "".join(f"  r{number}: {body}\n" for number, body in enumerate(bodies)))
    tried, attempt = [], Level._try
    monkeypatch.setattr(Level, "_try", lambda level, vertex: tried.append(None) or attempt(level, vertex))

    def work(size):
        tried.clear()
        assert derive(rule_set, graph(*build(size))).steps >= size / 2
        return len(tried)

    assert work(800) <= 4.3 * work(200)
