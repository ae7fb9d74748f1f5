# Input meets the timeout at 2 and at 4. The timeout goes first: 1 * 10 + 2 = 12, then 12 * 10 + 3 = 123.
atomic:
  Timer:
    confluent: internal-first
    inputs: {note: int, restart: int}
    outputs: {out: int}
    vars:
      value: 1
      log: list[str]
    states:
      running:
        after: 2
        output: send(out, value)
    transitions:
      - on: note
        do: |
          value += msg
          log.append("note" if remaining > 0 else "note when due")
      - on: restart
        do: |
          value += msg
          log.append("restart")
        to: running
      - do: |
          value *= 10
          log.append("timeout")

experiment:
  model: Timer
  until: 6
  inputs:
    - {time: 2, port: note, value: 2}
    - {time: 4, port: restart, value: 3}
  report:
    value: value
    log: log
