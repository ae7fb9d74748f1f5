doc: A message held by `do` leaves the timer and `e` alone, and goes before the output of a timeout at the same instant.
atomic:
  Replier:
    inputs: {ask: int, hurry: int}
    outputs: {out: float}
    states:
      waiting:
        after: 10
        output: send(out, e)
      hurrying:
        after: 0
        output: send(out, -1)
      done:
    transitions:
      - {from: waiting, on: ask, do: "send(out, remaining)"}
      - {on: hurry, do: "send(out, msg)", to: hurrying}
      - {from: [waiting, hurrying], to: done}
experiment:
  model: Replier
  inputs:
    - {time: 4, port: ask, value: 0}
    - {time: 12, port: hurry, value: 7}
#> outputs: [[4.0, "out", 6.0], [10.0, "out", 6.0], [12.0, "out", 7.0], [12.0, "out", -1.0]]
#> transitions: 5
