doc: >
  A lift that serves a building. It keeps its direction while anyone ahead wants it, and stops wherever someone
  gets in or out. Times are in seconds.

events:
  Passenger:
    origin: int
    destination: int
    called: float

code: |
  def heading(passenger: Passenger) -> int:
      return 1 if passenger.destination > passenger.origin else -1

atomic:
  Building:
    doc: Half of all journeys start on the ground floor, and the other half end there.
    params:
      floors: int
      gap: dist
    outputs: {call: Passenger}
    states:
      quiet:
        after: gap()
        output: |
          upstairs = randint(1, floors - 1)
          send(call, Passenger(0, upstairs, now) if bernoulli(0.5) else Passenger(upstairs, 0, now))
    transitions:
      - from: quiet

  Lift:
    params:
      capacity: int
      floor_time: 2.0
      stop_time: 8.0
    inputs: {call: Passenger}
    outputs: {arrived: Passenger}
    vars:
      floor: 0
      direction: 1
      waiting: list[Passenger]
      riding: list[Passenger]
      wait: tally
      load: level
    states:
      parked:
      at_floor:
        doc: Decides what to do next.
        after: 0
      moving:
        after: floor_time
      open:
        after: stop_time
        output: |
          for rider in riding:
              if rider.destination == floor:
                  send(arrived, rider)
    transitions:
      - {from: parked, on: call, do: waiting.append(msg), to: at_floor}
      - {from: [at_floor, moving, open], on: call, do: waiting.append(msg)}
      - from: at_floor
        doc: Someone gets out, or gets in to go this way.
        if: |
          if any(rider.destination == floor for rider in riding):
              return true
          return len(riding) < capacity and any(p.origin == floor and heading(p) == direction for p in waiting)
        to: open
      - from: at_floor
        if: riding or any((p.origin - floor) * direction > 0 for p in waiting)
        to: moving
      - {from: at_floor, if: waiting, do: direction = -direction}
      - {from: at_floor, to: parked}
      - {from: moving, do: floor += direction, to: at_floor}
      - from: open
        do: |
          riding = [rider for rider in riding if rider.destination != floor]
          for p in list(waiting):
              if p.origin == floor and heading(p) == direction and len(riding) < capacity:
                  waiting.remove(p)
                  riding.append(p)
                  wait.add(now - p.called)
          load.set(len(riding))
        to: at_floor

  Exit:
    inputs: {in: Passenger}
    vars:
      journey: tally
    states:
      open:
    transitions:
      - on: in
        do: journey.add(now - msg.called)

coupled:
  Tower:
    params:
      floors: 8
      capacity: 6
      mean_gap: 20.0
    components:
      building: Building(floors, gap=exponential(mean_gap))
      lift: Lift(capacity)
      exit: Exit
    connections:
      - building.call -> lift.call
      - lift.arrived -> exit.in

experiment:
  model: Tower
  warmup: 600
  until: 7200
  report:
    carried: exit.journey.count
    wait: lift.wait.mean
    journey: exit.journey.mean
    load: lift.load.mean
