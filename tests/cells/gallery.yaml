doc: Small spaces, one of which the root picks, so that each target builds them all at once.

code: |
  def need(holds: bool) -> int:
      return 1 // int(holds)

atomic:
  Cell:
    doc: One cell of `Ring`, as an ordinary atomic model with a queue of its own.
    params:
      x: int
    inputs: {left: int, right: int}
    outputs:
      out: int
      told: tuple[int, int]
    vars:
      value: int = x * x % 5
      latest: int = x * x % 5
      sides: list[int] = [0, 0]
      queue: list[tuple[float, int]] = [(0.0, x * x % 5)]
    states:
      living:
        at: queue[0][0] if queue else inf
        output: |
          send(out, queue[0][1])
          send(told, (x, queue[0][1]))
      thinking:
        after: 0
    transitions:
      - {on: left, do: "sides[0] = msg", to: thinking}
      - {on: right, do: "sides[1] = msg", to: thinking}
      - {from: living, do: "value = queue.pop(0)[1]", to: thinking}
      - from: thinking
        do: |
          result = (sides[0] + 2 * value + 3 * sides[1] + 1) % 5
          if result != latest:
              latest = result
              queue.append((now + 1 + x % 3 / 2, result))
        to: living

cells:
  Ring:
    outputs:
      told: tuple[int, int]
    size: 7
    border: wrapped
    initial: x0 * x0 % 5
    rules:
      - value: (near(-1) + 2 * cell + 3 * near(1) + 1) % 5
        delay: 1 + x0 % 3 / 2
    output: send(told, (x0, cell))

  Transport: &copier
    doc: The second cell copies the first, which takes the input at once.
    inputs: {in: int}
    size: 2
    neighbours: -1
    delay: 0
    rules:
      - {if: x0 == 1, value: near(-1), delay: 100}
    inlets:
      - {on: in, at: 0}
  Inertial: {<<: *copier, timing: inertial}
  Cdpp: {<<: *copier, timing: cdpp-transport}

  Painted:
    params:
      n: 4
    size: [2, 3, n]
    type: int | None
    initial:
      - value: 7
        at: (1, i, i) for i in range(3)
      - at: 0, 0, 1
        grid: |
          1 2 ?
          3 4

          5
      - file: painted.csv
      - at: [[0, 2, 0]]
        value: |
          total = x0 + x1 + x2
          return -total

  Mixed:
    doc: Undefined values, floats, a tolerance, formulas, and an array of ports.
    inputs:
      heat[2]: float
    outputs:
      hot[2]: float
    size: [2, 3]
    type: float | None
    tolerance: 0.25
    neighbours: von_neumann
    initial: None if x1 == 2 else 8 * x0
    delay: |
      if x0 == 0:
          return 1
      return 2
    rules:
      - if: |
          known = [value for value in neighbours if value is not None]
          return cell is not None and count(None) > 0 and len(known) > 0
        value: |
          total = 0.0
          for value in (cell, near(1 - 2 * x0, 0)):
              total += 0.0 if value is None else value
          return total / 2
    inlets:
      - on: heat
        at: index, 2
        rules:
          - {if: msg > 0, value: msg / 3, delay: msg}
    output: |
      if x1 == 2 and cell is not None:
          send(hot[x0], cell)

  Flicker:
    doc: At time 1 the first cell changes and changes back, and the second changes twice.
    size: 2
    neighbours: []
    rules:
      - {if: now == 0, value: 1}
      - {if: cell == 1, value: 2 * x0, delay: 0}

  Faulty:
    params:
      fault: str
    size: [3, 3 * int(fault != "size")]
    neighbours: von_neumann(int(fault != "radius") * 2 - 1)
    initial:
      - need(fault != "initial" or x0 < 2)
      - value: 2
        at: 0, 3 * int(fault == "at")
    rules:
      - if: need(fault != "if" or x1 < 2) > 0 and now < 1
        value: 3 + near(int(fault == "near"), 1)
        delay: 1 - 2 * int(fault == "delay")
      - {if: fault == "loop", value: 1 - cell, delay: 0}

coupled:
  Atomics:
    outputs:
      told: tuple[int, int]
    components:
      cells: Cell(x) for x in range(7)
    connections:
      - cells[x].out -> cells[(x + 1) % 7].left for x in range(7)
      - cells[x].out -> cells[(x - 1) % 7].right for x in range(7)
      - cells[x].told -> told for x in range(7)

  Gallery:
    params:
      show: str = "ring"
      fault: str = ""
    inputs:
      in: int
      heat[2]: float
    outputs:
      told: tuple[int, int]
      hot: float
    components:
      ring: (Ring if show == "ring" else Atomics) for _ in range(int(show in ("ring", "atomics")))
      copiers: (Transport if i == 0 else Inertial if i == 1 else Cdpp) for i in range(3)
      painted: Painted
      mixed: Mixed
      flicker: Flicker
      faulty: Faulty(fault) for _ in range(int(fault != ""))
    connections:
      - ring[i].told -> told for i in range(int(show in ("ring", "atomics")))
      - in -> copiers[i].in for i in range(3)
      - heat[i] -> mixed.heat[i] for i in range(2)
      - mixed.hot[i] -> hot for i in range(2)

experiment:
  model: Gallery
  until: 300
  report:
    painted: painted.values()
    corner: painted.cell(1, 2, 2)
    undefined: (painted.count(None), mixed.count(None))
