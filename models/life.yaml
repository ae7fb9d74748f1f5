doc: Conway's Game of Life on a torus, from a random soup or from one glider.

code: |
  GLIDER = [(0, 1), (1, 2), (2, 0), (2, 1), (2, 2)]

cells:
  Life:
    params:
      rows: 40
      columns: 60
      density: 0.3
      glider: false
    size: [rows, columns]
    type: bool
    border: wrapped
    neighbours: moore
    initial:
      - not glider and bernoulli(density)
      - value: true
        at: GLIDER if glider else []
    rules:
      - value: count(true) in (2, 3) if cell else count(true) == 3

experiment:
  model: Life
  until: 100
  report:
    alive: count(true)
