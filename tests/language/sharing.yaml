doc: Instances that start from one list do not share it.
code: START = [0]
atomic:
  Keeper:
    params: {given: "list[int]", mark: int}
    vars:
      own: list[int] = given
      constant: list[int] = START
    states:
      due: {after: 1}
      done:
    transitions:
      - from: due
        do: |
          own.append(mark)
          constant.append(mark)
        to: done
coupled:
  Top:
    params:
      given: list[int] = [9]
    components:
      keepers: Keeper(given, i) for i in range(2)
experiment:
  model: Top
  report:
    lists: "[(keeper.own, keeper.constant) for keeper in keepers]"
#> report: {"lists": [[[9, 0], [0, 0]], [[9, 1], [0, 1]]]}
