devsmith: 1
doc: A Mermaid state diagram for each atomic model, and a block diagram for each coupled model and cell space.
trim_blocks: true

rules:
  open_diagram:
    doc: Begin a definition's file with the kind of its diagram.
    priority: 1
    match:
      nodes:
        definition: Atomic | Space | Coupled(drawn=False)
    set:
      definition.drawn: True
    emit: {template: header.mmd.j2, to: "{{ definition.name }}.mmd"}

  draw_state:
    doc: Draw a state with its timer, and an arrow into the initial one.
    priority: 2
    match:
      nodes:
        atomic: Atomic
        state: State(drawn=False)
      edges:
        - atomic -contains-> state
    set:
      state.drawn: True
      state.loops: "[]"
    emit: {template: state.mmd.j2, to: "{{ atomic.name }}.mmd"}

  collect_trigger:
    doc: Note a port that a transition reads.
    priority: 3
    match:
      nodes: {transition: Transition, port: Port}
      edges: [transition -trigger-> port]
    set:
      transition.ports: (transition.ports or []) + [port.name]
    delete:
      edges: [transition -trigger-> port]

  skip_passive_source:
    doc: A state without a timer takes no internal transition, not even one that has no `from`.
    priority: 3
    match:
      nodes:
        transition: Transition(kind="internal")
        state: State(after=None, at=None)
      edges: [transition -source-> state]
    delete:
      edges: [transition -source-> state]

  draw_transition:
    doc: Draw an arrow between two states. Two names in a pattern never match the same node.
    priority: 4
    match:
      nodes: {transition: Transition, atomic: Atomic, state: State, next: State}
      edges:
        - atomic -contains-> transition
        - transition -source-> state
        - transition -target-> next
    emit: {template: transition.mmd.j2, to: "{{ atomic.name }}.mmd"}
    delete:
      edges: [transition -source-> state]

  collect_loop:
    doc: Any source that is left is one that the transition stays in.
    priority: 5
    match:
      nodes: {transition: Transition, state: State}
      edges: [transition -source-> state]
    append:
      state.loops: transition
    delete:
      edges: [transition -source-> state]

  draw_loops:
    doc: Draw all of a state's loops as one arrow.
    priority: 6
    match:
      nodes: {state: State, atomic: Atomic}
      edges: [atomic -contains-> state]
    if: state.loops
    set:
      state.loops: "[]"
    emit: {template: loops.mmd.j2, to: "{{ atomic.name }}.mmd"}

  draw_block:
    doc: Draw a component, or a port of a coupled model or a space.
    priority: 7
    match:
      nodes:
        coupled: Coupled | Space
        block: Port | Component(drawn=False)
      edges:
        - coupled -contains-> block
    set:
      block.drawn: True
      block.loops: "[]"
    emit: {template: block.mmd.j2, to: "{{ coupled.name }}.mmd"}

  collect_sender:
    doc: Note a component that a connection can leave. An index that varies may name several.
    priority: 8
    match:
      nodes: {connection: Connection, component: Component}
      edges: [connection -source_component-> component]
    set:
      connection.starts: (connection.starts or []) + [component.id]
    delete:
      edges: [connection -source_component-> component]

  collect_receiver:
    doc: Note a component that a connection can enter.
    priority: 8
    match:
      nodes: {connection: Connection, component: Component}
      edges: [connection -target_component-> component]
    set:
      connection.ends: (connection.ends or []) + [component.id]
    delete:
      edges: [connection -target_component-> component]

  start_at_own_port:
    doc: A connection that leaves no component leaves an own input.
    priority: 9
    match:
      nodes:
        connection: Connection(starts=None)
        port: Port
      edges: [connection -source-> port]
    set:
      connection.starts: "[port.id]"

  end_at_own_port:
    doc: A connection that enters no component enters an own output.
    priority: 9
    match:
      nodes:
        connection: Connection(ends=None)
        port: Port
      edges: [connection -target-> port]
    set:
      connection.ends: "[port.id]"

  collect_inner_connection:
    doc: A connection between the members of one array is a loop on its box.
    priority: 10
    match:
      nodes:
        connection: Connection(drawn=False)
        array: Component(id=connection.starts[0])
    if: connection.starts == connection.ends == [array.id]
    set:
      connection.drawn: True
    append:
      array.loops: connection

  draw_connection:
    doc: Draw a connection, now that both its ends are known.
    priority: 11
    match:
      nodes:
        coupled: Coupled
        connection: Connection(drawn=False)
      edges:
        - coupled -contains-> connection
    set:
      connection.drawn: True
    emit: {template: connection.mmd.j2, to: "{{ coupled.name }}.mmd"}

  draw_inner_connections:
    doc: Draw all of an array's loops as one arrow.
    priority: 12
    match:
      nodes: {array: Component, coupled: Coupled}
      edges: [coupled -contains-> array]
    if: array.loops
    set:
      array.loops: "[]"
    emit: {template: inner.mmd.j2, to: "{{ coupled.name }}.mmd"}

  collect_owned_rule:
    doc: Note a rule of a zone or an inlet.
    priority: 13
    match:
      nodes: {rule: Rule(noted=False), owner: Zone | Inlet}
      edges: [rule -within-> owner]
    set:
      rule.noted: True
    append:
      owner.rules: rule

  collect_own_rule:
    doc: The other rules are the space's own.
    priority: 14
    match:
      nodes: {rule: Rule(noted=False), space: Space}
      edges: [space -contains-> rule]
    set:
      rule.noted: True
    append:
      space.rules: rule

  collect_inlet_port:
    doc: Note the port that an inlet reads.
    priority: 14
    match:
      nodes: {inlet: Inlet(port=None), port: Port}
      edges: [inlet -trigger-> port]
    set:
      inlet.port: port

  collect_outlet:
    doc: Note a space's outputs.
    priority: 14
    match:
      nodes: {port: 'Port(direction="out", noted=False)', space: Space}
      edges: [space -contains-> port]
    set:
      port.noted: True
    append:
      space.outputs: port

  draw_space:
    doc: Draw the cells as one box with their rules, and arrows to the outputs.
    priority: 15
    match:
      nodes:
        space: Space(boxed=False)
    set:
      space.boxed: True
    emit: {template: space.mmd.j2, to: "{{ space.name }}.mmd"}

  draw_zone_or_inlet:
    doc: Draw a zone beside the cells, or an inlet between its port and the cells.
    priority: 16
    match:
      nodes:
        space: Space
        part: Zone | Inlet(drawn=False)
      edges: [space -contains-> part]
    set:
      part.drawn: True
    emit: {template: part.mmd.j2, to: "{{ space.name }}.mmd"}
