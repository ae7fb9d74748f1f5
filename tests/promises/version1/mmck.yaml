doc: An M/M/c/K queue, where K is servers + capacity. As it stands it is M/M/1 at a load of 0.8.
import: [queueing]

coupled:
  Shop:
    params:
      interval: dist = exponential(1.0)
      service: dist = exponential(0.8)
      servers: 1
      capacity: float = inf
    components:
      source: Source(interval)
      station: Station(service, servers, capacity)
      sink: Sink
    connections:
      - source.out -> station.in
      - station.out -> sink.timed

experiment:
  model: Shop
  warmup: 200
  until: 10000
  report:
    wait: station.wait.mean
    length: station.length.mean
    utilisation: station.utilisation.mean
    loss: station.loss.mean
    sojourn: sink.sojourn.mean
