# A rule set rewrites a model's graph. The rule with the lowest priority that has a match is applied once, and then
# the choice starts again, until no rule matches. To watch that happen:
#
#   devsmith generate MODEL -t THIS_FOLDER -o out --trace steps.jsonl
#   devsmith explain steps.jsonl
devsmith: 1
doc: Lists each definition's ports.
trim_blocks: true                       # a line that holds only a {% tag %} leaves no blank line

rules:
  start_definition:
    doc: Give a definition a node that collects its ports.
    priority: 1
    match:
      nodes:
        definition: Atomic | Coupled(started=False)   # a missing attribute matches False
    set:
      definition.started: True          # a rule must end its own match, or it would apply for ever
    create:
      nodes:
        ports: Collector(items=[])
      edges:
        - definition -collects-> ports

  collect_port:
    doc: Gather one port. The oldest match goes first, so ports come in the order of their declaration.
    priority: 2
    match:
      nodes:
        definition: Atomic | Coupled
        ports: Collector
        port: Port(collected=False)
      edges:
        - definition -collects-> ports
        - definition -contains-> port
    set:
      port.collected: True
    append:
      ports.items: port

  write_definition:
    doc: Write a definition, once no port is left to gather.
    priority: 3
    match:
      nodes:
        definition: Atomic | Coupled
        ports: Collector
      edges:
        - definition -collects-> ports
    emit:
      template: ports.txt.j2
      to: ports.txt                     # appended to; "{{ definition.name }}.txt" would give each a file
    delete:
      nodes: [ports]
