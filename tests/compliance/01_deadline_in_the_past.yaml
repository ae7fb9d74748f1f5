# At time 2 the input sets a deadline of 1, which is a negative time advance.
atomic:
  Alarm:
    inputs: {set: float}
    vars:
      deadline: 5.0
    states:
      armed:
        at: deadline
      rung:
    transitions:
      - {on: set, do: deadline = msg, to: armed}
      - {from: armed, to: rung}

experiment:
  model: Alarm
  inputs:
    - {time: 2, port: set, value: 1}
