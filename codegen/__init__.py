"""Runs a rule set on a model, then builds, caches and launches the result."""
