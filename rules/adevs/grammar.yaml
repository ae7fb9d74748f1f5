devsmith: 1
doc: >
  Atomic and Digraph classes for adevs 2.x to 3.3, in Parallel DEVS and for scripts in the portable subset, as a C++17
  program that needs no devsmith.
extends: native
before: ../peers/classic
trim_blocks: true

phases:
  name:
    rules:
      refuse_classic:
        doc: adevs lets all imminent models send at once.
        priority: 0
        match:
          nodes:
            classic: Classic
        refuse: "adevs has no Classic DEVS: use -t native, or 'formalism: parallel'"

      refuse_cell_space:
        doc: A cell space is stepped by a scheduler of its own, which would leave adevs nothing to do.
        priority: 0
        match:
          nodes:
            space: Space
        refuse: >-
          adevs cannot run the cell space '{{ space.name }}': use -t python, or make the cells an array of atomic
          components
