# The second delay is inf - inf, which no comparison with zero reveals.
atomic:
  Drift:
    vars:
      far: 1.0
    states:
      waiting:
        after: far - far + 1
    transitions:
      - do: far = inf

experiment:
  model: Drift
  until: 10
