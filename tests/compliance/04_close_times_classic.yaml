# Events 1e-12 apart make three steps in the order of their times, against the order of declaration.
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

  Listener:
    inputs: {in: int}
    vars:
      sizes: list[int]
      gaps: 0
    states:
      listening:
    transitions:
      - on_any: [in]
        do: |
          sizes.append(len(bag(in_)))
          if 0 < e < 2e-12:
              gaps += 1

coupled:
  Race:
    outputs: {out: int}
    components:
      third: Once(1.000000000002, 3)
      second: Once(1.000000000001, 2)
      first: Once(1.0, 1)
      listener: Listener
    connections:
      - third.out -> listener.in
      - second.out -> listener.in
      - first.out -> listener.in
      - third.out -> out
      - second.out -> out
      - first.out -> out

experiment:
  model: Race
  report:
    sizes: listener.sizes
    gaps: listener.gaps
