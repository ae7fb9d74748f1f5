doc: On a grid, periods of 0.1 and 0.3 keep meeting. `stop_when` ends the run after a whole instant.
atomic:
  Tick:
    params: {period: float}
    outputs: {out: int}
    states:
      ticking: {after: period, output: "send(out, 1)"}
    transitions: [{from: ticking}]
  Meeting:
    inputs: {in: int}
    vars: {met: 0}
    states: {open: }
    transitions:
      - {on_any: [in], if: len(bag(in_)) == 2, do: met += 1}
coupled:
  Top:
    components:
      ticks: Tick(i / 10) for i in [1, 3]
      meeting: Meeting
    connections:
      - ticks[i].out -> meeting.in for i in [1, 3]
experiment:
  model: Top
  until: 1000
  time_decimals: 1
  stop_when: meeting.met == 100
  report: {end: now, snapped: snap(0.26)}
#> report: {"end": 30.0, "snapped": 0.3}
#> time: 30.0
