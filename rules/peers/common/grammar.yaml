devsmith: 1
doc: >
  What the targets for other Python simulators share. It is no target itself: one that extends it gives the helpers
  `PEER` and `Module`, and a folder `bridge` with what only that simulator needs.
extends: python
trim_blocks: true

phases:
  name:
    rules:
      refuse_cell_space:
        doc: A cell space is stepped by a scheduler of its own, which would leave the peer nothing to do.
        priority: 0
        match:
          nodes:
            space: Space
        refuse: >-
          {{ PEER.title }} cannot run the cell space '{{ space.name }}': use -t python, or make the cells an array of
          atomic components

      refuse_imported_root:
        doc: A hand-written class runs behind a stand-in, which the coupled model around it provides.
        priority: 0
        match:
          nodes:
            experiment: Experiment
        forbid:
          - nodes:
              root: Any
            edges:
              - experiment -instance_of-> root
        refuse: >-
          on {{ PEER.title }} the root cannot be a hand-written class: use -t python, or make it a component of a
          coupled model

  ship:
    doc: The support code travels with the model, so that the program needs no devsmith.
    rules:
      start_bridge:
        doc: Ask for the modules that the model's own imports.
        priority: 1
        match:
          nodes:
            model: Model(bridged=False)
        set:
          model.bridged: True
        create:
          nodes:
            bridge: Bridge(wanted=["__init__", "host", "support"], shipped=[], source=None)

      ship_module:
        doc: Copy the next module that is wanted, and ask for those that it imports in turn.
        priority: 2
        match:
          nodes:
            bridge: Bridge
        if: bridge.wanted
        emit:
          template: shipped.py.j2
          to: "{{ PEER.package }}/{{ bridge.wanted[0] }}.py"
        set:
          bridge.wanted: >-
            sorted({*bridge.wanted, *PEER.imports_of(bridge.wanted[0])} - {*bridge.shipped, bridge.wanted[0]})
        append:
          bridge.shipped: bridge.wanted[0]
