doc: A listed member keeps its place, a listed array goes in order, and the rest follow as declared.
formalism: classic
atomic:
  Once:
    params: {label: int}
    outputs: {out: int}
    states:
      due: {after: 1, output: "send(out, label)"}
      done:
    transitions: [{from: due, to: done}]
coupled:
  Backwards:
    outputs: {out: int}
    components:
      members: Once(10 + i) for i in range(3)
    connections:
      - members[i].out -> out for i in range(3)
    select: imminent[-1]
  Top:
    outputs: {out: int}
    components:
      unlisted: Once(99)
      row: Once(i) for i in range(3)
      inner: Backwards
    connections:
      - unlisted.out -> out
      - row[i].out -> out for i in range(3)
      - inner.out -> out
    priority: ["row[1]", inner, row]
experiment:
  model: Top
#> outputs: [[1.0, "out", 1], [1.0, "out", 12], [1.0, "out", 11], [1.0, "out", 10], [1.0, "out", 0], [1.0, "out", 2], [1.0, "out", 99]]
