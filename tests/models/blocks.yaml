doc: Every block of the queueing library, each with ports of its own. The tests choose the formalism and the inputs.
import: [queueing]

events:
  Part:
    name: str
    made: float = 0.0

coupled:
  Bench:
    params:
      service: dist = 2
      servers: 1
      capacity: float = inf
      order: str = "fifo"
      limit: 0
      timeout: float = inf
      weights: list[float] = [1, 0, 3]
    inputs:
      station: int
      ranked: tuple[float, int]
      queue: str
      ranked_queue: tuple[float, str]
      request: bool
      delay: Part
      turns: int
      draw: int
      shortest: int
      done[3]: bool
      gate: int
      open: bool
      close: bool
      batch: int
    outputs:
      out: int
      overflow: int
      word: str
      spare_word: str
      part: Part
      job: Job
      group: list[int]
      route[3]: int
    components:
      source: Source(3, first=1, limit=limit, value=0.5)
      desk: Station(service, servers, capacity, order)
      line: Queue(capacity, order)
      belt: Delay(service)
      rota: RoundRobin(3)
      dice: RandomRouter(3, weights)
      usher: ShortestQueue(3)
      door: Gate(closed=true, capacity=capacity)
      packer: Batch(3, timeout)
      unpacker: Unbatch
      sink: Sink
    connections:
      - source.out -> job
      - source.out -> sink.timed
      - station -> desk.in
      - ranked -> desk.ranked
      - desk.out -> out
      - desk.out -> sink.in
      - desk.overflow -> overflow
      - queue -> line.in
      - ranked_queue -> line.ranked
      - request -> line.request
      - line.out -> word
      - line.overflow -> spare_word
      - delay -> belt.in
      - belt.out -> part
      - connect: belt.out -> sink.timed
        map: Job(msg.made)
      - turns -> rota.in
      - rota.out[i] -> route[i] for i in range(3)
      - draw -> dice.in
      - dice.out[i] -> route[i] for i in range(3)
      - shortest -> usher.in
      - done[i] -> usher.done[i] for i in range(3)
      - usher.out[i] -> route[i] for i in range(3)
      - gate -> door.in
      - open -> door.open
      - close -> door.close
      - door.out -> out
      - door.overflow -> overflow
      - batch -> packer.in
      - packer.out -> group
      - packer.out -> unpacker.in
      - unpacker.out -> out

experiment:
  model: Bench
  time_decimals: 6
  report:
    counts: "[desk.arrived, desk.served, desk.lost]"
    wait: desk.wait.mean
    sojourn: desk.sojourn.mean
    loss: desk.loss.mean
    length: desk.length
    utilisation: desk.utilisation.mean
    line: "[line.wait.max, line.length.max, line.loss.mean]"
    belt: belt.length.max
    drawn: dice.routed
    door: "[door.wait.mean, door.length.mean, door.loss.mean]"
    sizes: packer.sizes.mean
    sunk: sink.count
    sink: "[sink.sojourn.mean, sink.gap.mean]"
