doc: A `dist` is drawn anew on each call, from the stream of the instance that calls it.
atomic:
  Drawer:
    params: {d: dist}
    vars:
      values: list[float] = [d(), d()]
    states: {still: }
coupled:
  Pair:
    params: {d: dist}
    components:
      same: Drawer(d)
      shifted: Drawer(d() + 100 * i) for i in range(1, 3)
  Top:
    components:
      pair: Pair(uniform(0, 1))
      fixed: Drawer(2)
experiment:
  model: Top
  report:
    fixed: fixed.values
    differ: (pair.same.values[0] != pair.same.values[1], pair.shifted[1].values[0] + 100 != pair.shifted[2].values[0])
    hundreds: "[int(drawer.values[0]) for drawer in pair.shifted]"
#> report: {"fixed": [2.0, 2.0], "differ": [true, true], "hundreds": [100, 200]}
