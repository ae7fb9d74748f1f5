"""The `expand` rule set, and the parts of its helpers."""
