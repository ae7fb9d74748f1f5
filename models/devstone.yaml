doc: >
  The DEVStone benchmark: `depth` nested levels of `width - 1` atomic models each, triggered once.
  Leaving the trigger aside, LI takes (width - 1)(depth - 1) + 1 timeouts,
  and HI and HO take (depth - 1) width (width - 1) / 2 + 1.

atomic:
  Stone:
    doc: Answers each input at once.
    inputs: {in: int}
    outputs: {out: int}
    states:
      passive:
      active:
        after: 0
        output: send(out, 0)
    transitions:
      - {on: in, to: active}
      - {from: active, to: passive}

  Trigger:
    outputs: {out: int}
    states:
      armed:
        after: 0
        output: send(out, 0)
      spent:
    transitions:
      - {from: armed, to: spent}

coupled:
  Core:
    inputs: {in: int}
    outputs: {out: int}
    components:
      stone: Stone
    connections:
      - in -> stone.in
      - stone.out -> out

  Level:
    doc: In HI and HO each stone feeds the next. In HO they have an input and an output of their own.
    params:
      kind: str
      width: int
      depth: int
      listen: bool
    inputs: {in: int, side_in: int}
    outputs: {out: int, side_out: int}
    components:
      inner: Level(kind, width, depth - 1, listen) if depth > 2 else Core
      stones: Stone for i in range(width - 1)
    connections:
      - in -> inner.in
      - inner.out -> out
      - in -> stones[i].in for i in range(width - 1) if kind != "HO"
      - stones[i].out -> stones[i + 1].in for i in range(width - 2) if kind != "LI"
      - in -> inner.side_in if kind == "HO" and depth > 2
      - side_in -> stones[i].in for i in range(width - 1) if kind == "HO"
      - stones[i].out -> side_out for i in range(width - 1) if kind == "HO"
      - inner.side_out -> side_out if listen and depth > 2

  DEVStone:
    doc: The benchmark leaves HO's side outputs open; `listen` leads them to the root.
    params:
      kind: str = "HI"
      width: 10
      depth: 10
      listen: false
    outputs: {out: int}
    components:
      trigger: Trigger
      level: Level(kind, width, depth, listen)
    connections:
      - trigger.out -> level.in
      - trigger.out -> level.side_in
      - level.out -> out
      - level.side_out -> out if listen

experiment:
  model: DEVStone
