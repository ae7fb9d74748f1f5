"""The `flatten` rule set, and the parts of its helpers."""
