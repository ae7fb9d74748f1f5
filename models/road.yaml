doc: >
  A one-lane road of segments, each with room for one car. A car that enters a segment asks the next how long it
  stays occupied, and suits its speed to the answer as far as its engine and brakes allow. Two cars in one segment crash.
  Lengths are in metres and times in seconds.

events:
  Car:
    preferred: float
    speed: float
    started: float

code: |
  ACCELERATION = 5.0  # the most that a car gains in one segment
  BRAKING = 12.0
  CRAWL = 1.0

  def new_speed(car: Car, limit: float, distance: float, wait: float) -> float:
      """The fastest speed at which the car covers `distance` in no less than `wait`."""
      wanted = min(car.preferred, limit, car.speed + ACCELERATION)
      if wait > 0:
          wanted = min(wanted, distance / wait)
      return max(wanted, car.speed - BRAKING, CRAWL)

atomic:
  Entry:
    doc: Lets a car in when the first segment is free.
    params:
      gap: dist
      preferred: dist
    inputs: {answer: float}
    outputs: {car_out: Car, ask: bool}
    vars:
      wait: 0.0
      speed: 0.0
      entered: 0
    states:
      between_cars:
        after: gap()
        output: send(ask, true)
      asking:
      waiting:
        after: wait
        output: send(car_out, Car(speed, speed, now))
    transitions:
      - {from: between_cars, to: asking}
      - from: asking
        on: answer
        do: |
          wait = msg
          speed = preferred()
        to: waiting
      - {from: waiting, do: entered += 1, to: between_cars}

  Segment:
    params:
      length: float
      limit: float
      margin: 0.1
    inputs: {car_in: Car, answer: float, question: bool}
    outputs: {car_out: Car, ask: bool, reply: float}
    vars:
      car: Car | None
      leaves: 0.0
      crashes: 0
    states:
      empty:
      occupied:
        at: leaves
        output: send(car_out, car)
    transitions:
      - from: empty
        on: car_in
        do: |
          car = msg
          leaves = now + length / msg.speed
          send(ask, true)
        to: occupied
      - from: occupied
        on: car_in
        do: |
          car = None
          crashes += 1
        to: empty
      - from: occupied
        on: answer
        do: |
          distance = (leaves - now) * car.speed
          car = replace(car, speed=new_speed(car, limit, distance, msg))
          leaves = now + distance / car.speed
        to: occupied
      - from: occupied
        on: question
        do: send(reply, remaining + margin)
      - from: empty
        on: question
        do: send(reply, 0.0)
      - {from: occupied, do: car = None, to: empty}

  Exit:
    inputs: {car_in: Car, question: bool}
    outputs: {reply: float}
    vars:
      arrived: 0
      driving_time: 0.0
    states:
      open:
    transitions:
      - on: question
        do: send(reply, 0.0)
      - on: car_in
        do: |
          arrived += 1
          driving_time += now - msg.started

coupled:
  Road:
    params:
      n: 10
      length: 20.0
      limit: 30.0
    components:
      entry: Entry(gap=uniform(0.5, 3.0), preferred=triangular(10.0, 35.0, 25.0))
      segments: Segment(length, limit) for i in range(n)
      exit: Exit
    connections:
      - entry.car_out -> segments[0].car_in
      - entry.ask -> segments[0].question
      - segments[0].reply -> entry.answer
      - segments[i].car_out -> segments[i + 1].car_in for i in range(n - 1)
      - segments[i].ask -> segments[i + 1].question for i in range(n - 1)
      - segments[i + 1].reply -> segments[i].answer for i in range(n - 1)
      - segments[n - 1].car_out -> exit.car_in
      - segments[n - 1].ask -> exit.question
      - exit.reply -> segments[n - 1].answer

experiment:
  model: Road
  until: 3600
  report:
    entered: entry.entered
    arrived: exit.arrived
    crashes: sum(segment.crashes for segment in segments)
    on_the_road: sum(segment.state == "occupied" for segment in segments)
    mean_speed: n * length * exit.arrived / exit.driving_time if exit.arrived else 0.0
