doc: A watchdog that is reset at every tick, so its timeout moves into the far future again and again.

atomic:
  Ticker:
    outputs: {out: bool}
    states:
      ticking:
        after: 1
        output: send(out, true)
    transitions:
      - from: ticking

  Watchdog:
    inputs: {in: bool}
    states:
      watching:
        after: 1e12
    transitions:
      - {on: in, to: watching}
      - from: watching

coupled:
  Watched:
    components:
      ticker: Ticker
      watchdog: Watchdog
    connections:
      - ticker.out -> watchdog.in

experiment:
  model: Watched
  until: 1000
