devsmith: 1
doc: Atomic and Coupled classes for xdevs, in Parallel DEVS, as a program that needs no devsmith.
extends: ../peers/common
trim_blocks: true

phases:
  name:
    rules:
      mark_classic:
        doc: Make a node that stands at the line of `formalism`.
        priority: -1
        match:
          nodes:
            model: Model(formalism="classic", marked=False)
        set:
          model.marked: True
        create:
          nodes:
            classic: Classic(source=position_of(model.formalism) or model.source)

      refuse_classic:
        doc: xdevs lets all imminent models send at once.
        priority: 0
        match:
          nodes:
            classic: Classic
        refuse: "xdevs has no Classic DEVS: use -t pypdevs, or 'formalism: parallel'"
