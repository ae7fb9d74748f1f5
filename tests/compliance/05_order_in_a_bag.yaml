# Input is ordered by the receiver's ports; within a port, outside input comes first, then senders as declared.
# Neither the order of the connections nor that of the input rows changes this.
atomic:
  Once:
    params:
      time: float
      value: int
    outputs: {out: int}
    states:
      waiting:
        after: time
        output: send(out, value)
      spent:
    transitions:
      - {from: waiting, to: spent}

  Recorder:
    inputs: {first: int, second: int}
    outputs: {out: int}
    states:
      ready:
    transitions:
      - on: [second, first]
        do: send(out, msg)

coupled:
  Meeting:
    inputs: {early: int, late: int}
    outputs: {out: int}
    components:
      senders: Once(1, i) for i in range(3)
      recorder: Recorder
    connections:
      - senders[0].out -> recorder.second
      - senders[2].out -> recorder.first
      - senders[1].out -> recorder.first
      - late -> recorder.first
      - early -> recorder.first
      - recorder.out -> out

experiment:
  model: Meeting
  inputs:
    - {time: 1, port: late, value: 30}
    - {time: 1, port: early, value: 20}
    - {time: 1, port: early, value: 10}
