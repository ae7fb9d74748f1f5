# The delays are 2, 0.5 and -1: the third is refused, though only a run can find it.
formalism: classic

atomic:
  Countdown:
    vars:
      delay: 2.0
    states:
      waiting:
        after: delay
    transitions:
      - do: delay -= 1.5

experiment:
  model: Countdown
  until: 10
