supports: [parallel, classic, maps, priority, select, random streams, cell spaces, the portable subset]
launcher: launch.py
