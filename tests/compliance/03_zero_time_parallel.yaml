# A message crosses three relays with a delay of zero and one that replies in `do`, all at the time it entered.
atomic:
  Relay:
    inputs: {in: int}
    outputs: {out: int}
    vars:
      held: 0
      heard: list[float]
    states:
      idle:
      passing:
        after: 0
        output: send(out, held + 1)
    transitions:
      - from: idle
        on: in
        do: |
          held = msg
          heard.append(now)
        to: passing
      - {from: passing, to: idle}

  Echo:
    inputs: {in: int}
    outputs: {out: int}
    states:
      ready:
    transitions:
      - on: in
        do: send(out, msg * 10)

coupled:
  Chain:
    inputs: {in: int}
    outputs: {out: int}
    components:
      relays: Relay for i in range(3)
      echo: Echo
    connections:
      - in -> relays[0].in
      - relays[i].out -> relays[i + 1].in for i in range(2)
      - relays[2].out -> echo.in
      - echo.out -> out

experiment:
  model: Chain
  inputs:
    - {time: 0, port: in, value: 0}
    - {time: 0.1, port: in, value: 5}
  report:
    heard: relays[2].heard
