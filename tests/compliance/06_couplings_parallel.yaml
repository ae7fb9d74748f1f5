# 1 enters through two input couplings, is doubled, crosses an internal coupling, is doubled again and leaves through
# two output couplings. Maps compose along the route: ((1 + 1) * 3 * 2 + 1) * 2 = 26, then (26 - 6) * 10 = 200.
# The bystander hears only what is sent to its own port.
atomic:
  Doubler:
    inputs: {in: int}
    outputs: {out: int}
    vars:
      held: 0
      count: 0
    states:
      idle:
      working:
        after: 1
        output: send(out, held * 2)
    transitions:
      - from: idle
        on: in
        do: |
          held = msg
          count += 1
        to: working
      - {from: working, to: idle}

coupled:
  Inner:
    inputs: {in: int}
    outputs: {out: int, tap: int}
    components:
      first: Doubler
      second: Doubler
    connections:
      - {connect: in -> first.in, map: msg * 3}
      - {connect: first.out -> second.in, map: msg + 1}
      - first.out -> tap
      - {connect: second.out -> out, map: msg - 6}

  Outer:
    inputs: {in: int, aside: int}
    outputs: {out: int, tap: int}
    components:
      inner: Inner
      bystander: Doubler
    connections:
      - {connect: in -> inner.in, map: msg + 1}
      - {connect: inner.out -> out, map: msg * 10}
      - inner.tap -> tap
      - aside -> bystander.in
      - bystander.out -> tap

experiment:
  model: Outer
  inputs:
    - {time: 1, port: in, value: 1}
    - {time: 5, port: aside, value: 7}
  report:
    first: inner.first.count
    second: inner.second.count
    bystander: bystander.count
