supports: [parallel, classic, maps, priority, select, random streams, the portable subset]
launcher: launch.py
