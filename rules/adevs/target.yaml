supports: [parallel, maps, random streams, the portable subset]
launcher: launch.py
