doc: >
  Dynamic structure: a manager hires a worker for each job that finds the others busy, and lets a worker go when it
  has been idle for a while.

atomic:
  Clients:
    outputs: {job: float}
    states:
      thinking:
        after: exponential(1.0)
        output: send(job, uniform(1.0, 5.0))
    transitions:
      - from: thinking

  Worker:
    params:
      number: int
      patience: float
    inputs:
      order: tuple[int, float]
    outputs: {free: int, leaving: int}
    vars:
      size: 0.0
    states:
      idle:
        after: patience
        output: send(leaving, number)
      busy:
        after: size
        output: send(free, number)
    transitions:
      - on: order
        if: msg[0] == number
        do: size = msg[1]
        to: busy
      - to: idle

  Manager:
    params:
      patience: float
    inputs: {free: int, leaving: int, job: float}
    outputs:
      order: tuple[int, float]
    vars:
      idle: list[int]
      hired: 0
      done: 0
    states:
      managing:
    transitions:
      - on: free
        do: |
          done += 1
          idle.append(msg)
      - on: leaving
        if: msg in idle
        do: |
          idle.remove(msg)
          remove(f"workers[{msg}]")
      - on: job
        if: idle
        do: send(order, (idle.pop(), msg))
      - on: job
        do: |
          hired += 1
          worker = f"workers[{hired}]"
          add(worker, Worker(hired, patience))
          connect(f"manager.order -> {worker}.order")
          connect(f"{worker}.free -> manager.free")
          connect(f"{worker}.leaving -> manager.leaving")
          send(order, (hired, msg))

coupled:
  Farm:
    params:
      patience: 4.0
    executive: manager
    components:
      clients: Clients
      manager: Manager(patience)
    connections:
      - clients.job -> manager.job

experiment:
  model: Farm
  until: 1000
  report:
    done: manager.done
    hired: manager.hired
    working: sum(worker.state == "busy" for worker in workers)
    idle: sum(worker.state == "idle" for worker in workers)
