# What this target can express, for `devsmith targets` to show.
supports: [parallel, classic]
# For `devsmith run`, name a Python file here that defines run(program, request):
# launcher: launch.py
