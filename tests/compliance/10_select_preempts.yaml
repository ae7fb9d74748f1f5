# Both duellists are due at 1. The chosen one's shot reaches the other first, whose own timeout then never happens.
formalism: classic

atomic:
  Duellist:
    params:
      name: str
    inputs: {hit: str}
    outputs: {shot: str}
    states:
      aiming:
        after: 1
        output: send(shot, name)
      standing:
      down:
    transitions:
      - {from: aiming, to: standing}
      - {on: hit, if: remaining == 0, to: down}

coupled:
  Duel:
    outputs: {winner: str}
    select: '"west" if "west" in imminent else imminent[0]'
    components:
      east: Duellist("east")
      west: Duellist("west")
    connections:
      - east.shot -> west.hit
      - west.shot -> east.hit
      - east.shot -> winner
      - west.shot -> winner

experiment:
  model: Duel
  report:
    east: east.state
    west: west.state
