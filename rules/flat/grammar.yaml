devsmith: 1
doc: >
  The whole model as one AtomicDEVS class, with its scheduler inside and each definition's behaviour inlined.
  The fastest way to run in pure Python.
extends: python
trim_blocks: true

phases:
  name:
    rules:
      refuse_no_root:
        doc: What is flattened is the experiment's root.
        priority: 0
        match:
          nodes:
            model: Model
        forbid:
          - nodes:
              experiment: Experiment
              root: Atomic | Space | Coupled
            edges:
              - experiment -instance_of-> root
        refuse: the flat target needs an experiment whose model is an atomic or coupled definition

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
          module.python: Module(model.name, module.code, module.events, module.definitions, FLAT_PROVIDERS)
          module.escaped: "[]"
          module.cases: "[]"
          module.handlers: "[]"

      mark_array_member:
        doc: Mark the definitions that arrays are made of. They are likely to be the busiest, so their cases come first.
        priority: 4
        match:
          nodes:
            component: Component
            definition: Atomic(numerous=False)
          edges:
            - component -instance_of-> definition
        if: component.clauses
        set:
          definition.numerous: True

      number_definition:
        doc: Give an atomic definition its case in the loops, and a translator for its scripts there.
        priority: 8
        match:
          nodes:
            definition: Atomic
            parts: Collector(number=None)
            module: Module
            model: Model
          edges:
            - definition -collects-> parts
        forbid:
          - nodes:
              busier: Atomic(numerous=True, numbered=False)
            if: not definition.numerous
        set:
          parts.number: len(module.cases) + 1
          parts.definition: definition
          definition.numbered: True
          parts.inlined: >-
            Inlined(module.python, parts.parameters, parts.variables, parts.ports, parts.scripts, module.time_decimals,
            external_first=definition.confluent == "external-first" and model.formalism == "parallel" and bool(parts.timed))
        append:
          module.cases: parts

      mark_holder:
        doc: Mark a definition that may send from `do`, or several messages at once. Its messages wait in the model.
        priority: 6
        match:
          nodes:
            element: Transition | State
            definition: Atomic(numbered=True)
            parts: Collector(holds=False)
          edges:
            - definition -contains-> element
            - definition -collects-> parts
        if: parts.inlined.reads("send", element.action) or not parts.inlined.sends_once(element.output)
        set:
          parts.holds: True

      mark_bag_reader:
        doc: Mark a definition that looks at whole bags, to which no message can be handed by itself.
        priority: 6
        match:
          nodes:
            transition: Transition
            definition: Atomic(numbered=True)
            parts: Collector(needs_bags=False)
          edges:
            - definition -contains-> transition
            - definition -collects-> parts
        if: >-
          transition.on_any
          or any(parts.inlined.reads(name, transition.guard, transition.action) for name in ("bag", "peek"))
        set:
          parts.needs_bags: True

      number_handler:
        doc: Give each other input the case that takes a single message for it.
        priority: 7
        match:
          nodes:
            definition: Atomic(numbered=True)
            parts: Collector(needs_bags=False)
            port: Port(collected=True, direction="in", number=None)
            module: Module
          edges:
            - definition -contains-> port
            - definition -collects-> parts
        set:
          port.number: len(module.handlers) + 1
          port.parts: parts
        append:
          module.handlers: port

  write:
    rules:
      write_flat_class:
        doc: Write the one AtomicDEVS class, after the parts and layouts that it is made of.
        priority: 4
        match:
          nodes:
            experiment: Experiment(flattened=False)
            model: Model
            module: Module
        set:
          experiment.flattened: True
        emit:
          template: flat.py.j2
          to: "{{ module.python.name }}.py"
