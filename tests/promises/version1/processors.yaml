doc: A generator and two processors in a row, in Classic DEVS. A busy processor drops the jobs that reach it.
formalism: classic

events:
  Job:
    number: int
    size: float

atomic:
  Generator:
    params:
      period: 1.0
      size: dist = uniform(0.2, 1.2)
    outputs: {out: Job}
    vars:
      made: 0
    states:
      generating:
        after: period
        output: send(out, Job(made + 1, size()))
    transitions:
      - do: made += 1

  Processor:
    params:
      speed: 1.0
    inputs: {in: Job}
    outputs: {out: Job}
    vars:
      job: Job | None
      dropped: 0
    states:
      idle:
      working:
        after: job.size / speed
        output: send(out, job)
    transitions:
      - {from: idle, on: in, do: job = msg, to: working}
      - {from: working, on: in, do: dropped += 1}
      - {from: working, do: job = None, to: idle}

coupled:
  Pipeline:
    params:
      period: 1.0
    outputs: {out: Job}
    components:
      generator: Generator(period)
      first: Processor
      second: Processor(speed=0.8)
    connections:
      - generator.out -> first.in
      - first.out -> second.in
      - second.out -> out
    # A processor that finishes just as a job arrives is free to take it.
    priority: [second, first, generator]

experiment:
  model: Pipeline
  until: 10
  report:
    made: generator.made
    dropped: first.dropped + second.dropped
