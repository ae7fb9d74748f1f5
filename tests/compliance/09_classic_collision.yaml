# In Classic DEVS outside input is a step of its own, before the timeout, and `confluent` plays no part. The note
# leaves the timer due, so 1 + 2 is sent at 2. The restart at 4 puts off the output of 30 + 3 until 6.
formalism: classic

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
