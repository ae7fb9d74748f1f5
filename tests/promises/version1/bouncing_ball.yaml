doc: A ball that loses speed at each bounce, and comes to rest.
import: [continuous]

atomic:
  Floor:
    doc: Throws the ball back. Bounces would come ever faster without end, so below `least_speed` it carries the ball.
    params:
      gravity: float
      restitution: float
      least_speed: 0.05
    inputs: {velocity: Signal, hit: Signal}
    outputs: {rebound: Signal, support: Signal}
    vars:
      bounces: int
      _velocity: Signal
    states:
      bouncing:
      resting:
    transitions:
      - on: velocity
        do: _velocity = msg
      - from: bouncing
        on: hit
        if: -restitution * value_at(_velocity, now) > least_speed
        do: |
          send(rebound, Signal(now, -restitution * value_at(_velocity, now)))
          bounces += 1
      - from: bouncing
        on: hit
        do: |
          send(rebound, Signal(now, 0))
          send(support, Signal(now, gravity))
        to: resting

coupled:
  Ball:
    params:
      drop: 10.0
      gravity: 9.81
      restitution: 0.8
    outputs: {landing: float}
    components:
      height: QSS3(drop)
      velocity: QSS2
      weight: Constant(-gravity)
      acceleration: Sum
      contact: Crossing(0)
      floor: Floor(gravity, restitution)
    connections:
      - weight.out -> acceleration.in[0]
      - floor.support -> acceleration.in[1]
      - acceleration.out -> velocity.in
      - velocity.out -> height.in
      - height.out -> contact.in
      - contact.down -> height.reset
      - contact.down -> floor.hit
      - velocity.out -> floor.velocity
      - floor.rebound -> velocity.reset
      - {connect: contact.down -> landing, map: now}

experiment:
  model: Ball
  until: 15
  report:
    bounces: floor.bounces
    height: value_at(height.signal, now)
    state: floor.state
