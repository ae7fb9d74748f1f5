doc: Blocks for queueing networks. They carry any type of job, and lose none without counting it.

events:
  Job:
    doc: What a Source makes. `id` counts from 0, and `value` is the modeller's to use, say as a rank.
    born: float
    id: int = 0
    value: float = 0.0

code: |
  def _require(holds: bool, problem: str) -> bool:
      assert holds, problem
      return holds


  def _positive(count: int, name: str) -> int:
      _require(count >= 1, f"{name} must be at least 1")
      return count


  def _not_negative(amount: float, name: str) -> float:
      _require(amount >= 0, f"{name} must be at least 0")
      return amount


  def _is_ranked(order: str) -> bool:
      _require(order in ["fifo", "lifo", "priority"], "order must be fifo, lifo or priority")
      return order == "priority"


  # Lines and timetables are binary heaps of (key, ticket, time of arrival). Tickets are given out in order of
  # arrival, so they break ties. The jobs are kept apart, by ticket, as a function cannot take `any`.
  def _push(heap: list[tuple[float, int, float]], entry: tuple[float, int, float]) -> None:
      place = len(heap)
      heap.append(entry)
      while place > 0 and entry < heap[(place - 1) // 2]:
          heap[place] = heap[(place - 1) // 2]
          place = (place - 1) // 2
      heap[place] = entry


  def _pop(heap: list[tuple[float, int, float]]) -> tuple[float, int, float]:
      first = heap[0]
      last = heap.pop()
      size = len(heap)
      if size > 0:
          place = 0
          child = 1
          while child < size:
              if child + 1 < size and heap[child + 1] < heap[child]:
                  child += 1
              if last < heap[child]:
                  break
              heap[place] = heap[child]
              place = child
              child = 2 * place + 1
          heap[place] = last
      return first


  def _foremost(heap: list[tuple[float, int, float]]) -> list[int]:
      """The tickets of the entries with the least key, in order."""
      key = heap[0][0]
      size = len(heap)
      if (size < 2 or heap[1][0] != key) and (size < 3 or heap[2][0] != key):
          return [heap[0][1]]
      tickets: list[int] = []
      places = [0]
      while len(places) > 0:
          place = places.pop()
          if place < size and heap[place][0] == key:
              tickets.append(heap[place][1])
              places.append(2 * place + 1)
              places.append(2 * place + 2)
      return sorted(tickets)


  def _running_totals(weights: list[float], n: int) -> list[float]:
      _require(len(weights) == _positive(n, "n"), "weights must have n numbers")
      totals: list[float] = []
      total = 0.0
      for weight in weights:
          total += _not_negative(weight, "a weight")
          totals.append(total)
      _require(total > 0 and total < inf, "weights must have a finite sum above 0")
      return [reached / total for reached in totals]


  def _first_above(totals: list[float], point: float) -> int:
      low = 0
      high = len(totals) - 1
      while low < high:
          middle = (low + high) // 2
          if totals[middle] > point:
              high = middle
          else:
              low = middle + 1
      return low


  # A tournament among n routes: route i plays at place n + i, and the one with the least load wins place 1.
  def _tournament(n: int) -> list[int]:
      winners = [0] * n + list(range(n))
      for place in range(n - 1, 0, -1):
          winners[place] = min(winners[2 * place], winners[2 * place + 1])
      return winners


  def _replay(winners: list[int], loads: list[int], route: int) -> None:
      place = (len(loads) + route) // 2
      while place > 0:
          left = winners[2 * place]
          right = winners[2 * place + 1]
          winners[place] = left if (loads[left], left) < (loads[right], right) else right
          place //= 2

atomic:
  Source:
    doc: Makes a Job after `first`, then one after each `interval`, up to `limit` of them.
    params:
      interval: dist
      first: dist = interval
      limit: float = inf
      value: dist = 0
    outputs: {out: Job}
    vars:
      count: int
    states:
      starting:
        after: first() if _not_negative(limit, "limit") >= 1 else inf
        output: send(out, Job(now, count, value()))
      running:
        after: interval()
        output: send(out, Job(now, count, value()))
      done:
    transitions:
      - {from: [starting, running], if: count + 2 <= limit, do: count += 1, to: running}
      - {from: [starting, running], do: count += 1, to: done}

  Station:
    doc: Identical servers behind one line, which has room for `capacity` jobs besides those in service.
    params:
      service: dist
      servers: 1
      capacity: float = inf
      order: str = "fifo"
    inputs:
      in: any
      ranked: tuple[float, any]
    outputs: {out: any, overflow: any}
    vars:
      arrived: int
      served: int
      lost: int
      wait: tally
      sojourn: tally
      loss: tally
      length: level
      utilisation: level
      _room: float = _positive(servers, "servers") + _not_negative(capacity, "capacity")
      _by_rank: bool = _is_ranked(order)
      _by_ticket: float = -1.0 if order == "lifo" else 0.0
      _jobs: dict[int, any]
      _line: list[tuple[float, int, float]]
      _serving: list[tuple[float, int, float]]
    states:
      idle:
      busy:
        at: _serving[0][0]
        output: |
          for ticket in _foremost(_serving):
              send(out, _jobs[ticket])
    transitions:
      - on_any: [in, ranked]
        do: |
          # In Classic DEVS an arrival can come before a departure at the same instant, and may still have its place.
          room = _room + len(_foremost(_serving)) if remaining == 0 and _room < inf else _room
          for job in bag(in_):
              if len(_jobs) + 1 <= room:
                  _jobs[arrived] = job
                  _push(_line, (_by_ticket * arrived, arrived, now))
                  loss.add(0.0)
              else:
                  send(overflow, job)
                  lost += 1
                  loss.add(1.0)
              arrived += 1
          for pair in bag(ranked):
              if len(_jobs) + 1 <= room:
                  _jobs[arrived] = pair[1]
                  _push(_line, (pair[0] if _by_rank else _by_ticket * arrived, arrived, now))
                  loss.add(0.0)
              else:
                  send(overflow, pair[1])
                  lost += 1
                  loss.add(1.0)
              arrived += 1
          if remaining > 0:
              while len(_serving) < servers and len(_line) > 0:
                  entry = _pop(_line)
                  wait.add(now - entry[2])
                  _push(_serving, (snap(now + service()), entry[1], entry[2]))
              length.set(len(_line))
              utilisation.set(len(_serving) / servers)
        to: busy
      - from: busy
        if: len(_line) > 0 or len(_serving) > len(_foremost(_serving))
        do: &finish |
          while len(_serving) > 0 and _serving[0][0] == now:
              finished = _pop(_serving)
              _jobs.pop(finished[1])
              sojourn.add(now - finished[2])
              served += 1
          while len(_serving) < servers and len(_line) > 0:
              entry = _pop(_line)
              wait.add(now - entry[2])
              _push(_serving, (snap(now + service()), entry[1], entry[2]))
          length.set(len(_line))
          utilisation.set(len(_serving) / servers)
      - from: busy
        do: *finish
        to: idle

  Queue:
    doc: A line for a server of your own. It lets one job out for each request, and begins with `requests` of them.
    params:
      capacity: float = inf
      order: str = "fifo"
      requests: 1
    inputs:
      in: any
      ranked: tuple[float, any]
      request: any
    outputs: {out: any, overflow: any}
    vars:
      arrived: int
      served: int
      lost: int
      wait: tally
      loss: tally
      length: level
      _room: float = _not_negative(capacity, "capacity")
      _wanted: int = int(_not_negative(requests, "requests"))
      _by_rank: bool = _is_ranked(order)
      _by_ticket: float = -1.0 if order == "lifo" else 0.0
      _jobs: dict[int, any]
      _line: list[tuple[float, int, float]]
    states:
      holding:
    transitions:
      - on_any: [in, ranked, request]
        do: |
          _wanted += len(bag(request))
          for job in bag(in_):
              if len(_jobs) + 1 <= _room + _wanted:
                  _jobs[arrived] = job
                  _push(_line, (_by_ticket * arrived, arrived, now))
                  loss.add(0.0)
              else:
                  send(overflow, job)
                  lost += 1
                  loss.add(1.0)
              arrived += 1
          for pair in bag(ranked):
              if len(_jobs) + 1 <= _room + _wanted:
                  _jobs[arrived] = pair[1]
                  _push(_line, (pair[0] if _by_rank else _by_ticket * arrived, arrived, now))
                  loss.add(0.0)
              else:
                  send(overflow, pair[1])
                  lost += 1
                  loss.add(1.0)
              arrived += 1
          while _wanted > 0 and len(_line) > 0:
              entry = _pop(_line)
              send(out, _jobs.pop(entry[1]))
              wait.add(now - entry[2])
              served += 1
              _wanted -= 1
          length.set(len(_line))

  Delay:
    doc: Holds each job for its own `delay`, however many there are.
    params:
      delay: dist
    inputs: {in: any}
    outputs: {out: any}
    vars:
      arrived: int
      length: level
      _jobs: dict[int, any]
      _leaving: list[tuple[float, int, float]]
    states:
      empty:
      holding:
        at: _leaving[0][0]
        output: |
          for ticket in _foremost(_leaving):
              send(out, _jobs[ticket])
    transitions:
      - on: in
        do: |
          _jobs[arrived] = msg
          _push(_leaving, (snap(now + delay()), arrived, now))
          arrived += 1
          length.set(len(_leaving))
        to: holding
      - from: holding
        if: len(_leaving) > len(_foremost(_leaving))
        do: &release |
          while len(_leaving) > 0 and _leaving[0][0] == now:
              _jobs.pop(_pop(_leaving)[1])
          length.set(len(_leaving))
      - from: holding
        do: *release
        to: empty

  RoundRobin:
    doc: Sends jobs to its outputs in turn.
    params:
      n: 2
    inputs: {in: any}
    outputs:
      out[n]: any
    vars:
      routed: list[int] = [0] * _positive(n, "n")
      _turn: int
    states:
      routing:
    transitions:
      - on: in
        do: |
          send(out[_turn], msg)
          routed[_turn] += 1
          _turn = (_turn + 1) % n

  RandomRouter:
    doc: Sends each job to an output that is drawn with a chance in proportion to its weight.
    params:
      n: 2
      weights: list[float] = [1.0] * n
    inputs: {in: any}
    outputs:
      out[n]: any
    vars:
      routed: list[int] = [0] * n
      _totals: list[float] = _running_totals(weights, n)
    states:
      routing:
    transitions:
      - on: in
        do: |
          route = _first_above(_totals, random())
          send(out[route], msg)
          routed[route] += 1

  ShortestQueue:
    doc: Sends each job to the first output with the fewest jobs that have not been reported on its `done`.
    params:
      n: 2
    inputs:
      done[n]: any
      in: any
    outputs:
      out[n]: any
    vars:
      routed: list[int] = [0] * _positive(n, "n")
      loads: list[int] = [0] * n
      _winners: list[int] = _tournament(n)
    states:
      routing:
    transitions:
      - on: done
        do: |
          loads[index] -= 1
          _replay(_winners, loads, index)
      - on: in
        do: |
          route = _winners[1]
          send(out[route], msg)
          routed[route] += 1
          loads[route] += 1
          _replay(_winners, loads, route)

  Gate:
    doc: Lets jobs through while it is open. While it is closed it holds up to `capacity` of them.
    params:
      closed: false
      capacity: float = inf
    inputs: {open: any, close: any, in: any}
    outputs: {out: any, overflow: any}
    vars:
      is_open: bool = not closed
      arrived: int
      lost: int
      wait: tally
      loss: tally
      length: level
      _room: float = _not_negative(capacity, "capacity")
      _jobs: list[any]
      _arrivals: list[float]
    states:
      guarding:
    transitions:
      - on: open
        do: |
          is_open = true
          for job in _jobs:
              send(out, job)
          for arrival in _arrivals:
              wait.add(now - arrival)
          _jobs.clear()
          _arrivals.clear()
          length.set(0.0)
      - on: close
        do: is_open = false
      - on: in
        do: |
          arrived += 1
          if is_open:
              send(out, msg)
              wait.add(0.0)
              loss.add(0.0)
          elif len(_jobs) + 1 <= _room:
              _jobs.append(msg)
              _arrivals.append(now)
              length.set(len(_jobs))
              loss.add(0.0)
          else:
              send(overflow, msg)
              lost += 1
              loss.add(1.0)

  Batch:
    doc: Collects jobs, and sends them as one list when there are `size` or when the first has waited for `timeout`.
    params:
      size: int
      timeout: float = inf
    inputs: {in: any}
    outputs:
      out: list[any]
    vars:
      sizes: tally
      length: level
      _full: int = _positive(size, "size")
      _patience: float = _not_negative(timeout, "timeout")
      _closing: float = inf
      _jobs: list[any]
    states:
      collecting:
        at: _closing
        output: send(out, _jobs)
    transitions:
      - on_any: [in]
        do: |
          # In Classic DEVS a job can come before a timeout at the same instant, and is still too late for the batch.
          if remaining == 0:
              send(out, _jobs)
              sizes.add(len(_jobs))
              _jobs.clear()
          for job in bag(in_):
              if len(_jobs) == 0:
                  _closing = now + _patience
              _jobs.append(job)
              if len(_jobs) == _full:
                  send(out, _jobs)
                  sizes.add(len(_jobs))
                  _jobs.clear()
                  _closing = inf
          length.set(len(_jobs))
        to: collecting
      - do: |
          sizes.add(len(_jobs))
          _jobs.clear()
          _closing = inf
          length.set(0.0)

  Unbatch:
    doc: Sends the jobs of each list one by one, at once.
    inputs:
      in: list[any]
    outputs: {out: any}
    states:
      splitting:
    transitions:
      - on: in
        do: |
          for job in msg:
              send(out, job)

  Sink:
    doc: Counts jobs. For those that come to `timed`, it also measures the time since they were born.
    inputs: {in: any, timed: Job}
    vars:
      count: int
      sojourn: tally
      gap: tally
      _last: float
    states:
      counting:
    transitions:
      - on: in
        do: |
          if count > 0:
              gap.add(now - _last)
          count += 1
          _last = now
      - on: timed
        do: |
          sojourn.add(now - msg.born)
          if count > 0:
              gap.add(now - _last)
          count += 1
          _last = now
