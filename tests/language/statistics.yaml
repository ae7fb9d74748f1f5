# The warm-up ends at 2, so the 100 at time 1 is forgotten by `seen`, and the events at 2 count.
# seen: 2, 4, 9, so the mean is 5 and the variance (9 + 1 + 16) / 2 = 13.
# held: 100 is still there at 2; then 2 for 1, 4 for 3, and 9 for the 4 up to the end: 50 / 8.
# untouched keeps its starting value, and early is emptied although nothing uses it again.
atomic:
  Meter:
    params: {start: 3}
    inputs: {in: int}
    outputs: {out: float}
    vars:
      seen: tally
      early: tally
      once: tally
      held: level = start
      untouched: level = start / 2
    states:
      watching:
    transitions:
      - on: in
        do: |
          seen.add(msg)
          held.set(msg)
          if now < 2:
              early.add(msg)
          if seen.count == 3:
              once.add(-1.5)
          send(out, held.mean)

experiment:
  model: Meter
  warmup: 2
  until: 10
  inputs:
    - {time: 1, port: in, value: 100}
    - {time: 2, port: in, value: 2}
    - {time: 3, port: in, value: 4}
    - {time: 6, port: in, value: 9}
  report:
    seen: seen
    early: early
    once: once
    held: held
    untouched: untouched
    range: seen.max - seen.min

#> time: 10.0
#> transitions: 8
#> outputs: [[1.0, "out", 3.0], [2.0, "out", "nan"], [3.0, "out", 2.0], [6.0, "out", 3.5]]
#> report: {"seen": {"count": 3, "mean": 5.0, "stdev": 3.605551275463989, "min": 2.0, "max": 9.0}, "early": {"count": 0, "mean": "nan", "stdev": "nan", "min": "nan", "max": "nan"}, "once": {"count": 1, "mean": -1.5, "stdev": "nan", "min": -1.5, "max": -1.5}, "held": {"value": 9.0, "mean": 6.25, "min": 2.0, "max": 100.0}, "untouched": {"value": 1.5, "mean": 1.5, "min": 1.5, "max": 1.5}, "range": 7.0}
