devsmith: 1
doc: Atomic and Coupled classes for xdevs, in Parallel DEVS, as a program that needs no devsmith.
extends: ../peers/common
before: ../peers/classic
trim_blocks: true

phases:
  name:
    rules:
      refuse_classic:
        doc: xdevs lets all imminent models send at once.
        priority: 0
        match:
          nodes:
            classic: Classic
        refuse: "xdevs has no Classic DEVS: use -t pypdevs, or 'formalism: parallel'"
