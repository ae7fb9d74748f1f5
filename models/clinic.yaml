doc: Patients, an event of the model's own, go through library blocks. The doctors see urgent ones first.
import: [queueing]

events:
  Patient:
    came: float
    urgent: bool

atomic:
  Discharge:
    inputs: {in: Patient}
    vars:
      urgent: tally
      routine: tally
    states:
      open:
    transitions:
      - {on: in, if: msg.urgent, do: urgent.add(now - msg.came)}
      - {on: in, do: routine.add(now - msg.came)}

coupled:
  Clinic:
    params:
      desks: 2
      order: str = "priority"
    components:
      door: Source(exponential(5), value=random())
      usher: ShortestQueue(desks)
      reception: Station(uniform(2, 8)) for i in range(desks)
      doctors: Station(gamma(3, 4), servers=3, order=order)
      discharge: Discharge
    connections:
      - connect: door.out -> usher.in
        map: Patient(msg.born, urgent=msg.value < 0.2)
      - usher.out[i] -> reception[i].in for i in range(desks)
      - reception[i].out -> usher.done[i] for i in range(desks)
      - connect: reception[i].out -> doctors.ranked for i in range(desks)
        map: (0 if msg.urgent else 1, msg)
      - doctors.out -> discharge.in

experiment:
  model: Clinic
  warmup: 500
  until: 20000
  report:
    urgent: discharge.urgent.mean
    routine: discharge.routine.mean
    utilisation: doctors.utilisation.mean
