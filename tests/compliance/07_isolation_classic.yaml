# Two receivers append to the list that they are sent, bare and inside an event, and the sender then changes its own.
# Nobody sees another's change.
formalism: classic

events:
  Parcel:
    items: list[int]

atomic:
  Sender:
    outputs:
      bare: list[int]
      wrapped: Parcel
    vars:
      items: list[int] = [1]
    states:
      waiting:
        after: 1
        output: |
          send(bare, items)
          send(wrapped, Parcel(items))
      spent:
    transitions:
      - {from: waiting, do: items.append(2), to: spent}

  Receiver:
    params:
      mark: int
    inputs:
      bare: list[int]
      wrapped: Parcel
    vars:
      kept: list[int]
      unwrapped: list[int]
    states:
      ready:
    transitions:
      - on: bare
        do: |
          msg.append(mark)
          kept = msg
      - on: wrapped
        do: |
          unwrapped = msg.items
          unwrapped.append(-mark)

coupled:
  Post:
    outputs:
      out: list[int]
    components:
      before: Receiver(10)
      sender: Sender
      after: Receiver(20)
    connections:
      - sender.bare -> before.bare
      - sender.bare -> after.bare
      - sender.wrapped -> before.wrapped
      - sender.wrapped -> after.wrapped
      - sender.bare -> out

experiment:
  model: Post
  report:
    sender: sender.items
    before_bare: before.kept
    before_wrapped: before.unwrapped
    after_bare: after.kept
    after_wrapped: after.unwrapped
