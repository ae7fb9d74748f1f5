doc: Blocks for continuous and hybrid systems, solved by quantising the state (QSS). They exchange polynomials in time.

events:
  Signal:
    doc: value + slope * h + quadratic * h**2 + cubic * h**3, where h is the time since `time`. It holds until the next.
    time: float
    value: float
    slope: float = 0.0
    quadratic: float = 0.0
    cubic: float = 0.0

code: |
  # Enough for derivatives to travel round a loop in any order of events, and a bound for loops that never agree.
  _SETTLING_SENDS = 12


  def value_at(signal: Signal, time: float) -> float:
      return _polynomial(signal.value, signal.slope, signal.quadratic, signal.cubic, time - signal.time)


  def _check(holds: bool, problem: str) -> bool:
      assert holds, problem
      return holds


  def _finite(number: float, name: str) -> float:
      _check(isfinite(number), f"{name} must be a finite number")
      return number


  def _above_zero(number: float, name: str) -> float:
      _check(number > 0, f"{name} must be above 0")
      return number


  def _from_zero(number: float, name: str) -> float:
      _check(number >= 0, f"{name} must be at least 0")
      return number


  # Polynomials.
  def _polynomial(c0: float, c1: float, c2: float, c3: float, h: float) -> float:
      return c0 + h * (c1 + h * (c2 + h * c3))


  def _shifted(signal: Signal, time: float) -> Signal:
      """The same polynomial, expanded about `time`."""
      h = time - signal.time
      if h == 0:
          return signal
      slope = signal.slope + h * (2 * signal.quadratic + 3 * h * signal.cubic)
      return Signal(time, value_at(signal, time), slope, signal.quadratic + 3 * h * signal.cubic, signal.cubic)


  def _latest(messages: list[Signal], held: Signal) -> Signal:
      return messages[-1] if len(messages) > 0 else held


  def _plus(a: Signal, weight: float, signal: Signal) -> Signal:
      """a + weight * signal, about the time of `a`."""
      b = _shifted(signal, a.time)
      value, slope = a.value + weight * b.value, a.slope + weight * b.slope
      return Signal(a.time, value, slope, a.quadratic + weight * b.quadratic, a.cubic + weight * b.cubic)


  def _product(a: Signal, b: Signal) -> Signal:
      """The product of two signals about one time, without its terms above the third degree."""
      slope = a.value * b.slope + a.slope * b.value
      quadratic = a.value * b.quadratic + a.slope * b.slope + a.quadratic * b.value
      cubic = a.value * b.cubic + a.slope * b.quadratic + a.quadratic * b.slope + a.cubic * b.value
      return Signal(a.time, a.value * b.value, slope, quadratic, cubic)


  def _product_life(a: Signal, b: Signal, tolerance: float) -> float:
      """How long the three terms that `_product` leaves out stay within the tolerance together."""
      share = tolerance / 3
      fourth = _term_life(a.slope * b.cubic + a.quadratic * b.quadratic + a.cubic * b.slope, 4, share)
      fifth = _term_life(a.quadratic * b.cubic + a.cubic * b.quadratic, 5, share)
      return min(fourth, fifth, _term_life(a.cubic * b.cubic, 6, share))


  def _term_life(coefficient: float, degree: int, size: float) -> float:
      """How long a term takes to grow to `size`."""
      return inf if coefficient == 0 else (size / abs(coefficient)) ** (1 / degree)


  # Roots. Only those count that lie above 0 and at which the sign changes; inf stands for none.
  def _quadratic_roots(c0: float, c1: float, c2: float) -> tuple[float, float]:
      if c2 == 0:
          return (inf if c1 == 0 else _if_ahead(-c0 / c1), inf)
      # Scaling by a power of two is exact, and keeps the discriminant in range.
      unit = ulp(max(abs(c0), abs(c1), abs(c2)))
      a, b, c = c2 / unit, c1 / unit, c0 / unit
      discriminant = b * b - 4 * a * c
      if not discriminant > 0:
          return (inf, inf)
      # The terms have one sign, so nothing cancels, however small `a` is.
      half = -(b + copysign(sqrt(discriminant), b)) / 2
      near = _if_ahead(c / half)
      far = inf if a == 0 else _if_ahead(half / a)
      return (min(near, far), max(near, far))


  def _if_ahead(root: float) -> float:
      return root if root > 0 else inf


  def _first_root(c0: float, c1: float, c2: float, c3: float) -> float:
      if c3 == 0:
          return _quadratic_roots(c0, c1, c2)[0]
      if c0 == 0:
          return _quadratic_roots(c1, c2, c3)[0]
      return _first_rise(c0, c1, c2, c3) if c0 < 0 else _first_rise(-c0, -c1, -c2, -c3)


  def _first_rise(c0: float, c1: float, c2: float, c3: float) -> float:
      """Where a cubic that starts below 0 gets above it. Cardano's formula would lose every digit to a small c3."""
      early, late = _quadratic_roots(c1, 2 * c2, 3 * c3)
      limit = inf
      if early < inf and _polynomial(c0, c1, c2, c3, early) > 0:
          limit = early
      elif late < inf and _polynomial(c0, c1, c2, c3, late) > 0:
          limit = late
      elif c3 < 0:
          return inf
      # One root lies before the limit, and not far before the first term has grown to the size of c0.
      low = 0.0
      high = max(min(_term_life(c1, 1, -c0), _term_life(c2, 2, -c0), _term_life(c3, 3, -c0)), ulp(0.0))
      while high < limit and _polynomial(c0, c1, c2, c3, high) <= 0:
          low = high
          high *= 2
      high = min(high, limit)
      return _root_between(c0, c1, c2, c3, low, high) if high < inf else inf


  def _root_between(c0: float, c1: float, c2: float, c3: float, low: float, high: float) -> float:
      """Newton's method, which bisects whenever it would leave the bracket."""
      root = high
      for _ in range(100):
          residual = _polynomial(c0, c1, c2, c3, root)
          if residual > 0:
              high = root
          else:
              low = root
          slope = c1 + root * (2 * c2 + 3 * root * c3)
          guess = root - residual / slope if slope > 0 else low
          if guess == root and slope > 0:
              break
          root = guess if low < guess < high else low + (high - low) / 2
          if root == low or root == high:
              break
      return root


  def _reaches(signal: Signal, level: float) -> float:
      return _first_root(signal.value - level, signal.slope, signal.quadratic, signal.cubic)


  def _later(time: float, wait: float) -> float:
      """The time after `wait`, but never `time` itself, to which rounding or `time_decimals` might bring it."""
      wait = max(wait, ulp(time))
      while snap(time + wait) <= time:
          wait *= 2
      return snap(time + wait)


  # Thresholds. A block works out its side afresh at each event, so one that wakes early just waits again.
  def _excess(signal: Signal, level: float, time: float) -> Signal:
      """signal - level. A value within rounding of 0 is 0, so that a crossing is not found a second time."""
      a = _shifted(signal, time)
      rounding = 4 * (ulp(level) + abs(a.slope) * ulp(time))
      return replace(a, value=0.0 if abs(a.value - level) <= rounding else a.value - level)


  def _side(excess: Signal) -> float:
      """A number with the sign that the signal has just after its time."""
      if excess.value != 0:
          return excess.value
      if excess.slope != 0:
          return excess.slope
      return excess.quadratic if excess.quadratic != 0 else excess.cubic


  def _next_crossing(excess: Signal) -> float:
      return _later(excess.time, _reaches(excess, 0.0))


  # Integration.
  def _integral(x: Signal, rate: Signal, time: float) -> float:
      """The state at `time`, with the term of the fourth degree that `x` has no room for."""
      h = time - x.time
      return value_at(x, time) + rate.cubic * h * h * h * h / 4


  def _trajectory(value: float, rate: Signal) -> Signal:
      _check(isfinite(value + rate.value + rate.slope + rate.quadratic), "the state or its derivative is not finite")
      return Signal(rate.time, value, rate.value, rate.slope / 2, rate.quadratic / 3)


  def _advanced(x: Signal, rate: Signal, time: float) -> Signal:
      return _trajectory(_integral(x, rate, time), _shifted(rate, time))


  def _quantised(x: Signal, order: int) -> Signal:
      return Signal(x.time, x.value, x.slope if order > 1 else 0.0, x.quadratic if order > 2 else 0.0)


  def _quantum(value: float, least: float, relative: float) -> float:
      return max(least, relative * abs(value), 16 * ulp(value))


  def _first_quantum(initial: float, least: float, relative: float) -> float:
      _finite(_above_zero(least, "quantum"), "quantum")
      _check(relative >= 0 and relative < 1, "relative must be at least 0 and below 1")
      return _quantum(initial, least, relative)


  def _departure(x: Signal, rate: Signal, sent: Signal, band: float) -> float:
      """When the state is `band` away from what was sent."""
      error = _plus(x, -1.0, sent)
      if abs(error.value) >= band:
          return x.time
      return _later(x.time, min(_reaches(error, band), _reaches(error, -band), _term_life(rate.cubic / 4, 4, band)))


  def _implicit_level(x: Signal, sent: float, feedback: float, band: float) -> float:
      """A quantum ahead of the state, or nearer if the slope, which changes by `feedback` per unit, is 0 there."""
      above = x.slope + feedback * (x.value + band - sent)
      below = x.slope + feedback * (x.value - band - sent)
      if feedback < 0 and above <= 0 and below >= 0:
          return sent - x.slope / feedback
      return x.value if above + below == 0 else x.value + copysign(band, above + below)


  def _implicit_departure(x: Signal, rate: Signal, sent: Signal, band: float, is_ahead: bool) -> float:
      """When the state has strayed two quanta from what was sent, or has caught up with it if it was sent ahead."""
      strays = _departure(x, rate, sent, 2 * band)
      return min(strays, _later(x.time, _reaches(x, sent.value))) if is_ahead else strays


  # Sources. Each time is worked out from the start, so rounding does not add up.
  def _tick(start: float, period: float, number: int) -> float:
      return snap(start if number == 0 else start + number * period)


  def _ticks(start: float, period: float, time: float) -> int:
      """How many ticks there have been, up to and including `time`."""
      count = 0 if time < start else floor((time - start) / period)
      while _tick(start, period, count) <= time:
          count += 1
      return count


  def _pulse_end(width: float, period: float, start: float, time: float) -> float:
      """When the last pulse to have begun is over."""
      count = _ticks(start, period, time)
      return -inf if count == 0 else _tick(start + width, period, count - 1)


  def _ramp(slope: float, start: float, duration: float, initial: float, time: float) -> Signal:
      if time < snap(start):
          return Signal(time, initial)
      if time < snap(start + duration):
          return Signal(time, initial + slope * (time - start), slope)
      return Signal(time, initial + slope * duration)


  def _sine(amplitude: float, frequency: float, phase: float, offset: float, time: float) -> Signal:
      speed = 2 * pi * frequency
      value = amplitude * sin(speed * time + phase)
      slope = amplitude * speed * cos(speed * time + phase)
      return Signal(time, offset + value, slope, -value * speed * speed / 2, -slope * speed * speed / 6)


  def _prehistory(delay: float, initial: float, time: float) -> list[Signal]:
      """What a delay sends before its input comes through."""
      signals: list[Signal] = []
      if _finite(_from_zero(delay, "delay"), "delay") > 0 and initial != 0:
          signals.append(Signal(time, initial))
          signals.append(Signal(snap(time + delay), 0.0))
      return signals

