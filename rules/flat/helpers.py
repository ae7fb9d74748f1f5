"""What this rule set adds to the helpers of `python`."""

from devsmith.codegen.python.inlining import FLAT_PROVIDERS, Inlined, mentions, reads_timer

__all__ = ["FLAT_PROVIDERS", "RUNS_DYNAMIC_STRUCTURE", "Inlined", "mentions", "reads_timer"]

RUNS_DYNAMIC_STRUCTURE = False
