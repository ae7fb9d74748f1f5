devsmith: 1
doc: >
  One Graphviz picture of a model, with nested boxes for coupled models and state diagrams for atomic ones.
  The setting `definition` starts from that definition, and `alone` leaves the models inside it closed.
extends: python
trim_blocks: true

phases:
  name:
  write:

  prepare:
    rules:
      collect_idle_source:
        doc: Draw a timeout from every state that it names, even one in which it is never taken.
        priority: 1
        match:
          nodes:
            transition: Transition(kind="internal", from_all=False)
            state: State
          edges: [transition -source-> state]
        forbid:
          - edges: [transition -leaves-> state]
        create:
          edges: [transition -leaves-> state]
        append:
          transition.sources: state

      mark_library_block:
        doc: A block of a bundled library stays a closed box, unless it is asked for.
        priority: 1
        match:
          nodes:
            definition: Atomic | Space | Coupled(imported=True, bundled=False)
        if: is_in_library(definition.source)
        set:
          definition.bundled: True

      collect_loose_inlet:
        doc: In a model with errors, an inlet may have no port. It is drawn all the same.
        priority: 1
        match:
          nodes:
            parts: Collector
            space: Space
            inlet: Inlet(collected=False)
          edges:
            - space -collects-> parts
            - space -contains-> inlet
        set:
          inlet.collected: True
        append:
          parts.inlets: inlet

      start_box:
        doc: Take up a component.
        priority: 2
        match:
          nodes:
            component: Component(models=None)
        set:
          component.models: "[]"
          component.ports: "{}"

      collect_model:
        doc: Gather the definitions that a component can be, and their ports. Ports of one name are drawn as one.
        priority: 3
        match:
          nodes:
            component: Component
            model: Atomic | Space | Coupled
          edges: [component -instance_of-> model]
        if: model not in component.models
        set:
          model.used: True
          component.ports: >-
            {(port.direction, port.name): port for port in model.parts.ports} | component.ports
        append:
          component.models: model

      guess_output:
        doc: An imported class declares no ports here, so its box gets the outputs that connections name.
        priority: 4
        match:
          nodes: {connection: Connection, component: Component}
          edges: [connection -source_component-> component]
        if: ("out", port_name(connection.sender)) not in component.ports
        create:
          nodes:
            port: Port(name=port_name(connection.sender), direction="out", guessed=True)
        set:
          component.ports: 'component.ports | {("out", port_name(connection.sender)): port}'

      guess_input:
        doc: The same for its inputs.
        priority: 4
        match:
          nodes: {connection: Connection, component: Component}
          edges: [connection -target_component-> component]
        if: ("in", port_name(connection.receiver)) not in component.ports
        create:
          nodes:
            port: Port(name=port_name(connection.receiver), direction="in", guessed=True)
        set:
          component.ports: 'component.ports | {("in", port_name(connection.receiver)): port}'

      mark_rival:
        doc: Transitions that one timeout or one message could take are numbered, as the first that holds wins.
        priority: 4
        match:
          nodes:
            transition: Transition(has_rival=False)
            state: State
            rival: Transition(kind=transition.kind)
          edges:
            - transition -leaves-> state
            - rival -leaves-> state
        if: transition.kind == "internal" or any(port in rival.ports for port in transition.ports)
        set:
          transition.has_rival: True

      place_next:
        doc: Order the components along the flow of messages, each after all that send to it.
        priority: 5
        match:
          nodes:
            component: Component(placed=False)
        forbid:
          - nodes:
              connection: Connection(feeds_back=False)
              sender: Component(placed=False)
            edges:
              - connection -target_component-> component
              - connection -source_component-> sender
            if: sender.id != component.id
        set:
          component.placed: True

      enter_cycle:
        doc: Only cycles are left. Enter one where the flow reaches it; the other channels into that box feed back.
        priority: 6
        match:
          nodes:
            component: Component(placed=False)
            entry: Connection
            onward: Connection
            connection: Connection(feeds_back=False)
            sender: Component(placed=False)
          edges:
            - entry -target_component-> component
            - onward -source_component-> component
            - connection -target_component-> component
            - connection -source_component-> sender
        if: all(each.placed for each in entry.senders) and onward.receivers
        set:
          connection.feeds_back: True

      break_cycle:
        doc: A cycle that nothing leads into starts at its first component.
        priority: 7
        match:
          nodes:
            component: Component(placed=False)
            connection: Connection(feeds_back=False)
            sender: Component(placed=False)
          edges:
            - connection -target_component-> component
            - connection -source_component-> sender
        set:
          connection.feeds_back: True

      want_root:
        doc: The experiment's model comes first.
        priority: 8
        match:
          nodes:
            experiment: Experiment
            definition: Atomic | Space | Coupled(wanted=False)
          edges: [experiment -instance_of-> definition]
        if: not settings.get("definition")
        set:
          definition.wanted: True

      want_named:
        doc: A definition that was asked for takes its place.
        priority: 8
        match:
          nodes:
            definition: Atomic | Space | Coupled(wanted=False, name=settings.get("definition"))
        set:
          definition.wanted: True

  draw:
    rules:
      open_picture:
        doc: Begin the picture. `at` will be the id of the definition whose box is being filled.
        priority: 1
        match:
          nodes:
            model: Model(opened=False)
        set:
          model.opened: True
        create:
          nodes:
            picture: Picture(file=model.name + ".dot", panels=[])

      draw_port:
        doc: Draw an own port of a coupled model or a space, at its left or right side.
        priority: 2
        match:
          nodes:
            picture: Picture
            definition: Space | Coupled(id=picture.at)
            port: Port(drawn=False)
          edges: [definition -contains-> port]
        set:
          port.drawn: True
        emit: {template: port.dot.j2, to: "{{ picture.file }}"}

      nest_component:
        doc: >
          Open a single coupled component in place. Each definition is opened only once, which keeps recursion
          finite and the picture as small as the file.
        priority: 3
        match:
          nodes:
            picture: Picture
            around: Coupled(id=picture.at)
            component: Component(drawn=False, clauses=None)
            definition: Coupled(opened=False, bundled=False)
          edges:
            - around -contains-> component
            - component -instance_of-> definition
        if: >-
          len(component.models) == 1 and around.depth < 3 and not settings.get("alone")
          and not any(port.guessed for port in component.ports.values())
        set:
          component.drawn: True
          component.nested: True
          definition.opened: True
          definition.around: around.id
          definition.instance: component
          definition.depth: around.depth + 1
          picture.at: definition.id
        emit: {template: nested.dot.j2, to: "{{ picture.file }}"}

      draw_component:
        doc: Draw any other component as a closed box with its ports. An array is a stack of boxes.
        priority: 4
        match:
          nodes:
            picture: Picture
            definition: Coupled(id=picture.at)
            component: Component(drawn=False)
          edges: [definition -contains-> component]
        set:
          component.drawn: True
        emit: {template: component.dot.j2, to: "{{ picture.file }}"}

      draw_connection:
        doc: Draw a channel, now that the boxes at both its ends are there.
        priority: 5
        match:
          nodes:
            picture: Picture
            definition: Coupled(id=picture.at)
            connection: Connection(drawn=False)
          edges: [definition -contains-> connection]
        set:
          connection.drawn: True
        emit: {template: connection.dot.j2, to: "{{ picture.file }}"}

      draw_state:
        doc: Draw a state with its time advance and its output.
        priority: 6
        match:
          nodes:
            picture: Picture
            definition: Atomic(id=picture.at)
            state: State(drawn=False)
          edges: [definition -contains-> state]
        set:
          state.drawn: True
        emit: {template: state.dot.j2, to: "{{ picture.file }}"}

      draw_transition:
        doc: Draw a transition as one arrow, however many states it leaves.
        priority: 7
        match:
          nodes:
            picture: Picture
            definition: Atomic(id=picture.at)
            transition: Transition(drawn=False)
          edges: [definition -contains-> transition]
        set:
          transition.drawn: True
          picture.has_transitions: True
        emit: {template: transition.dot.j2, to: "{{ picture.file }}"}

      draw_cells:
        doc: Draw a space's cells as one stack with their rules, and its zones and inlets beside it.
        priority: 8
        match:
          nodes:
            picture: Picture
            space: Space(id=picture.at, drawn=False)
        set:
          space.drawn: True
        emit: {template: cells.dot.j2, to: "{{ picture.file }}"}

      close_box:
        doc: End a definition's box, and go on in the one around it.
        priority: 9
        match:
          nodes:
            picture: Picture
            definition: Atomic | Space | Coupled(id=picture.at)
        set:
          picture.at: definition.around
          picture.is_crowded: picture.is_crowded or len(definition.parts.connections + definition.parts.transitions) > 100
        emit: {template: close.dot.j2, to: "{{ picture.file }}"}

      want_closed:
        doc: What a closed box can be gets a panel of its own, unless it is a block of a bundled library.
        priority: 10
        match:
          nodes:
            definition: Atomic | Space | Coupled(wanted=False, bundled=False)
            component: Component(drawn=True)
          edges: [component -instance_of-> definition]
        if: not settings.get("alone")
        set:
          definition.wanted: True

      open_coupled_panel:
        doc: Begin the next panel. Structure comes before behaviour.
        priority: 11
        match:
          nodes:
            definition: Coupled(wanted=True, opened=False)
            picture: Picture
        set: &opened
          definition.opened: True
          definition.depth: 0
          picture.at: definition.id
        append: &counted
          picture.panels: definition
        emit: &panel {template: panel.dot.j2, to: "{{ picture.file }}"}

      open_panel:
        doc: Begin the panel of an atomic model or a space.
        priority: 12
        match:
          nodes:
            definition: Atomic | Space(wanted=True, opened=False)
            picture: Picture
        set: *opened
        append: *counted
        emit: *panel

      want_unused:
        doc: The file's other definitions follow, starting from those that nothing uses.
        priority: 13
        match:
          nodes:
            definition: Atomic | Space | Coupled(wanted=False, used=False, bundled=False)
        if: not settings.get("definition")
        set:
          definition.wanted: True

      want_rest:
        doc: Any that are left use only each other.
        priority: 14
        match:
          nodes:
            definition: Atomic | Space | Coupled(wanted=False, opened=False, bundled=False)
        if: not settings.get("definition")
        set:
          definition.wanted: True

      close_picture:
        doc: Begin and end the file, now that it is known how many panels it has, and whether it needs a key.
        priority: 15
        match:
          nodes:
            picture: Picture(ended=False)
        set:
          picture.ended: True
        emit:
          - {template: header.dot.j2, to: "{{ picture.file }}", prepend: true}
          - {template: footer.dot.j2, to: "{{ picture.file }}"}
