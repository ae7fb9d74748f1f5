doc: Python beyond the portable subset.
code: |
  import statistics
  from fractions import Fraction
  from math import sqrt

  HALF = Fraction(1, 2)
  ON = true
  TEXT = """two
    lines"""
atomic:
  Thinker:
    vars:
      total: 0
      notes: any
      last: float
    states:
      due: {after: HALF}
      done:
    transitions:
      - from: due
        do: |
          def count():
              nonlocal total
              total += 1
          try:
              count()
              notes = {"set": {2, 1}, "mean": statistics.mean([1, 2]), "text": """a
           b"""}
          except KeyError as error:
              raise ValueError from error
          if (total := total + 1) > 1 and ON:
              for last in range(3):
                  pass
          match total:
              case 2:
                  total = int(sqrt(sum(x for x in [4, 5])))
        to: done
experiment:
  model: Thinker
  report: {total: total, notes: notes, last: last, text: TEXT, infinite: "[inf, -inf]"}
#> targets: ["python", "flat"]
#> time: 0.5
#> report: {"total": 3, "notes": {"set": [1, 2], "mean": 1.5, "text": "a\n b"}, "last": 2.0, "text": "two\n  lines", "infinite": ["inf", "-inf"]}