atomic:
  QSS1:
    doc: Integrates `in`, and sends a constant whenever the state has moved by a quantum.
    params: &integrator_params
      initial: 0.0
      quantum: 0.001
      relative: 0.0
    inputs: &integrator_inputs {in: Signal, reset: Signal}
    outputs: {out: Signal}
    vars:
      signal: &state Signal = Signal(now, _finite(initial, "initial"))
      steps: int
      _order: 1
      _rate: &zero Signal = Signal(now, 0.0)
      _sent: *zero
      _band: &band float = _first_quantum(initial, quantum, relative)
      _restarted: float = now
      _settled_by: int = _SETTLING_SENDS
      _due: float = now
    states: &qss_states
      integrating:
        at: _due
        output: send(out, _quantised(_advanced(signal, _rate, now), _order))
    transitions: &qss_transitions
      - on_any: [in, reset]
        do: |
          value = _integral(signal, _rate, now)
          for target in bag(reset):
              value = value_at(target, now)
              _restarted = now
              _settled_by = steps + _SETTLING_SENDS
              _due = now
          _rate = _shifted(_latest(bag(in_), _rate), now)
          signal = _trajectory(value, _rate)
          # What was sent at a start or a reset could not know the derivatives that follow from it.
          if _restarted == now and steps < _settled_by and _quantised(signal, _order) != _sent:
              _due = now
          if _due > now:
              _due = _departure(signal, _rate, _sent, _band)
        to: integrating
      - do: |
          signal = _advanced(signal, _rate, now)
          steps += 1
          _rate = _shifted(_rate, now)
          _sent = _quantised(signal, _order)
          _band = _quantum(signal.value, quantum, relative)
          _due = _departure(signal, _rate, _sent, _band)

  QSS2:
    doc: Integrates `in`, and sends a line whenever the state has left the last by a quantum.
    params: *integrator_params
    inputs: *integrator_inputs
    outputs: {out: Signal}
    vars:
      signal: *state
      steps: int
      _order: 2
      _rate: *zero
      _sent: *zero
      _band: *band
      _restarted: float = now
      _settled_by: int = _SETTLING_SENDS
      _due: float = now
    states: *qss_states
    transitions: *qss_transitions

  QSS3:
    doc: Integrates `in`, and sends a parabola whenever the state has left the last by a quantum.
    params: *integrator_params
    inputs: *integrator_inputs
    outputs: {out: Signal}
    vars:
      signal: *state
      steps: int
      _order: 3
      _rate: *zero
      _sent: *zero
      _band: *band
      _restarted: float = now
      _settled_by: int = _SETTLING_SENDS
      _due: float = now
    states: *qss_states
    transitions: *qss_transitions

  LIQSS1:
    doc: Integrates `in` in a stiff system. It sends the level that the state is heading for, or would rest at.
    params: *integrator_params
    inputs: *integrator_inputs
    outputs: {out: Signal}
    vars:
      signal: *state
      steps: int
      _rate: *zero
      _sent: Signal = signal
      _band: *band
      _feedback: float
      _jump: float
      _slope_before: float
      _is_fresh: true
      _is_ahead: bool
      _due: float = now
    states:
      integrating:
        at: _due
        output: |
          x = _advanced(signal, _rate, now)
          band = _quantum(x.value, quantum, relative)
          send(out, Signal(now, x.value if _is_fresh else _implicit_level(x, _sent.value, _feedback, band)))
    transitions:
      - on_any: [in, reset]
        do: |
          value = _integral(signal, _rate, now)
          for target in bag(reset):
              value = value_at(target, now)
              _is_fresh = True
              _due = now
          _rate = _shifted(_latest(bag(in_), _rate), now)
          signal = _trajectory(value, _rate)
          # Input at the instant of a step is the system's answer to it.
          if _sent.time == now and _jump != 0:
              _feedback = (signal.slope - _slope_before) / _jump
          if _due > now:
              _due = _implicit_departure(signal, _rate, _sent, _band, _is_ahead)
        to: integrating
      - do: |
          signal = _advanced(signal, _rate, now)
          steps += 1
          _rate = _shifted(_rate, now)
          _band = _quantum(signal.value, quantum, relative)
          target = Signal(now, signal.value if _is_fresh else _implicit_level(signal, _sent.value, _feedback, _band))
          # The answer to a tiny jump would be mostly rounding. No answer to a real one means no feedback.
          _jump = target.value - _sent.value if abs(target.value - _sent.value) > 1e-6 * _band else 0.0
          if _jump != 0:
              _feedback = 0.0
          _slope_before = signal.slope
          _sent = target
          _is_fresh = False
          # A step on meeting a level of rest would follow a moving one in ever smaller steps.
          _is_ahead = target.value == signal.value + _band or target.value == signal.value - _band
          _due = _implicit_departure(signal, _rate, _sent, _band, _is_ahead)

  Sum:
    doc: The sum of its inputs, each times its weight.
    params:
      weights: list[float] = [1.0, 1.0]
    inputs:
      in[len(weights)]: Signal
    outputs: {out: Signal}
    vars:
      signal: *zero
      _weights: list[float] = [_finite(weight, "a weight") for weight in weights]
      _terms: list[Signal] = [signal] * len(weights)
    states: &passing
      steady:
      changed:
        after: 0
        output: send(out, signal)
    transitions:
      - on: in
        do: |
          _terms[index] = msg
          signal = Signal(now, 0.0)
          for place in range(len(weights)):
              signal = _plus(signal, _weights[place], _terms[place])
        to: changed
      - {from: changed, to: steady}

  Gain:
    doc: Its input times `factor`.
    params:
      factor: float
    inputs: {in: Signal}
    outputs: {out: Signal}
    vars:
      signal: *zero
      _factor: float = _finite(factor, "factor")
    states: *passing
    transitions:
      - on: in
        do: signal = _plus(Signal(now, 0.0), _factor, msg)
        to: changed
      - {from: changed, to: steady}

  Product:
    doc: The product of its two inputs. It is sent anew before the terms above the third degree reach `tolerance`.
    params:
      tolerance: 1e-6
    inputs:
      in[2]: Signal
    outputs: {out: Signal}
    vars:
      signal: *zero
      _factors: list[Signal] = [signal, signal]
      _tolerance: float = _above_zero(tolerance, "tolerance")
      _due: float = inf
    states:
      multiplying:
        at: _due
        output: send(out, _product(_shifted(_factors[0], now), _shifted(_factors[1], now)))
    transitions:
      - on: in
        do: |
          _factors[index] = msg
          _due = now
        to: multiplying
      - do: |
          left = _shifted(_factors[0], now)
          right = _shifted(_factors[1], now)
          signal = _product(left, right)
          _due = _later(now, _product_life(left, right, _tolerance))

  Constant:
    doc: Sends `value` once.
    params:
      value: float
    outputs: {out: Signal}
    vars:
      signal: Signal = Signal(now, _finite(value, "value"))
    initial: changed
    states: *passing
    transitions:
      - {from: changed, to: steady}

  Step:
    doc: Is `initial` before the time `start`, and `final` from then on.
    params:
      start: float
      final: 1.0
      initial: 0.0
    outputs: {out: Signal}
    vars:
      signal: Signal = Signal(now, _finite(initial, "initial"))
      _final: float = _finite(final, "final")
      _start: float = snap(_from_zero(start, "start"))
      _due: float = now
    states:
      running:
        at: _due
        output: send(out, Signal(now, initial if now < _start else _final))
    transitions:
      - do: |
          signal = Signal(now, initial if now < _start else _final)
          _due = _start if now < _start else inf

  Ramp:
    doc: Is `initial` until `start`, then changes at the rate `slope` for `duration`, and stays there.
    params:
      slope: 1.0
      start: 0.0
      duration: float = inf
      initial: 0.0
    outputs: {out: Signal}
    vars:
      signal: Signal = _ramp(_finite(slope, "slope"), start, duration, _finite(initial, "initial"), now)
      _end: float = snap(_from_zero(start, "start") + _from_zero(duration, "duration"))
      _due: float = now
    states:
      running:
        at: _due
        output: send(out, _ramp(slope, start, duration, initial, now))
    transitions:
      - do: |
          signal = _ramp(slope, start, duration, initial, now)
          _due = snap(start) if now < snap(start) else _end if now < _end else inf

  Pulse:
    doc: Is `high` for `width` from `start`, and again after each `period`. In between it is `low`.
    params:
      width: float
      period: float = inf
      start: 0.0
      high: 1.0
      low: 0.0
    outputs: {out: Signal}
    vars:
      signal: Signal = Signal(now, _finite(low, "low"))
      _high: float = _finite(high, "high")
      _start: float = _from_zero(start, "start")
      _fits: bool = _check(_above_zero(width, "width") < period, "width must be below period")
      _due: float = now
    states:
      running:
        at: _due
        output: send(out, Signal(now, _high if now < _pulse_end(width, period, _start, now) else low))
    transitions:
      - do: |
          end = _pulse_end(width, period, _start, now)
          signal = Signal(now, _high if now < end else low)
          _due = end if now < end else _tick(_start, period, _ticks(_start, period, now))

  Sine:
    doc: offset + amplitude * sin(2 * pi * frequency * now + phase), as cubics that stay within `tolerance` of it.
    params:
      amplitude: 1.0
      frequency: 1.0
      phase: 0.0
      offset: 0.0
      tolerance: 1e-6
    outputs: {out: Signal}
    vars:
      signal: >-
        Signal = _sine(_finite(amplitude, "amplitude"), _finite(frequency, "frequency"), _finite(phase, "phase"),
        _finite(offset, "offset"), now)
      # Taylor's remainder bounds the error.
      _life: float = _term_life(amplitude * (2 * pi * frequency) ** 4 / 24, 4, _above_zero(tolerance, "tolerance"))
      _due: float = now
    states:
      running:
        at: _due
        output: send(out, _sine(amplitude, frequency, phase, offset, now))
    transitions:
      - do: |
          signal = _sine(amplitude, frequency, phase, offset, now)
          _due = _later(now, _life)

  # The blocks with a threshold decide in a step of their own, which further input at that instant puts off.
  Crossing:
    doc: Sends `level` on `up` when its input gets above it, and on `down` when it no longer is.
    params:
      level: 0.0
    inputs: {in: Signal}
    outputs: {up: Signal, down: Signal}
    vars:
      signal: Signal = Signal(now, _finite(level, "level"))
      rises: int
      falls: int
      is_above: bool
      _in: *zero
      _born: float = now
      _due: float = now
    confluent: external-first
    states: &watching
      watching: {at: _due}
    transitions:
      - &listen
        on: in
        do: |
          _in = msg
          _due = now
        to: watching
      - do: |
          excess = _excess(_in, level, now)
          was_above = is_above
          is_above = _side(excess) > 0
          if is_above != was_above and now > _born:
              signal = Signal(now, level)
              if is_above:
                  rises += 1
                  send(up, signal)
              else:
                  falls += 1
                  send(down, signal)
          _due = _next_crossing(excess)

  Comparator:
    doc: Is `above` while `in` exceeds `reference` by more than `level`, and `below` otherwise.
    params:
      level: 0.0
      above: 1.0
      below: 0.0
    inputs: {in: Signal, reference: Signal}
    outputs: {out: Signal}
    vars:
      signal: *zero
      is_above: bool
      _in: *zero
      _reference: *zero
      _level: float = _finite(level, "level")
      _values: &values tuple[float, float] = (_finite(above, "above"), _finite(below, "below"))
      _due: float = now
    confluent: external-first
    states: *watching
    transitions:
      - on_any: [in, reference]
        do: |
          _in = _latest(bag(in_), _in)
          _reference = _latest(bag(reference), _reference)
          _due = now
        to: watching
      - do: |
          # The reference's value joins the level, so that rounding is judged by the size of what is compared.
          moving = _shifted(_reference, now)
          gap = _plus(_shifted(_in, now), -1.0, replace(moving, value=0.0))
          excess = _excess(gap, _level + moving.value, now)
          is_above = _side(excess) > 0
          value = _values[0] if is_above else _values[1]
          if value != signal.value:
              signal = Signal(now, value)
              send(out, signal)
          _due = _next_crossing(excess)

  Hysteresis:
    doc: Becomes `above` when its input exceeds `high`, and `below` when it falls under `low`.
    params:
      low: float
      high: float
      above: 1.0
      below: 0.0
      starts_above: false
    inputs: {in: Signal}
    outputs: {out: Signal}
    vars:
      signal: *zero
      is_above: bool = starts_above
      _in: *zero
      _fits: bool = _check(_finite(low, "low") < _finite(high, "high"), "low must be below high")
      _values: *values
      _born: float = now
      _due: float = now
    confluent: external-first
    states: *watching
    transitions:
      - *listen
      - do: |
          over = _excess(_in, high, now)
          under = _excess(_in, low, now)
          # What the input passes through while the model starts up is not remembered.
          was_above = is_above if now > _born else starts_above
          is_above = _side(under) >= 0 if was_above else _side(over) > 0
          value = _values[0] if is_above else _values[1]
          if value != signal.value:
              signal = Signal(now, value)
              send(out, signal)
          _due = _next_crossing(under if is_above else over)

  Switch:
    doc: Passes the input `above` while `control` exceeds `level`, and the input `below` otherwise.
    params:
      level: 0.0
    inputs: {above: Signal, below: Signal, control: Signal}
    outputs: {out: Signal}
    vars:
      signal: *zero
      _above: *zero
      _below: *zero
      _control: *zero
      _passed: *zero
      _level: float = _finite(level, "level")
      _due: float = now
    confluent: external-first
    states: *watching
    transitions:
      - on_any: [above, below, control]
        do: |
          _above = _latest(bag(above), _above)
          _below = _latest(bag(below), _below)
          _control = _latest(bag(control), _control)
          _due = now
        to: watching
      - do: |
          excess = _excess(_control, _level, now)
          chosen = _above if _side(excess) > 0 else _below
          if _shifted(chosen, now) != _shifted(_passed, now):
              _passed = chosen
              signal = _shifted(chosen, now)
              send(out, signal)
          _due = _next_crossing(excess)

  Saturation:
    doc: Its input, kept between `low` and `high`.
    params:
      low: float = -inf
      high: float = inf
    inputs: {in: Signal}
    outputs: {out: Signal}
    vars:
      signal: *zero
      _in: *zero
      _fits: bool = _check(low < high, "low must be below high")
      _due: float = now
    confluent: external-first
    states: *watching
    transitions:
      - *listen
      - do: |
          over = _excess(_in, high, now) if high < inf else Signal(now, -1.0)
          under = _excess(_in, low, now) if low > -inf else Signal(now, 1.0)
          kept = Signal(now, high) if _side(over) > 0 else Signal(now, low) if _side(under) < 0 else _shifted(_in, now)
          if kept != _shifted(signal, now):
              signal = kept
              send(out, signal)
          _due = min(_next_crossing(over), _next_crossing(under))

  SampleHold:
    doc: Sends the value that its input had just before, on any `trigger`, and after each `period` from `start` on.
    params:
      period: float = inf
      start: float = 0.0 if period < inf else inf
    inputs: {in: Signal, trigger: any}
    outputs: {out: Signal}
    vars:
      signal: *zero
      samples: int
      _in: *zero
      _before: *zero
      _heard: float = now
      _born: float = now
      _period: float = _above_zero(period, "period")
      _due: float = max(now, snap(_from_zero(start, "start")))
    states:
      holding:
        at: _due
        output: send(out, Signal(now, value_at(_before if _heard == now else _in, now)))
    transitions:
      - on_any: [in, trigger]
        do: |
          if _heard < now:
              _before = _in
              _heard = now
          _in = _latest(bag(in_), _in)
          # The start has no before, so a sample taken then follows the input until that has settled.
          if now == _born:
              _before = _in
          if len(bag(trigger)) > 0 or (now == _born and samples > 0 and value_at(_in, now) != signal.value):
              _due = now
        to: holding
      - do: |
          signal = Signal(now, value_at(_before if _heard == now else _in, now))
          samples += 1
          _due = _tick(start, _period, _ticks(start, _period, now))

  Delay:
    doc: Its input as it was `delay` earlier, and `initial` until there is one.
    params:
      delay: float
      initial: 0.0
    inputs: {in: Signal}
    outputs: {out: Signal}
    vars:
      signal: *zero
      _pending: deque[Signal] = deque(_prehistory(delay, _finite(initial, "initial"), now))
    states:
      delaying:
        at: _pending[0].time if len(_pending) > 0 else inf
        output: send(out, _pending[0])
    transitions:
      - on: in
        do: |
          delayed = replace(_shifted(msg, now), time=snap(now + delay))
          if len(_pending) > 0 and _pending[-1].time == delayed.time:
              _pending.pop()
          _pending.append(delayed)
        to: delaying
      - do: signal = _pending.popleft()
