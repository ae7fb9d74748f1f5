doc: Lightning strikes a forest. The fire spreads fastest with the wind, and a wet strip resists it.

code: |
  BARE, TREE, BURNING, ASH = 0, 1, 2, 3

atomic:
  Storm:
    params:
      n: int
    outputs:
      strike: tuple[int, int]
    states:
      gathering:
        after: 1
        output: send(strike, (n // 2, n // 6))
      over:
    transitions:
      - {from: gathering, to: over}

cells:
  Forest:
    params:
      n: int
      density: float
      wind: float
    inputs:
      lightning: tuple[int, int]
    outputs:
      alarm: int
    size: [n, n]
    timing: inertial
    initial: TREE if bernoulli(density) else BARE
    rules:
      - {if: cell == BURNING, value: ASH, delay: 4}
      - doc: The wind blows from the west.
        if: cell == TREE and near(0, -1) == BURNING
        value: BURNING
        delay: exponential(3 / wind)
      - {if: cell == TREE and count(BURNING) > 0, value: BURNING, delay: exponential(5)}
      - doc: A tree is spared if the fire beside it goes out first.
        value: cell
    zones:
      marsh:
        where: x0 < n // 2 and abs(x1 - n // 2) <= 2
        rules:
          - {if: cell == BURNING, value: ASH, delay: 2}
          - {if: cell == TREE and count(BURNING) >= 4, value: BURNING, delay: 3}
          - value: cell
    inlets:
      - doc: A bolt sets a cell and the eight around it alight.
        on: lightning
        at: (msg[0] + i, msg[1] + j) for i in (-1, 0, 1) for j in (-1, 0, 1)
        rules:
          - {if: cell == TREE, value: BURNING, delay: 0}
    output: |
      if cell == BURNING and x1 == n - 1:
          send(alarm, x0)

coupled:
  Wildfire:
    params:
      n: 60
      density: 0.8
      wind: 3.0
    outputs:
      alarm: int
    components:
      storm: Storm(n)
      forest: Forest(n, density, wind)
    connections:
      - storm.strike -> forest.lightning
      - forest.alarm -> alarm

experiment:
  model: Wildfire
  report:
    burnt: forest.count(ASH)
    spared: forest.count(TREE)
