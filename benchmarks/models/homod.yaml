doc: >
  DEVStone HOmod. Each level has `width` rows of stones. Messages climb the rows, the second row feeds all of the first,
  and the first feeds the level inside, so their number grows quickly.
import: [../../models/devstone.yaml]

coupled:
  Layer:
    params:
      width: int
      depth: int
    inputs: {in: int, side_in: int}
    outputs: {out: int}
    components:
      inner: Layer(width, depth - 1) if depth > 2 else Core
      stones: Stone for row in range(width) for i in range(max(row - 1, 0), width - 1)
    connections:
      - in -> inner.in
      - inner.out -> out
      - side_in -> stones[0, i].in for i in range(width - 1)
      - side_in -> stones[row, row - 1].in for row in range(1, width)
      - stones[0, i].out -> inner.side_in for i in range(width - 1) if depth > 2
      - stones[1, i].out -> stones[0, j].in for i in range(width - 1) for j in range(width - 1)
      - stones[row, i].out -> stones[row - 1, i].in for row in range(2, width) for i in range(row - 1, width - 1)

  HOmod:
    params:
      width: 5
      depth: 5
    outputs: {out: int}
    components:
      trigger: Trigger
      layer: Layer(width, depth)
    connections:
      - trigger.out -> layer.in
      - trigger.out -> layer.side_in
      - layer.out -> out

experiment:
  model: HOmod
