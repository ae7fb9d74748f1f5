doc: n tickers that are all due at every instant, and that Classic DEVS must take one at a time.
formalism: classic

atomic:
  Ticker:
    outputs: {out: int}
    states:
      ticking:
        after: 1
        output: send(out, 1)
    transitions:
      - from: ticking

  Counter:
    inputs: {in: int}
    vars:
      count: 0
    states:
      counting:
    transitions:
      - {on: in, do: count += msg}

coupled:
  Tied:
    params:
      n: 50
    components:
      tickers: Ticker for i in range(n)
      counter: Counter
    connections:
      - tickers[i].out -> counter.in for i in range(n)

experiment:
  model: Tied
  until: 10
  report:
    ticks: counter.count
