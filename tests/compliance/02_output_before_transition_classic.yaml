# Each output shows the state and the count from before the transition that follows it.
formalism: classic

atomic:
  Counter:
    outputs: {out: str}
    vars:
      count: 0
    states:
      low:
        after: 1
        output: send(out, f"{state} {count}")
      high:
        after: 2
        output: send(out, f"{state} {count}")
    transitions:
      - {from: low, do: count += 1, to: high}
      - {from: high, do: count += 10, to: low}

experiment:
  model: Counter
  until: 4
  report:
    count: count
    state: state
