doc: An int becomes a float wherever float is declared.
events:
  Reading:
    at: float = 1
    values: list[float] = [2]
code: |
  def three() -> int:
      return 3
atomic:
  Maker:
    params: {gain: float}
    outputs: {count: int, reading: Reading}
    vars:
      x: float = three()
      y: float
      z: float
      pair: tuple[float, int]
      items: deque[float] = [1, 2]
      table: dict[str, float]
      grid: list[list[float]] = [[0] * 2 for _ in range(2)]
      maybe: float | None
    states:
      once:
        after: 1
        output: |
          send(count, 4)
          send(reading, Reading())
      done:
    transitions:
      - from: once
        do: |
          y, z = divmod(7, 2)
          pair = (three(), three())
          items.append(three())
          items.extend(range(2))
          table["a"] = three()
          row = grid[1]
          row[0] = 5
          maybe = 6
        to: done
coupled:
  Top:
    outputs: {level: float, mapped: float, reading: Reading}
    components:
      maker: Maker(2)
    connections:
      - maker.count -> level
      - {connect: maker.count -> mapped, map: msg + 1}
      - maker.reading -> reading
experiment:
  model: Top
  report:
    scalars: (maker.gain, maker.x, maker.y, maker.z, maker.maybe)
    containers: (maker.pair, maker.items, maker.table, maker.grid)
#> outputs: [[1.0, "level", 4.0], [1.0, "mapped", 5.0], [1.0, "reading", {"at": 1.0, "values": [2.0]}]]
#> report: {"scalars": [2.0, 3.0, 3.0, 1.0, 6.0], "containers": [[3.0, 3], [1.0, 2.0, 3.0, 0.0, 1.0], {"a": 3.0}, [[0.0, 0.0], [5.0, 0.0]]]}
