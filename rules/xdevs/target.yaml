supports: [parallel, maps, random streams, the portable subset, any Python, hand-written classes]
