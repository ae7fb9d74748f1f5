devsmith: 1
doc: >
  A C++17 program with the same traces as the Python targets, for scripts in the portable subset.
  Each definition becomes a class; one with `any` in its ports or parameters becomes one for each set of types.
extends: python
trim_blocks: true

phases:
  name:
    rules:
      name_atomic:
      name_space:
      name_coupled:
      name_port:
      collect_escaped_name:

      refuse_nothing_to_build:
        doc: Types are inferred from the experiment's root downwards.
        priority: 0
        match:
          nodes:
            model: Model
        forbid:
          - nodes:
              experiment: Experiment
        refuse: a C++ target needs an experiment that names the root

      refuse_hand_written_class:
        doc: A Python class cannot be compiled.
        priority: 0
        match:
          nodes:
            element: Component | Experiment
        forbid:
          - nodes:
              definition: Atomic | Space | Coupled
            edges:
              - element -instance_of-> definition
        refuse: a C++ target cannot run the hand-written class in '{{ element.expression }}'; define it under `atomic` or `coupled`, or use a Python target

      name_module:
        doc: >
          Start the typed model. The inherited rules also write the events and `code` as Python, in which
          `devsmith run` evaluates settings and inputs.
        priority: 1
        match:
          nodes:
            model: Model
            module: Module(python=None)
          edges:
            - model -collects-> module
        set:
          module.name: program_name(model.name)
          module.python: Module(program_name(model.name) + "_values", module.code, module.events, module.definitions)
          module.typed: TypedProgram(module.code, module.events)
          module.atomics: "[]"
          module.copied: 0

      collect_use:
        doc: Gather each definition that each component of a coupled model can be.
        priority: 2
        match:
          nodes:
            component: Component
            definition: Atomic | Space | Coupled
          edges:
            - component -instance_of-> definition
        forbid:
          - edges: [component -uses-> definition]
        create:
          edges: [component -uses-> definition]
        append:
          component.definitions: definition

      aim_input:
        doc: Note the port of an outside input.
        priority: 2
        match:
          nodes:
            row: Input(target=None)
            port: Port
          edges:
            - row -target-> port
        set:
          row.target: port

      open_root:
        doc: The worklist of uses starts with the root.
        priority: 3
        match:
          nodes:
            experiment: Experiment(opened=False)
        set:
          experiment.opened: True
        create:
          nodes:
            use: Use(owner=experiment, definition=experiment.definition, enclosing={})

      reuse_unit:
        doc: Use the unit that all uses share, or fold a definition that contains itself into the unit around it.
        priority: 4
        match:
          nodes:
            use: Use(typed=None)
        if: use.definition.shared or use.definition in use.enclosing
        set:
          use.typed: use.definition.shared or use.enclosing[use.definition]

      specialise:
        doc: Give any other use its own typed copy of the definition.
        priority: 4
        match:
          nodes:
            use: Use(typed=None)
            module: Module
        set:
          use.typed: >-
            dict(Atomic=TypedAtomic, Space=TypedSpace, Coupled=TypedCoupled)[use.definition.type](
            module.typed, use.definition)
          use.is_new: True

      register_unit:
        doc: Keep a new copy as a unit, whose own uses join the worklist.
        priority: 5
        match:
          nodes:
            use: Use(is_new=True)
        set:
          use.is_new: False
        create:
          nodes:
            unit: >-
              Unit(typed=use.typed, definition=use.definition, source=use.definition.source, children=[], opened=0,
              enclosing={**use.enclosing, use.definition: use.typed},
              uses=[(each, inner) for each in use.definition.parts.components for inner in each.definitions])

      share_unit:
        doc: A definition that declares all its types needs only one unit.
        priority: 6
        match:
          nodes:
            unit: Unit
            definition: Atomic | Space | Coupled(id=unit.definition.id, shared=None)
        if: not is_generic(definition.parts)
        set:
          definition.shared: unit.typed

      close_use:
        doc: Tell the owner of a use which unit it is.
        priority: 7
        match:
          nodes:
            use: Use
            owner: Unit | Experiment(id=use.owner.id)
        append:
          owner.children: (use.component, use.typed)
        delete:
          nodes: [use]

      open_use:
        doc: Take up a unit's next use.
        priority: 8
        match:
          nodes:
            unit: Unit
        if: unit.opened < len(unit.uses)
        set:
          unit.opened: unit.opened + 1
        create:
          nodes:
            use: >-
              Use(owner=unit, enclosing=unit.enclosing,
              component=unit.uses[unit.opened][0], definition=unit.uses[unit.opened][1])

      compose_unit:
        doc: Type a coupled unit's components and connections, which carry types from unit to unit.
        priority: 9
        match:
          nodes:
            unit: Unit(composed=False)
        if: unit.definition.type == "Coupled"
        set:
          unit.composed: unit.typed.compose(unit.children)

      type_experiment:
        doc: Type the root's arguments, the inputs and the reports.
        priority: 10
        match:
          nodes:
            experiment: Experiment(typed=None)
            module: Module
        set:
          experiment.typed: TypedExperiment(module.typed, experiment, experiment.children[0][1])

      settle_types:
        doc: Let all types grow to their fixed point. What is still outside the portable subset then is refused.
        priority: 11
        match:
          nodes:
            module: Module(settled=False)
        set:
          module.settled: module.typed.settle()

      sign_unit:
        doc: Units that came out with the same types will be one class.
        priority: 12
        match:
          nodes:
            unit: Unit(signature=None)
        set:
          unit.signature: unit.typed.signature

      drop_twin:
        doc: Keep one unit of each class.
        priority: 13
        match:
          nodes:
            unit: Unit(kept=False)
            twin: Unit(kept=True, signature=unit.signature)
        delete:
          nodes: [unit]

      keep_unit:
        doc: A unit with no twin so far becomes a class.
        priority: 14
        match:
          nodes:
            unit: Unit(kept=False)
        set:
          unit.kept: True

      start_translation:
        doc: From here on, things get their C++ names.
        priority: 15
        match:
          nodes:
            model: Model
            module: Module(cpp=None)
          edges:
            - model -collects-> module
        set:
          module.cpp: Translation(module.typed, model.source)

  write:
    rules:
      write_prologue:
        doc: Write the events, and the constants and functions of `code`.
        priority: 0
        match:
          nodes:
            model: Model(begun=False)
            module: Module
        set:
          model.begun: True
        emit:
          template: prologue.cpp.j2
          to: "{{ module.name }}.cpp"

      write_atomic:
        doc: Write an atomic unit's class, and give it its case in the kernel.
        priority: 3
        match:
          nodes:
            unit: Unit(written=False)
            module: Module
        if: unit.definition.type == "Atomic"
        set:
          unit.written: True
        append:
          module.atomics: unit
        emit:
          template: atomic.cpp.j2
          to: "{{ module.name }}.cpp"

      write_space:
        doc: To the kernel a cell space is one more atomic class.
        priority: 3
        match:
          nodes:
            unit: Unit(written=False)
            module: Module
        if: unit.definition.type == "Space"
        set:
          unit.written: True
        append:
          module.atomics: unit
        emit:
          template: space.cpp.j2
          to: "{{ module.name }}.cpp"

      declare_coupled:
        doc: Declare every coupled class before any is defined, since they may contain each other.
        priority: 3
        match:
          nodes:
            unit: Unit(composed=True, declared=False)
            module: Module
        set:
          unit.declared: True
        emit:
          template: coupled.hpp.j2
          to: "{{ module.name }}.cpp"

      write_coupled:
        doc: Write how a coupled unit adds its components and connections.
        priority: 4
        match:
          nodes:
            unit: Unit(declared=True, written=False)
            module: Module
        set:
          unit.written: True
        emit:
          template: coupled.cpp.j2
          to: "{{ module.name }}.cpp"

      write_experiment:
        doc: Write the experiment and `main`, the root's declarations for `devsmith run`, and the Makefile.
        priority: 5
        match:
          nodes:
            experiment: Experiment(written=False)
            model: Model
            module: Module
        set:
          experiment.written: True
        emit:
          - template: experiment.cpp.j2
            to: "{{ module.name }}.cpp"
          - template: root.py.j2
            to: "{{ module.python.name }}.py"
          - template: Makefile.j2
            to: Makefile

      copy_runtime:
        doc: Copy the runtime file by file, so that the folder builds alone.
        priority: 7
        match:
          nodes:
            module: Module
        if: module.copied < len(runtime_files())
        set:
          module.copied: module.copied + 1
        emit:
          template: runtime.j2
          to: "devsmith/{{ (runtime_files() | list)[module.copied] }}"
