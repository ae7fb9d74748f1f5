doc: >
  The functions of CD++'s rule language, for imported models. The undefined value is NaN: a function gives it for an
  undefined argument, and wherever it has no result.

code: |
  import math

  undefined = math.nan
  _warned: list[bool] = []


  def no_rule_holds(all_are_false: bool = True) -> bool:
      """The condition after the last rule. It stops the run, or warns once and leaves the cell as it is."""
      if all_are_false:
          raise ValueError("the condition of every rule is false")
      if not _warned:
          _warned.append(True)
          print("warning: where no condition is true but one is undefined, a cell stays as it is")
      return False


  def same(a: float, b: float) -> bool:
      """Equality is never undefined."""
      return a == b or abs(a - b) < 1e-8 or (isnan(a) and isnan(b))


  def divide(a: float, b: float) -> float:
      return undefined if b == 0 else a / b


  def remainder(a: float, b: float) -> float:
      """With the sign of `a`."""
      return undefined if b == 0 or isinf(a) else fmod(a, b)


  def fractional(x: float) -> float:
      return remainder(x, 1.0)


  def trunc(x: float) -> float:
      """Rounds down."""
      return x // 1.0 if isfinite(x) else x


  def truncupper(x: float) -> float:
      return -trunc(-x)


  def round(x: float) -> float:
      """Halves go to the even side."""
      return x - math.remainder(x, 1.0) if isfinite(x) else x


  def isint(x: float) -> bool:
      return fractional(x) == 0


  def even(x: float) -> bool:
      return remainder(x, 2.0) == 0


  def odd(x: float) -> bool:
      return abs(remainder(x, 2.0)) == 1


  def sign(x: float) -> float:
      return x if x == 0 or isnan(x) else copysign(1.0, x)


  def min(a: float, b: float) -> float:
      return a if a <= b or isnan(a) else b


  def max(a: float, b: float) -> float:
      return a if a >= b or isnan(a) else b


  def sqrt(x: float) -> float:
      return math.sqrt(x) if x >= 0 else undefined


  def exp(x: float) -> float:
      return inf if x > 709.78 else math.exp(x)


  def ln(x: float) -> float:
      return math.log(x) if x > 0 else undefined


  def log(x: float) -> float:
      return log10(x) if x > 0 else undefined


  def logn(x: float, base: float) -> float:
      return divide(ln(x), ln(base))


  def power(a: float, b: float) -> float:
      if isnan(a) or isnan(b) or (a < 0 and not isint(b)) or (a == 0 and b < 0):
          return undefined
      if b * ln(abs(a)) > 709.78:
          return -inf if a < 0 and odd(b) else inf
      return math.pow(a, b)


  def root(x: float, n: float) -> float:
      return power(x, divide(1.0, n))


  def fact(n: float) -> float:
      if not (n >= 0 and isint(n)):
          return undefined
      product = 1.0
      for factor in range(2, int(min(n, 171.0)) + 1):
          product *= factor
      return product


  def sin(x: float) -> float:
      return undefined if isinf(x) else math.sin(x)


  def cos(x: float) -> float:
      return undefined if isinf(x) else math.cos(x)


  def tan(x: float) -> float:
      return undefined if isinf(x) else math.tan(x)


  def asin(x: float) -> float:
      return math.asin(x) if abs(x) <= 1 else undefined


  def acos(x: float) -> float:
      return math.acos(x) if abs(x) <= 1 else undefined


  def sinh(x: float) -> float:
      return copysign(inf, x) if abs(x) > 710.47 else math.sinh(x)


  def cosh(x: float) -> float:
      return inf if abs(x) > 710.47 else math.cosh(x)


  def acosh(x: float) -> float:
      return math.acosh(x) if x >= 1 else undefined


  def atanh(x: float) -> float:
      return math.atanh(x) if abs(x) < 1 else undefined
