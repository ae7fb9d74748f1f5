doc: Every continuous block in one model, so that a target builds it once. `case` picks the part that exists.
import:
  - continuous
  - ../../models/bouncing_ball.yaml
  - ../../models/lotka_volterra.yaml
  - ../../models/thermostat.yaml

coupled:
  Blocks:
    inputs: {a: Signal, b: Signal, trigger: int}
    outputs:
      out[12]: Signal
    components:
      total: Sum([2, -3])
      gain: Gain(-1.5)
      product: Product(1e-5)
      comparator: Comparator(0.25, above=2, below=-1)
      switch: Switch(0.25)
      saturation: Saturation(-0.5, 0.25)
      delay: Delay(0.75, initial=4)
      periodic: SampleHold(0.5)
      triggered: SampleHold
      hysteresis: Hysteresis(-0.5, 0.25)
      crossing: Crossing(0.25)
    connections:
      - a -> total.in[0]
      - b -> total.in[1]
      - a -> gain.in
      - a -> product.in[0]
      - b -> product.in[1]
      - a -> comparator.in
      - b -> comparator.reference
      - a -> switch.control
      - gain.out -> switch.above
      - b -> switch.below
      - a -> saturation.in
      - a -> delay.in
      - a -> periodic.in
      - a -> triggered.in
      - trigger -> triggered.trigger
      - a -> hysteresis.in
      - a -> crossing.in
      - total.out -> out[0]
      - gain.out -> out[1]
      - product.out -> out[2]
      - comparator.out -> out[3]
      - switch.out -> out[4]
      - saturation.out -> out[5]
      - delay.out -> out[6]
      - periodic.out -> out[7]
      - triggered.out -> out[8]
      - hysteresis.out -> out[9]
      - crossing.up -> out[10]
      - crossing.down -> out[11]

  Sources:
    outputs:
      out[6]: Signal
    components:
      constant: Constant(-2)
      step: Step(1.5, final=3, initial=1)
      ramp: Ramp(2, start=1, duration=3, initial=-1)
      pulses: Pulse(0.1, period=0.3, start=0.2, high=5, low=2)
      pulse: Pulse(2)
      sine: Sine(3, 0.4, phase=1, offset=2, tolerance=1e-5)
    connections:
      - constant.out -> out[0]
      - step.out -> out[1]
      - ramp.out -> out[2]
      - pulses.out -> out[3]
      - pulse.out -> out[4]
      - sine.out -> out[5]

  Linear:
    doc: x' = feedback * x + in, from 1, by each of the four methods.
    params: {feedback: float, quantum: float}
    inputs: {in: Signal, reset: Signal}
    components:
      qss1: QSS1(1, quantum)
      qss2: QSS2(1, quantum)
      qss3: QSS3(1, quantum)
      liqss1: LIQSS1(1, quantum)
      change: Sum([feedback, 1]) for i in range(4)
    connections:
      - in -> change[i].in[1] for i in range(4)
      - qss1.out -> change[0].in[0]
      - qss2.out -> change[1].in[0]
      - qss3.out -> change[2].in[0]
      - liqss1.out -> change[3].in[0]
      - change[0].out -> qss1.in
      - change[1].out -> qss2.in
      - change[2].out -> qss3.in
      - change[3].out -> liqss1.in
      - reset -> qss1.reset
      - reset -> qss2.reset
      - reset -> qss3.reset
      - reset -> liqss1.reset

  Decay:
    doc: x' = -x alone, for quanta that the first order would take too long over.
    params: {order: int, quantum: float}
    components:
      x: QSS2(1, quantum) if order == 2 else QSS3(1, quantum)
      minus: Gain(-1)
    connections: [x.out -> minus.in, minus.out -> x.in]

  Stiff:
    doc: x0' = 0.01 x1, and x1' = 2020 - 100 x0 - 100 x1, from (0, 20).
    params: {quantum: float, explicit: int}
    components:
      qss1: QSS1(20 * i, quantum) for i in range(2 * explicit)
      liqss1: LIQSS1(20 * i, quantum) for i in range(2 - 2 * explicit)
      drive: Constant(2020)
      change: Sum([-100, -100, 1] if i == 1 else [0, 0.01, 0]) for i in range(2)
    connections:
      - drive.out -> change[1].in[2]
      - qss1[i].out -> change[j].in[i] for i in range(2 * explicit) for j in range(1 - i, 2)
      - liqss1[i].out -> change[j].in[i] for i in range(2 - 2 * explicit) for j in range(1 - i, 2)
      - change[i].out -> qss1[i].in for i in range(2 * explicit)
      - change[i].out -> liqss1[i].in for i in range(2 - 2 * explicit)

  Forced:
    doc: x' = 1000 (sin(2 pi now / 1000) - x), from 1.
    params: {quantum: float}
    components:
      x: LIQSS1(1, quantum)
      wave: Sine(frequency=0.001)
      change: Sum([1000, -1000])
    connections: ["wave.out -> change.in[0]", "x.out -> change.in[1]", change.out -> x.in]

  Sliding:
    doc: x' = -1 above 0 and 1 below, from 1, so the switch chatters from time 1 on.
    params: {quantum: float}
    components:
      x: QSS2(1, quantum)
      relay: Comparator(above=-1, below=1)
    connections: [x.out -> relay.in, relay.out -> x.in]

  Rig:
    params:
      case: str = "blocks"
      quantum: 0.001
      feedback: -1.0
      explicit: 0
      order: 2
      restitution: 0.8
    inputs: {a: Signal, b: Signal, trigger: int}
    outputs:
      out[12]: Signal
      event: float
    components:
      blocks: Blocks for i in range(int(case == "blocks"))
      sources: Sources for i in range(int(case == "sources"))
      linear: Linear(feedback, quantum) for i in range(int(case == "linear"))
      decay: Decay(order, quantum) for i in range(int(case == "decay"))
      stiff: Stiff(quantum, explicit) for i in range(int(case == "stiff"))
      forced: Forced(quantum) for i in range(int(case == "forced"))
      sliding: Sliding(quantum) for i in range(int(case == "sliding"))
      ball: Ball(restitution=restitution) for i in range(int(case == "ball"))
      room: Room for i in range(int(case == "room"))
      species: LotkaVolterra(quantum=quantum) for i in range(int(case == "species"))
    connections:
      - a -> blocks[0].a if case == "blocks"
      - b -> blocks[0].b if case == "blocks"
      - trigger -> blocks[0].trigger if case == "blocks"
      - blocks[0].out[i] -> out[i] for i in range(12) if case == "blocks"
      - sources[0].out[i] -> out[i] for i in range(6) if case == "sources"
      - a -> linear[0].in if case == "linear"
      - b -> linear[0].reset if case == "linear"
      - ball[0].landing -> event if case == "ball"
      - room[0].heating -> event if case == "room"

experiment:
  model: Rig
  until: 10
  report:
    linear: >-
      [value_at(x, now) for part in linear
      for x in [part.qss1.signal, part.qss2.signal, part.qss3.signal, part.liqss1.signal]]
    stiff_steps: >-
      sum(x.steps for part in stiff for x in part.qss1) + sum(x.steps for part in stiff for x in part.liqss1)
    steps: "[n for part in linear for n in [part.qss1.steps, part.qss2.steps, part.qss3.steps]]"
    stiff: >-
      [value_at(x.signal, now) for part in stiff for x in part.qss1]
      + [value_at(x.signal, now) for part in stiff for x in part.liqss1]
    decay: "[(value_at(part.x.signal, now), part.x.steps) for part in decay]"
    forced: "[(value_at(part.x.signal, now), part.x.steps) for part in forced]"
    sliding: "[value_at(part.x.signal, now) for part in sliding]"
    ball: "[(part.floor.state, value_at(part.height.signal, now)) for part in ball]"
    species: "[value_at(x, now) for part in species for x in [part.prey.signal, part.predators.signal]]"
