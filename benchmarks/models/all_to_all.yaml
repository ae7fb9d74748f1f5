doc: Each of n talkers sends to all the others, at random times.

atomic:
  Talker:
    inputs: {in: int}
    outputs: {out: int}
    vars:
      heard: 0
    states:
      waiting:
        after: exponential(1.0)
        output: send(out, 1)
    transitions:
      - {on: in, do: heard += msg}
      - from: waiting

coupled:
  Crowd:
    params:
      n: 50
    components:
      talkers: Talker for i in range(n)
    connections:
      - talkers[i].out -> talkers[j].in for i in range(n) for j in range(n) if i != j

experiment:
  model: Crowd
  until: 10
  report:
    heard: sum(talker.heard for talker in talkers)
