# Messages keep the order in which they were sent, within one output, across steps of one instant, and over time.
atomic:
  Burst:
    outputs: {out: int}
    vars:
      sent: 0
    states:
      sending:
        after: 0 if sent == 3 else 1
        output: |
          for step in [3, 1, 2]:
              send(out, sent + step)
      spent:
    transitions:
      - {if: sent < 6, do: sent += 3}
      - {to: spent}

  Forwarder:
    inputs: {in: int}
    outputs: {out: int}
    states:
      ready:
    transitions:
      - on: in
        do: send(out, msg)

coupled:
  Pipe:
    outputs: {out: int}
    components:
      burst: Burst
      forwarder: Forwarder
    connections:
      - burst.out -> forwarder.in
      - forwarder.out -> out

experiment:
  model: Pipe
