doc: A traffic light that a police officer takes over and hands back.

atomic:
  Light:
    doc: Cycles through its colours, and goes dark while the officer directs the traffic.
    params:
      green_time: 57.0
      yellow_time: 3.0
      red_time: 60.0
    inputs: {interrupt: str}
    outputs: {show: str}
    states:
      green:
        after: green_time
        output: send(show, "yellow")
      yellow:
        after: yellow_time
        output: send(show, "red")
      red:
        after: red_time
        output: send(show, "green")
      manual:
    transitions:
      - {from: green, to: yellow}
      - {from: yellow, to: red}
      - {from: red, to: green}
      - from: [green, yellow, red]
        on: interrupt
        if: msg == "manual"
        do: send(show, "black")
        to: manual
      - from: manual
        on: interrupt
        if: msg == "auto"
        do: send(show, "red")
        to: red

  Officer:
    doc: Rests, then directs the traffic for a while.
    outputs: {says: str}
    states:
      resting:
        after: 200
        output: send(says, "manual")
      working:
        after: 100
        output: send(says, "auto")
    transitions:
      - {from: resting, to: working}
      - {from: working, to: resting}

coupled:
  Crossing:
    outputs: {show: str}
    components:
      light: Light
      officer: Officer
    connections:
      - officer.says -> light.interrupt
      - light.show -> show

experiment:
  model: Crossing
  until: 400
  report:
    light: light.state
