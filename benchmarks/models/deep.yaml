doc: A tandem line in which each server lies `depth` levels down, so that a job crosses twice as many boundaries a move.
import: [../../models/tandem.yaml]

coupled:
  Shell:
    params:
      depth: int
    inputs: {in: float}
    outputs: {out: float}
    components:
      inner: Shell(depth - 1) if depth > 1 else Server(0.8)
    connections:
      - in -> inner.in
      - inner.out -> out

  DeepLine:
    params:
      n: 10
      depth: 50
    components:
      source: Source
      servers: Shell(depth) for i in range(n)
      sink: Sink
    connections:
      - source.out -> servers[0].in
      - servers[i].out -> servers[i + 1].in for i in range(n - 1)
      - servers[n - 1].out -> sink.in

experiment:
  model: DeepLine
  until: 1000
  report:
    done: sink.count
