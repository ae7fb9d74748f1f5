# Equal messages all arrive: a bag of four from one sender by two routes, then one of two from the next.
formalism: classic

atomic:
  Twice:
    outputs: {out: int}
    states:
      waiting:
        after: 1
        output: |
          send(out, 7)
          send(out, 7)
      spent:
    transitions:
      - {from: waiting, to: spent}

  Counter:
    inputs: {in: int}
    outputs: {size: int}
    vars:
      total: 0
    states:
      ready:
    transitions:
      - on_any: [in]
        do: |
          total += sum(bag(in_))
          send(size, len(bag(in_)))

coupled:
  Fork:
    outputs: {left: int, right: int}
    components:
      twice: Twice
    connections:
      - twice.out -> left
      - twice.out -> right

  Crowd:
    outputs: {size: int}
    components:
      fork: Fork
      twice: Twice
      counter: Counter
    connections:
      - fork.left -> counter.in
      - fork.right -> counter.in
      - twice.out -> counter.in
      - counter.size -> size

experiment:
  model: Crowd
  report:
    total: counter.total
