devsmith: 1
doc: One package in the Modelica dialect for DEVS, which `devsmith import` reads back.
extends: python
trim_blocks: true

phases:
  name:
    rules:
      collect_escaped_name:
      name_space:

      refuse_cells:
        doc: The dialect has no cell spaces.
        match:
          nodes:
            definition: Space
        refuse: the Modelica dialect has no cell spaces, such as '{{ definition.name }}'

      refuse_hand_written_class:
        doc: A component that is no instance of a definition is a Python class.
        match:
          nodes:
            component: Component
        forbid:
          - nodes:
              definition: Any
            edges: [component -instance_of-> definition]
        refuse: the Modelica dialect cannot say '{{ component.name }}', which is a hand-written class

      refuse_input_file:
        doc: The package must stand alone.
        match:
          nodes:
            experiment: Experiment
        if: experiment.inputs_file
        refuse: the Modelica dialect has no input files; list the rows under 'inputs', or give the file to `run --inputs`

      name_module:
        doc: Learn which names the package takes.
        priority: 1
        match:
          nodes:
            model: Model
            module: Module(scope=None)
        set:
          module.name: package_name(model.name)
          module.scope: Package(module.code, module.events)
          module.classes: "[each.name for each in module.events + module.definitions]"
          module.variables: "[]"
          module.components: "[]"

      name_port:
        doc: Spell a port. A class has one set of names, so a port that shares its name ends in spaces.
        priority: 2
        match:
          nodes:
            port: Port(collected=True, spelling=None)
            definition: Atomic | Coupled
            parts: Collector
          edges:
            - definition -contains-> port
            - definition -collects-> parts
        set:
          port.spelling: >-
            identifier(port.name + " " * sum(
            each.name == port.name for each in parts.parameters + parts.components + parts.ports
            if each.type != "Port" or each.id < port.id))

      name_atomic:
        doc: Learn which names an atomic model's scripts see.
        priority: 3
        match:
          nodes:
            definition: Atomic
            parts: Collector(scope=None)
            module: Module
          edges:
            - definition -collects-> parts
        set:
          parts.scope: Behaviour(module.scope, parts)

      name_coupled:
        doc: Learn which names a coupled model's expressions see.
        priority: 3
        match:
          nodes:
            definition: Coupled
            parts: Collector(scope=None)
            module: Module
          edges:
            - definition -collects-> parts
        set:
          parts.scope: Structure(module.scope, parts.parameters, module.definitions)

      list_variable:
        doc: Gather the names that a report finds in a model's state.
        priority: 4
        match:
          nodes:
            variable: Variable(listed=False)
            module: Module
        set:
          variable.listed: True
        append:
          module.variables: variable.name

      list_component:
        doc: Spell a component, and gather the names that lead a report to a model.
        priority: 4
        match:
          nodes:
            component: Component(listed=False)
            definition: Coupled
            parts: Collector
            module: Module
          edges:
            - definition -contains-> component
            - definition -collects-> parts
        set:
          component.listed: True
          component.spelling: identifier(component.name + " " * any(each.name == component.name for each in parts.parameters))
        append:
          module.components: component.name

      aim_input:
        doc: Note the port of an outside input.
        priority: 4
        match:
          nodes:
            row: Input(receiver=None)
            port: Port
          edges:
            - row -target-> port
        set:
          row.receiver: port

  write:
    rules:
      write_space:

      write_header:
        doc: Open the package.
        priority: 0
        match:
          nodes:
            model: Model(written=False)
            module: Module
        set:
          model.written: True
        emit:
          template: header.mo.j2
          to: "{{ module.name }}.mo"

      write_event:
        doc: Write a class that extends DevsEvent.
        priority: 1
        match:
          nodes:
            event: Event(written=False)
            module: Module
        set:
          event.written: True
        emit:
          template: event.mo.j2
          to: "{{ module.name }}.mo"

      write_code:
        doc: Write the constants and functions of a code block.
        priority: 2
        match:
          nodes:
            code: Code(written=False)
            module: Module
        set:
          code.written: True
        emit:
          template: code.mo.j2
          to: "{{ module.name }}.mo"

      write_atomic:
        doc: Write a class that extends AtomicDEVS, and the class of its state.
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
          template: atomic.mo.j2
          to: "{{ module.name }}.mo"

      write_coupled:
        doc: Write a class that extends CoupledDEVS.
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
          template: coupled.mo.j2
          to: "{{ module.name }}.mo"

      write_experiment:
        doc: Write the class that extends DevsExperiment.
        priority: 5
        match:
          nodes:
            experiment: Experiment(written=False)
            module: Module
        set:
          experiment.written: True
        emit:
          template: experiment.mo.j2
          to: "{{ module.name }}.mo"

      write_footer:
        doc: Close the package.
        priority: 6
        match:
          nodes:
            module: Module(closed=False)
        set:
          module.closed: True
        emit:
          template: footer.mo.j2
          to: "{{ module.name }}.mo"
