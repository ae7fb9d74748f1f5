# The choice is made from the root downwards, anew for each step. The root takes its last imminent component, so
# `right` empties first, by its own select; then `middle`; then `left`, by its own priority.
formalism: classic

atomic:
  Once:
    params:
      time: float
      value: int
    outputs: {out: int}
    states:
      waiting:
        after: time
        output: send(out, value)
      spent:
    transitions:
      - {from: waiting, to: spent}

coupled:
  Ranked:
    outputs: {out: int}
    priority: [b]
    components:
      a: Once(1, 11)
      b: Once(1, 12)
      c: Once(1, 13)
    connections:
      - a.out -> out
      - b.out -> out
      - c.out -> out

  Chosen:
    outputs: {out: int}
    select: imminent[1]
    components:
      members: Once(1, 31 + i) for i in range(3)
    connections:
      - members[i].out -> out for i in range(3)

  Top:
    outputs: {out: int}
    select: imminent[-1]
    components:
      left: Ranked
      middle: Once(1, 20)
      right: Chosen
    connections:
      - left.out -> out
      - middle.out -> out
      - right.out -> out

experiment:
  model: Top
