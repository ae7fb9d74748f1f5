devsmith: 1
doc: >
  Unfolds arrays, conditionals and recursion for the experiment's arguments.
  A Plan lists a definition's elements. A Request asks for a definition with certain arguments, and a Task builds one
  copy of it for each distinct set of them. A scope maps names to values, or to None where only a run can tell.

phases:
  survey:
    rules:
      refuse_without_experiment:
        doc: Only an experiment says which model to unfold, and with which arguments.
        priority: 1
        match:
          nodes: {model: Model}
        forbid:
          - nodes: {experiment: Experiment}
        refuse: "there is nothing to expand without an experiment that names the root: experiment: {model: NAME}"

      start_survey:
        doc: Make the node that holds what is true of the whole file.
        priority: 2
        match:
          nodes: {experiment: Experiment}
        forbid:
          - nodes: {existing: Survey}
        create:
          nodes:
            survey: Survey(constants={}, taken=[], names=[], attributes=[])

      read_code:
        doc: Note the names in `code`, and the values of its plain constants.
        priority: 3
        match:
          nodes: {survey: Survey, code: Code}
        forbid:
          - edges: [survey -read-> code]
        create:
          edges: [survey -read-> code]
        set:
          survey.constants: constants(code.text, survey.constants)

      read_observation:
        doc: Note what the reports and `stop_when` look at, which must stay.
        priority: 3
        match:
          nodes: {survey: Survey, observer: Report | Experiment}
        forbid:
          - edges: [survey -read-> observer]
        create:
          edges: [survey -read-> observer]
        set:
          survey.names: survey.names + names_in(observer.stop_when or observer.expression)
          survey.attributes: survey.attributes + attributes_in(observer.stop_when or observer.expression)

      plan_definition:
        doc: Give a definition a plan, and keep its name, or an event's, from the copies.
        priority: 3
        match:
          nodes: {survey: Survey, original: Atomic | Space | Coupled | Event}
        forbid:
          - edges: [survey -read-> original]
        create:
          nodes:
            plan: Plan(name=script_name(original.name), elements=[], parameters=[], copies=0)
          edges:
            - survey -read-> original
            - plan -of-> original
        append:
          survey.taken: script_name(original.name)

      list_element:
        doc: List an element that a copy needs, in the order of declaration.
        priority: 4
        match:
          nodes: {plan: Plan, original: Atomic | Space | Coupled, element: Parameter | Port | Component | Connection}
          edges:
            - plan -of-> original
            - original -contains-> element
        forbid:
          - edges: [plan -lists-> element]
        create:
          edges: [plan -lists-> element]
        append:
          plan.elements: element
        set:
          plan.parameters: plan.parameters + [element] * (element.type == "Parameter")

  begin:
    rules:
      request_root:
        doc: Ask for the root, with the arguments that --set changes.
        priority: 1
        match:
          nodes: {experiment: Experiment, original: Atomic | Space | Coupled, plan: Plan}
          edges:
            - experiment -instance_of-> original
            - plan -of-> original
        delete:
          edges: [experiment -instance_of-> original]
        set:
          experiment.expression: with_settings(experiment.expression, plan.parameters, settings)
        create:
          nodes:
            request: Request(stage="new", model=plan.name, caller={}, depth=0)
          edges: [request -for-> experiment]

      refuse_settings_for_class:
        doc: The parameters of a hand-written root are not known.
        priority: 2
        match:
          nodes: {experiment: Experiment}
        if: settings
        forbid:
          - nodes: {request: Request}
        refuse: cannot set the parameters of a root that is a class from `code`

  unfold:
    rules:
      refuse_endless_recursion:
        doc: Stop a recursion that is deeper than a run would allow.
        priority: 1
        match:
          nodes: {request: Request(stage="new")}
        if: request.depth > DEPTH.value()
        refuse: >
          '{{ request.model }}' is nested more than {{ DEPTH.value() }} levels deep; {{ DEPTH.hint }}

      use_atomic:
        doc: An atomic model or a cell space has no structure to unfold, so its instances share it.
        priority: 2
        match:
          nodes:
            request: Request(stage="new")
            instance: Any
            plan: Plan(name=request.model)
            atomic: Atomic | Space
          edges:
            - request -for-> instance
            - plan -of-> atomic
        create:
          edges: [instance -instance_of-> atomic]
        set:
          request.stage: '"met"'
          request.definition: atomic

      evaluate_arguments:
        doc: Work out the arguments of a coupled model.
        priority: 2
        match:
          nodes:
            request: Request(stage="new")
            instance: Any
            plan: Plan(name=request.model)
            original: Coupled
            survey: Survey
          edges:
            - request -for-> instance
            - plan -of-> original
        set:
          request.stage: '"evaluated"'
          request.scope: fixed_arguments(instance.expression, plan.parameters, request.caller, survey.constants)

      use_class:
        doc: What has no plan is a class from `code`, and stays as it is.
        priority: 3
        match:
          nodes: {request: Request(stage="new")}
        set:
          request.stage: '"met"'

      share_copy:
        doc: Instances with the same arguments share one copy, which keeps a recursion small.
        priority: 4
        match:
          nodes:
            request: Request(stage="evaluated")
            instance: Any
            task: Task(key=f"{request.model}{request.scope}")
            copy: Coupled
          edges:
            - request -for-> instance
            - task -builds-> copy
        create:
          edges: [instance -instance_of-> copy]
        set:
          request.stage: '"shared"'
          request.definition: copy
          request.arguments: open_arguments(instance.expression, task.plan.parameters, request.scope)

      start_copy:
        doc: New arguments need a new copy. Only a library may break ties in a Parallel model, and a copy is none.
        priority: 5
        match:
          nodes:
            request: Request(stage="evaluated")
            plan: Plan(name=request.model)
            original: Coupled
            model: Model
          edges: [plan -of-> original]
        forbid:
          - nodes:
              existing: Task(key=f"{request.model}{request.scope}")
        set:
          plan.copies: plan.copies + 1
        create:
          nodes:
            copy: >
              Coupled(source=original.source, doc=original.doc, imported=False, executive=original.executive,
              priority=original.priority if model.formalism == "classic" else None,
              select=substituted(original.select, request.scope) if model.formalism == "classic" else None)
            task: >
              Task(key=f"{request.model}{request.scope}", plan=plan, original=original, number=plan.copies + 1,
              scope=request.scope, depth=request.depth, stage="next", done=0)
          edges:
            - model -contains-> copy
            - task -builds-> copy

      drop_fixed_parameter:
        doc: A parameter whose value is written in wherever it was used is no longer one.
        priority: 6
        match:
          nodes: {task: Task(stage="Parameter"), survey: Survey}
        if: task.scope[script_name(task.element.name)] and script_name(task.element.name) not in survey.attributes
        set:
          task.stage: '"next"'

      copy_parameter:
        doc: Keep a parameter that only a run can evaluate, such as a `dist`, or that a report reads from outside.
        priority: 7
        match:
          nodes: {task: Task(stage="Parameter"), copy: Coupled}
          edges: [task -builds-> copy]
        create:
          nodes:
            parameter: >
              Parameter(source=task.element.source, name=task.element.name, datatype=task.element.datatype,
              default=task.scope[script_name(task.element.name)] or substituted(task.element.default, task.scope))
          edges: [copy -contains-> parameter]
        set:
          task.stage: '"next"'

      copy_port:
        doc: Copy a port, with the size of an array filled in.
        priority: 7
        match:
          nodes: {task: Task(stage="Port"), copy: Coupled}
          edges: [task -builds-> copy]
        create:
          nodes:
            port: >
              Port(source=task.element.source, name=task.element.name, direction=task.element.direction,
              datatype=task.element.datatype, size=substituted(task.element.size, task.scope))
          edges: [copy -contains-> port]
        set:
          task.stage: '"next"'

      keep_observed_empty_array:
        doc: An array with no members must still be there if a report loops over it.
        priority: 6
        match:
          nodes:
            task: Task(stage="Component", rounds=[])
            copy: Coupled
            survey: Survey
          edges: [task -builds-> copy]
        if: script_name(task.element.name.rpartition(".")[2]) in survey.names + survey.attributes
        create:
          nodes:
            array: >
              Component(source=task.element.source, name=task.element.name,
              clauses=f"for {', '.join(loop_names(task.element.clauses))} in []",
              expression=substituted(task.element.expression, task.scope | dict.fromkeys(loop_names(task.element.clauses))))
            empty: Empty
          edges:
            - copy -contains-> array
            - empty -for-> array
        set:
          task.stage: '"next"'

      drop_empty_array:
        doc: Otherwise it goes, from `priority` too.
        priority: 7
        match:
          nodes:
            task: Task(stage="Component", rounds=[])
            copy: Coupled
          edges: [task -builds-> copy]
        set:
          task.stage: '"next"'
          copy.priority: "[name for name in copy.priority or () if name != task.element.name]"

      end_loop:
        doc: A component or connection is done when it has no round left.
        priority: 8
        match:
          nodes: {task: Task}
        if: task.stage in ("Component", "Connection") and task.round == len(task.rounds)
        set:
          task.stage: '"next"'

      add_member:
        doc: Make one round's component, under the name that it had in paths, and ask for its definition.
        priority: 9
        match:
          nodes: {task: Task(stage="Component"), copy: Coupled, survey: Survey}
          edges: [task -builds-> copy]
        if: task.round < len(task.rounds)
        create:
          nodes:
            member: >
              Component(source=task.element.source,
              name=member_name(task.element.name, task.element.clauses, task.rounds[task.round]),
              expression=branch(task.element.expression, task.scope | task.rounds[task.round], survey.constants))
            request: Request(source=task.element.source, stage="made", caller=task.scope, depth=task.depth + 1)
          edges:
            - copy -contains-> member
            - request -for-> member
        set:
          request.owner: copy.id
          task.round: task.round + 1

      file_request:
        doc: Note which model a new member asks for, and the key by which connections find it.
        priority: 2
        match:
          nodes: {request: Request(stage="made"), member: Component}
          edges: [request -for-> member]
        set:
          request.stage: '"new"'
          request.model: model_names(member.expression)[0]
          request.member: (request.owner, member_key(member.name))

      add_connection:
        doc: Make one round's connection. Its ends are tied when all ports exist.
        priority: 9
        match:
          nodes: {task: Task(stage="Connection"), copy: Coupled, survey: Survey}
          edges: [task -builds-> copy]
        if: task.round < len(task.rounds)
        create:
          nodes:
            connection: >
              Connection(source=task.element.source, doc=None if task.round else task.element.doc,
              sender=endpoint(task.element.sender, task.scope | task.rounds[task.round], survey.constants),
              receiver=endpoint(task.element.receiver, task.scope | task.rounds[task.round], survey.constants),
              map=substituted(task.element.map, task.scope | task.rounds[task.round]))
            loose: Loose(source=task.element.source, owner=copy)
          edges:
            - copy -contains-> connection
            - loose -for-> connection
        set:
          task.round: task.round + 1

      count_rounds:
        doc: Evaluate the `for` and `if` clauses of the element in hand. Without any it has one round.
        priority: 10
        match:
          nodes: {task: Task(stage="taken"), survey: Survey}
        set:
          task.stage: task.element.type
          task.rounds: rounds(task.element.clauses, survey.constants | task.scope)
          task.round: 0

      take_element:
        doc: Take up the next element of the original.
        priority: 11
        match:
          nodes: {task: Task(stage="next")}
        if: task.done < len(task.plan.elements)
        set:
          task.stage: '"taken"'
          task.element: task.plan.elements[task.done]
          task.done: task.done + 1

  connect:
    rules:
      read_end:
        doc: Tell an end's component from its port.
        priority: 0
        match:
          nodes: {end: End(port=None)}
        set:
          end.port: end.parts["port"]
          end.found: not end.parts["component"]
          end.member: (end.owner.id, end.parts["component"])

      tie_sending_component:
        doc: Find the member that a connection leaves.
        priority: 1
        match:
          nodes:
            end: End(side="source", found=False)
            connection: Connection
            request: Request(member=end.member)
            member: Component
          edges:
            - end -for-> connection
            - request -for-> member
        create:
          edges: [connection -source_component-> member]
        set:
          end.found: True
          end.owner: request.definition
          end.direction: '"out"'

      tie_receiving_component:
        doc: Find the member that a connection enters.
        priority: 1
        match:
          nodes:
            end: End(side="target", found=False)
            connection: Connection
            request: Request(member=end.member)
            member: Component
          edges:
            - end -for-> connection
            - request -for-> member
        create:
          edges: [connection -target_component-> member]
        set:
          end.found: True
          end.owner: request.definition
          end.direction: '"in"'

      tie_sending_port:
        doc: Find the port that it leaves, in the member's definition or in the copy itself.
        priority: 2
        match:
          nodes:
            end: End(side="source", found=True)
            connection: Connection
            owner: Atomic | Space | Coupled(id=end.owner and end.owner.id)
            port: Port(name=end.port, direction=end.direction)
          edges:
            - end -for-> connection
            - owner -contains-> port
        create:
          edges: [connection -source-> port]
        delete:
          nodes: [end]

      tie_receiving_port:
        doc: Find the port that it enters.
        priority: 2
        match:
          nodes:
            end: End(side="target", found=True)
            connection: Connection
            owner: Atomic | Space | Coupled(id=end.owner and end.owner.id)
            port: Port(name=end.port, direction=end.direction)
          edges:
            - end -for-> connection
            - owner -contains-> port
        create:
          edges: [connection -target-> port]
        delete:
          nodes: [end]

      leave_port_of_class:
        doc: A hand-written class has no ports in the graph.
        priority: 3
        match:
          nodes: {end: End(found=True)}
        delete:
          nodes: [end]

      refuse_missing_member:
        doc: An index may lie outside its array for these arguments.
        priority: 4
        match:
          nodes: {end: End(found=False), connection: Connection}
          edges: [end -for-> connection]
        refuse: >
          for these arguments, {{ connection.sender if end.side == 'source' else connection.receiver }} names no component

      split_connection:
        doc: Take up a connection's two ends. One that names no component is at the copy's own port.
        priority: 5
        match:
          nodes: {loose: Loose, connection: Connection}
          edges: [loose -for-> connection]
        delete:
          nodes: [loose]
        create:
          nodes:
            sender: End(side="source", direction="in", owner=loose.owner, parts=end_of(connection.sender))
            receiver: End(side="target", direction="out", owner=loose.owner, parts=end_of(connection.receiver))
          edges:
            - sender -for-> connection
            - receiver -for-> connection

      move_input:
        doc: Lead an input of the experiment to the port of the root's copy.
        priority: 6
        match:
          nodes:
            experiment: Experiment
            row: Input
            old: Port
            root: Coupled
            new: Port(name=old.name, direction="in")
          edges:
            - row -target-> old
            - experiment -instance_of-> root
            - root -contains-> new
        delete:
          edges: [row -target-> old]
        create:
          edges: [row -target-> new]

      fill_in_report:
        doc: Write the root's arguments into a report.
        priority: 6
        match:
          nodes:
            experiment: Experiment
            request: Request(stage="shared")
            report: Report
            survey: Survey
            plan: Plan(name=request.model)
          edges:
            - request -for-> experiment
            - survey -read-> report
        delete:
          edges: [survey -read-> report]
        set:
          report.expression: substituted(report.expression, unhidden(request.scope, plan.elements))

      fill_in_stop_condition:
        doc: Write them into `stop_when` too.
        priority: 6
        match:
          nodes:
            experiment: Experiment
            request: Request(stage="shared")
            survey: Survey
            plan: Plan(name=request.model)
          edges:
            - request -for-> experiment
            - survey -read-> experiment
        delete:
          edges: [survey -read-> experiment]
        set:
          experiment.stop_when: substituted(experiment.stop_when, unhidden(request.scope, plan.elements))

  keep:
    rules:
      keep_model_of_empty_array:
        doc: An empty array still names the original of its model.
        priority: 1
        match:
          nodes: {empty: Empty, array: Component, plan: Plan, original: Atomic | Space | Coupled}
          edges:
            - empty -for-> array
            - plan -of-> original
        if: plan.name in model_names(array.expression)
        forbid:
          - edges: [array -instance_of-> original]
        create:
          edges: [array -instance_of-> original]
        set:
          plan.kept: True

      keep_model_made_at_run_time:
        doc: An executive's add(...) gives its arguments during the run, so it needs the original.
        priority: 1
        match:
          nodes: {plan: Plan(kept=False), original: Coupled, script: Transition | Code}
          edges: [plan -of-> original]
        if: plan.name in names_in(script.action or script.text)
        set:
          plan.kept: True

      keep_part_of_kept_model:
        doc: An original that stays needs the originals of its components.
        priority: 2
        match:
          nodes: {whole: Plan(kept=True), component: Component, original: Coupled, part: Plan(kept=False)}
          edges:
            - whole -lists-> component
            - component -instance_of-> original
            - part -of-> original
        set:
          part.kept: True

  finish:
    rules:
      name_copy:
        doc: An only copy takes the name of the original that it replaces. Others are numbered.
        priority: 1
        match:
          nodes: {task: Task, copy: Coupled, survey: Survey}
          edges: [task -builds-> copy]
        set:
          copy.name: >
            task.original.name if task.plan.copies == 1 and not task.plan.kept
            else unused_name(f"{task.original.name}_{task.number}", [*survey.taken, *survey.constants])
        delete:
          nodes: [task]

      call_copy:
        doc: Make an instance name its copy, with the arguments that are left.
        priority: 2
        match:
          nodes: {request: Request(stage="shared"), instance: Any}
          edges: [request -for-> instance]
        set:
          instance.expression: script_name(request.definition.name) + request.arguments
        delete:
          nodes: [request]

      remove_original_element:
        doc: Empty an original that is no longer needed.
        priority: 3
        match:
          nodes: {plan: Plan(kept=False), original: Coupled, element: Any}
          edges:
            - plan -of-> original
            - original -contains-> element
        delete:
          nodes: [element]

      remove_original:
        doc: Remove it once it is empty.
        priority: 4
        match:
          nodes: {plan: Plan(kept=False), original: Coupled}
          edges: [plan -of-> original]
        delete:
          nodes: [plan, original]

      clear_up:
        doc: Remove the nodes that held the work.
        priority: 5
        match:
          nodes: {work: Survey | Plan | Request | Empty}
        delete:
          nodes: [work]
