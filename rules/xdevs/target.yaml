supports: [parallel, maps, random streams, any Python, hand-written classes]
