"""A graph rewriting engine that knows nothing of DEVS."""
