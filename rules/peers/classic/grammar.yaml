devsmith: 1
doc: Runs before the targets that refuse Classic DEVS, and gives them a place to point at. It is no target itself.

rules:
  mark_classic:
    doc: Make a node that stands at the line of `formalism`.
    match:
      nodes:
        model: Model(formalism="classic", marked=False)
    set:
      model.marked: True
    create:
      nodes:
        classic: Classic(source=position_of(model.formalism) or model.source)
