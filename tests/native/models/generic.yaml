doc: One definition for several types, types that meet, and values that are given at run time.
events:
  Job:
    size: float
    tags: list[str] = []
  Car:
    size: int
code: RATE = 2
atomic:
  Source:
    params: {value: any, gap: dist = 1}
    outputs: {out: any}
    states:
      running: {after: gap(), output: "send(out, value)"}
    transitions: [{from: running}]
  Buffer:
    inputs: {in: any}
    outputs: {out: any}
    vars:
      items: deque[any]
      last: any
    states:
      holding: {after: 0.75 if items else inf, output: "send(out, items[0])"}
    transitions:
      - {on: in, do: items.append(msg), to: holding}
      - do: last = items.popleft()
  Scale:
    inputs: {in: any}
    vars: {total: 0.0}
    states: {weighing: }
    transitions:
      - {on: in, if: "isinstance(msg, Job | Car)", do: total += msg.size}
coupled:
  Top:
    params:
      gap: dist = uniform(1, 2)
      job: Job = Job(1)
      name: str = "plain"
      extra: any = 1
      table: dict[str, tuple[int, float]] = {}
    inputs:
      anything: any
      words[2]: str
      orders: Job
    outputs: {out: any}
    components:
      jobs: Source(job, gap)
      cars: Source(Car(3))
      numbers: Source(extra) if name else Source(0.5)
      buffers: Buffer for key in ("a", "b")
      own: Buffer
      twin: Buffer
      scale: Scale
    connections:
      - jobs.out -> own.in
      - orders -> twin.in
      - {connect: "cars.out -> buffers['a'].in", map: "replace(msg, size=msg.size + len(name))"}
      - numbers.out -> buffers["b"].in
      - anything -> buffers["b"].in
      - buffers[key].out -> scale.in for key in "ab"
      - own.out -> scale.in
      - own.out -> out
      - words[i] -> buffers['a'].in for i in range(2)
experiment:
  model: Top
  until: 5
  report:
    given: (job, name, extra, table)
    last: "[buffer.last for buffer in buffers]"
    total: scale.total
