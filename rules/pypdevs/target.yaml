supports: [parallel, classic, maps, priority, select, random streams, any Python, hand-written classes]
