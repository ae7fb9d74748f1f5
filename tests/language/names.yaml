doc: |
  Names that Python, C++, the runtime or the language itself already use. """ \ {{ 1 + 1 }} */ "
events:
  Experiment:
    doc: Ends in a backslash \
    from: int
    name: str = "n"
code: |
  inputs = 100
  report = 5

  def gamma(x: int) -> int:
      return x + 1
atomic:
  Array:
    params: {name: 1, self: 2, float: 3.0, class: 4}
    inputs: {in: Experiment, job: int}
    outputs: {job: Experiment, send: int}
    vars:
      e: 10
      state: 20
      remaining: 30
      parent: 40
      _held: 50
      job: 60
      name_: 70
    states:
      'a "quoted" \ {state}':
    transitions:
      - on: in
        doc: "two\nlines"
        do: |
          min = msg.from_
          e += min + inputs
          state += gamma(class_)
          remaining += self + name + name_
          parent += _held + job
      - on: job
        do: job = min(msg, job)
coupled:
  CoupledDEVS:
    params: {select: 1}
    inputs: {in: Experiment, name: int}
    components:
      name: Array(class_=5, self=select)
      select: Array for i in range(select)
    connections:
      - in -> name.in
      - name -> select[0].job
experiment:
  model: CoupledDEVS
  inputs:
    - {time: 1, port: in, value: Experiment(from_=7)}
    - {time: 1, port: name, value: 8}
  report:
    values: (name.e, name.state, name.remaining, name.parent, name.name, name.float, select[0].job, report)
    event: Experiment(1)
    field: Experiment(1).name
#> report: {"values": [117, 26, 102, 150, 1, 3.0, 8, 5], "event": {"from": 1, "name": "n"}, "field": "n"}
