doc: Tokens pass round a ring of n nodes, each of which holds them for a random while.

atomic:
  Node:
    params:
      starts: bool
    inputs: {in: int}
    outputs: {out: int}
    vars:
      held: int = int(starts)
    states:
      passing:
        after: exponential(1.0) if held else inf
        output: send(out, 1)
    transitions:
      - {on: in, if: held == 0, do: held = 1, to: passing}
      - {on: in, do: held += 1}
      - do: held -= 1

coupled:
  Ring:
    params:
      n: 1000
      tokens: 10
    components:
      nodes: Node(i % (n // tokens) == 0) for i in range(n)
    connections:
      - nodes[i].out -> nodes[(i + 1) % n].in for i in range(n)

experiment:
  model: Ring
  until: 1000
