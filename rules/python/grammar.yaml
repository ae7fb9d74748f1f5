devsmith: 1
doc: >
  One AtomicDEVS or CoupledDEVS class for each definition, for the bundled runtime.
  The `collect` phase knows nothing of Python, so other targets extend this rule set and replace its other phases.
trim_blocks: true

phases:
  collect:
    rules:
      refuse_cell_space:
        doc: For the targets that extend this one and have no cell spaces.
        priority: 0
        match:
          nodes:
            space: Space
        if: not RUNS_CELL_SPACES
        refuse: this target cannot run the cell space '{{ space.name }}'

      start_module:
        doc: Give the model a collecting node for its top-level elements.
        priority: 1
        match:
          nodes:
            model: Model(started=False)
        set:
          model.started: True
        create:
          nodes:
            module: Module(code=[], events=[], definitions=[])
          edges:
            - model -collects-> module

      collect_code:
        doc: Gather the code blocks, those of imports first.
        priority: 2
        match:
          nodes:
            module: Module
            code: Code(collected=False)
        set:
          code.collected: True
        append:
          module.code: code

      collect_field:
        doc: Gather an event's fields.
        priority: 2
        match:
          nodes:
            event: Event(collected=True)
            field: Field(collected=False)
          edges:
            - event -contains-> field
        set:
          field.collected: True
        append:
          event.fields: field

      collect_event:
        doc: Take up the next event.
        priority: 3
        match:
          nodes:
            module: Module
            event: Event(collected=False)
        set:
          event.collected: True
          event.fields: "[]"
        append:
          module.events: event

      collect_parameter:
        doc: Gather a definition's parameters.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Atomic | Space | Coupled
            parameter: Parameter(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> parameter
        set:
          parameter.collected: True
        append:
          parts.parameters: parameter
          parts.scripts: (parameter.default,)

      collect_port:
        doc: Gather a definition's ports.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Atomic | Space | Coupled
            port: Port(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> port
        set:
          port.collected: True
          port.transitions: "[]"
        append:
          parts.ports: port

      collect_variable:
        doc: Gather an atomic model's variables.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Atomic
            variable: Variable(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> variable
        set:
          variable.collected: True
        append:
          parts.variables: variable
          parts.scripts: (variable.default,)

      collect_state:
        doc: Gather an atomic model's states, and mark those that have a timer.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Atomic
            state: State(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> state
        set:
          state.collected: True
          state.number: len(parts.states) + 1
          state.timed: bool(state.after or state.at)
        append:
          parts.states: state
          parts.scripts: (state.after, state.at, state.output)

      collect_source_state:
        doc: Gather the states that an external transition leaves.
        priority: 5
        match:
          nodes:
            transition: Transition(collected=True, kind="external")
            state: State
          edges:
            - transition -source-> state
        forbid:
          - edges: [transition -leaves-> state]
        create:
          edges: [transition -leaves-> state]
        append:
          transition.sources: state

      collect_timeout:
        doc: >
          Gather the states in which an internal transition can be taken. One without a condition settles the state:
          no later transition is tried there.
        priority: 5
        match:
          nodes:
            transition: Transition(collected=True, kind="internal")
            state: State(timed=True, settled=False)
          edges:
            - transition -source-> state
        forbid:
          - edges: [transition -leaves-> state]
        create:
          edges: [transition -leaves-> state]
        set:
          state.settled: not transition.guard
        append:
          transition.sources: state

      collect_target_state:
        doc: Note the state that a transition enters.
        priority: 5
        match:
          nodes:
            transition: Transition(collected=True, to=None)
            state: State
          edges:
            - transition -target-> state
        set:
          transition.to: state

      collect_trigger:
        doc: Gather the ports that a transition reads, and at each port the transitions that read it.
        priority: 5
        match:
          nodes:
            transition: Transition(collected=True)
            port: Port(collected=True)
          edges:
            - transition -trigger-> port
        forbid:
          - edges: [transition -reads-> port]
        create:
          edges: [transition -reads-> port]
        append:
          transition.ports: port
          port.transitions: transition

      collect_transition:
        doc: Take up an atomic model's next transition.
        priority: 6
        match:
          nodes:
            parts: Collector
            definition: Atomic
            transition: Transition(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> transition
        set:
          transition.collected: True
          transition.number: len(parts.transitions) + 1
          transition.sources: "[]"
          transition.ports: "[]"
        append:
          parts.transitions: transition
          parts.scripts: (transition.guard, transition.action)

      collect_initial:
        doc: Gather the layers of a space's initial values.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Space
            initial: Initial(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> initial
        set:
          initial.collected: True
        append:
          parts.initials: initial
          parts.scripts: (initial.at, initial.value)

      collect_zone:
        doc: Gather a space's zones.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Space
            zone: Zone(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> zone
        set:
          zone.collected: True
          zone.rules: "[]"
        append:
          parts.zones: zone
          parts.scripts: (zone.where,)

      collect_inlet:
        doc: Gather a space's inlets, each with the port that it reads.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Space
            inlet: Inlet(collected=False)
            port: Port
          edges:
            - definition -collects-> parts
            - definition -contains-> inlet
            - inlet -trigger-> port
        set:
          inlet.collected: True
          inlet.port: port
          inlet.rules: "[]"
        append:
          parts.inlets: inlet
          parts.scripts: (inlet.at,)

      file_rule:
        doc: Give a rule to the zone or inlet that it belongs to.
        priority: 5
        match:
          nodes:
            rule: Rule(collected=True, filed=False)
            owner: Zone | Inlet
          edges:
            - rule -within-> owner
        set:
          rule.filed: True
        append:
          owner.rules: rule

      file_own_rule:
        doc: Any other rule is the space's own.
        priority: 6
        match:
          nodes:
            rule: Rule(collected=True, filed=False)
            definition: Space
          edges:
            - definition -contains-> rule
        set:
          rule.filed: True
        append:
          definition.rules: rule

      collect_rule:
        doc: Take up a space's next rule.
        priority: 6
        match:
          nodes:
            parts: Collector
            definition: Space
            rule: Rule(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> rule
        set:
          rule.collected: True
          rule.number: len(parts.rules) + 1
        append:
          parts.rules: rule
          parts.scripts: (rule.guard, rule.value, rule.delay)

      collect_component:
        doc: Gather a coupled model's components.
        priority: 4
        match:
          nodes:
            parts: Collector
            definition: Coupled
            component: Component(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> component
        set:
          component.collected: True
        append:
          parts.components: component

      collect_source:
        doc: Gather the ports that a connection starts at.
        priority: 5
        match:
          nodes:
            connection: Connection(collected=True)
            port: Port
          edges:
            - connection -source-> port
        forbid:
          - edges: [connection -starts_at-> port]
        create:
          edges: [connection -starts_at-> port]
        append:
          connection.sources: port

      collect_target:
        doc: Gather the ports that a connection ends at.
        priority: 5
        match:
          nodes:
            connection: Connection(collected=True)
            port: Port
          edges:
            - connection -target-> port
        forbid:
          - edges: [connection -ends_at-> port]
        create:
          edges: [connection -ends_at-> port]
        append:
          connection.targets: port

      collect_sender:
        doc: Gather the components that a connection can start at.
        priority: 5
        match:
          nodes:
            connection: Connection(collected=True)
            component: Component
          edges:
            - connection -source_component-> component
        forbid:
          - edges: [connection -starts_at-> component]
        create:
          edges: [connection -starts_at-> component]
        append:
          connection.senders: component

      collect_receiver:
        doc: Gather the components that a connection can end at.
        priority: 5
        match:
          nodes:
            connection: Connection(collected=True)
            component: Component
          edges:
            - connection -target_component-> component
        forbid:
          - edges: [connection -ends_at-> component]
        create:
          edges: [connection -ends_at-> component]
        append:
          connection.receivers: component

      collect_connection:
        doc: Take up a coupled model's next connection.
        priority: 6
        match:
          nodes:
            parts: Collector
            definition: Coupled
            connection: Connection(collected=False)
          edges:
            - definition -collects-> parts
            - definition -contains-> connection
        set:
          connection.collected: True
          connection.sources: "[]"
          connection.targets: "[]"
          connection.senders: "[]"
          connection.receivers: "[]"
        append:
          parts.connections: connection

      start_definition:
        doc: Once the last definition is gathered, give the next one a collecting node.
        priority: 7
        match:
          nodes:
            definition: Atomic | Space | Coupled(started=False)
            module: Module
        set:
          definition.started: True
          definition.parts: parts
        create:
          nodes:
            parts: >-
              Collector(parameters=[], ports=[], variables=[], states=[], transitions=[], scripts=[],
              components=[], connections=[], initials=[], zones=[], inlets=[], rules=[])
          edges:
            - definition -collects-> parts
        append:
          module.definitions: definition

      sort_behaviour:
        doc: Pick out, from all that was gathered for an atomic model, what each of the DEVS functions needs.
        priority: 8
        match:
          nodes:
            parts: Collector(sorted=False)
        set:
          parts.sorted: True
          parts.timed: "[state for state in parts.states if state.timed]"
          parts.unsettled: "[state for state in parts.states if state.timed and not state.settled]"
          parts.timeouts: "[each for each in parts.transitions if each.kind == 'internal' and each.sources]"
          parts.on_bags: "[each for each in parts.transitions if each.on_any and each.ports]"
          parts.read_ports: "[port for port in parts.ports if any(not each.on_any for each in port.transitions)]"

      start_experiment:
        doc: Take up the experiment.
        priority: 8
        match:
          nodes:
            experiment: Experiment(started=False)
        set:
          experiment.started: True
          experiment.inputs: "[]"
          experiment.reports: "[]"

      collect_root:
        doc: Note the collecting node of the root's definition.
        priority: 9
        match:
          nodes:
            experiment: Experiment(root=None)
            definition: Atomic | Space | Coupled
            parts: Collector
          edges:
            - experiment -instance_of-> definition
            - definition -collects-> parts
        set:
          experiment.root: parts
          experiment.definition: definition

      collect_time_grid:
        doc: Note the time grid, which every script's `snap` needs.
        priority: 9
        match:
          nodes:
            experiment: Experiment
            module: Module(time_decimals=None)
        if: experiment.time_decimals
        set:
          module.time_decimals: experiment.time_decimals

      type_input:
        doc: Give an outside input the type of its port.
        priority: 9
        match:
          nodes:
            row: Input(datatype=None)
            port: Port
          edges:
            - row -target-> port
        set:
          row.datatype: port.datatype

      collect_input:
        doc: Gather the outside inputs.
        priority: 10
        match:
          nodes:
            experiment: Experiment
            row: Input(collected=False)
          edges:
            - experiment -contains-> row
        set:
          row.collected: True
        append:
          experiment.inputs: row

      collect_report:
        doc: Gather what the experiment reports.
        priority: 10
        match:
          nodes:
            experiment: Experiment
            report: Report(collected=False)
          edges:
            - experiment -contains-> report
        set:
          report.collected: True
        append:
          experiment.reports: report

  name:
    rules:
      refuse_dynamic_structure:
        doc: For the targets that extend this one and cannot change a structure once it is set up.
        priority: 0
        match:
          nodes:
            definition: Coupled
        if: definition.executive and not RUNS_DYNAMIC_STRUCTURE
        refuse: >-
          this target cannot run dynamic structure, which '{{ definition.name }}' asks for with 'executive':
          use -t python

      name_module:
        doc: Learn which names the model takes at the top level.
        priority: 1
        match:
          nodes:
            model: Model
            module: Module(python=None)
          edges:
            - model -collects-> module
        set:
          module.python: Module(model.name, module.code, module.events, module.definitions)
          module.escaped: "[]"

      name_atomic:
        doc: Learn which names an atomic model's scripts see.
        priority: 2
        match:
          nodes:
            definition: Atomic
            parts: Collector(scope=None)
            module: Module
          edges:
            - definition -collects-> parts
        set:
          parts.scope: Behaviour(module.python, parts.parameters, parts.variables, parts.ports, parts.scripts)

      name_space:
        doc: Learn which names a cell space's scripts see.
        priority: 2
        match:
          nodes:
            space: Space
            parts: Collector(scope=None)
            module: Module
          edges:
            - space -collects-> parts
        set:
          parts.scope: Cells(module.python, space, parts.parameters, parts.ports, parts.scripts)

      name_coupled:
        doc: Learn which names a coupled model's expressions see.
        priority: 2
        match:
          nodes:
            definition: Coupled
            parts: Collector(scope=None)
            module: Module
          edges:
            - definition -collects-> parts
        set:
          parts.scope: Structure(module.python, parts.parameters, parts.components)

      name_port:
        doc: Choose the attribute that holds a port, which the coupled models around it need to know.
        priority: 3
        match:
          nodes:
            port: Port(collected=True, attribute=None)
            definition: Atomic | Space | Coupled
            parts: Collector
          edges:
            - definition -contains-> port
            - definition -collects-> parts
        set:
          port.attribute: parts.scope.port_attribute(port)

      collect_escaped_name:
        doc: Gather the names that the base classes own, so that reports still find them.
        priority: 4
        match:
          nodes:
            element: Parameter | Variable | Component(escaped=False)
            module: Module
        if: is_escaped(element.name, module.python.owned)
        set:
          element.escaped: True
        append:
          module.escaped: element.name

  write:
    rules:
      write_event:
        doc: Events come first, since code may use them.
        priority: 1
        match:
          nodes:
            event: Event(written=False)
            module: Module
        set:
          event.written: True
        emit:
          template: event.py.j2
          to: "{{ module.python.name }}.py"

      write_code:
        doc: Copy a code block.
        priority: 2
        match:
          nodes:
            code: Code(written=False)
            module: Module
        set:
          code.written: True
        emit:
          template: code.py.j2
          to: "{{ module.python.name }}.py"

      write_atomic:
        doc: Write an AtomicDEVS class from what was gathered.
        priority: 3
        match:
          nodes:
            definition: Atomic(written=False)
            parts: Collector
            module: Module
          edges:
            - definition -collects-> parts
        set:
          definition.written: True
        emit:
          template: atomic.py.j2
          to: "{{ module.python.name }}.py"

      write_space:
        doc: Write a CellSpace class from what was gathered.
        priority: 3
        match:
          nodes:
            space: Space(written=False)
            parts: Collector
            module: Module
          edges:
            - space -collects-> parts
        set:
          space.written: True
        emit:
          template: space.py.j2
          to: "{{ module.python.name }}.py"

      write_coupled:
        doc: Write a CoupledDEVS class from what was gathered.
        priority: 4
        match:
          nodes:
            definition: Coupled(written=False)
            parts: Collector
            module: Module
          edges:
            - definition -collects-> parts
        set:
          definition.written: True
        emit:
          template: coupled.py.j2
          to: "{{ module.python.name }}.py"

      write_experiment:
        doc: Write the experiment, which runs when the module is the main program.
        priority: 5
        match:
          nodes:
            experiment: Experiment(written=False)
            model: Model
            module: Module
        set:
          experiment.written: True
        emit:
          template: experiment.py.j2
          to: "{{ module.python.name }}.py"

      write_header:
        doc: The imports come last, when it is known what the rest uses.
        priority: 6
        match:
          nodes:
            model: Model(written=False)
            module: Module
        set:
          model.written: True
        emit:
          template: header.py.j2
          to: "{{ module.python.name }}.py"
          prepend: true
