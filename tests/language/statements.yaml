doc: Scripts that return, a timeout shared by two states, and a timer that is read when the next is set.
atomic:
  Walker:
    inputs: {in: int}
    outputs: {out: str}
    vars: {laps: 0}
    elapsed: 0.5
    states:
      slow:
        after: |
          # At the start, `e` is what has elapsed.
          if laps == 0:
              return 1 + e
          return 2
        output: |
          if laps == 1:
              return
          send(out, f"{state} {laps}")
      fast:
        after: min(remaining, 1) / 2 if laps == 2 else 1
        output: send(out, f'{state} {laps}')
    transitions:
      - do: |
          laps += 1
          if laps < 100:
              return
          laps = 0
      - on: in
        if: |
          size = abs(msg)
          return size > 5
        to: fast
experiment:
  model: Walker
  until: 5.75
  inputs:
    - {time: 4, port: in, value: 1}
    - {time: 4.5, port: in, value: -9}
#> outputs: [[1.0, "out", "slow 0"], [4.75, "out", "fast 2"], [5.75, "out", "fast 3"]]
