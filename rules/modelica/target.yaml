supports: [parallel, classic, maps, priority, select, random streams]
launcher:
