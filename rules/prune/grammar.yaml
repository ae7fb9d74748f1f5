devsmith: 1
doc: >
  Removes unreachable states, and the definitions and events that the experiment does not use.
  Marks are edges from one Marks node, so deleting that node leaves no trace of the work.

phases:
  reach:
    rules:
      start_marking:
        doc: Make the node that holds the marks.
        priority: 1
        match:
          nodes: {model: Model}
        forbid:
          - nodes: {existing: Marks}
        create:
          nodes:
            marks: Marks(tested=[])

      reach_initial_state:
        doc: Every atomic model starts in its initial state.
        priority: 2
        match:
          nodes: {marks: Marks, state: State(initial=True)}
        forbid:
          - edges: [marks -reached-> state]
        create:
          edges: [marks -reached-> state]

      reach_transition:
        doc: One reached source is enough. An internal transition also needs a timer there.
        priority: 3
        match:
          nodes: {marks: Marks, state: State, transition: Transition}
          edges:
            - marks -reached-> state
            - transition -source-> state
        if: transition.kind == "external" or state.after or state.at
        forbid:
          - edges: [marks -reached-> transition]
        create:
          edges: [marks -reached-> transition]

      reach_target_state:
        doc: A transition that can be taken reaches its target.
        priority: 2
        match:
          nodes: {marks: Marks, transition: Transition, state: State}
          edges:
            - marks -reached-> transition
            - transition -target-> state
        forbid:
          - edges: [marks -reached-> state]
        create:
          edges: [marks -reached-> state]

  sweep_states:
    rules:
      remove_dead_transition:
        doc: Remove a transition that can never be taken.
        priority: 1
        match:
          nodes: {marks: Marks, transition: Transition}
        forbid:
          - edges: [marks -reached-> transition]
        delete:
          nodes: [transition]

      remove_dead_source:
        doc: A transition with several sources loses those that are unreachable.
        priority: 2
        match:
          nodes: {marks: Marks, transition: Transition(from_all=False), state: State}
          edges: [transition -source-> state]
        forbid:
          - edges: [marks -reached-> state]
        delete:
          edges: [transition -source-> state]

      empty_dead_state:
        doc: The scripts of an unreachable state never run.
        priority: 2
        match:
          nodes: {marks: Marks, state: State}
        if: state.after or state.at or state.output
        forbid:
          - edges: [marks -reached-> state]
        set: {state.after: None, state.at: None, state.output: None}

      note_tested_states:
        doc: Note the names that a script may compare `state` with.
        priority: 3
        match:
          nodes: {marks: Marks, script: State | Transition | Variable | Report | Experiment}
        if: tested_states(script)
        forbid:
          - edges: [marks -read-> script]
        create:
          edges: [marks -read-> script]
        set:
          marks.tested: sorted({*marks.tested, *tested_states(script)})

      remove_dead_state:
        doc: Remove an unreachable state, unless a script tests for it and would be wrong without it.
        priority: 4
        match:
          nodes: {marks: Marks, state: State}
        if: state.name not in marks.tested
        forbid:
          - edges: [marks -reached-> state]
        delete:
          nodes: [state]

  index:
    rules:
      presume_unused:
        doc: Hold a definition or event to be unused, under the name that scripts have for it.
        priority: 1
        match:
          nodes: {marks: Marks, definition: Atomic | Space | Coupled | Event}
        forbid:
          - edges: [marks -indexed-> definition]
        create:
          nodes:
            unused: Unused(name=script_name(definition.name))
          edges:
            - marks -indexed-> definition
            - unused -names-> definition

  use:
    rules:
      follow_name:
        doc: A name in a type or a script, such as an executive's add(...), puts its definition to use.
        priority: 1
        match:
          nodes:
            work: Worklist
            unused: Unused(name=work.name)
            definition: Any
            marks: Marks
          edges: [unused -names-> definition]
        delete:
          nodes: [unused]
        create:
          nodes:
            more: Worklist(rest=mentions(definition))
          edges: [marks -uses-> definition]

      take_next_name:
        doc: Move on to a worklist's next name.
        priority: 2
        match:
          nodes: {work: Worklist}
        if: work.rest
        set:
          work.name: work.rest[0]
          work.rest: work.rest[1:]

      drop_worklist:
        doc: Drop a worklist that has no name left.
        priority: 3
        match:
          nodes: {work: Worklist}
        delete:
          nodes: [work]

      use_element:
        doc: What is in use has all its elements in use, and so all that they mention.
        priority: 4
        match:
          nodes: {marks: Marks, owner: Any, element: Any}
          edges:
            - marks -uses-> owner
            - owner -contains-> element
        forbid:
          - edges: [marks -uses-> element]
        create:
          nodes:
            work: Worklist(rest=mentions(element))
          edges: [marks -uses-> element]

      use_experiment_and_code:
        doc: Use begins with the experiment, and with `code`, which always runs.
        priority: 5
        match:
          nodes: {marks: Marks, start: Experiment | Code}
        forbid:
          - edges: [marks -uses-> start]
        create:
          nodes:
            work: Worklist(rest=mentions(start))
          edges: [marks -uses-> start]

      use_events_for_input_file:
        doc: The rows of an input file may build any event.
        priority: 6
        match:
          nodes: {experiment: Experiment, unused: Unused, event: Event}
          edges: [unused -names-> event]
        if: experiment.inputs_file
        create:
          nodes:
            work: Worklist(rest=[unused.name])
        forbid:
          - nodes: {pending: Worklist}

      use_all_of_a_library:
        doc: A file with no experiment is there to be imported, so all that it defines is in use.
        priority: 6
        match:
          nodes: {unused: Unused, definition: Any(imported=False)}
          edges: [unused -names-> definition]
        forbid:
          - nodes: {experiment: Experiment}
          - nodes: {pending: Worklist}
        create:
          nodes:
            work: Worklist(rest=[unused.name])

  sweep_definitions:
    rules:
      remove_unused_element:
        doc: Empty a definition or event that is still unused.
        priority: 1
        match:
          nodes: {unused: Unused, definition: Any, element: Any}
          edges:
            - unused -names-> definition
            - definition -contains-> element
        delete:
          nodes: [element]

      remove_unused_definition:
        doc: Remove it once it is empty.
        priority: 2
        match:
          nodes: {unused: Unused, definition: Any}
          edges: [unused -names-> definition]
        delete:
          nodes: [unused, definition]

      remove_marks:
        doc: Clear up.
        priority: 3
        match:
          nodes: {marks: Marks}
        delete:
          nodes: [marks]
