devsmith: 1
doc: >
  Connects the atomic models directly, in one coupled model.
  A Plan lists a coupled definition's elements. A Level is one instance of it, and a Leaf one atomic instance. A Link is
  one connection of a Level, between two Ends. A Walk follows the links from a sender, depth first, and each time it
  reaches a receiver it leaves one connection.

before: [expand]

phases:
  survey:
    rules:
      start_survey:
        doc: Make the node that holds what is true of the whole model. An atomic root is flat already.
        priority: 1
        match:
          nodes: {experiment: Experiment, root: Coupled}
          edges: [experiment -instance_of-> root]
        forbid:
          - nodes: {existing: Survey}
        create:
          nodes:
            survey: >
              Survey(constants={}, words=[words_in(experiment.expression, experiment.stop_when)],
              outside=[outside_names(experiment, [])], parts=[], leaves=[], narrowings=[])

      read_code:
        doc: Note the values of the plain constants, which a port's index may use.
        priority: 2
        match:
          nodes: {survey: Survey, code: Code}
        forbid:
          - edges: [survey -read-> code]
        create:
          edges: [survey -read-> code]
        set:
          survey.constants: constants(code.text, survey.constants)
        append:
          survey.words: words_in(code.text)

      read_names:
        doc: Note other words that a new name must not clash with.
        priority: 2
        match:
          nodes: {survey: Survey, other: Atomic | Space | Event | Port | Report}
        forbid:
          - edges: [survey -read-> other]
        create:
          edges: [survey -read-> other]
        append:
          survey.words: words_in(other.name, other.expression, other.size)

      plan_definition:
        doc: Give a coupled definition a plan.
        priority: 2
        match:
          nodes: {survey: Survey, definition: Coupled}
        forbid:
          - edges: [survey -read-> definition]
        create:
          nodes:
            plan: Plan(definition=definition, elements=[], parameters=[], places=places(definition.priority))
          edges:
            - survey -read-> definition
            - plan -of-> definition
        append:
          survey.words: words_in(definition.name, definition.select)

      list_element:
        doc: List an element in the order of declaration, with the names that it uses.
        priority: 3
        match:
          nodes: {plan: Plan, definition: Coupled, element: Parameter | Component | Connection, survey: Survey}
          edges:
            - plan -of-> definition
            - definition -contains-> element
        forbid:
          - edges: [plan -lists-> element]
        create:
          edges: [plan -lists-> element]
        set:
          plan.parameters: plan.parameters + [element] * (element.type == "Parameter")
        append:
          plan.elements: element
          survey.words: >
            words_in(element.name, element.default, element.expression, element.sender, element.receiver, element.map)
          survey.outside: outside_names(element, plan.parameters)

      read_select:
        doc: Note the names that a `select` uses.
        priority: 4
        match:
          nodes: {plan: Plan(is_read=False), survey: Survey}
        set:
          plan.is_read: True
        append:
          survey.outside: outside_names(plan.definition, plan.parameters)

      note_definition:
        doc: Let a component know its definition.
        priority: 4
        match:
          nodes: {survey: Survey, component: Component(definition=None), definition: Atomic | Space | Coupled}
          edges: [component -instance_of-> definition]
        set:
          component.definition: definition

      note_sending_port:
        doc: Let a connection know the port that it leaves.
        priority: 4
        match:
          nodes: {survey: Survey, connection: Connection(source_port=None), port: Port}
          edges: [connection -source-> port]
        set:
          connection.source_port: port

      note_receiving_port:
        doc: And the port that it enters.
        priority: 4
        match:
          nodes: {survey: Survey, connection: Connection(target_port=None), port: Port}
          edges: [connection -target-> port]
        set:
          connection.target_port: port

      note_sending_component:
        doc: And the component that it leaves, if it has one.
        priority: 4
        match:
          nodes: {survey: Survey, connection: Connection(source_component=None), component: Component}
          edges: [connection -source_component-> component]
        set:
          connection.source_component: component

      note_receiving_component:
        doc: And the component that it enters.
        priority: 4
        match:
          nodes: {survey: Survey, connection: Connection(target_component=None), component: Component}
          edges: [connection -target_component-> component]
        set:
          connection.target_component: component

      close_survey:
        doc: Put the names where they are quick to look up.
        priority: 5
        match:
          nodes: {survey: Survey(taken=None)}
        set:
          survey.taken: dict.fromkeys(word for words in survey.words for word in words)
          survey.outside: dict.fromkeys(name for names in survey.outside for name in names)

  unfold:
    rules:
      enter_root:
        doc: The root is the first level, and the one that stays. Its arguments become the defaults of its parameters.
        priority: 1
        match:
          nodes: {survey: Survey(root=None), experiment: Experiment, root: Coupled, plan: Plan}
          edges:
            - experiment -instance_of-> root
            - plan -of-> root
        create:
          nodes:
            level: >
              Level(source=position_of(root.executive or root.select or ""), plan=plan, path="", trail=(), rank=(),
              call=experiment.expression, caller={}, names=root_names(plan.parameters, survey.outside, survey.taken),
              first=0, done=0, stage="next")
        set:
          survey.root: root
          survey.levels: 1
          experiment.expression: script_name(root.name)

      refuse_executive:
        doc: An executive adds and connects within its own level.
        priority: 2
        match:
          nodes: {level: Level(done=0)}
        if: level.plan.definition.executive
        refuse: a model with an executive cannot be flattened, as its structure changes during the run

      lift_parameter:
        doc: What `expand` could not write in becomes a parameter of the root, so that it is still evaluated once.
        priority: 3
        match:
          nodes: {level: Level(stage="Parameter"), survey: Survey, root: Coupled(id=survey.root.id)}
        create:
          nodes:
            parameter: >
              Parameter(source=level.element.source, datatype=level.element.datatype,
              name=level.element.name if level.names[script_name(level.element.name)] == script_name(level.element.name)
              else level.names[script_name(level.element.name)], default=argument(level.element, level))
          edges: [root -contains-> parameter]
        set:
          level.stage: '"next"'

      note_empty_array:
        doc: "`expand` leaves clauses only on an array without members, which a report loops over."
        priority: 3
        match:
          nodes: {level: Level(stage="Component"), survey: Survey}
        if: level.element.clauses
        create:
          nodes:
            array: Leaf(path=path_to(level.path, level.element.name), is_array=True, is_empty=True)
        append:
          survey.parts: array
        set:
          level.stage: '"next"'

      enter_level:
        doc: Go down into a coupled component, so that the atomic models come in depth-first order.
        priority: 4
        match:
          nodes:
            level: Level(stage="Component")
            plan: Plan(definition=level.element.definition)
            survey: Survey
        create:
          nodes:
            inner: >
              Level(source=position_of(plan.definition.executive or plan.definition.select or ""), plan=plan,
              path=path_to(level.path, level.element.name), trail=(*level.trail, level.element.name),
              rank=(*level.rank, *place_of(level.element.name, level.plan.places), level.done),
              call=level.element.expression, caller=level.names,
              names=level_names(plan.parameters, survey.levels, survey.taken),
              first=len(survey.leaves), done=0, stage="next")
          edges: [inner -within-> level]
        append:
          survey.parts: inner
        set:
          level.stage: '"waiting"'
          survey.levels: survey.levels + 1

      lift_component:
        doc: Any other component moves to the root, with its path for a name.
        priority: 5
        match:
          nodes: {level: Level(stage="Component"), survey: Survey, root: Coupled(id=survey.root.id)}
        create:
          nodes:
            component: >
              Component(source=level.element.source, name=path_to(level.path, level.element.name),
              expression=renamed(level.element.expression, level.names))
            leaf: >
              Leaf(path=path_to(level.path, level.element.name), trail=(*level.trail, level.element.name),
              rank=(*level.rank, *place_of(level.element.name, level.plan.places), level.done),
              definition=level.element.definition)
          edges:
            - root -contains-> component
            - leaf -for-> component
        append:
          survey.parts: leaf
          survey.leaves: leaf
        set:
          level.stage: '"next"'

      make_link:
        doc: A connection becomes a link. An end with no component is at the level's own port.
        priority: 5
        match:
          nodes: {level: Level(stage="Connection")}
        create:
          nodes:
            link: >
              Link(source=level.element.source, doc=level.element.doc, hops=[(renamed(level.element.map, level.names),
              level.element.target_port and level.element.target_port.datatype)])
            start: >
              End(side="source", text=level.element.sender, port=level.element.source_port, names=level.names,
              path=path_to(level.path, level.element.source_component.name) if level.element.source_component
              else level.path)
            end: >
              End(side="target", text=level.element.receiver, port=level.element.target_port, names=level.names,
              path=path_to(level.path, level.element.target_component.name) if level.element.target_component
              else level.path)
          edges:
            - link -starts-> start
            - link -ends-> end
        set:
          level.stage: '"next"'

      take_element:
        doc: Take up a level's next element.
        priority: 6
        match:
          nodes: {level: Level(stage="next")}
        if: level.done < len(level.plan.elements)
        set:
          level.stage: level.plan.elements[level.done].type
          level.element: level.plan.elements[level.done]
          level.done: level.done + 1

      leave_level:
        doc: Go back up from a level that has no element left.
        priority: 7
        match:
          nodes: {level: Level(stage="next"), outer: Level, survey: Survey}
          edges: [level -within-> outer]
        set:
          level.stage: '"done"'
          level.last: len(survey.leaves)
          level.is_empty: level.first == len(survey.leaves)
          outer.stage: '"next"'

  join:
    rules:
      place_junction:
        doc: An end at a level below the root is a junction, where links meet. Its key is the same from both sides.
        priority: 1
        match:
          nodes:
            end: End(key=None)
            level: Level(path=end.path, stage="done")
            survey: Survey
        set:
          end.key: >
            (level.id, end.port.id, port_index(end.text, end.port, survey.constants, end.names, level.plan.parameters))

      join_link:
        doc: Note the junctions that a link joins. With none at its end it has arrived, and can be no shorter.
        priority: 2
        match:
          nodes: {link: Link(start=None), start: End, end: End}
          edges:
            - link -starts-> start
            - link -ends-> end
        set:
          link.start: start
          link.end: end
          link.leaves: start.key or "a sender"
          link.enters: end.key
          link.is_short: end.key is None

  shorten:
    doc: Leaves only junctions at which routes part, so that following them costs by the routes found.
    rules:
      drop_dead_end:
        doc: No message gets anywhere through a junction that no link leaves.
        priority: 1
        match:
          nodes: {link: Link(is_short=False)}
        forbid:
          - nodes:
              onward: Link(leaves=link.enters)
        delete:
          nodes: [link]

      open_fork:
        doc: Make a list for the links that leave a junction.
        priority: 2
        match:
          nodes: {link: Link(is_listed=False)}
        forbid:
          - nodes:
              existing: Fork(key=link.leaves)
        create:
          nodes:
            fork: Fork(key=link.leaves, links=[])

      list_link:
        doc: The links of one junction all come from one level, and are listed in the order of its connections.
        priority: 3
        match:
          nodes: {link: Link(is_listed=False), fork: Fork(key=link.leaves)}
        set:
          link.is_listed: True
        append:
          fork.links: link

      stop_at_fork:
        doc: A link to a junction with several ways on stays as it is.
        priority: 4
        match:
          nodes: {link: Link(is_short=False), fork: Fork(key=link.enters)}
        if: len(fork.links) > 1
        set:
          link.is_short: True

      bypass_junction:
        doc: A link to a junction with one way on goes straight through.
        priority: 5
        match:
          nodes:
            link: Link(is_short=False)
            onward: Link(leaves=link.enters, is_short=True)
        set:
          link.is_short: True
          link.end: onward.end
          link.enters: onward.enters
          link.hops: joined(link.hops, onward.hops)
          link.doc: link.doc or onward.doc

  connect:
    rules:
      start_walk:
        doc: The first walk takes every link that leaves a sender.
        priority: 1
        match:
          nodes: {fork: Fork(key="a sender")}
        create:
          nodes:
            walk: Walk(links=fork.links, done=0, hops=[], stage="next")
        delete:
          nodes: [fork]

      take_link:
        doc: Take up a walk's next link.
        priority: 2
        match:
          nodes: {walk: Walk(stage="next")}
        if: walk.done < len(walk.links)
        set:
          walk.stage: '"following"'
          walk.link: walk.links[walk.done]
          walk.done: walk.done + 1

      branch:
        doc: At a junction, follow all its links before the next of this walk, which keeps the order of messages.
        priority: 3
        match:
          nodes: {walk: Walk(stage="following"), fork: Fork(key=walk.link.enters)}
        create:
          nodes:
            inner: >
              Walk(links=fork.links, done=0, stage="next", start=walk.start or walk.link.start,
              hops=joined(walk.hops, walk.link.hops), doc=walk.doc or walk.link.doc)
          edges: [inner -within-> walk]
        set:
          walk.stage: '"waiting"'

      arrive:
        doc: At a receiver, the route is whole.
        priority: 4
        match:
          nodes: {walk: Walk(stage="following")}
        create:
          nodes:
            route: >
              Route(source=walk.link.source, doc=walk.doc or walk.link.doc, hops=joined(walk.hops, walk.link.hops),
              start=walk.start or walk.link.start, end=walk.link.end)
        set:
          walk.stage: '"next"'

      end_walk:
        doc: Go back from a walk that has no link left.
        priority: 5
        match:
          nodes: {walk: Walk(stage="next"), outer: Walk}
          edges: [walk -within-> outer]
        delete:
          nodes: [walk]
        set:
          outer.stage: '"next"'

      describe_route:
        doc: Name the ends of a route as the root sees them, and compose its maps.
        priority: 6
        match:
          nodes: {route: Route(key=None)}
        set:
          route.key: >
            (*(path_to(end.path, port_text(end.text, end.names)) for end in (route.start, route.end)),
            composed(route.start.port, route.hops, route.end.port))

      open_count:
        doc: Count the routes that come to the same connection.
        priority: 7
        match:
          nodes: {route: Route}
        forbid:
          - nodes:
              existing: Count(key=route.key)
        create:
          nodes:
            count: Count(key=route.key, routes=0)

      write_connection:
        doc: Each route is one connection, so two routes still deliver two messages.
        priority: 8
        match:
          nodes: {route: Route, count: Count(key=route.key), survey: Survey, root: Coupled(id=survey.root.id)}
        create:
          nodes:
            connection: >
              Connection(source=route.source, doc=route.doc, sender=route.key[0], receiver=route.key[1],
              map=numbered(route.key[2], count.routes + 1))
            sender: Tie(side="source", path=route.start.path, port=route.start.port and route.start.port.id)
            receiver: Tie(side="target", path=route.end.path, port=route.end.port and route.end.port.id)
          edges:
            - root -contains-> connection
            - sender -for-> connection
            - receiver -for-> connection
        delete:
          nodes: [route]
        set:
          count.routes: count.routes + 1

  tie:
    doc: Gives the new elements their edges, for the rule sets that come after this one.
    rules:
      tie_definition:
        doc: Lead a component to its definition.
        priority: 1
        match:
          nodes:
            leaf: Leaf(is_tied=False)
            component: Component
            atomic: Atomic | Space(id=leaf.definition and leaf.definition.id)
          edges: [leaf -for-> component]
        create:
          edges: [component -instance_of-> atomic]
        set:
          leaf.is_tied: True

      tie_sending_component:
        doc: Lead a connection to the component that it leaves.
        priority: 2
        match:
          nodes: {tie: Tie(side="source"), connection: Connection, leaf: Leaf(path=tie.path), component: Component}
          edges:
            - tie -for-> connection
            - leaf -for-> component
        create:
          edges: [connection -source_component-> component]
        set:
          tie.path: None

      tie_receiving_component:
        doc: And to the one that it enters.
        priority: 2
        match:
          nodes: {tie: Tie(side="target"), connection: Connection, leaf: Leaf(path=tie.path), component: Component}
          edges:
            - tie -for-> connection
            - leaf -for-> component
        create:
          edges: [connection -target_component-> component]
        set:
          tie.path: None

      tie_sending_port:
        doc: And to the port that it leaves. A hand-written class has none in the graph.
        priority: 3
        match:
          nodes: {tie: Tie(side="source"), connection: Connection, port: Port(id=tie.port)}
          edges: [tie -for-> connection]
        create:
          edges: [connection -source-> port]
        delete:
          nodes: [tie]

      tie_receiving_port:
        doc: And to the port that it enters.
        priority: 3
        match:
          nodes: {tie: Tie(side="target"), connection: Connection, port: Port(id=tie.port)}
          edges: [tie -for-> connection]
        create:
          edges: [connection -target-> port]
        delete:
          nodes: [tie]

  order:
    rules:
      keep_select_of_flat_root:
        doc: A root with no level below it breaks ties as it did.
        priority: 1
        match:
          nodes:
            level: Level(path="")
            survey: Survey(levels=1, is_ordered=False)
            root: Coupled(id=survey.root.id)
        if: root.select
        set:
          survey.is_ordered: True
          level.is_narrowed: True
          root.select: renamed(root.select, level.names)

      refuse_select_that_assigns:
        doc: A level's `select` goes into a comprehension, where Python allows no `:=`.
        priority: 2
        match:
          nodes: {level: Level(is_narrowed=False)}
        if: level.plan.definition.select and not can_be_moved(level.plan.definition.select)
        refuse: "this select cannot be carried over to the flat model, as it assigns with ':='; move that into `code`"

      carry_select:
        doc: Each `select` narrows the tied models to those of one component. Outer levels come first.
        priority: 3
        match:
          nodes: {level: Level(is_narrowed=False), survey: Survey}
        if: level.plan.definition.select and not level.is_empty
        set:
          level.is_narrowed: True
          survey.select: survey.select or level.plan.definition.select
        append:
          survey.narrowings: >
            narrowing(renamed(level.plan.definition.select, level.names), level,
            survey.leaves[level.first:level.last], survey)

      write_order:
        doc: Priorities at all levels amount to one order, which a `select` starts from.
        priority: 4
        match:
          nodes: {survey: Survey(is_ordered=False), root: Coupled(id=survey.root.id)}
        set:
          survey.is_ordered: True
          root.priority: None if survey.select else by_rank(survey.leaves)
          root.select: survey.select and selection(survey.narrowings, by_rank(survey.leaves), survey, survey.select)

  observe:
    rules:
      rewrite_report:
        doc: Make a report read the removed levels' parameters from the root.
        priority: 1
        match:
          nodes: {report: Report, survey: Survey, root: Level(path="")}
          edges: [survey -read-> report]
        delete:
          edges: [survey -read-> report]
        set:
          report.expression: observed(report.expression, root, survey.parts)

      rewrite_stop_condition:
        doc: And `stop_when` too.
        priority: 1
        match:
          nodes: {experiment: Experiment, survey: Survey(is_observed=False), root: Level(path="")}
        set:
          survey.is_observed: True
          experiment.stop_when: observed(experiment.stop_when, root, survey.parts)

  finish:
    rules:
      keep_model_made_at_run_time:
        doc: An atomic definition that the root does not use may still name a coupled one in add(...).
        priority: 1
        match:
          nodes: {plan: Plan(kept=False), transition: Transition}
        if: script_name(plan.definition.name) in names_in(transition.action)
        set:
          plan.kept: True

      keep_part_of_kept_model:
        doc: A definition that stays needs those of its components.
        priority: 1
        match:
          nodes:
            whole: Plan(kept=True)
            component: Component
            part: Plan(kept=False, definition=component.definition)
          edges: [whole -lists-> component]
        set:
          part.kept: True

      remove_element:
        doc: Remove what the levels were made from.
        priority: 2
        match:
          nodes: {plan: Plan(kept=False), element: Any}
          edges: [plan -lists-> element]
        delete:
          nodes: [element]

      spare_root:
        doc: The root keeps its ports, and has its new elements.
        priority: 3
        match:
          nodes: {survey: Survey, plan: Plan(definition=survey.root)}
        delete:
          nodes: [plan]

      remove_port:
        doc: The other definitions lose their ports.
        priority: 4
        match:
          nodes: {plan: Plan(kept=False), definition: Coupled, port: Port}
          edges:
            - plan -of-> definition
            - definition -contains-> port
        delete:
          nodes: [port]

      remove_definition:
        doc: Then they go themselves.
        priority: 5
        match:
          nodes: {plan: Plan(kept=False), definition: Coupled}
          edges: [plan -of-> definition]
        delete:
          nodes: [plan, definition]

      clear_up:
        doc: Remove the nodes that held the work.
        priority: 6
        match:
          nodes: {work: Survey | Plan | Level | Leaf | Link | End | Fork | Walk | Count | Tie}
        delete:
          nodes: [work]
