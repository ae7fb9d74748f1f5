"""Random spaces against a dense model that shares no code with them, and scans every cell in every step."""

import random
from functools import reduce
from itertools import product

import pytest
from support import TARGETS, write

import devsmith

# The dimensions, border, timing and neighbourhood of each definition.
KINDS = [
    (1, "wrapped", "inertial", "listed"),
    (2, "wrapped", "transport", "moore"),
    (2, "open", "cdpp-transport", "listed"),
    (3, "wrapped", "cdpp-transport", "listed"),
    (3, "open", "inertial", "von_neumann"),
    (4, "open", "transport", "moore"),
]
UNTIL = 6
SPACE = """
  Kind{number}:
    params:
      size: list[int]
      radius: int
      offsets: list[tuple[{ints}]]
    inputs:
      in: list[int]
    outputs:
      out: tuple[int, int]
    size: {size}
    border: {border}
    outside: 2
    neighbours: {neighbours}
    timing: {timing}
    initial: randint(0, 3)
    rules:
      - {{if: count(cell) == 1, value: 0, delay: 0.5}}
      - if: random() < 0.8
        value: (cell + sum((k + 1) * value for k, value in enumerate(neighbours))) % 4
        delay: choice([0.5, 1.0, 2.5, inf if x0 == 2 else 1.0])
    zones:
      first: {{where: x0 == 1, rules: [{{if: cell > 0, value: cell - 1, delay: cell - 1}}]}}
      second: {{where: x0 % 4 == 1}}
    inlets:
      - on: in
        at: {at}
        rules: [{{value: cell + 1}}]
    output: |
      if cell == 3:
          send(out, (x0, x{last}))
"""
ROOT = """
coupled:
  Pick:
    params:
      kind: int
      size: list[int]
      radius: int
      offsets: list[list[int]]
    inputs:
      in: list[int]
    outputs:
      out: tuple[int, int]
    components:
      space: {choice}
    connections: [in -> space.in, space.out -> out]
experiment:
  model: Pick
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text, choices = "cells:", []
    for number, (dimensions, border, timing, shape) in enumerate(KINDS):
        size, at, offset = (", ".join(f"{name}[{k}]" for k in range(dimensions)) for name in ("size", "msg", "o"))
        neighbours = "offsets" if shape == "listed" else f"{shape}(radius)"
        keys = {"number": number, "ints": ", ".join(["int"] * dimensions), "last": dimensions - 1}
        space = SPACE.format(size=size, border=border, neighbours=neighbours, timing=timing, at=at, **keys)
        text += space.replace("    outside: 2\n", "") if border == "wrapped" else space
        choices.append(f"Kind{number}(size, radius, [({offset},) for o in offsets])")
    choice = reduce(lambda rest, k: f"{choices[k]} if kind == {k} else {rest}", range(1, len(KINDS)), choices[0])
    return write(tmp_path_factory.mktemp("dense"), text + ROOT.format(choice=choice))


class Dense:
    def __init__(self, size, offsets, border, timing, seed):
        key = reduce(lambda key, byte: (key ^ byte) * 0x100000001B3 % 2**64, b"%d/space" % seed, 0xCBF29CE484222325)
        self.draw = random.Random(key).random
        self.size, self.offsets, self.border, self.timing = size, offsets, border, timing
        self.values = {cell: int(self.draw() * 4) for cell in product(*map(range, size))}
        self.latest, self.queue, self.outputs, self.steps = dict(self.values), [], [], 0

    def around(self, cell):
        cells = [tuple(map(sum, zip(cell, offset, strict=True))) for offset in self.offsets]
        if self.border == "wrapped":
            return [tuple(x % length for x, length in zip(other, self.size, strict=True)) for other in cells]
        return cells

    def take(self, now, cell, value, delay):
        if value != (self.values if self.timing == "cdpp-transport" else self.latest)[cell]:
            self.latest[cell] = value
            kept = [entry for entry in self.queue if entry[1] != cell or self.timing != "inertial"]
            self.queue = [*kept, (now + delay, cell, value)]

    def evaluate(self, now, cell):
        value, seen = self.values[cell], [self.values.get(other, 2) for other in self.around(cell)]
        if cell[0] % 4 == 1:
            if cell[0] == 1 and value > 0:
                self.take(now, cell, value - 1, value - 1)
        elif seen.count(value) == 1:
            self.take(now, cell, 0, 0.5)
        elif self.draw() < 0.8:
            delay = [0.5, 1, 2.5, float("inf") if cell[0] == 2 else 1][int(self.draw() * 4)]
            self.take(now, cell, (value + sum(k * other for k, other in enumerate(seen, 1))) % 4, delay)

    def step(self, now, published, pokes):
        self.steps += 1
        self.values |= published
        self.outputs += [(now, [cell[0], cell[-1]]) for cell in sorted(published) if published[cell] == 3]
        for cell in self.values:
            if published.keys() & {cell, *self.around(cell)}:
                self.evaluate(now, cell)
        for cell in pokes:
            self.take(now, cell, self.values[cell] + 1, 1)

    def log(self, pokes):
        shown, rows = {}, []
        for now in (half / 2 for half in range(2 * UNTIL + 1)):
            waiting = [cell for time, cell in pokes if time == now]
            due = dict(self.values) if now == 0 else {}
            while (due := due or {cell: value for time, cell, value in self.queue if time == now}) or waiting:
                self.queue = [entry for entry in self.queue if entry[0] != now]
                self.step(now, due, waiting)
                due, waiting = {}, []
            rows += [(now, *cell, value) for cell, value in self.values.items() if shown.get(cell) != value]
            shown = dict(self.values)
        return rows


@pytest.mark.parametrize("target", TARGETS)
def test_random_spaces(model, target, tmp_path):
    changes = 0
    for seed in range(48):
        chance, kind = random.Random(seed), seed % len(KINDS)
        dimensions, border, timing, shape = KINDS[kind]
        size = [chance.randint(1, (90, 9, 4, 2)[dimensions - 1]) for _ in range(dimensions)]
        radius = chance.randint(0, 5 - dimensions)
        offsets = [[chance.randint(-5, 5) // chance.choice([1, 4]) for _ in size] for _ in range(chance.randint(1, 4))]
        params = {"kind": kind, "size": size, "radius": radius, "offsets": offsets}
        if shape != "listed":
            norm, box = max if shape == "moore" else sum, product(range(-radius, radius + 1), repeat=dimensions)
            offsets = [offset for offset in box if 0 < norm(map(abs, offset)) <= radius]
        pokes = [(time / 2, tuple(map(chance.randrange, size))) for time in sorted(chance.choices(range(9), k=4))]
        rows = "".join(f'{time},in,"{list(cell)}"\n' for time, cell in pokes)
        inputs, log = write(tmp_path, f"time,port,value\n{rows}", "in.csv"), tmp_path / "log.csv"
        result = devsmith.simulate(model, target, params=params, seed=seed, until=UNTIL, inputs=inputs, cell_log=log)
        dense = Dense(size, offsets, border, timing, seed)
        expected = dense.log(pokes)
        assert [tuple(map(float, row.split(","))) for row in log.read_text().split()[1:]] == expected, params
        assert [(output["time"], output["value"]) for output in result.outputs] == dense.outputs, params
        assert result.transitions == dense.steps, params
        changes += sum(row[0] > 0 for row in expected)
    assert changes > 2000
