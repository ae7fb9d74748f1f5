doc: "`on_any` consumes its ports, the others go on to `on` from the new state, and `e` is 0 after a transition."
atomic:
  Reader:
    params: {n: 3}
    inputs:
      late: int
      many[n]: int
      single: int
    vars:
      log: list[str]
    states: {first: , second: }
    transitions:
      - from: first
        on_any: [many, single]
        if: len(bag(many)) > 1
        do: log.append(f"any {bag(many)} {peek(single)} {e}")
        to: second
      - on: late
        do: log.append(f"late {msg} {state} {e}")
      - on: many
        do: log.append(f"many {index} {msg}")
experiment:
  model: Reader
  inputs:
    - {time: 1, port: "many[2]", value: 5}
    - {time: 3, port: late, value: 9}
    - {time: 3, port: "many[2]", value: 1}
    - {time: 3, port: "many[0]", value: 2}
  report: {log: log}
#> report: {"log": ["many 2 5", "any [2, 1] None 2.0", "late 9 second 0.0"]}
