"""What this rule set changes in the helpers of `python`."""

RUNS_DYNAMIC_STRUCTURE = False
