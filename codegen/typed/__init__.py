"""Infers the types in a model's scripts, and lowers them to a form that any typed language can print."""
