doc: Grids, recursion, names that are paths, defaults that use earlier parameters, and maps that compose.
atomic:
  Cell:
    params:
      value: int
      twice: int = value * 2
      offset: int
    inputs: {in: int}
    outputs: {out: int}
    states: {ready: }
    transitions:
      - {on: in, do: "send(out, msg + twice + offset)"}
coupled:
  Nest:
    params: {depth: int}
    inputs: {in: int}
    outputs: {out: int}
    components:
      inner: Nest(depth - 1) if depth > 1 else Cell(0, offset=0)
    connections:
      - {connect: in -> inner.in, map: msg * 10 + depth}
      - inner.out -> out
  Top:
    params: {n: 2}
    inputs: {in: int}
    outputs:
      out[n]: int
      deep: int
    components:
      cells: Cell(i, offset=j) for i in range(n) for j in range(n) if i >= j
      far.away[3]: Nest(3)
    connections:
      - connect: in -> cells[i, j].in for i in range(n) for j in range(i + 1)
        map: msg * 100 + j * 10
      - cells[i, j].out -> out[n - 1 - i] for i in range(n) for j in range(i + 1)
      - in -> far.away[3].in
      - far.away[3].out -> deep
experiment:
  model: Top
  inputs: [{time: 0, port: in, value: 7}]
  report:
    cells: "[cell.twice for cell in cells]"
    depth: far.away[3].inner.depth
#> outputs: [[0.0, "out[1]", 700], [0.0, "out[0]", 702], [0.0, "out[0]", 713], [0.0, "deep", 7321]]
#> report: {"cells": [0, 2, 2], "depth": 2}
