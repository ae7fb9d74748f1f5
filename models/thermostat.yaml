doc: |
  A room whose heater comes on below `low` and goes off above `high`:
    temperature' = heater + loss * (outside - temperature)
import: [continuous]

coupled:
  Room:
    params:
      low: 19.0
      high: 21.0
      outside: 10.0
      loss: 0.1
      power: 2.0
      quantum: 1e-6
    outputs: {heating: float}
    components:
      temperature: QSS3(15, quantum)
      heater: Hysteresis(low, high, above=0, below=power)
      weather: Constant(outside)
      change: Sum([1, loss, -loss])
    connections:
      - temperature.out -> heater.in
      - heater.out -> change.in[0]
      - weather.out -> change.in[1]
      - temperature.out -> change.in[2]
      - change.out -> temperature.in
      - {connect: heater.out -> heating, map: msg.value}

experiment:
  model: Room
  until: 24
  report:
    temperature: value_at(temperature.signal, now)
