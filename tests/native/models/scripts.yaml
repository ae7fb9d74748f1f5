doc: Statements, aliases and events that a careless translation would get wrong. */ ??/
events:
  Chain:
    value: int
    rest: Chain | None = None
    later: Crate | None = None
  Crate:
    items: list[float] = [1] * SIZE
    label: any = "none"
  Ping:
code: |
  import math
  from collections import deque

  SIZE = 2
  SQUARES = {}
  for root in range(4):
      SQUARES[root * root] = root
  calls = 0

  def total(chain: Chain | None) -> int:
      """Adds up a chain."""
      return 0 if chain is None else chain.value + total(chain.rest)

  def push(items, item, times: int = 1):
      global calls
      calls += 1
      for _ in range(times):
          items.append(item)

  def scaled(x: float, *, by: float = 2) -> float:
      return x * by

  def first_odd(values: list[int]) -> int:
      for value in values:
          if value % 2:
              break
      else:
          return -1
      return value
atomic:
  Worker:
    outputs:
      out[2]: any
      ping: Ping
    vars:
      log: list[str]
      kept: list[int] = [1, 2, 3]
      same: list[int]
      grid: list[list[float]] = [[0] * 2] * 2
      chain: Chain
      seen: dict[Chain, int]
      recent: deque[float] = deque(maxlen=2)
      waits: tally
    states:
      working:
        after: max(0, normal(1, 1))
        output: |
          for port in out:
              send(port, Crate(label=len(log)))
          send(ping, Ping())
    transitions:
      - do: |
          same = kept
          same.append(len(kept))
          grid[0][1] += 1
          chain = Chain(randint(0, 9), chain, Crate())
          seen[Chain(chain.value % 2)] = total(chain)
          recent.append(e)
          waits.add(e)
          log.append(f"{kept.pop() - kept.pop(0)} {random() - random():.3f} {scaled(by=random(), x=random())}")
          kept += [4, 5]

          groups = {}
          for at, item in enumerate(kept):
              groups.setdefault(item % 2, []).append(at)
          rows = [[] for _ in range(2)]
          for row in rows:
              row.append(0.5)
          mixed = []
          other = mixed
          push(other, 1, times=2)
          push(mixed, 2.5)
          amount = 0
          log.append(f"{groups} {rows} {mixed} {amount} {scaled(3)} {calls} {math.e} {first_odd(kept)}")
          while (step := len(mixed)) > 0:
              amount += mixed.pop() / step
              if amount > 9:
                  continue
          item = "no longer an int"
          low, high = 1, 0
          low, high = high, low
          for value in kept:
              if len(kept) < 9:
                  kept.append(value)
          kept[:] = sorted(kept, key=lambda each: -each % 3)[:5]
          print(item, amount, low, high, SQUARES.get(9), sep="|")
experiment:
  model: Worker
  until: 6
  warmup: 2
  report:
    waits: waits
    lengths: len(line) for line in log
