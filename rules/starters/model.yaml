# A model to start from: customers come at random, and a clerk serves them one at a time.
#
#   devsmith check FILE      finds mistakes
#   devsmith run FILE        simulates; try --set service_time=1.8, --until 500 or --seed 2
#   devsmith draw FILE -o picture.svg
devsmith: 1

# Events are the messages: immutable records with typed fields.
events:
  Customer:
    arrived: float

# An atomic model is a state machine with timers. Everything to the right of after, output, if and do is Python.
atomic:
  Door:
    outputs: {out: Customer}
    states:
      waiting:
        after: exponential(2.0)           # how long the state lasts; here a random time with mean 2
        output: send(out, Customer(now))  # what is sent when that time is up
    transitions:
      - from: waiting                     # no `on`: taken when the time is up. No `to`: the same state again

  Clerk:
    params:
      service_time: float                 # no value, so whoever uses Clerk must give one
    inputs: {in: Customer}
    outputs: {out: float}
    vars:
      line: deque[Customer]
      stay: tally                         # keeps the count, mean, stdev, min and max of what is added
    states:
      free:                               # the first state. With no `after`, it lasts until input comes
      serving:
        after: service_time
        output: send(out, now - line[0].arrived)
    transitions:                          # the first that fits is taken
      - from: free
        on: in                            # taken for a message on this port, which is `msg`
        do: line.append(msg)
        to: serving
      - from: serving                     # input with no `to` leaves the timer running
        on: in
        do: line.append(msg)
      - from: serving
        if: len(line) > 1
        do: stay.add(now - line.popleft().arrived)
      - from: serving
        do: stay.add(now - line.popleft().arrived)
        to: free

# A coupled model joins components, which may be coupled themselves.
coupled:
  Shop:
    params:
      service_time: 1.5
    outputs: {stayed: float}
    components:
      door: Door
      clerk: Clerk(service_time)
    connections:
      - door.out -> clerk.in
      - clerk.out -> stayed               # a name with no dot is the coupled model's own port

experiment:
  model: Shop
  until: 20
  report:                                 # evaluated at the end
    served: clerk.stay.count
    mean_stay: clerk.stay.mean
