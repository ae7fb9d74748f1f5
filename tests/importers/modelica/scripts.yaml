# Python for which Modelica has no word of its own.
events:
  Mark: {index: int}
code: |
  def best(d: dict[str, int]) -> str:
      found = ""
      for k, v in d.items():
          if found == "" or v > d[found]:
              found = k
      return found
  def first_even(xs):
      for x in xs:
          if x % 2 == 0:
              return x
      return None
  def nothing() -> float:
      return 0
  def fact(n: int) -> int:
      return 1 if n < 2 else n * fact(n - 1)
atomic:
  A:
    params: {index: 7}
    outputs: {out: any}
    vars:
      d: "dict[str, int] = {'a': 1}"
      g: list[list[int]] = [[0] * 2 for _ in range(2)]
      n: 0
      xs: list[int]
      last: Mark = Mark(3)
    states:
      s:
        after: |
          t = 1
          for i in range(n):
              t += i
          return t
        output: |
          send(out, best(d))
          send(out, f"{n:03d}|{n / 3:.2f}|{state}")
          send(out, [g[-1][n % 2], first_even(xs), fact(n), -n ** 2, -(n // 2), xs[::-1], 1 < n <= 3])
          send(out, {k: d[k] for k in d if d[k] > 0})
          send(out, any(a > b for a in xs for b in xs))
          send(out, n and 1.5)
          y: float = 0
          send(out, [0 or n, y, nothing()])
    transitions:
      - if: |
          m = n + 1
          if m > 3:
              return False
          return True
        do: |
          n += 1
          d[str(n)] = n
          g[1][n % 2] += n
          xs += [n]
          if n > 1:
              return
          a, b = n, 2
          d["a"] -= b
      - do: del d[best(d)]
experiment: {model: A, until: 14, report: {field: last.index, parameter: index}}
