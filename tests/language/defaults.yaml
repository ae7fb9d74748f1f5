doc: A default sees only earlier parameters, so one of its own name or a later one hides neither `code` nor a built-in.

code: |
  def rate(x: float) -> float:
      return 2 * x

atomic:
  Idle:
    params:
      low: float = min(floor(2.5), 5)
      rate: float = rate(3)
      min: float = rate + 1
      floor: 0
    states:
      idle:

experiment:
  model: Idle
  report:
    values: (low, rate, min)

#> report: {"values": [2.0, 6.0, 7.0]}
