supports: [parallel, classic, state diagrams, block diagrams]
launcher:
