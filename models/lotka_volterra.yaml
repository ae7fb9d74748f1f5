doc: |
  Predators and their prey:
    prey' = growth * prey - predation * prey * predators
    predators' = conversion * prey * predators - death * predators
import: [continuous]

coupled:
  LotkaVolterra:
    params:
      growth: 0.1
      predation: 0.1
      conversion: 0.1
      death: 0.1
      quantum: 1e-6
    components:
      prey: QSS3(0.5, quantum)
      predators: QSS3(0.5, quantum)
      meetings: Product
      prey_change: Sum([growth, -predation])
      predator_change: Sum([-death, conversion])
    connections:
      - prey.out -> meetings.in[0]
      - predators.out -> meetings.in[1]
      - prey.out -> prey_change.in[0]
      - meetings.out -> prey_change.in[1]
      - prey_change.out -> prey.in
      - predators.out -> predator_change.in[0]
      - meetings.out -> predator_change.in[1]
      - predator_change.out -> predators.in

experiment:
  model: LotkaVolterra
  until: 300
  report:
    prey: value_at(prey.signal, now)
    predators: value_at(predators.signal, now)
    steps: prey.steps + predators.steps
