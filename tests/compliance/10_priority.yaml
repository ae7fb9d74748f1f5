# Listed components go first, and the others follow as declared.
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
    priority: [d, b]
    components:
      a: Once(1, 1)
      b: Once(1, 2)
      c: Once(1, 3)
      d: Once(1, 4)
    connections:
      - a.out -> out
      - b.out -> out
      - c.out -> out
      - d.out -> out

experiment:
  model: Tie
