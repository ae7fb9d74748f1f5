# `select` takes the second of the tied names each time: b of a, b, c, then c of a, c. It would fail for a alone, and
# for d at time 2, but runs only on a tie.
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
  Tie:
    outputs: {out: int}
    select: imminent[1]
    components:
      a: Once(1, 1)
      b: Once(1, 2)
      c: Once(1, 3)
      d: Once(2, 4)
    connections:
      - a.out -> out
      - b.out -> out
      - c.out -> out
      - d.out -> out

experiment:
  model: Tie
